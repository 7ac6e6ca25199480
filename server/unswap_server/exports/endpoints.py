import re
import time
from collections.abc import Callable
from functools import partial
from typing import Annotated, TypeVar
from urllib.parse import quote

import anyio
from anyio.lowlevel import RunVar
from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import StreamingResponse
from pydantic import Field
from starlette.concurrency import run_in_threadpool

from unswap.analysis.statistics import Kind
from unswap.errors import InputError
from unswap.formats import Measuring
from unswap_server.access import MemberVideo, StoreDep
from unswap_server.exports import downloads, waiting
from unswap_server.exports.measuring import MeasuringDep
from unswap_server.schemas import Schema
from unswap_store import Store, exports, healing
from unswap_store.files import Unusable
from unswap_store.tables import Video

# More than this wait their turn, without holding a thread.
EXPORTS_AT_ONCE = 3
REPAIR_POLL_SECONDS = 0.25
MOST_FILLED = 1000  # frames in one gap

T = TypeVar("T")
Wait = Annotated[
    float, Query(ge=0, le=60, description="Wait up to this many seconds for the answers given to be taken in.")
]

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


class Statistic(Schema):
    statistic: Kind
    track: int
    name: str
    other_track: int | None = Field(description="The second of a pair.")
    other_name: str | None
    value: float = Field(description="Of the reported tracks.")
    low: float
    high: float
    unit: str
    within: float | None = Field(description="The distance at which a pair is near.")


class Statistics(Schema):
    items: list[Statistic]
    revision: int = Field(description="The answers that they reflect.")


@router.get("/exports")
def list_exports(video: MemberVideo, store: StoreDep) -> Exports:
    """The formats that suit this video."""
    return Exports(items=[Export.model_validate(export) for export in exports.available(store, video)])


@router.get("/tracks", response_class=StreamingResponse, responses={200: {"content": {"*/*": {}}}})
async def export_tracks(
    video: MemberVideo,
    store: StoreDep,
    request: Request,
    measuring: MeasuringDep,
    format: Annotated[str, Query(description="One from `/exports`.")] = "csv",
    wait: Wait = 30,
    fill_gaps: Annotated[
        int, Query(ge=0, le=MOST_FILLED, description="Fill gaps of up to this many frames, with rows marked as filled.")
    ] = 0,
) -> Response:
    """The newest tracks, as a download.

    The header `Unswap-Revision` says which answers they reflect, and `Unswap-Stale: true` that some are still left out.
    """
    export = await run_in_threadpool(exports.choose, store, video, format)
    if measuring != Measuring() and export.format != "statistics":
        raise InputError(f"scale, unit and near are for the format statistics; {export.format} keeps the file's units.")
    if read_log := {exports.ANSWERS: exports.answers_csv, exports.EDITS: exports.edits_json}.get(export):
        if fill_gaps:
            raise InputError(f"The {export.format} hold no tracks, so they have no gaps to fill.")
        content, revision = await run_in_threadpool(read_log, store, video)
        return Response(content, media_type=export.media_type, headers=_headers(video, export, revision))
    write = partial(downloads.of_tracks, export=export, fill_gaps=fill_gaps, measuring=measuring)
    download = await _in_turn(request, store, video, write, wait)
    headers = _headers(video, export, download.revision) | {"Content-Length": str(download.file.seek(0, 2))}
    return StreamingResponse(download.chunks(), media_type=export.media_type, headers=headers)


@router.get("/statistics")
async def get_statistics(
    video: MemberVideo, store: StoreDep, request: Request, measuring: MeasuringDep, wait: Wait = 30
) -> Statistics:
    """Each track's distance, speed and time seen, and each pair's time near each other, with 95% intervals."""
    rows, revision = await _in_turn(request, store, video, partial(downloads.of_statistics, measuring=measuring), wait)
    return Statistics(items=list(map(Statistic.model_validate, rows)), revision=revision)


async def _in_turn(request: Request, store: Store, video: Video, make: Callable[[Store, Video], T], wait: float) -> T:
    """`make` something of the newest tracks. The wait also covers a lost file being computed again."""
    deadline = time.monotonic() + wait
    if _turns.get(None) is None:
        _turns.set(anyio.CapacityLimiter(EXPORTS_AT_ONCE))
    while True:
        newest = await waiting.caught_up(request, store, video, deadline)
        try:
            return await anyio.to_thread.run_sync(make, store, newest, limiter=_turns.get())
        except Unusable as error:
            if time.monotonic() >= deadline or request.app.state.stopping:
                raise
            await run_in_threadpool(healing.repair, store, error)
        await anyio.sleep(REPAIR_POLL_SECONDS)


def _headers(video: Video, export: exports.Export, revision: int) -> dict[str, str]:
    return {
        "Content-Disposition": attachment(f"{video.name}-{export.filename}"),
        "Unswap-Revision": str(revision),
        "Unswap-Stale": "true" if revision < video.revision else "false",
    }


def attachment(name: str) -> str:
    """RFC 6266, with a plain name as well for clients that know no other."""
    name = re.sub(r'[\\/:*?"<>|]', "_", name).lstrip(". ")
    plain = re.sub(r"[^A-Za-z0-9._ -]", "_", name)
    return f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"
