"""The outlook as the work went on."""

import numpy as np
from sqlalchemy import select
from sqlalchemy.orm import Session

from unswap.results import Outlook
from unswap_server.videos import schemas
from unswap_store.tables import Answer, Result, Withdrawal


def points(db: Session, video_id: str) -> list[schemas.ProgressPoint]:
    columns = Result.revision, Result.answers, Result.created_at, Result.outlook, Result.warnings
    query = select(*columns).where(Result.video_id == video_id).order_by(Result.revision, Result.created_at)
    rows = [row for row in {row.revision: row for row in db.execute(query)}.values() if not row.warnings]
    spent = _seconds_at(db, video_id, [row.revision for row in rows])
    return [
        schemas.ProgressPoint.model_validate(row._asdict() | vars(Outlook(**row.outlook)) | {"seconds": seconds})
        for row, seconds in zip(rows, spent, strict=True)
    ]


def _seconds_at(db: Session, video_id: str, revisions: list[int]) -> list[float]:
    """The time on the answers that stood at each of these rising revisions."""
    timed = select(Answer.revision, Answer.seconds).where(Answer.video_id == video_id, Answer.seconds.is_not(None))
    withdrawn = timed.join(Withdrawal).with_only_columns(Withdrawal.revision, -Answer.seconds)
    steps = np.array([*db.execute(timed), *db.execute(withdrawn)], float).reshape(-1, 2)
    added = np.bincount(np.searchsorted(revisions, steps[:, 0]), steps[:, 1], len(revisions))
    return np.maximum(np.cumsum(added[: len(revisions)]), 0).round(3).tolist()
