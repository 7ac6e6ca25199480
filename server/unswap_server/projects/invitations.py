"""Invitation links. Each lets one person into one project."""

from datetime import timedelta

from fastapi import APIRouter, Request, Response
from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from unswap.errors import InputError
from unswap_server.access import Caller, LeadProject, StoreDep, role_in
from unswap_server.accounts import credentials, passwords
from unswap_server.accounts import service as accounts
from unswap_server.accounts.schemas import Me
from unswap_server.errors import Conflict, NotFound
from unswap_server.projects import schemas
from unswap_server.schemas import Page, Paging
from unswap_store import Store
from unswap_store.tables import Invitation, Member, Project, User, new_id, now

LIFE = timedelta(days=7)

router = APIRouter(tags=["projects"])


@router.post("/projects/{project_id}/invitations", status_code=201)
def create_invitation(
    project: LeadProject, body: schemas.InvitationCreate, store: StoreDep, user: Caller, request: Request
) -> schemas.NewInvitation:
    """A link for one person, good for a week."""
    code = credentials.new_secret()
    invitation = Invitation(
        project_id=project.id,
        role=body.role,
        label=body.label,
        digest=credentials.digest(code),
        created_by=user.id,
        expires_at=now() + LIFE,
    )
    with store.write() as db:
        db.add(invitation)
    described = schemas.Invitation.model_validate(invitation).model_dump()
    return schemas.NewInvitation(**described, code=code, url=credentials.link(request, "invite", code))


@router.get("/projects/{project_id}/invitations")
def list_invitations(project: LeadProject, store: StoreDep, paging: Paging) -> Page[schemas.Invitation]:
    """Those that can still be accepted."""
    query = select(Invitation).where(Invitation.project_id == project.id, Invitation.expires_at > now())
    query = query.order_by(Invitation.created_at, Invitation.id)
    with store.read() as db:
        return paging.page(db, query, [schemas.Invitation.model_validate(row) for row in paging.rows(db, query)])


@router.delete("/projects/{project_id}/invitations/{invitation_id}", status_code=204)
def revoke_invitation(project: LeadProject, invitation_id: str, store: StoreDep) -> None:
    removal = delete(Invitation).where(Invitation.id == invitation_id, Invitation.project_id == project.id)
    with store.write() as db:
        if db.connection().execute(removal).rowcount == 0:
            raise NotFound("There is no such invitation.")


@router.post("/invitations/preview")
def preview_invitation(body: schemas.InvitationCode, store: StoreDep) -> schemas.InvitationPreview:
    """A POST, so that the code stays out of the logs of proxies."""
    with store.read() as db:
        invitation = _find(db, body.code)
        project = db.get_one(Project, invitation.project_id)
    return schemas.InvitationPreview.model_validate({"project": project.name, "role": invitation.role})


@router.post("/invitations/accept")
def accept_invitation(body: schemas.Acceptance, store: StoreDep, request: Request, response: Response) -> Me:
    """Join the project and sign in. The header `Unswap-Project` has the project's id."""
    with store.read() as db:
        _find(db, body.code)
    user, is_new = _joiner(store, request, body)
    with store.write() as db:
        invitation = _find(db, body.code, lock=True)
        if is_new:
            db.add(user)
            db.flush()
        response.headers["Unswap-Project"] = invitation.project_id
        # Someone who gains nothing by it, such as a lead trying their own link, leaves it for whom it was meant.
        if role_in(db, user, invitation.project_id) not in ("lead", invitation.role):
            db.delete(invitation)
            db.merge(Member(project_id=invitation.project_id, user_id=user.id, role=invitation.role))
        if body.username is not None:
            credentials.open_session(db, user, request, response)
        return accounts.describe(db, user)


def _find(db: Session, code: str, *, lock: bool = False) -> Invitation:
    query = select(Invitation).where(Invitation.digest == credentials.digest(code), Invitation.expires_at > now())
    invitation = db.scalar(query.with_for_update() if lock else query)
    if invitation is None:
        raise NotFound("This invitation has been used, was revoked or has expired. Ask for a new one.")
    return invitation


def _joiner(store: Store, request: Request, body: schemas.Acceptance) -> tuple[User, bool]:
    """Who is joining, and whether their account is new."""
    if body.username is None and request.state.user is not None:
        return request.state.user, False
    if body.username is None or body.password is None:
        raise InputError("Choose a username and a password.")
    with store.read() as db:
        user = accounts.find(db, body.username)
    if user is None:
        password_hash = passwords.hash_password(body.password)
        name = body.name or body.username
        return User(id=new_id(), name=name, username=body.username, password_hash=password_hash), True
    with passwords.attempt(request, body.username):
        if not passwords.matches(user.password_hash, body.password):
            raise Conflict("That username is taken. If it is yours, give its password.")
    return user, False
