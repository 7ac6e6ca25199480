"""HTTP requests that are tried again for as long as that is safe."""

import random
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import httpx

from unswap_client.errors import ApiError, ClientError, Unreachable
from unswap_client.local import is_local

T = TypeVar("T")

_TRY_AGAIN = (429, 502, 503, 504)
_LONGEST_PAUSE_SECONDS = 5.0
# Reading a large upload, or making a large export, takes the server a while before its first byte.
_TIMEOUT = httpx.Timeout(600, connect=10)


class Connection:
    def __init__(self, url: str, token: str, retry_seconds: float) -> None:
        self.url = _checked_url(url)
        if not (token.isascii() and token.isprintable()):
            raise ClientError("The token has characters that no token has. Copy it again.")
        self._http = httpx.Client(
            base_url=f"{self.url}/api/v1",
            headers={"Authorization": f"Bearer {token}"},
            timeout=_TIMEOUT,
            # With a transport of its own, httpx ignores HTTP_PROXY, which it would otherwise use even for loopback.
            transport=httpx.HTTPTransport() if is_local(self.url) else None,
        )
        self._retry_seconds = retry_seconds
        self._has_connected = False

    def close(self) -> None:
        self._http.close()

    def json(self, method: str, path: str, /, **request: Any) -> Any:
        return self.send(method, path, _read_json, **request)

    def send(
        self, method: str, path: str, read: Callable[[httpx.Response], T], /, key: str | None = None, **request: Any
    ) -> T:
        """Send a request and `read` its reply. `key` is an idempotency key, which makes a POST safe to repeat."""
        headers = {"Idempotency-Key": key} if key else {}
        repeatable = method != "POST" or bool(key)
        deadline, pause = None, 0.1
        while True:
            try:
                with self._http.stream(method, path, headers=headers, **request) as response:
                    self._has_connected = True
                    if not response.is_success:
                        raise _refusal(response)
                    return read(response)
            except (ApiError, httpx.TransportError) as error:
                deadline = deadline or time.monotonic() + self._retry_seconds
                if time.monotonic() >= deadline or not self._may_retry(error, repeatable):
                    if isinstance(error, ApiError):
                        raise
                    raise Unreachable(f"No reply from {self.url} ({error}). Is the server running?") from error
            time.sleep(pause * random.uniform(0.5, 1))
            pause = min(2 * pause, _LONGEST_PAUSE_SECONDS)

    def _may_retry(self, error: ApiError | httpx.TransportError, repeatable: bool) -> bool:
        if isinstance(error, ApiError):
            return repeatable and error.status in _TRY_AGAIN
        if isinstance(error, httpx.ConnectError | httpx.ConnectTimeout):
            # Nothing was sent. A server that has never replied is more likely a wrong address than a restart.
            return self._has_connected
        self._has_connected = True
        return repeatable


def _checked_url(url: str) -> str:
    with suppress(httpx.InvalidURL):
        parts = httpx.URL(url)
        if parts.scheme in ("http", "https") and parts.host:
            return str(parts.copy_with(query=None, fragment=None)).rstrip("/").removesuffix("/api/v1")
    raise ClientError(f"The server's address must look like https://host or http://host:port, not {url!r}.")


def _read_json(response: httpx.Response) -> Any:
    if not response.read():
        return None
    try:
        return response.json()
    except ValueError:
        raise _not_unswap(response) from None


def _refusal(response: httpx.Response) -> ApiError:
    response.read()
    try:
        error = response.json()["error"]
        return ApiError(error["message"], response.status_code, error["code"], error.get("field"))
    except (ValueError, KeyError, TypeError):
        return _not_unswap(response)


def _not_unswap(response: httpx.Response) -> ApiError:
    """A reply from a proxy, or from some other server."""
    moved = f" to {response.headers['location']}" if response.has_redirect_location else ""
    message = f"{response.url} replied {response.status_code} {response.reason_phrase}{moved}, and not as Unswap does."
    return ApiError(message, response.status_code, "unexpected")
