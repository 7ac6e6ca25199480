"""Tokens and session cookies. A secret is 256 random bits, so a plain digest is enough to store it safely."""

import hashlib
import hmac
import os
import secrets
from datetime import timedelta

from sqlalchemy import delete, or_, select
from sqlalchemy.orm import Session, aliased
from starlette.requests import Request
from starlette.responses import Response

from unswap_store import Store, database
from unswap_store.settings import Settings
from unswap_store.tables import Project, Token, User, now
from unswap_store.tables.people import OWNER_ID

SESSION_LIFE = timedelta(days=30)


def new_secret() -> str:
    return secrets.token_hex(32)


def digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="surrogatepass")).hexdigest()


def link(request: Request, screen: str, code: str) -> str:
    """The address of a screen of the app. The code is in the fragment, which browsers send to no server."""
    site = (request.app.state.store.settings.public_url or str(request.base_url)).rstrip("/")
    return f"{site}/#/{screen}/{code}"


def owner_token(settings: Settings) -> str:
    """UNSWAP_TOKEN, or else one that is made on the first start and kept, so that the link stays good."""
    if settings.token is not None and (given := settings.token.get_secret_value().strip()):
        return given
    path = settings.data_dir / "token"
    if not path.exists() or not path.read_text().strip():
        with open(path, "w", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(new_secret())
    return path.read_text().strip()


def set_up_owner(store: Store, token: str) -> None:
    """Make the first lead and a project on the first start, and close sessions opened with an earlier token."""
    with store.write() as db:
        database.take_turn(db, "first start")
        if db.get(User, OWNER_ID) is None:
            db.add_all([User(id=OWNER_ID, name="Lead"), Project(name="My videos")])
        others = select(aliased(Token).digest)
        opened_by = Token.parent_digest
        db.execute(delete(Token).where(opened_by != digest(token), opened_by.not_in(others)))


def identify(store: Store, owner_token: str, secret: str) -> User | None:
    with store.read() as db:
        if hmac.compare_digest(digest(secret), digest(owner_token)):
            return db.get(User, OWNER_ID)
        live = or_(Token.expires_at.is_(None), Token.expires_at > now())
        return db.scalar(select(User).join(Token).where(Token.digest == digest(secret), live))


def revoke(db: Session, secret_digest: str) -> None:
    """End a token or a session, and the sessions that it opened."""
    db.execute(delete(Token).where(or_(Token.digest == secret_digest, Token.parent_digest == secret_digest)))


def cookie_name(request: Request) -> str:
    """Browsers share cookies between ports, so two servers on one machine need different names."""
    _, _, port = request.headers.get("host", "").rpartition(":")
    return f"unswap_session_{port}" if port.isascii() and port.isdecimal() else "unswap_session"


def open_session(db: Session, user: User, request: Request, response: Response, opened_by: str | None = None) -> None:
    secret, parent = new_secret(), opened_by and digest(opened_by)
    expires_at = now() + SESSION_LIFE
    db.add(
        Token(
            user_id=user.id, kind="session", name="", digest=digest(secret), parent_digest=parent, expires_at=expires_at
        )
    )
    public_url = request.app.state.store.settings.public_url or ""
    response.set_cookie(
        cookie_name(request),
        secret,
        max_age=int(SESSION_LIFE.total_seconds()),
        httponly=True,
        samesite="strict",
        secure=request.url.scheme == "https" or public_url.startswith("https:"),
    )


def close_sessions(db: Session, user_id: str, but: str | None = None) -> None:
    """Sign a user out everywhere, except for the session whose secret is `but`."""
    db.execute(
        delete(Token).where(Token.user_id == user_id, Token.kind == "session", Token.digest != digest(but or ""))
    )
