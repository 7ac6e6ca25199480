"""Giving, changing and withdrawing answers. Each function runs in a transaction that has locked the video."""

import random
from collections.abc import Sequence
from dataclasses import asdict

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from unswap.answers import Verdict
from unswap_server import idempotency
from unswap_server.access import role_in
from unswap_server.answers.batches import meaning
from unswap_server.errors import Conflict, Forbidden, NotFound
from unswap_server.questions import pool
from unswap_store import acts, answers, edits, results
from unswap_store.tables import Answer, Edit, Project, QuestionLease, Repeat, User, Video, Withdrawal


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
    # Those of one request have consecutive revisions; later ones with its act's id are copies that an undo restored.
    given = db.scalars(select(Answer).where(Answer.act_id == first.act_id).order_by(Answer.revision))
    return [answer for place, answer in enumerate(given) if answer.revision == first.revision + place]


def give(db: Session, video: Video, user: User, answer: Answer, *, replace: bool) -> Answer:
    """Returns the answer that now stands: with `replace`, an earlier one if that says the same."""
    pair = answers.pair_key(answer.a, answer.b)
    earlier = db.scalars(answers.standing(video.id).where(Answer.pair == pair).order_by(Answer.revision)).all()
    own = [other for other in earlier if other.user_id == user.id]
    # "Can't tell" stands beside what was said before, and any other answer can take its place.
    replaced = [] if answer.answer == "unsure" else own if replace else _disputed(db, video, own)
    said = {meaning(other) for other in replaced or own[-1:]}
    if replace and said == {meaning(answer)} and not _is_asked(db, video, pair):
        return own[-1]
    answer.is_second_opinion = len(own) < len(earlier)
    acts.give(db, video, acts.begin(db, video, user.id, "answer", answer.idempotency_key), [answer], replaced)
    if answer.is_second_opinion:
        db.execute(delete(Repeat).where(Repeat.video_id == video.id, Repeat.pair == pair))
    elif not earlier and answer.answer in answers.DECISIVE:
        _maybe_ask_again(db, video, answer)
    return answer


def change(db: Session, video: Video, user: User, old: Answer, new: Answer) -> None:
    _require_say(db, video, user, old)
    if db.get(Withdrawal, old.id) is not None:
        raise Conflict("That answer has already been changed or withdrawn.")
    acts.give(db, video, acts.begin(db, video, user.id, "change", new.idempotency_key), [new], [old])


def successor(old: Answer, user: User, verdict: Verdict) -> Answer:
    source = "review" if old.source == "import" else old.source
    seconds = old.seconds if old.user_id == user.id else None  # the question took them that long, whatever they said
    return Answer(a=old.a, b=old.b, answer=verdict, source=source, user_id=user.id, seconds=seconds)


def withdraw(db: Session, video: Video, user: User, answer: Answer, key: str | None) -> str:
    """Returns the id of the job that takes the withdrawal in. Withdrawing twice changes nothing."""
    _require_say(db, video, user, answer)
    if earlier := db.get(Withdrawal, answer.id):
        return earlier.job_id
    if swap := db.scalar(select(Edit).where(Edit.act_id == answer.act_id, edits.STANDING)):  # they go together
        return acts.withdraw_edit(db, video, acts.begin(db, video, user.id, "edit_withdrawal", key), swap).id
    act = acts.begin(db, video, user.id, "withdrawal", key)
    return answers.withdraw(db, video, [answer], user.id, act.id).id


def _require_say(db: Session, video: Video, user: User, answer: Answer) -> None:
    if answer.user_id != user.id and role_in(db, user, video.project_id) != "lead":
        raise Forbidden("Only a lead can change or withdraw someone else's answer.")


def _is_asked(db: Session, video: Video, pair: str) -> bool:
    result = results.current(db, video)
    return result is not None and any(question.pair == pair for question in pool.open_questions(db, result))


def _disputed(db: Session, video: Video, own: Sequence[Answer]) -> list[Answer]:
    """Those that are in a contradiction. Asked again, a person replaces them, and does not vote twice."""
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
