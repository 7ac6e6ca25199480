"""The ordered log of a video's edits. Whoever changes it holds the lock on the video."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from sqlalchemy import Select, select
from sqlalchemy.orm import Session

import unswap.edits
from unswap.arrays import Ints
from unswap.errors import InputError
from unswap.formats import Source
from unswap_store import videos
from unswap_store.cache import Cache
from unswap_store.tables import Edit, Job, Video

STANDING = Edit.withdrawn_at.is_(None)

_RESTORED = ("user_id", "act_id", "place", "created_at", "fingerprint", "record", "summary")


@dataclass(frozen=True, kw_only=True)
class Summary:
    """What an edit did when it was made."""

    kind: unswap.edits.EditKind
    tracks: list[int]
    names: list[str | None]
    first_frame: int
    last_frame: int
    detections_changed: int
    detections: list[int]  # the ids of up to two that show where it was made
    overridden_answers: list[str]
    overridden_edits: list[str]


@dataclass(frozen=True, eq=False)
class Entry:
    """A stored edit in the library's terms, with the rows that it names."""

    id: str
    edit: unswap.edits.Edit
    rows: Ints


_entries: Cache[Entry] = Cache(20_000)


def as_of(video_id: str, revision: int) -> Select[Edit]:
    """The edits that stood at a revision, oldest first."""
    stood = Edit.revision <= revision, STANDING | (Edit.withdrawn_at > revision)
    return select(Edit).where(Edit.video_id == video_id, *stood).order_by(Edit.place)


def log(db: Session, video: Video, source: Source, revision: int) -> list[Entry]:
    ids = db.scalars(as_of(video.id, revision).with_only_columns(Edit.id)).all()
    return [_entries.get(edit_id, video.source_key, partial(_entry, db, source, edit_id)) for edit_id in ids]


def as_json(db: Session, video: Video) -> bytes:
    """The standing edits on detection ids, oldest first. `unswap.edits.Edit.from_dict` reads each."""
    records = db.scalars(as_of(video.id, video.revision).with_only_columns(Edit.record)).all()
    return json.dumps({"edits": records}).encode()


def record(db: Session, video: Video, edit: Edit) -> Job:
    """Store an edit at a new revision, and return the job that will take it into the draws."""
    if video.schedule == "paper":
        raise InputError("The paper's schedule takes answers but no edits. Set this video's to the default first.")
    job = videos.resample(db, video)
    video.revision += 1
    edit.video_id, edit.revision, edit.job_id = video.id, video.revision, job.id
    db.add(edit)
    db.flush()
    return job


def withdraw(db: Session, video: Video, edits: Sequence[Edit], act_id: str | None) -> Job:
    """Withdraw standing edits, and return the job that will take that in."""
    job = videos.resample(db, video)
    video.revision += 1
    for edit in edits:
        edit.withdrawn_at, edit.withdrawn_by = video.revision, act_id
    db.flush()
    return job


def undo(db: Session, video: Video, act_id: str) -> None:
    """Withdraw the edit that an act made, or put a copy of one that it withdrew back in its place."""
    if made := db.scalars(select(Edit).where(Edit.act_id == act_id, STANDING)).all():
        withdraw(db, video, made, None)
    for old in db.scalars(select(Edit).where(Edit.withdrawn_by == act_id)).all():
        record(db, video, Edit(**{name: getattr(old, name) for name in _RESTORED}))


def _entry(db: Session, source: Source, edit_id: str) -> Entry:
    stored = db.execute(select(Edit.record).where(Edit.id == edit_id)).scalar_one()
    edit = unswap.edits.Edit.from_dict(stored).mapped(source.rows)
    return Entry(edit_id, edit, np.array(edit.after.detections(), np.int64))
