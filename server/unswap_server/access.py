"""Who may see what. Anything in another project is "not found", so that its existence stays private."""

from typing import Annotated

from fastapi import Depends, Request
from sqlalchemy import Select, select
from sqlalchemy.orm import Session

from unswap_server.errors import Forbidden, NotFound, NotReady
from unswap_server.schemas import Role
from unswap_store import Store
from unswap_store.tables import Member, Project, User, Video
from unswap_store.tracking import Tracking


async def _store(request: Request) -> Store:
    return request.app.state.store


async def _caller(request: Request) -> User:
    return request.state.user  # put there by the gate


StoreDep = Annotated[Store, Depends(_store)]
Caller = Annotated[User, Depends(_caller)]


def role_in(db: Session, user: User, project_id: str) -> Role | None:
    if user.owner:
        return "lead"
    member = db.get(Member, (project_id, user.id))
    if member is None:
        return None
    return "lead" if member.role == "lead" else "annotator"


def project_ids(user: User, *, led: bool = False) -> Select[str]:
    """The projects that a user is in, or only those that they lead."""
    if user.owner:
        return select(Project.id).correlate(None)
    query = select(Member.project_id).where(Member.user_id == user.id)
    return query.where(Member.role == "lead") if led else query


def require(db: Session, user: User, project_id: str | None, what: str, *, lead: bool) -> None:
    """`project_id` is that of the thing asked for, or None if there is no such thing."""
    role = project_id and role_in(db, user, project_id)
    if not role:
        raise NotFound(f"There is no such {what}.")
    if lead and role != "lead":
        raise Forbidden("Only a lead of the project can do that.")


def get_video(db: Session, user: User, video_id: str, *, lead: bool) -> Video:
    video = db.get(Video, video_id)
    require(db, user, video.project_id if video else None, "video", lead=lead)
    assert video is not None
    return video


def get_project(db: Session, user: User, project_id: str, *, lead: bool) -> Project:
    project = db.get(Project, project_id)
    require(db, user, project.id if project else None, "project", lead=lead)
    assert project is not None
    return project


def tracked(store: Store, video: Video, db: Session | None = None) -> Tracking:
    """The newest tracks, for routes that make no sense without any."""
    tracking = store.tracking(video, db)
    if tracking is None:
        raise NotReady("This video has no tracks yet: wait for its first job to succeed.")
    return tracking


def _member_video(video_id: str, store: StoreDep, user: Caller) -> Video:
    with store.read() as db:
        return get_video(db, user, video_id, lead=False)


def _lead_video(video_id: str, store: StoreDep, user: Caller) -> Video:
    with store.read() as db:
        return get_video(db, user, video_id, lead=True)


def _member_project(project_id: str, store: StoreDep, user: Caller) -> Project:
    with store.read() as db:
        return get_project(db, user, project_id, lead=False)


def _lead_project(project_id: str, store: StoreDep, user: Caller) -> Project:
    with store.read() as db:
        return get_project(db, user, project_id, lead=True)


async def _owner(user: Caller) -> User:
    if not user.owner:
        raise Forbidden("Only the first lead can do that.")
    return user


MemberVideo = Annotated[Video, Depends(_member_video)]
LeadVideo = Annotated[Video, Depends(_lead_video)]
MemberProject = Annotated[Project, Depends(_member_project)]
LeadProject = Annotated[Project, Depends(_lead_project)]
OWNER_ONLY = Depends(_owner)
