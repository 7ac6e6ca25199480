"""Describing edits."""

from collections.abc import Sequence

import numpy as np
from sqlalchemy import select
from sqlalchemy.orm import Session

from unswap.arrays import Ints
from unswap.formats import Source
from unswap_server.edits import schemas
from unswap_store.tables import Edit, User

_NEAR_FRAMES = 128
_COPIED = ("id", "video_id", "created_at", "revision", "job_id")


def describe(db: Session, edits: Sequence[Edit]) -> list[schemas.Edit]:
    users = {user.id: user for user in db.scalars(select(User).where(User.id.in_({edit.user_id for edit in edits})))}
    return [
        schemas.Edit.model_validate(
            {name: getattr(edit, name) for name in _COPIED}
            | edit.summary
            | {"user": users[edit.user_id], "withdrawn": edit.withdrawn_at is not None}
        )
        for edit in edits
    ]


def moved(source: Source, before: Ints, after: Ints, near: int | None) -> list[schemas.Moved]:
    """Enough for a screen at the frame `near` to show an edit without asking again."""
    if near is None:
        return []
    rows = np.flatnonzero(before != after)
    rows = rows[np.abs(source.detections.frame[rows] - near) <= _NEAR_FRAMES]
    return [
        schemas.Moved(track=track, detections=source.ids[rows[after[rows] == track]].tolist())
        for track in np.unique(after[rows]).tolist()
    ]
