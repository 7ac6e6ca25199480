"""Recording and withdrawing answers. The caller holds the lock on the video."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from sqlalchemy import Select, exists, select
from sqlalchemy.orm import Session

import unswap
from unswap.formats import Source
from unswap_store import videos
from unswap_store.errors import Conflict
from unswap_store.tables import Answer, Job, Video, Withdrawal

DECISIVE = ("same", "different", "descendant")
STANDING = ~exists().where(Withdrawal.answer_id == Answer.id)


def pair_key(a: int, b: int) -> str:
    return f"{min(a, b)}-{max(a, b)}"


def standing(video_id: str) -> Select[Answer]:
    """The answers that have not been withdrawn."""
    return select(Answer).where(Answer.video_id == video_id, STANDING)


def as_of(video_id: str, revision: int) -> Select[Answer]:
    """The answers that stood at a revision."""
    withdrawn = exists().where(Withdrawal.answer_id == Answer.id, Withdrawal.revision <= revision)
    return select(Answer).where(Answer.video_id == video_id, Answer.revision <= revision, ~withdrawn)


def record(db: Session, video: Video, answers: Sequence[Answer]) -> Job:
    """Store new answers, each at its own revision, and return the job that will take them in."""
    if not video.generation:
        raise Conflict("This video is a draft: start tracking it first.")
    job = videos.resample(db, video)
    for answer in answers:
        video.revision += 1
        answer.video_id, answer.revision, answer.job_id = video.id, video.revision, job.id
        answer.pair = pair_key(answer.a, answer.b)
    db.add_all(answers)
    db.flush()
    return job


def withdraw(db: Session, video: Video, answers: Sequence[Answer], user_id: str, act_id: str | None) -> Job:
    """Withdraw standing answers, and return the job that will take that in."""
    job = videos.resample(db, video)
    video.revision += 1
    db.add_all(
        Withdrawal(answer_id=answer.id, user_id=user_id, revision=video.revision, job_id=job.id, act_id=act_id)
        for answer in answers
    )
    db.flush()
    return job


def times_replaced(db: Session, video_id: str) -> dict[str, int]:
    """By id, how many earlier answers each standing one has replaced, directly or not. Zeros are left out."""
    query = select(Answer.id, Answer.replaces, Withdrawal.revision).outerjoin(Withdrawal)
    query = query.where(Answer.video_id == video_id, Answer.replaces.is_not(None) | Withdrawal.revision.is_not(None))
    rows = db.execute(query.order_by(Answer.revision)).all()
    withdrawn_at = {answer_id: revision for answer_id, _, revision in rows}
    # `replaces` names one answer, and stands for all that were withdrawn at the same revision.
    replaced_at: Counter[int] = Counter()
    counts: dict[str, int] = {}
    for answer_id, replaces, revision in rows:
        earlier = replaced_at[withdrawn_at[replaces]] if replaces else 0
        if revision is None:
            counts[answer_id] = earlier
        else:
            replaced_at[revision] += 1 + earlier
    return counts


def in_rows(source: Source, stored: Sequence[Any]) -> list[unswap.Answer]:
    """Stored answers, which name detection ids, in the library's terms."""
    ids = np.array([(answer.a, answer.b) for answer in stored], dtype=np.int64)
    rows = source.rows(ids.ravel()).reshape(-1, 2).tolist()
    return [unswap.Answer(a, b, answer.answer) for (a, b), answer in zip(rows, stored, strict=True)]
