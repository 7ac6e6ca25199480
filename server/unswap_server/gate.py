"""What every API request passes before its body is read: sign-in, the cross-site check and a size limit.

FastAPI reads a body before it runs dependencies, so checks made there would let a stranger fill the disk. Doing them
here also means that a new route is closed unless it is listed as public.
"""

import re
from urllib.parse import unquote_to_bytes

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from unswap.errors import InputError
from unswap_server.accounts import credentials
from unswap_server.errors import Forbidden, TooLarge, Unauthorized
from unswap_store.settings import Settings

PREFIX = "/api/v1"
PUBLIC = {
    ("GET", "/health"),
    ("GET", "/ready"),
    ("GET", "/session"),
    ("POST", "/session"),
    ("POST", "/invitations/preview"),
    ("POST", "/invitations/accept"),
    ("POST", "/reset-links/preview"),
    ("POST", "/reset-links/accept"),
}
MAX_JSON_BYTES = 2**20
MAX_ANSWERS_FILE_BYTES = 16 * 2**20


class Gate:
    """Raises errors rather than answering them: the observer, around it, turns them into responses."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and scope["path"].startswith(PREFIX):
            request, path = Request(scope), scope["path"].removeprefix(PREFIX)
            await _sign_in(request, path)
            # PostgreSQL refuses even to compare with such text.
            if "\0" in path or b"\0" in unquote_to_bytes(scope["query_string"]):
                raise InputError("The address holds a NUL character.")
            receive = _limited(request, receive, _body_limit(request, path, request.app.state.store.settings))
        await self.app(scope, receive, send)


async def _sign_in(request: Request, path: str) -> None:
    request.state.user = None
    if path in ("/health", "/ready") and request.method in ("GET", "HEAD"):
        return  # they must answer when the database is down
    scheme, _, bearer = request.headers.get("authorization", "").partition(" ")
    by_token = scheme.lower() == "bearer"
    secret = bearer.strip() if by_token else request.cookies.get(credentials.cookie_name(request))
    if secret:
        state = request.app.state
        request.state.user = await run_in_threadpool(credentials.identify, state.store, state.owner_token, secret)
    if request.state.user is None:
        if (request.method, path) not in PUBLIC:
            raise Unauthorized("Sign in, or send a valid token in the header 'Authorization: Bearer TOKEN'.")
    # Another site's page can make a browser send the cookie, but not this header: no CORS preflight is ever granted.
    elif not by_token and request.method not in ("GET", "HEAD") and "x-requested-with" not in request.headers:
        raise Forbidden("A request that signs in by cookie needs the header 'X-Requested-With: unswap'.")


def _body_limit(request: Request, path: str, settings: Settings) -> int:
    """Only multipart bodies go to disk; any other is held in memory."""
    files = 0
    if request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        if path == "/videos":
            files = settings.max_detections_bytes + settings.max_media_bytes
        elif request.method == "PUT" and re.fullmatch("/videos/[^/]+/media", path):
            files = settings.max_media_bytes
        elif request.method == "POST" and re.fullmatch("/videos/[^/]+/answers/import", path):
            files = MAX_ANSWERS_FILE_BYTES
    return MAX_JSON_BYTES + files


def _limited(request: Request, receive: Receive, limit: int) -> Receive:
    refusal = f"The request is larger than the limit of {limit:,} bytes."
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared) > limit:
        raise TooLarge(refusal)
    received = 0

    async def counting() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        if received > limit:
            raise TooLarge(refusal)
        return message

    return counting
