"""Work that runs on a timer: catching up after failures, and clearing away what is no longer needed.

Every step is safe to run in several processes at once.
"""

import io
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from datetime import datetime, timedelta

import structlog
from sqlalchemy import delete, exists, or_, select, update
from sqlalchemy.orm import Session, aliased

from unswap.errors import InputError
from unswap.formats import Source
from unswap_store import bundles, drawings, inventory, removal, space, videos
from unswap_store.files import Unusable
from unswap_store.files.scratch import remove_abandoned
from unswap_store.store import Store
from unswap_store.tables import (
    Invitation,
    Job,
    Media,
    PasswordAttempt,
    QuestionLease,
    Result,
    Token,
    Video,
    Worker,
    now,
)
from unswap_store.tables.requests import ATTEMPT_LIFE

CLEAN_UP_SECONDS = 60
# A request that read a video just before a new result was published may still open the old one's file.
RESULT_GRACE = timedelta(minutes=2)
# Files are written before the row that names them is committed, so young ones are left alone.
ORPHAN_AGE = timedelta(days=1)
_IS_NEWEST = Result.id == Video.result_id

log = structlog.get_logger()


def every(seconds: float, name: str, step: Callable[[], object]) -> threading.Event:
    """Run `step` now and then at intervals, through any failure, until the returned event is set."""
    stop = threading.Event()

    def loop() -> None:
        while True:
            try:
                step()
            except Exception as error:
                log.warning("a background step failed", step=name, error=str(error))
            if stop.wait(seconds):
                return

    threading.Thread(target=loop, name=name, daemon=True).start()
    return stop


def clean_up(store: Store) -> None:
    # Those that free space without needing any go first.
    store.files.sweep()
    remove_abandoned(store.settings.scratch_dir)
    removal.clear_abandoned(store)
    _delete_old_draws(store)
    _delete_expired_rows(store)
    store.broker.delete_delivered()
    space.reserve(store.settings)


def catch_up(store: Store) -> None:
    """Resample again where that failed, so that tracks recover from an outage without waiting for another answer."""
    behind = select(Video.id, Result.created_at).join(Result, _IS_NEWEST).where(Result.revision < Video.revision)
    with store.read() as db:
        failing = [video_id for video_id, since in db.execute(behind).all() if _worth_another_try(db, video_id, since)]
    for video_id in failing:
        with store.write() as db:
            if video := videos.try_lock(db, video_id):
                videos.resample(db, video)


def _worth_another_try(db: Session, video_id: str, since: datetime) -> bool:
    """The pause doubles with each failure, since the cause may be one that never clears."""
    tries = select(Job).where(Job.video_id == video_id, Job.kind == "resample").order_by(Job.created_at.desc())
    recent = db.scalars(tries.where(or_(Job.finished_at.is_(None), Job.finished_at > since)).limit(12)).all()
    if not recent or recent[0].status != "failed" or recent[0].finished_at is None:
        return False
    return now() - recent[0].finished_at > timedelta(seconds=15 * 2 ** len(recent))


def delete_orphans(store: Store) -> None:
    """Remove old drawings and bundles, and what killed processes left: files that no row names, and old chains."""
    cutoff = time.time() - ORPHAN_AGE.total_seconds()
    removal.clear_left_by_others(store, cutoff)
    with store.read() as db:
        newest = select(Video, Media, Result).outerjoin(Media).outerjoin(Result, _IS_NEWEST)
        named = {row[0].id: set(inventory.files_of(*row)) for row in db.execute(newest)}
    for video_id, keep in named.items():
        folder = videos.folder(video_id)
        parts = "results/", "chains/", "media/", "detections-", f"{drawings.FOLDER}/", f"{bundles.FOLDER}/"
        replaceable = tuple(f"{folder}/{part}" for part in parts)
        for file in store.files.list(folder):
            if file.key.startswith(replaceable) and file.modified < cutoff and file.key not in keep:
                store.files.delete(file.key)


def record_read_options(store: Store) -> None:
    """The first release kept how a file was read only with its detections, where it would be lost with them."""
    with store.read() as db:
        earlier = db.execute(select(Video.id, Video.source_key).where(Video.read_options.is_(None))).all()
    for video_id, key in earlier:
        with suppress(Unusable, InputError):
            options = asdict(Source.load(io.BytesIO(store.files.read(key))).options)
            with store.write() as db:
                unchanged = Video.id == video_id, Video.source_key == key
                db.execute(update(Video).where(*unchanged).values(read_options=options))


def _delete_old_draws(store: Store) -> None:
    old = Result.file_key.is_not(None), Result.superseded_at < now() - RESULT_GRACE
    with store.read() as db:
        keys = [key for key in db.scalars(select(Result.file_key).where(*old).limit(10_000)) if key]
    for key in keys:
        store.files.delete(key)
    if keys:
        with store.write() as db:
            db.execute(update(Result).where(Result.file_key.in_(keys)).values(file_key=None))


def _delete_expired_rows(store: Store) -> None:
    later = aliased(Job)
    # The last job of each kind stays, since it is what says why a video failed.
    replaced = exists().where(later.video_id == Job.video_id, later.kind == Job.kind, later.created_at > Job.created_at)
    for statement in (
        delete(Job).where(Job.finished_at < now() - timedelta(days=store.settings.keep_days), replaced),
        delete(Token).where(Token.expires_at < now()),
        delete(PasswordAttempt).where(PasswordAttempt.created_at < now() - ATTEMPT_LIFE),
        delete(Invitation).where(Invitation.expires_at < now()),
        delete(QuestionLease).where(QuestionLease.expires_at < now()),
        delete(Worker).where(Worker.seen_at < now() - timedelta(hours=1)),
    ):
        with store.write() as db:
            db.execute(statement.execution_options(synchronize_session=False))
