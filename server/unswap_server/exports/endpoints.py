import re
import time
from functools import partial
from typing import Annotated
from urllib.parse import quote

import anyio
from anyio.lowlevel import RunVar
from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import StreamingResponse
from pydantic import Field
from starlette.concurrency import run_in_threadpool

from unswap.errors import InputError
from unswap_server.access import MemberVideo, StoreDep
from unswap_server.exports import downloads, waiting
from unswap_server.schemas import Schema
from unswap_store import Store, exports, healing
from unswap_store.files import Unusable
from unswap_store.tables import Video

# More than this wait their turn, without holding a thread.
EXPORTS_AT_ONCE = 3
REPAIR_POLL_SECONDS = 0.25
MOST_FILLED = 1000  # frames in one gap

_turns: RunVar[anyio.CapacityLimiter] = RunVar("turns at exporting")
router = APIRouter(prefix="/videos/{video_id}", tags=["exports"])


class Export(Schema):
    format: str
    label: str
    description: str = Field(description="What it cannot carry.")
    suffix: str
    fills_gaps: bool = Field(description="Whether it takes `fill_gaps`.")


class Exports(Schema):
    items: list[Export]


@router.get("/exports")
def list_exports(video: MemberVideo, store: StoreDep) -> Exports:
    """The formats that suit this video."""
    return Exports(items=[Export.model_validate(export) for export in exports.available(store, video)])


@router.get("/tracks", response_class=StreamingResponse, responses={200: {"content": {"*/*": {}}}})
async def export_tracks(
    video: MemberVideo,
    store: StoreDep,
    request: Request,
    format: Annotated[str, Query(description="One from `/exports`.")] = "csv",
    wait: Annotated[
        float, Query(ge=0, le=60, description="Wait up to this many seconds for the answers given to be taken in.")
    ] = 30,
    fill_gaps: Annotated[
        int, Query(ge=0, le=MOST_FILLED, description="Fill gaps of up to this many frames, with rows marked as filled.")
    ] = 0,
) -> Response:
    """The newest tracks, as a download.

    The header `Unswap-Revision` says which answers they reflect, and `Unswap-Stale: true` that some are still left out.
    """
    export = await run_in_threadpool(exports.choose, store, video, format)
    if read_log := {exports.ANSWERS: exports.answers_csv, exports.EDITS: exports.edits_json}.get(export):
        if fill_gaps:
            raise InputError(f"The {export.format} hold no tracks, so they have no gaps to fill.")
        content, revision = await run_in_threadpool(read_log, store, video)
        return Response(content, media_type=export.media_type, headers=_headers(video, export, revision))
    download = await _download(request, store, video, export, fill_gaps, time.monotonic() + wait)
    headers = _headers(video, export, download.revision) | {"Content-Length": str(download.file.seek(0, 2))}
    return StreamingResponse(download.chunks(), media_type=export.media_type, headers=headers)


async def _download(
    request: Request, store: Store, video: Video, export: exports.Export, fill_gaps: int, deadline: float
) -> downloads.Download:
    """The wait also covers a lost file being computed again."""
    if _turns.get(None) is None:
        _turns.set(anyio.CapacityLimiter(EXPORTS_AT_ONCE))
    while True:
        newest = await waiting.caught_up(request, store, video, deadline)
        try:
            write = partial(downloads.of_tracks, store, newest, export, fill_gaps)
            return await anyio.to_thread.run_sync(write, limiter=_turns.get())
        except Unusable as error:
            if time.monotonic() >= deadline or request.app.state.stopping:
                raise
            await run_in_threadpool(healing.repair, store, error)
        await anyio.sleep(REPAIR_POLL_SECONDS)


def _headers(video: Video, export: exports.Export, revision: int) -> dict[str, str]:
    part = {"csv": "tracks", "original": "corrected"}.get(export.format, export.format)
    return {
        "Content-Disposition": attachment(f"{video.name}-{part}{export.suffix}"),
        "Unswap-Revision": str(revision),
        "Unswap-Stale": "true" if revision < video.revision else "false",
    }


def attachment(name: str) -> str:
    """RFC 6266, with a plain name as well for clients that know no other."""
    name = re.sub(r'[\\/:*?"<>|]', "_", name).lstrip(". ")
    plain = re.sub(r"[^A-Za-z0-9._ -]", "_", name)
    return f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"
