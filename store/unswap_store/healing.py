"""Computing lost files again, and looking for them before anyone needs them."""

from collections.abc import Iterator
from dataclasses import dataclass

import structlog
from sqlalchemy import select
from sqlalchemy.orm import Session

from unswap_store import inventory, jobs, media, results, sources, videos
from unswap_store.errors import Lost
from unswap_store.files import Unusable
from unswap_store.store import Store
from unswap_store.tables import Media, Video

log = structlog.get_logger()


@dataclass(frozen=True)
class Checked:
    """One stored file. `verified` is False for one that has no checksum to compare with."""

    key: str
    verified: bool
    problem: str | None = None


def repair(store: Store, unusable: Unusable) -> str | None:
    """Have a file made again, and say so. None if no row names it any more. Call it outside any transaction.

    Raises `Lost` if the file cannot be made again.
    """
    video_id = videos.owner_of(unusable.key)
    with store.read() as db:
        video = db.get(Video, video_id)
        kind = _files_of(db, video).get(unusable.key) if video else None
    if video is None or kind is None:
        return None
    sources.require_storage(store.files, video)
    problem = inventory.describe(video, kind, unusable)
    if kind in inventory.LOSSES:
        raise Lost(f"{problem} {inventory.LOSSES[kind]}")
    if kind == "detections":
        sources.load(store.files, video)
        store.files.verify(video.source_key)
        return f"{problem} It has been made again."
    store.source(video)  # without which no job could succeed
    log.warning("a stored file will be computed again", file=unusable.key, cause=unusable.strerror)
    with store.write() as db:
        video = videos.lock(db, video_id)
        replaced = _queue_work(db, video, kind) if unusable.key in _files_of(db, video) else []
    media.discard(store.files, replaced)
    return f"{problem} A job has been queued to compute it again."


def check(store: Store) -> Iterator[Checked]:
    """Read every file that the database names, and repair those that can be."""
    with store.read() as db:
        video_ids = db.scalars(select(Video.id).order_by(Video.created_at)).all()
    for video_id in video_ids:
        with store.read() as db:
            video = db.get(Video, video_id)
            keys = _files_of(db, video) if video else {}
        for key in keys:
            try:
                yield Checked(key, store.files.verify(key))
            except Unusable as error:
                if problem := _try_repair(store, error):
                    yield Checked(key, True, problem)


def _try_repair(store: Store, unusable: Unusable) -> str | None:
    try:
        return repair(store, unusable)
    except Lost as error:
        return str(error)


def _files_of(db: Session, video: Video) -> dict[str, inventory.Kind]:
    return inventory.files_of(video, db.get(Media, video.id), results.current(db, video))


def _queue_work(db: Session, video: Video, kind: inventory.Kind) -> list[str]:
    """Returns the keys to discard. Asking twice queues nothing more."""
    if kind == "appearance":
        return media.realign(db, video)
    if kind == "index":
        if not jobs.find(db, video.id, "index", *jobs.ACTIVE):
            media.reindex(db, video, db.get_one(Media, video.id))
        return []
    # Resampling writes both the tracks and the chains, once there is a revision that it has not seen.
    result = results.current(db, video)
    if result is not None and result.revision == video.revision:
        video.revision += 1
    elif jobs.find(db, video.id, "resample", *jobs.ACTIVE):
        return []
    videos.resample(db, video)
    return []
