"""Removing a video's files once it has no row: after a deletion, or an upload that did not finish.

While either is under way, an empty file named after the video stands in ``pending/`` in the data folder. Only a folder
marked in that way is ever cleared, since one that is merely unknown may mean that this is the wrong database.
Storage that is shared gets the same mark, for the case that the machine with that data folder never comes back.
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

_PENDING = "pending"


@contextmanager
def unless_committed(store: Store, video_id: str) -> Iterator[None]:
    """Remove the video's files if it has no row when the block ends, or soon after if the process dies first."""
    marker = _pending(store) / video_id
    try:
        with holding(marker):
            if store.settings.files:
                with suppress(OSError):  # a video can be deleted from full storage too
                    store.files.put(f"{_PENDING}/{video_id}", b"")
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


def clear_left_by_others(store: Store, before: float) -> None:
    """Nothing tells whether another machine is still at work, so only marks from `before` that time count."""
    for marker in list(store.files.list(_PENDING)):
        if marker.modified < before:
            _clear_if_gone(store, marker.key.rpartition("/")[2])


def _delete(store: Store, video_id: str) -> None:
    with unless_committed(store, video_id), store.write() as db:
        db.execute(delete(Video).where(Video.id == video_id))


def _settle(store: Store, marker: Path) -> None:
    """After a failure, as with a file that Windows will not delete while it is open, the marker stays for next time."""
    with suppress(SQLAlchemyError, OSError):
        os.utime(marker, (0, 0))  # so that it counts as abandoned even where there are no locks
        _clear_if_gone(store, marker.name)
        marker.unlink()


def _clear_if_gone(store: Store, video_id: str) -> None:
    # Ask the database, because a commit can succeed and still raise, as when the connection drops.
    with store.read() as db:
        gone = db.get(Video, video_id) is None
    if gone:
        store.files.delete_all(videos.folder(video_id))
    if store.settings.files:
        store.files.delete(f"{_PENDING}/{video_id}")


def _pending(store: Store) -> Path:
    return store.settings.data_dir / _PENDING
