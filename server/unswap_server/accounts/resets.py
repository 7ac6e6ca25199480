"""One-time links with which someone who has lost their password chooses a new one.

Whoever makes a link could use it themselves, so they must already lead every project that the account is in.
"""

from datetime import timedelta

from fastapi import APIRouter, Request, Response
from sqlalchemy import select
from sqlalchemy.orm import Session

from unswap_server.access import Caller, StoreDep, project_ids
from unswap_server.accounts import credentials, passwords, schemas, service
from unswap_server.errors import Conflict, Forbidden, NotFound
from unswap_store.tables import ResetLink, User, now

LIFE = timedelta(days=1)

router = APIRouter(tags=["accounts"])


@router.post("/users/{user_id}/reset-link", status_code=201)
def create_reset_link(user_id: str, store: StoreDep, user: Caller, request: Request) -> schemas.ResetLink:
    """Good for a day, and in place of any earlier one. The old password works until the link is used."""
    code, expires_at = credentials.new_secret(), now() + LIFE
    with store.write() as db:
        account = db.get(User, user_id)
        if account is None or not (user.owner or _projects(db, user) & _projects(db, account)):
            raise NotFound("There is no such user.")
        if not may_reset(db, user, account):
            raise Forbidden("That takes someone else who leads every project that they are in, such as the first lead.")
        if account.username is None:
            raise Conflict("This account has no username, so it has no password to reset.")
        db.merge(ResetLink(user_id=user_id, digest=credentials.digest(code), created_by=user.id, expires_at=expires_at))
    return schemas.ResetLink(code=code, url=credentials.link(request, "reset", code), expires_at=expires_at)


@router.post("/reset-links/preview")
def preview_reset_link(body: schemas.ResetCode, store: StoreDep) -> schemas.ResetPreview:
    """Whose password it sets. A POST, so that the code stays out of the logs of proxies."""
    with store.read() as db:
        return schemas.ResetPreview.model_validate(_account(db, body.code))


@router.post("/reset-links/accept")
def accept_reset_link(
    body: schemas.ResetAcceptance, store: StoreDep, request: Request, response: Response
) -> schemas.Me:
    """Set the password and sign in. The account's other sessions and its API tokens end."""
    with store.read() as db:
        _account(db, body.code)
    password_hash = passwords.hash_password(body.password)
    with store.write() as db:
        account = _account(db, body.code, lock=True)
        service.recover(db, account, password_hash)
        credentials.open_session(db, account, request, response)
        return service.describe(db, account)


def may_reset(db: Session, maker: User, account: User) -> bool:
    if maker.owner:
        return True
    if account.owner or account.id == maker.id:
        return False
    theirs = _projects(db, account)
    return bool(theirs) and theirs <= _projects(db, maker, led=True)


def _projects(db: Session, user: User, *, led: bool = False) -> set[str]:
    return set(db.scalars(project_ids(user, led=led)))


def _account(db: Session, code: str, *, lock: bool = False) -> User:
    query = select(ResetLink).where(ResetLink.digest == credentials.digest(code), ResetLink.expires_at > now())
    link = db.scalar(query.with_for_update() if lock else query)
    # Asked again, since the account may have joined another project, or the maker have lost theirs.
    if link is None or not may_reset(db, db.get_one(User, link.created_by), db.get_one(User, link.user_id)):
        raise NotFound("This link has been used or is no longer good. Ask a lead for a new one.")
    return db.get_one(User, link.user_id)
