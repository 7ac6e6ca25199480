from collections.abc import Callable
from typing import Literal

import structlog
from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST
from pydantic import Field

from unswap_server import VERSION
from unswap_server.access import OWNER_ONLY, StoreDep
from unswap_server.monitoring import metrics
from unswap_server.schemas import Schema
from unswap_store import jobs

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
def get_readiness(store: StoreDep, response: Response) -> Readiness:
    """Whether the database, the broker, the storage and a worker for each queue are all there."""
    workers = dict.fromkeys(jobs.QUEUES, 0)

    def count_workers() -> None:
        with store.read() as db:
            workers.update(metrics.live_workers(store, db))

    checks = {"database": count_workers, "broker": store.broker.check, "storage": store.files.check}
    parts = {name: _works(name, check) for name, check in checks.items()}
    ready = all(parts.values()) and all(workers.values())
    response.status_code = 200 if ready else 503
    return Readiness(ready=ready, workers=workers, **parts)


@router.get("/metrics", dependencies=[OWNER_ONLY], response_class=PlainTextResponse)
def get_metrics(store: StoreDep) -> Response:
    """For Prometheus, with a token of the first lead."""
    return Response(metrics.render(store), media_type=CONTENT_TYPE_LATEST)


def _works(name: str, check: Callable[[], None]) -> bool:
    try:
        check()
    except Exception as error:
        log.warning("not ready", part=name, error=str(error))
        return False
    return True
