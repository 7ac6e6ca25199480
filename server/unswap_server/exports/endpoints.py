import re
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO, Annotated
from urllib.parse import quote

from fastapi import APIRouter, Query
from fastapi.responses import StreamingResponse
from pydantic import Field

from unswap_server.access import MemberVideo, StoreDep
from unswap_server.exports import service
from unswap_server.schemas import Schema

CHUNK_BYTES = 2**20

router = APIRouter(prefix="/videos/{video_id}", tags=["exports"])


class Export(Schema):
    format: str
    label: str
    description: str = Field(description="What it cannot carry.")
    suffix: str


class Exports(Schema):
    items: list[Export]


@router.get("/exports")
def list_exports(video: MemberVideo, store: StoreDep) -> Exports:
    """The formats that suit this video."""
    return Exports(items=[Export.model_validate(export) for export in service.available(store.source(video))])


@router.get("/tracks", response_class=StreamingResponse, responses={200: {"content": {"*/*": {}}}})
def export_tracks(
    video: MemberVideo, store: StoreDep, format: Annotated[str, Query(description="One from `/exports`.")] = "csv"
) -> StreamingResponse:
    """The newest tracks, as a download. The header `Unswap-Revision` says which answers they reflect."""
    export = service.choose(store.source(video), format)
    # Written in full first, so that a failure is an error and never a file that is cut short.
    with ExitStack() as cleanup:
        file = cleanup.enter_context(tempfile.TemporaryFile())
        revision = service.write(store, video, export, file)
        cleanup.pop_all()
    part = {"csv": "tracks", "original": "corrected"}.get(export.format, export.format)
    headers = {
        "Content-Disposition": _attachment(f"{video.name}-{part}{export.suffix}"),
        "Content-Length": str(file.seek(0, 2)),
        "Unswap-Revision": str(revision),
    }
    return StreamingResponse(_chunks(file), media_type=export.media_type, headers=headers)


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while chunk := file.read(CHUNK_BYTES):
            yield chunk


def _attachment(name: str) -> str:
    """RFC 6266, with a plain name as well for clients that know no other."""
    name = re.sub(r'[\\/:*?"<>|]', "_", name).lstrip(". ")
    plain = re.sub(r"[^A-Za-z0-9._ -]", "_", name)
    return f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"
