"""Giving and taking back answers. Each function runs in a transaction that has locked the video."""

import random
from collections.abc import Sequence
from dataclasses import asdict

from sqlalchemy import Select, delete, or_, select
from sqlalchemy.orm import Session

from unswap.answers import Verdict
from unswap_server import idempotency
from unswap_server.access import role_in
from unswap_server.errors import Conflict, Forbidden, NotFound
from unswap_store import answers, results
from unswap_store.tables import Answer, Project, QuestionLease, Repeat, User, Video, Withdrawal


def find(db: Session, video: Video, answer_id: str) -> Answer:
    answer = db.get(Answer, answer_id)
    if answer is None or answer.video_id != video.id:
        raise NotFound("There is no such answer.")
    return answer


def replay(db: Session, video: Video, user: User, key: str | None, fingerprint: str) -> Sequence[Answer]:
    """What this request stored when it was first sent, if it has been."""
    keyed = select(Answer).where(Answer.video_id == video.id, Answer.user_id == user.id, Answer.idempotency_key == key)
    first = key and db.scalar(keyed)
    if not first:
        return []
    idempotency.require_same(first.fingerprint, fingerprint)
    return db.scalars(_given_with(first)).all() if first.batch else [first]


def give(db: Session, video: Video, user: User, answer: Answer) -> None:
    pair = answers.pair_key(answer.a, answer.b)
    earlier = db.scalars(answers.standing(video.id).where(Answer.pair == pair).order_by(Answer.revision)).all()
    answer.is_second_opinion = any(other.user_id != user.id for other in earlier)
    if answer.answer != "unsure" and (second_thoughts := _disputed(db, video, user, earlier)):
        answers.withdraw(db, video, second_thoughts, user.id)
        answer.replaces = second_thoughts[-1].id
    answers.record(db, video, [answer])
    if answer.is_second_opinion:
        db.execute(delete(Repeat).where(Repeat.video_id == video.id, Repeat.pair == pair))
    elif not earlier and answer.answer in answers.DECISIVE:
        _maybe_ask_again(db, video, answer)


def change(db: Session, video: Video, user: User, old: Answer, new: Answer) -> None:
    _require_say(db, video, user, old)
    if db.get(Withdrawal, old.id) is not None:
        raise Conflict("That answer has already been changed or withdrawn.")
    answers.withdraw(db, video, [old], user.id)
    answers.record(db, video, [new])


def successor(old: Answer, user: User, verdict: Verdict) -> Answer:
    source = "review" if old.source == "import" else old.source
    return Answer(a=old.a, b=old.b, answer=verdict, source=source, user_id=user.id, replaces=old.id)


def withdraw(db: Session, video: Video, user: User, answer: Answer) -> str:
    """Returns the id of the job that takes the withdrawal in. Withdrawing twice changes nothing."""
    _require_say(db, video, user, answer)
    if earlier := db.get(Withdrawal, answer.id):
        return earlier.job_id
    return answers.withdraw(db, video, [answer], user.id).id


def undo(db: Session, video: Video, user: User, key: str | None, answer_id: str | None) -> tuple[Sequence[Answer], str]:
    """Take back an answer, a swap, an import, or a change, and restore what it replaced. By default, the latest."""
    undone = select(Answer, Withdrawal.job_id).join(Withdrawal).where(Answer.video_id == video.id)
    undone = undone.where(Withdrawal.user_id == user.id, Withdrawal.idempotency_key == key).order_by(Answer.revision)
    if key and (rows := db.execute(undone).all()):
        return [row[0] for row in rows], rows[0][1]

    target = _latest(db, video, user) if answer_id is None else _as_restored(db, video, find(db, video, answer_id))
    _require_say(db, video, user, target)
    batch = db.scalars(_given_with(target).where(answers.STANDING)).all()
    if not batch:
        return [target], db.get_one(Withdrawal, target.id).job_id
    job = answers.withdraw(db, video, batch, user.id, key)
    if target.replaces is not None:
        answers.record(db, video, [_copy(old) for old in _withdrawn_with(db, video, target.replaces)])
    return batch, job.id


def _latest(db: Session, video: Video, user: User) -> Answer:
    latest = db.scalar(answers.standing(video.id).where(Answer.user_id == user.id).order_by(Answer.revision.desc()))
    if latest is None:
        raise Conflict("You have no answer to undo on this video.")
    return latest


def _as_restored(db: Session, video: Video, answer: Answer) -> Answer:
    """The answer, or the copy that stands for it since an undo brought it back."""
    alike = answers.standing(video.id).filter_by(
        pair=answer.pair, user_id=answer.user_id, answer=answer.answer, replaces=answer.replaces
    )
    # A copy was not sent by anyone, so it has neither a fingerprint nor a batch.
    restored = (Answer.revision > answer.revision) & Answer.fingerprint.is_(None) & Answer.batch.is_(None)
    return db.scalar(alike.where(or_(Answer.id == answer.id, restored)).order_by(Answer.revision)) or answer


def _withdrawn_with(db: Session, video: Video, answer_id: str) -> Sequence[Answer]:
    """Settling a contradiction replaces several answers in one act."""
    revision = db.get_one(Withdrawal, answer_id).revision
    together = select(Answer).join(Withdrawal).where(Answer.video_id == video.id, Withdrawal.revision == revision)
    return db.scalars(together.order_by(Answer.revision)).all()


def _copy(old: Answer) -> Answer:
    """It replaces what the old one did, so that undoing again goes a step further back."""
    return Answer(a=old.a, b=old.b, answer=old.answer, source=old.source, user_id=old.user_id, replaces=old.replaces)


def _given_with(answer: Answer) -> Select[Answer]:
    together = or_(Answer.id == answer.id, Answer.batch == (answer.batch or ""))
    return select(Answer).where(Answer.video_id == answer.video_id, together).order_by(Answer.revision)


def _require_say(db: Session, video: Video, user: User, answer: Answer) -> None:
    if answer.user_id != user.id and role_in(db, user, video.project_id) != "lead":
        raise Forbidden("Only a lead can change or withdraw someone else's answer.")


def _disputed(db: Session, video: Video, user: User, earlier: Sequence[Answer]) -> list[Answer]:
    """The user's own answers that are in a contradiction. Asked again, they replace those, and do not vote twice."""
    own = [answer for answer in earlier if answer.user_id == user.id]
    result = results.current(db, video) if own else None
    disputed = {answer_id for group in result.contradictions for answer_id in group} if result else set()
    return [answer for answer in own if answer.id in disputed]


def _maybe_ask_again(db: Session, video: Video, answer: Answer) -> None:
    if random.random() >= db.get_one(Project, video.project_id).repeat_share:
        return
    lease, result = db.get(QuestionLease, (video.id, answer.pair)), results.current(db, video)
    served = [lease.question] if lease else result.questions if result else []
    for question in (results.Candidate(**stored) for stored in served):
        if question.pair == answer.pair:
            db.merge(Repeat(video_id=video.id, pair=answer.pair, answer_id=answer.id, question=asdict(question)))
