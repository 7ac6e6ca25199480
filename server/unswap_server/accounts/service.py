"""Checking and changing accounts."""

from sqlalchemy import delete, select
from sqlalchemy.orm import Session
from starlette.requests import Request

from unswap.errors import InputError
from unswap_server.access import project_ids
from unswap_server.accounts import credentials, passwords, schemas
from unswap_server.errors import Conflict, Forbidden, Unauthorized
from unswap_store import Store
from unswap_store.tables import ResetLink, Token, User


def describe(db: Session, user: User) -> schemas.Me:
    leads = user.owner or db.scalar(project_ids(user, led=True).limit(1)) is not None
    return schemas.Me(
        id=user.id,
        name=user.name,
        username=user.username,
        role="lead" if leads else "annotator",
        owner=user.owner,
        has_password=user.password_hash is not None,
    )


def find(db: Session, username: str) -> User | None:
    return db.scalar(select(User).where(User.username == username))


def authenticate(store: Store, request: Request, given: schemas.SignIn) -> User:
    if given.token is not None:
        # Not limited: a token cannot be guessed, and is the first lead's way back in.
        user = credentials.identify(store, request.app.state.owner_token, given.token.strip())
        if user is None:
            raise Unauthorized("That link or token is not valid.")
        return user
    if given.username is None or given.password is None:
        raise InputError("Give a token, or a username and a password.")
    with store.read() as db:
        user = find(db, given.username)
    with passwords.attempt(request, given.username):
        if not passwords.matches(user.password_hash if user else None, given.password) or user is None:
            raise Unauthorized("The username or the password is wrong.")
    return user


def update(store: Store, request: Request, caller: User, change: schemas.MeUpdate) -> schemas.Me:
    password_hash = _new_password_hash(request, caller, change)
    with store.write() as db:
        user = db.get_one(User, caller.id)
        if change.username is not None and find(db, change.username) not in (None, user):
            raise Conflict("That username is taken.")
        user.name, user.username = change.name or user.name, change.username or user.username
        if password_hash is not None:
            set_password(db, user, password_hash, keeping=request.cookies.get(credentials.cookie_name(request)))
        return describe(db, user)


def set_password(db: Session, user: User, password_hash: str, keeping: str | None = None) -> None:
    """Ends any reset link, and every session but the one whose secret is `keeping`."""
    user.password_hash = password_hash
    db.execute(delete(ResetLink).where(ResetLink.user_id == user.id))
    credentials.close_sessions(db, user.id, but=keeping)


def recover(db: Session, user: User, password_hash: str) -> None:
    """Hand an account back. Its API tokens end too: whoever held an earlier reset link could have made one."""
    set_password(db, user, password_hash)
    db.execute(delete(Token).where(Token.user_id == user.id))


def _new_password_hash(request: Request, user: User, change: schemas.MeUpdate) -> str | None:
    if change.password is None:
        return None
    if not (change.username or user.username):
        raise InputError("Choose a username to go with the password.")
    if user.password_hash is not None:
        with passwords.attempt(request, user.username or user.id):
            if not passwords.matches(user.password_hash, change.current_password or ""):
                raise Forbidden("The current password is wrong.")
    return passwords.hash_password(change.password)
