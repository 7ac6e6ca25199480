"""A real `unswap serve` on loopback, for the benchmarks that go through REST."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np

import unswap
from tests.harness import Cluster, Postgres, Redis, Service, answer, crossing_scene, upload


@contextmanager
def warm_service(lab: bool) -> Iterator[Service]:
    """On SQLite, or for a `lab` on PostgreSQL and Redis. Its workers have loaded the compiled sampler."""
    unswap.warm_up()
    with ExitStack() as stack:
        folder, urls = Path(stack.enter_context(tempfile.TemporaryDirectory())), {}
        if lab:
            urls["database_url"] = stack.enter_context(Postgres()).create_database()
            urls["broker_url"] = stack.enter_context(Redis()).url
        service = stack.enter_context(Service(folder, **urls))
        api = service.client()
        video = upload(api, crossing_scene().csv, objects=2)
        answer(api, video["id"], 0, 10, "unsure")
        api.delete(f"/videos/{video['id']}").raise_for_status()
        yield service


@contextmanager
def warm_cluster() -> Iterator[Cluster]:
    """Two APIs behind nginx and two workers, on PostgreSQL, Redis and a mock S3, with the usual lease on jobs."""
    unswap.warm_up()
    with tempfile.TemporaryDirectory() as folder, Postgres() as postgres, Redis() as redis:
        urls = {"database_url": postgres.create_database(), "broker_url": redis.url}
        with Cluster(folder, **urls, env={"UNSWAP_JOB_LEASE_SECONDS": ""}) as cluster:
            cluster.wait_for_workers(fit=2, resample=2)
            yield cluster


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]] = ()) -> None:
    print(f"\n| {' | '.join(header)} |\n|---|{'--:|' * (len(header) - 1)}")
    for row in rows:
        print_row(row)


def print_row(cells: Sequence[object]) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def percentiles(values: Sequence[float], levels: Sequence[int], form: str) -> list[str]:
    return [form.format(value) for value in np.percentile(values, levels)] if values else ["none"] * len(levels)
