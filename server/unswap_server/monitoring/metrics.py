"""Prometheus metrics. Unswap's own come from the database, so one scrape covers every machine."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta
from typing import get_args

from prometheus_client import REGISTRY, CollectorRegistry, Metric, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector
from sqlalchemy import func, select
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from unswap_server.monitoring import timings
from unswap_store import Store, jobs
from unswap_store.tables import Answer, Job, Video, Worker, now


def render(store: Store) -> bytes:
    with suppress(SQLAlchemyError):  # a full disk is no time to go without metrics
        timings.share(store)
    registry = CollectorRegistry()
    registry.register(_Database(store))
    return generate_latest(REGISTRY) + generate_latest(registry)


def live_workers(store: Store, db: Session) -> dict[str, int]:
    """By queue."""
    recent = Worker.seen_at > now() - timedelta(seconds=store.settings.job_lease_seconds)
    counts = dict(db.execute(select(Worker.queue, func.count()).where(recent).group_by(Worker.queue)).all())
    return {queue: counts.get(queue, 0) for queue in jobs.QUEUES}


class _Database(Collector):
    def __init__(self, store: Store) -> None:
        self._store = store

    def collect(self) -> Iterator[Metric]:
        with self._store.read() as db:
            yield timings.histogram(db)
            yield from _jobs(db)
            workers = GaugeMetricFamily("unswap_workers", "Worker processes heard from lately.", labels=["queue"])
            for queue, count in live_workers(self._store, db).items():
                workers.add_metric([queue], count)
            yield workers
            for name, table in (("videos", Video), ("answers", Answer)):
                total = db.execute(select(func.count()).select_from(table)).scalar_one()
                yield GaugeMetricFamily(f"unswap_{name}", f"Stored {name}.", value=total)


def _jobs(db: Session) -> Iterator[Metric]:
    groups = db.execute(select(Job.kind, Job.status, func.count(), func.min(Job.due_at)).group_by(Job.kind, Job.status))
    found = {(kind, status): (count, oldest) for kind, status, count, oldest in groups}
    counts = GaugeMetricFamily("unswap_jobs", "Stored jobs.", labels=["kind", "status"])
    waits = GaugeMetricFamily("unswap_job_wait_seconds", "How long the oldest queued job has waited.", labels=["kind"])
    for kind in get_args(jobs.Kind):
        for status in get_args(jobs.Status):
            count, oldest = found.get((kind, status), (0, now()))
            counts.add_metric([kind, status], count)
            if status == "queued":
                waits.add_metric([kind], max(0.0, (now() - oldest).total_seconds()) if count else 0.0)
    yield from (counts, waits)
