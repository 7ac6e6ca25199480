"""The log of what people have done to a video, and undoing one act in it. The caller holds the lock on the video."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Literal

from sqlalchemy import ColumnElement, case, exists, func, select, true
from sqlalchemy.orm import Session

from unswap_store import answers, edits, names
from unswap_store.tables import Act, Answer, Edit, Job, Video, Withdrawal

Kind = Literal[
    "answer", "change", "swap", "import", "withdrawal", "withdrawal_of_all", "edit", "edit_withdrawal", "name"
]

_HAS_ANSWERS = exists().where(Answer.act_id == Act.id, answers.STANDING)
# An act that has nothing left to take back, because others have withdrawn its answers or its edit, is passed over.
UNDOABLE: ColumnElement[bool] = Act.undone_by.is_(None) & case(
    (Act.kind.in_(("answer", "change", "import")), _HAS_ANSWERS),
    (Act.kind.in_(("edit", "swap")), _HAS_ANSWERS | exists().where(Edit.act_id == Act.id, edits.STANDING)),
    (Act.kind == "withdrawal_of_all", exists().where(Withdrawal.act_id == Act.id)),
    else_=true(),
)

_RESTORED = ("a", "b", "answer", "source", "seconds", "user_id", "created_at", "replaces", "act_id")


@dataclass(frozen=True)
class Reversal:
    """What undoing an act did."""

    withdrawn: list[str]  # answer ids
    restored: int
    job_id: str


def begin(db: Session, video: Video, user_id: str, kind: Kind, key: str | None = None) -> Act:
    """Add an act to the log. `key` is its request's Idempotency-Key, by which an undo can name it."""
    last = db.scalar(select(func.max(Act.number)).where(Act.video_id == video.id))
    act = Act(video_id=video.id, number=(last or 0) + 1, user_id=user_id, kind=kind, idempotency_key=key)
    db.add(act)
    db.flush()
    return act


def sent_with(db: Session, video: Video, user_id: str, key: str | None) -> Act | None:
    """The act that the user has already sent with this Idempotency-Key."""
    return db.scalar(select(Act).filter_by(video_id=video.id, user_id=user_id, idempotency_key=key)) if key else None


def give(db: Session, video: Video, act: Act, given: Sequence[Answer], replaced: Sequence[Answer] = ()) -> Job:
    """Store the act's answers, in place of `replaced`, and return the job that will take them in."""
    if replaced:
        answers.withdraw(db, video, replaced, act.user_id, act.id)
    for answer in given:
        answer.act_id, answer.replaces = act.id, replaced[-1].id if replaced else None
    return answers.record(db, video, given)


def withdrawn_by(db: Session, act: Act) -> Sequence[Answer]:
    query = select(Answer).join(Withdrawal).where(Withdrawal.act_id == act.id)
    return db.scalars(query.order_by(Answer.revision)).all()


def undo(db: Session, video: Video, act: Act, user_id: str, key: str | None) -> None:
    """Withdraw what the act gave, and bring back copies of what it withdrew."""
    given, returning = _given_by(db, video, act.id), _returning(db, act)
    if act.kind == "edit_withdrawal":  # the answers that came back then are overridden again
        given = _revived(db, video, act)
    job = answers.withdraw(db, video, given, user_id, None)
    _bring_back(db, video, returning)
    edits.undo(db, video, act.id)
    names.undo(db, act)
    act.undone_by, act.undo_key = user_id, key
    act.undo_outcome = asdict(Reversal([answer.id for answer in given], len(returning), job.id))


def withdraw_edit(db: Session, video: Video, act: Act, edit: Edit) -> Job:
    """As `act`, withdraw an edit with any answers that it gave, and bring back those that it overrode."""
    returning = _returning(db, db.get_one(Act, edit.act_id))
    answers.withdraw(db, video, _given_by(db, video, edit.act_id), act.user_id, act.id)
    _bring_back(db, video, returning)
    return edits.withdraw(db, video, [edit], act.id)


def _given_by(db: Session, video: Video, act_id: str) -> Sequence[Answer]:
    return db.scalars(answers.standing(video.id).where(Answer.act_id == act_id).order_by(Answer.revision)).all()


def _bring_back(db: Session, video: Video, old: Sequence[Answer]) -> None:
    answers.record(db, video, [Answer(**{name: getattr(answer, name) for name in _RESTORED}) for answer in old])


def _revived(db: Session, video: Video, withdrawal: Act) -> list[Answer]:
    """The standing copies of the answers that the withdrawn edit had overridden."""
    edit = db.scalars(select(Edit).where(Edit.withdrawn_by == withdrawal.id)).one()
    overridden = {(old.act_id or "", old.pair) for old in withdrawn_by(db, db.get_one(Act, edit.act_id))}
    return [each for act_id, pair in sorted(overridden) for each in _given_by(db, video, act_id) if each.pair == pair]


def _returning(db: Session, act: Act) -> list[Answer]:
    """The answers that the act withdrew, less those that a later act has overtaken."""
    later = select(Act).where(Act.video_id == act.video_id, Act.number > act.number, Act.undone_by.is_(None))
    sweeps = db.scalars(later.where(Act.kind == "withdrawal_of_all").order_by(Act.number.desc()))
    sweep_of = {sweep.subject_id: sweep.id for sweep in sweeps}
    since = answers.standing(act.video_id).where(Answer.act_id.in_(later.with_only_columns(Act.id)))
    answered_again = {(answer.user_id, answer.pair) for answer in db.scalars(since)}
    returning = []
    for answer in withdrawn_by(db, act):
        if answer.user_id in sweep_of:
            # All of its author's answers have since been withdrawn, so it comes back only if that is undone.
            db.get_one(Withdrawal, answer.id).act_id = sweep_of[answer.user_id]
        elif (answer.user_id, answer.pair) not in answered_again:
            returning.append(answer)
    return returning
