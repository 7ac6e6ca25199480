"""Removing a video's files once it has no row: after a deletion, or an upload that did not finish.

While either is under way, an empty file named after the video stands in ``pending/`` in the data folder. Only a folder
marked in that way is ever cleared, since one that is merely unknown may mean that this is the wrong database.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sqlalchemy import delete
from sqlalchemy.exc import SQLAlchemyError

from unswap_store import space, videos
from unswap_store.files.scratch import holding, is_abandoned
from unswap_store.store import Store
from unswap_store.tables import Video


@contextmanager
def unless_committed(store: Store, video_id: str) -> Iterator[None]:
    """Remove the video's files if it has no row when the block ends, or soon after if the process dies first."""
    marker = _pending(store) / video_id
    try:
        with holding(marker):
            yield
    finally:
        _settle(store, marker)


def delete_video(store: Store, video_id: str) -> None:
    """Delete a video with its answers, jobs and files, even on a full disk."""
    try:
        _delete(store, video_id)
    except (SQLAlchemyError, OSError):
        space.release(store.settings)
        _delete(store, video_id)


def clear_abandoned(store: Store) -> None:
    for marker in filter(is_abandoned, _pending(store).glob("[!.]*")):
        _settle(store, marker)


def _delete(store: Store, video_id: str) -> None:
    with unless_committed(store, video_id), store.write() as db:
        db.execute(delete(Video).where(Video.id == video_id))


def _settle(store: Store, marker: Path) -> None:
    """After a failure, as with a file that Windows will not delete while it is open, the marker stays for next time."""
    with suppress(SQLAlchemyError, OSError):
        os.utime(marker, (0, 0))  # so that it counts as abandoned even where there are no locks
        # Ask the database, because a commit can succeed and still raise, as when the connection drops.
        with store.read() as db:
            gone = db.get(Video, marker.name) is None
        if gone:
            store.files.delete_all(videos.folder(marker.name))
        marker.unlink()


def _pending(store: Store) -> Path:
    return store.settings.data_dir / "pending"
