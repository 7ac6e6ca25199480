"""Finding the server and the token."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from unswap.errors import InputError

if TYPE_CHECKING:
    from unswap_client import Client

Url = Annotated[
    str | None,
    typer.Option(help="The server. UNSWAP_TOKEN signs you in.", show_default="UNSWAP_URL, or http://127.0.0.1:8000"),
]
VideoName = Annotated[str, typer.Argument(metavar="VIDEO", help="A video's id or name.")]
ProjectName = Annotated[str | None, typer.Option(help="In place of VIDEO, all of this project's, by id or name.")]


@contextmanager
def connected(url: str | None) -> Iterator["Client"]:
    from unswap_client import Client, ClientError

    try:
        with Client(url) as client:
            yield client
    except ClientError as error:
        raise InputError(str(error)) from error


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
