"""Describing answers."""

from bisect import bisect_left
from collections.abc import Sequence
from operator import attrgetter

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from unswap.formats import Source
from unswap_server.answers import schemas
from unswap_store.answers import STANDING, pair_key
from unswap_store.tables import Answer, Result, User, Withdrawal

_COPIED = ("id", "video_id", "a", "b", "answer", "source", "seconds", "created_at", "revision", "replaces", "job_id")


def describe(db: Session, source: Source, answers: Sequence[Answer]) -> list[schemas.Answer]:
    """`answers` are all of one video."""
    if not answers:
        return []
    ids = [answer.id for answer in answers]
    withdrawn = set(db.scalars(select(Withdrawal.answer_id).where(Withdrawal.answer_id.in_(ids))))
    authors = select(User).where(User.id.in_({answer.user_id for answer in answers}))
    users = {user.id: user for user in db.scalars(authors)}
    frames = source.detections.frame
    return [
        schemas.Answer.model_validate(
            {name: getattr(answer, name) for name in _COPIED}
            | dict(zip(("a_frame", "b_frame"), frames[source.rows([answer.a, answer.b])].tolist(), strict=True))
            | ({"answer": "different"} if answer.answer == "descendant" else {})
            | {"descendant": answer.answer == "descendant"}
            | {"user": users[answer.user_id], "withdrawn": answer.id in withdrawn, "effect": effect}
        )
        for answer, effect in zip(answers, _effects(db, answers), strict=True)
    ]


def contradictions(db: Session, source: Source, result: Result | None) -> list[schemas.Contradiction]:
    """The result's contradictions, less those from which an answer has since been withdrawn."""
    if result is None:
        return []
    ids = {answer_id for group in result.contradictions for answer_id in group}
    stored = db.scalars(select(Answer).where(Answer.id.in_(ids), STANDING)).all()
    standing = {answer.id: answer for answer in describe(db, source, stored)}
    asked = {pair_key(question["a"], question["b"]) for question in result.questions}
    groups = ([standing[each] for each in group] for group in result.contradictions if standing.keys() >= set(group))
    return [
        schemas.Contradiction(
            answers=sorted(group, key=attrgetter("revision")),
            asking=any(pair_key(answer.a, answer.b) in asked for answer in group),
        )
        for group in groups
    ]


def _effects(db: Session, answers: Sequence[Answer]) -> list[dict[str, object] | None]:
    """An answer's effect is that of the first result at or after its revision."""
    of_video = Result.video_id == answers[0].video_id
    low, high = min(answer.revision for answer in answers), max(answer.revision for answer in answers)
    last = select(func.min(Result.revision)).where(of_video, Result.revision >= high).correlate(None).scalar_subquery()
    query = select(Result.revision, Result.effect).where(
        of_video, Result.revision >= low, Result.revision <= func.coalesce(last, high)
    )
    results = db.execute(query.order_by(Result.revision, Result.created_at)).all()
    revisions = [result.revision for result in results]
    places = [bisect_left(revisions, answer.revision) for answer in answers]
    return [results[place].effect if place < len(results) else None for place in places]
