"""The outermost middleware: every response gets its protective headers, a log line and a measurement."""

import time

import structlog
from starlette.datastructures import MutableHeaders
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from unswap_server import errors
from unswap_server.monitoring import timings
from unswap_store.tables import new_id

_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' blob: data:; media-src 'self' blob:; style-src 'self' 'unsafe-inline'; "
        "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}

log = structlog.get_logger()


class Observer:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        request_id, started, status = new_id(), time.perf_counter(), 0

        async def decorated(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status, headers = message["status"], MutableHeaders(scope=message)
                for name, value in (_HEADERS | {"X-Request-Id": request_id}).items():
                    headers.setdefault(name, value)
                if scope["path"] == "/docs":  # Swagger UI starts from an inline script
                    headers["Content-Security-Policy"] += "; script-src 'self' 'unsafe-inline'"
            await send(message)

        with structlog.contextvars.bound_contextvars(request=request_id):
            try:
                await self.app(scope, receive, decorated)
            except ClientDisconnect:
                pass
            except Exception as error:
                if status:
                    raise
                await errors.to_response(error)(scope, receive, decorated)
            finally:
                _record(scope, status, time.perf_counter() - started)


def _record(scope: Scope, status: int, seconds: float) -> None:
    operation = getattr(scope.get("route"), "name", None) or "other"
    user = scope.get("state", {}).get("user")
    timings.observe(operation, status, seconds)
    details = {"method": scope["method"], "path": scope["path"], "status": status, "user": user and user.id}
    log.info("request", **details, seconds=round(seconds, 4))
