"""The routes that may reach across a project's videos: undo, and withdrawing all of one person's answers."""

from collections.abc import Sequence
from typing import Annotated, cast

from fastapi import APIRouter, Query
from sqlalchemy import select
from sqlalchemy.orm import Session

from unswap_server.access import Caller, LeadProject, MemberProject, MemberVideo, StoreDep, role_in
from unswap_server.answers import schemas, service, undo, views
from unswap_server.errors import Conflict, NotFound
from unswap_server.schemas import MAX_INT, IdempotencyKey
from unswap_store import Store, acts, answers, videos
from unswap_store.tables import Act, Answer, Edit, User, Video, Withdrawal, new_id

ActKey = Annotated[str | None, Query(description="Take back what the caller sent with this Idempotency-Key.")]
Names = Annotated[bool, Query(description="Count giving or removing a name too, which is otherwise passed over.")]

router = APIRouter()


@router.post("/videos/{video_id}/answers/undo")
def undo_answer(
    video: MemberVideo,
    store: StoreDep,
    user: Caller,
    key: IdempotencyKey = None,
    answer_id: str | None = None,
    act_key: ActKey = None,
    names: Names = False,
) -> schemas.Undone:
    """Take back the last thing that the caller did to this video, or the act that gave `answer_id`.

    What it withdrew or replaced counts again.
    """
    if answer_id is None:
        return _describe(store, undo.undo_last(store, user, video.project_id, video.id, key, act_key, names))
    with store.write() as db:
        answer = service.find(db, video, answer_id)
        act = undo.undo_answer(db, video, user, answer, key)
        # With nothing left to undo, the reply is the answer and the job that withdrew it.
        moot = None if act.undo_outcome else acts.Reversal([answer.id], 0, db.get_one(Withdrawal, answer.id).job_id)
    return _describe(store, [act], moot)


@router.post("/projects/{project_id}/answers/undo")
def undo_in_project(
    project: MemberProject,
    store: StoreDep,
    user: Caller,
    key: IdempotencyKey = None,
    act_key: ActKey = None,
    names: Names = False,
) -> schemas.Undone:
    """Take back the last thing that the caller did to any of the project's videos."""
    return _describe(store, undo.undo_last(store, user, project.id, None, key, act_key, names))


@router.delete("/projects/{project_id}/members/{user_id}/answers")
def withdraw_member_answers(
    project: LeadProject,
    user_id: str,
    store: StoreDep,
    user: Caller,
    key: IdempotencyKey = None,
    expected: Annotated[int | None, Query(ge=0, le=MAX_INT, description="Refuse unless there are this many.")] = None,
) -> schemas.MemberAnswersWithdrawn:
    """Withdraw all that one person has answered in this project. The history keeps it, and undo brings it back."""
    theirs = select(Answer).join(Video).where(Video.project_id == project.id, Answer.user_id == user_id)
    with store.write() as db:
        undo.lock_project(db, project.id)
        sent = select(Act).join(Video).where(Video.project_id == project.id, Act.idempotency_key == key)
        parts = list(db.scalars(sent.where(Act.user_id == user.id, Act.subject_id == user_id))) if key else []
        if parts:
            return _withdrawn(db, parts)
        batch = new_id()
        # Also where none stands now: undoing an earlier change must not bring one back.
        for video_id in sorted(db.scalars(theirs.with_only_columns(Answer.video_id).distinct())):
            video = videos.lock(db, video_id)
            parts.append(act := acts.begin(db, video, user.id, "withdrawal_of_all", key))
            act.batch, act.subject_id = batch, user_id
            if given := db.scalars(theirs.where(Answer.video_id == video_id, answers.STANDING)).all():
                answers.withdraw(db, video, given, user.id, act.id)
        outcome, author = _withdrawn(db, parts), db.get(User, user_id)
        if not parts and not (author and role_in(db, author, project.id)):
            raise NotFound("There is no such member.")
        if expected not in (None, outcome.withdrawn):
            raise Conflict(f"The number of their answers is now {outcome.withdrawn:,}, so nothing was withdrawn.")
    return outcome


def _withdrawn(db: Session, parts: Sequence[Act]) -> schemas.MemberAnswersWithdrawn:
    jobs = db.scalars(select(Withdrawal.job_id).where(Withdrawal.act_id.in_([part.id for part in parts]))).all()
    return schemas.MemberAnswersWithdrawn(withdrawn=len(jobs), job_ids=sorted(set(jobs)))


def _describe(store: Store, parts: Sequence[Act], moot: acts.Reversal | None = None) -> schemas.Undone:
    reversals = [moot or acts.Reversal(**part.undo_outcome or {}) for part in parts]
    items = []
    with store.read() as db:
        edit = db.scalar(select(Edit.summary).where((Edit.act_id == parts[0].id) | (Edit.withdrawn_by == parts[0].id)))
        for part, reversal in zip(parts, reversals, strict=True):
            if reversal.withdrawn:
                withdrawn = db.scalars(
                    select(Answer).where(Answer.id.in_(reversal.withdrawn)).order_by(Answer.revision)
                )
                items += views.describe(db, store.source(db.get_one(Video, part.video_id)), withdrawn.all())
    return schemas.Undone(
        items=items,
        kind=cast(acts.Kind, parts[0].kind),
        edit=edit and edit["kind"],
        restored=sum(reversal.restored for reversal in reversals),
        job_id=reversals[0].job_id,
        job_ids=[reversal.job_id for reversal in reversals],
    )
