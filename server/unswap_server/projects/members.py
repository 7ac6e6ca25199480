"""A project's people: their roles, pace and agreement."""

from statistics import median

from fastapi import APIRouter
from sqlalchemy import Select, delete, func, or_, select
from sqlalchemy.orm import Session

from unswap_server.access import Caller, LeadProject, StoreDep, role_in
from unswap_server.accounts.resets import may_reset
from unswap_server.errors import Conflict, NotFound
from unswap_server.projects import schemas
from unswap_server.schemas import Page, Paging
from unswap_store import answers, reliability
from unswap_store.tables import Answer, Invitation, Member, Project, User, Video
from unswap_store.tables.people import OWNER_ID

PACE_ANSWERS = 200

router = APIRouter(prefix="/projects/{project_id}/members", tags=["projects"])


@router.get("")
def list_members(project: LeadProject, store: StoreDep, caller: Caller, paging: Paging) -> Page[schemas.Member]:
    members = select(Member.user_id).where(Member.project_id == project.id)
    authors = _standing(project).with_only_columns(Answer.user_id)
    query = select(User).where(or_(User.id == OWNER_ID, User.id.in_(members), User.id.in_(authors)))
    query = query.order_by(User.created_at, User.id)
    with store.read() as db:
        records = reliability.in_project(db, project.id)
        people = [_describe(db, caller, project, user, records) for user in paging.rows(db, query)]
        return paging.page(db, query, people)


@router.patch("/{user_id}")
def update_member(
    project: LeadProject, user_id: str, body: schemas.RoleChoice, store: StoreDep, caller: Caller
) -> schemas.Member:
    with store.write() as db:
        _member(db, project, user_id).role = body.role
        if body.role != "lead":
            _revoke_invitations(db, project, user_id)
        return _describe(db, caller, project, db.get_one(User, user_id), reliability.in_project(db, project.id))


@router.delete("/{user_id}", status_code=204)
def remove_member(project: LeadProject, user_id: str, store: StoreDep) -> None:
    """Their answers stand unless they are withdrawn too."""
    with store.write() as db:
        db.delete(_member(db, project, user_id))
        _revoke_invitations(db, project, user_id)


def _member(db: Session, project: Project, user_id: str) -> Member:
    if user_id == OWNER_ID:
        raise Conflict("The first lead leads every project.")
    member = db.get(Member, (project.id, user_id))
    if member is None:
        raise NotFound("There is no such member.")
    return member


def _revoke_invitations(db: Session, project: Project, user_id: str) -> None:
    """Otherwise a former lead could let themselves back in."""
    db.execute(delete(Invitation).where(Invitation.project_id == project.id, Invitation.created_by == user_id))


def _standing(project: Project) -> Select[Answer]:
    return select(Answer).join(Video).where(Video.project_id == project.id, answers.STANDING)


def _describe(
    db: Session, caller: User, project: Project, user: User, records: dict[str, reliability.Record]
) -> schemas.Member:
    theirs = _standing(project).where(Answer.user_id == user.id)
    timed = theirs.with_only_columns(Answer.seconds).where(Answer.seconds.is_not(None))
    seconds = [value or 0.0 for value in db.scalars(timed.order_by(Answer.created_at.desc()).limit(PACE_ANSWERS))]
    record = records.get(user.id)
    return schemas.Member(
        id=user.id,
        name=user.name,
        username=user.username,
        role=role_in(db, user, project.id),
        owner=user.owner,
        resettable=user.username is not None and may_reset(db, caller, user),
        answers=db.execute(theirs.with_only_columns(func.count(Answer.id))).scalar_one(),
        median_seconds=median(seconds) if seconds else None,
        compared=record.compared if record else 0,
        agreement=record.agreement if record else None,
        reliability=record.reliability if record else None,
    )
