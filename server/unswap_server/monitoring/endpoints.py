import asyncio
from collections.abc import Callable
from typing import Literal

import structlog
from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST
from pydantic import Field
from starlette.concurrency import run_in_threadpool

from unswap_server import VERSION
from unswap_server.access import OWNER_ONLY, StoreDep
from unswap_server.monitoring import metrics
from unswap_server.schemas import Schema
from unswap_store import Store, jobs

router = APIRouter(tags=["monitoring"])
log = structlog.get_logger()


class Health(Schema):
    status: Literal["ok"]
    version: str


class Readiness(Schema):
    ready: bool
    database: bool
    broker: bool
    storage: bool
    workers: dict[str, int] = Field(description="Live worker processes, by queue.")


@router.head("/health", include_in_schema=False)
@router.get("/health")
async def get_health() -> Health:
    """Answers whenever the API process is up."""
    return Health(status="ok", version=VERSION)


@router.get("/ready", responses={503: {"model": Readiness, "description": "Something is missing."}})
async def get_readiness(store: StoreDep, request: Request, response: Response) -> Readiness:
    """Whether the database, the broker, the storage and a worker for each queue are all there."""
    # Callers share one check, so that however many wait on a part that has frozen, they hold one thread.
    state = request.app.state
    if not hasattr(state, "readiness") or state.readiness.done():
        state.readiness = asyncio.create_task(run_in_threadpool(_check, store))
    readiness: Readiness = await asyncio.shield(state.readiness)
    response.status_code = 200 if readiness.ready else 503
    return readiness


@router.get("/metrics", dependencies=[OWNER_ONLY], response_class=PlainTextResponse)
def get_metrics(store: StoreDep) -> Response:
    """For Prometheus, with a token of the first lead."""
    return Response(metrics.render(store), media_type=CONTENT_TYPE_LATEST)


def _check(store: Store) -> Readiness:
    workers = dict.fromkeys(jobs.QUEUES, 0)

    def count_workers() -> None:
        with store.read() as db:
            workers.update(metrics.live_workers(store, db))

    checks = {"database": count_workers, "broker": store.broker.check, "storage": store.files.check}
    parts = {name: _works(name, check) for name, check in checks.items()}
    return Readiness(ready=all(parts.values()) and all(workers.values()), workers=workers, **parts)


def _works(name: str, check: Callable[[], None]) -> bool:
    try:
        check()
    except Exception as error:
        log.warning("not ready", part=name, error=str(error))
        return False
    return True
