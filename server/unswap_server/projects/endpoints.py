from fastapi import APIRouter
from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from unswap_server.access import Caller, LeadProject, MemberProject, StoreDep, project_ids, role_in
from unswap_server.access import get_project as find_project
from unswap_server.accounts.service import describe as describe_user
from unswap_server.errors import Conflict, Forbidden
from unswap_server.projects import schemas
from unswap_server.schemas import Page, Paging
from unswap_store.tables import Member, Project, User, Video

router = APIRouter(prefix="/projects", tags=["projects"])


@router.get("")
def list_projects(store: StoreDep, user: Caller, paging: Paging) -> Page[schemas.Project]:
    query = select(Project).where(Project.id.in_(project_ids(user))).order_by(Project.created_at, Project.id)
    with store.read() as db:
        return paging.page(db, query, [_describe(db, user, project) for project in paging.rows(db, query)])


@router.post("", status_code=201)
def create_project(body: schemas.ProjectCreate, store: StoreDep, user: Caller) -> schemas.Project:
    """Anyone who leads a project can start another."""
    with store.write() as db:
        if describe_user(db, user).role != "lead":
            raise Forbidden("Only a lead can start a project.")
        project = Project(name=body.name)
        db.add(project)
        db.flush()
        if not user.owner:
            db.add(Member(project_id=project.id, user_id=user.id, role="lead"))
            db.flush()
        return _describe(db, user, project)


@router.get("/{project_id}")
def get_project(project: MemberProject, store: StoreDep, user: Caller) -> schemas.Project:
    with store.read() as db:
        return _describe(db, user, project)


@router.patch("/{project_id}")
def update_project(project: LeadProject, body: schemas.ProjectUpdate, store: StoreDep, user: Caller) -> schemas.Project:
    with store.write() as db:
        project = find_project(db, user, project.id, lead=True)
        for name, value in body.model_dump(exclude_none=True).items():
            setattr(project, name, value)
        return _describe(db, user, project)


@router.delete("/{project_id}", status_code=204)
def delete_project(project: LeadProject, store: StoreDep) -> None:
    """Only an empty project can be deleted."""
    with store.write() as db:
        if _count_videos(db, project):
            raise Conflict("Delete the project's videos first.")
        db.execute(delete(Project).where(Project.id == project.id))


def _count_videos(db: Session, project: Project) -> int:
    return db.execute(select(func.count()).where(Video.project_id == project.id)).scalar_one()


def _describe(db: Session, user: User, project: Project) -> schemas.Project:
    return schemas.Project(
        id=project.id,
        name=project.name,
        role=role_in(db, user, project.id) or "annotator",
        repeat_share=project.repeat_share,
        videos=_count_videos(db, project),
        created_at=project.created_at,
    )
