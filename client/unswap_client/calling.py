"""What the client's methods have in common."""

import os
import uuid
from collections.abc import Iterator
from typing import Any, TypeVar
from urllib.parse import quote

from unswap_client.connection import Connection
from unswap_client.errors import ClientError
from unswap_client.models import Record

PAGE_SIZE = 500

AnyPath = str | os.PathLike[str]
R = TypeVar("R", bound=Record)


class Calling:
    _connection: Connection

    def request(self, method: str, path: str, **request: Any) -> Any:
        """Call any route under ``/api/v1`` with httpx's `params`, `json`, `data` or `files`, and return its JSON."""
        return self._connection.json(method.upper(), path, **request)

    def _pages(self, model: type[R], path: str, **filters: str | None) -> Iterator[R]:
        offset, seen = 0, set()
        while True:
            page = self.request("GET", path, params=given(limit=PAGE_SIZE, offset=offset, **filters))
            for item in page["items"]:
                if item["id"] not in seen:  # an item added meanwhile pushes earlier ones onto the next page
                    seen.add(item["id"])
                    yield model.model_validate(item)
            offset += len(page["items"])
            if not page["items"] or offset >= page["total"]:
                return


def path_of(*segments: str) -> str:
    if any(segment in ("", ".", "..") for segment in segments):
        raise ClientError("An id cannot be empty or only dots.")
    return "".join(f"/{quote(segment, safe='')}" for segment in segments)


def given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def new_key() -> str:
    return uuid.uuid4().hex
