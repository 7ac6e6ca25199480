"""Holding an export back until the tracks reflect the answers already given."""

import asyncio
import time

from fastapi import Request
from starlette.concurrency import run_in_threadpool

from unswap_server.errors import NotFound
from unswap_server.monitoring.metrics import live_workers
from unswap_store import Store, jobs, results
from unswap_store.tables import Video

POLL_SECONDS = 0.05


async def caught_up(request: Request, store: Store, video: Video, deadline: float) -> Video:
    """The video as it is once its tracks reflect `video.revision`, or nothing is bringing that about, or time is up."""
    while True:
        now, coming = await run_in_threadpool(_look, store, video)
        if not coming or time.monotonic() >= deadline or request.app.state.stopping or await request.is_disconnected():
            return now
        await asyncio.sleep(POLL_SECONDS)


def _look(store: Store, asked: Video) -> tuple[Video, bool]:
    with store.read() as db:
        video = db.get(Video, asked.id)
        if video is None:
            raise NotFound("There is no such video.")
        result = results.current(db, video)
        if result is None or result.revision >= asked.revision:
            return video, False
        workers = live_workers(store, db)
        return video, any(
            workers.get(kind) and jobs.find(db, video.id, kind, *jobs.ACTIVE) for kind in ("resample", "fit")
        )
