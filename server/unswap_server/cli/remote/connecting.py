"""Finding the server and the token."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Annotated
from urllib.parse import urlsplit

import typer

from unswap.errors import InputError

if TYPE_CHECKING:
    from unswap_client import Client

Url = Annotated[
    str | None,
    typer.Option(help="The server. UNSWAP_TOKEN signs you in.", show_default="UNSWAP_URL, or http://127.0.0.1:8000"),
]
VideoName = Annotated[str, typer.Argument(metavar="VIDEO", help="A video's id or name.")]


@contextmanager
def connected(url: str | None) -> Iterator["Client"]:
    from unswap_client import Client, ClientError
    from unswap_client.client import DEFAULT_URL

    url = url or os.environ.get("UNSWAP_URL") or DEFAULT_URL
    try:
        with Client(url, os.environ.get("UNSWAP_TOKEN") or local_token(url)) as client:
            yield client
    except ClientError as error:
        raise InputError(str(error)) from error


def local_token(url: str) -> str | None:
    """The token that `unswap serve` made on this machine, which is never sent to another."""
    from unswap_store.settings import Settings

    with suppress(OSError, ValueError):
        if urlsplit(url).hostname in ("127.0.0.1", "localhost", "::1"):
            return (Settings.load().data_dir / "token").read_text()
    return None


def find_video(client: "Client", id_or_name: str) -> str:
    from unswap_client import ApiError

    if id_or_name.isalnum():  # as every id is
        try:
            return client.video(id_or_name).id
        except ApiError as error:
            if error.status != 404:
                raise
    return _find_named("video", id_or_name, [video.id for video in client.videos() if video.name == id_or_name])


def find_project(client: "Client", id_or_name: str | None) -> str | None:
    if id_or_name is None:
        return None
    return _find_named("project", id_or_name, [p.id for p in client.projects() if id_or_name in (p.id, p.name)])


def _find_named(kind: str, name: str, ids: list[str]) -> str:
    if not ids:
        raise InputError(f"you have no {kind} with the id or name {name!r}")
    if len(ids) > 1:
        raise InputError(f"{len(ids)} {kind}s are called {name!r}; give one of their ids: {', '.join(ids)}")
    return ids[0]
