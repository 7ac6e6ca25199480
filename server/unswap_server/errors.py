"""Every failure becomes a response of one shape, here."""

from collections.abc import Mapping
from typing import Any

import structlog
from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import Field
from sqlalchemy.exc import IntegrityError, InterfaceError, InternalError, OperationalError, TimeoutError
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException

from unswap.errors import InputError
from unswap.formats import OptionNeeded
from unswap_server.schemas import Schema
from unswap_store import Store, healing, space
from unswap_store.errors import Conflict, Lost, NoFiles, NotFound
from unswap_store.files import Unusable

__all__ = ["Conflict", "Forbidden", "NotFound", "NotReady", "RateLimited", "TooLarge", "Unauthorized"]

log = structlog.get_logger()


class Unauthorized(Exception):
    """The caller is not signed in."""


class Forbidden(Exception):
    """The caller can see it, but may not do this to it."""


class NotReady(Exception):
    """It needs work that has not finished."""


class TooLarge(HTTPException):
    """An HTTPException because FastAPI lets no other kind out of reading a body."""

    def __init__(self, message: str) -> None:
        super().__init__(413, message)


class RateLimited(HTTPException):
    def __init__(self, seconds: int) -> None:
        super().__init__(429, f"Too many attempts. Try again in {seconds} s.", {"Retry-After": str(seconds)})


class ErrorDetail(Schema):
    code: str = Field(description="For programs, such as `not_found` or `invalid`.")
    message: str = Field(description="For people.")
    field: str | None = Field(None, description="The part of the request that is wrong.")
    option: str | None = Field(None, description="The reader option that would settle an ambiguous file.")
    choices: list[str] = Field([], description="That option's possible values, if they are few.")
    columns: list[str] = Field([], description="The file's columns, if they need mapping.")


class Error(Schema):
    error: ErrorDetail


RESPONSES: dict[int | str, dict[str, Any]] = {
    "4XX": {"model": Error, "description": "The request cannot be met."},
    "5XX": {"model": Error, "description": "The server failed. After 503, send the same request again."},
}

_EXPECTED: dict[type[Exception], tuple[int, str]] = {
    Unauthorized: (401, "unauthorized"),
    Forbidden: (403, "forbidden"),
    NotFound: (404, "not_found"),
    Conflict: (409, "conflict"),
    NotReady: (409, "not_ready"),
    NoFiles: (503, "unavailable"),
    Lost: (410, "lost"),
    InputError: (422, "invalid"),
}
_CODES = {404: "not_found", 405: "method_not_allowed", 413: "too_large", 429: "rate_limited"}
_OUTAGES = (OperationalError, InterfaceError, InternalError, TimeoutError, OSError)
_DISK_FULL = (
    "The server's disk is full, so this was not done. Make room on it, or delete a video. "
    "Answers can still be exported, and `unswap backup` can write to another disk."
)


def install(app: FastAPI) -> None:
    async def handle(request: Request, error: Exception) -> JSONResponse:
        if isinstance(error, Unusable):
            return await run_in_threadpool(_after_repair, request.app.state.store, error)
        return to_response(error)

    for kind in (*_EXPECTED, *_OUTAGES, HTTPException, RequestValidationError, IntegrityError):
        app.add_exception_handler(kind, handle)


def to_response(error: Exception) -> JSONResponse:
    if isinstance(error, OptionNeeded):
        needed: dict[str, Any] = {"option": error.option or None, "choices": error.choices, "columns": error.columns}
        return _response(422, "invalid", str(error), **needed)
    for kind, (status, code) in _EXPECTED.items():
        if isinstance(error, kind):
            return _response(status, code, str(error), {"WWW-Authenticate": "Bearer"} if status == 401 else None)
    if isinstance(error, RequestValidationError):
        return _invalid(error.errors()[0])
    # FastAPI reports a disk that fills during an upload as a malformed body.
    if isinstance(error, HTTPException) and not isinstance(error.__cause__, OSError):
        status = 422 if error.status_code == 400 else error.status_code
        return _response(status, _CODES.get(status, "invalid"), error.detail, error.headers)
    if isinstance(error, IntegrityError):
        log.info("a write lost a race", error=str(error.orig))
        return _response(409, "conflict", "Someone else changed this at the same moment. Try again.")
    if isinstance(error, (*_OUTAGES, HTTPException)):
        log.error("the database or the storage failed", error=str(error.__cause__ or error))
        message = "The server cannot use its database or its storage just now. Try again."
        return _unavailable(_DISK_FULL if space.is_full(error) else message)
    log.error("a request raised an error", exc_info=error)
    return _response(500, "internal", "Something went wrong on the server; its log has the details.")


def _after_repair(store: Store, unusable: Unusable) -> JSONResponse:
    try:
        done = healing.repair(store, unusable)
    except Exception as error:
        return to_response(error)
    return _unavailable(f"{done or 'A file has just been replaced.'} Try again in a moment.")


def _unavailable(message: str) -> JSONResponse:
    return _response(503, "unavailable", message, {"Retry-After": "1"})


def _invalid(problem: Mapping[str, Any]) -> JSONResponse:
    if problem["type"] == "json_invalid":
        return _response(422, "invalid", "The body is not valid JSON.")
    if problem["loc"] == ("body",) and isinstance(problem["input"], bytes):
        return _response(422, "invalid", "Send the body with the header 'Content-Type: application/json'.")
    field = ".".join(str(part) for part in problem["loc"][1:]) or None
    message = problem["msg"].removeprefix("Value error, ")
    return _response(422, "invalid", f"{field or problem['loc'][0]}: {message}", field=field and _encodable(field))


def _response(
    status: int, code: str, message: str, headers: Mapping[str, str] | None = None, **more: Any
) -> JSONResponse:
    body = Error(error=ErrorDetail(code=code, message=_encodable(message), **more))
    return JSONResponse(body.model_dump(), status, headers)


def _encodable(text: str) -> str:
    """A message may quote the request, and JSON can carry half of a surrogate pair."""
    return text.encode(errors="replace").decode()
