"""How long requests take. Each process adds its own to the database now and then, so that any can report them all."""

import threading
from bisect import bisect_left
from collections import defaultdict
from itertools import accumulate

from prometheus_client import Histogram
from prometheus_client.core import HistogramMetricFamily
from prometheus_client.utils import floatToGoString
from sqlalchemy import select
from sqlalchemy.orm import Session

from unswap_store import Store, database
from unswap_store.tables import RequestTiming

SHARE_SECONDS = 15
_BOUNDS = [floatToGoString(bound) for bound in Histogram.DEFAULT_BUCKETS]

Bucket = tuple[str, int, str]  # operation, status and bound

_unshared: dict[Bucket, tuple[int, float]] = {}
_lock = threading.Lock()


def observe(operation: str, status: int, seconds: float) -> None:
    _add((operation, status, _BOUNDS[bisect_left(Histogram.DEFAULT_BUCKETS, seconds)]), 1, seconds)


def share(store: Store) -> None:
    """What cannot be written is kept for the next time."""
    with _lock:
        taken = _unshared.copy()
        _unshared.clear()
    if not taken:
        return
    try:
        with store.write() as db:
            database.take_turn(db, "request timings")
            rows = {(row.operation, row.status, row.bound): row for row in db.scalars(select(RequestTiming))}
            for (operation, status, bound), (requests, seconds) in taken.items():
                if (row := rows.get((operation, status, bound))) is None:
                    db.add(row := RequestTiming(operation=operation, status=status, bound=bound, requests=0, seconds=0))
                row.requests, row.seconds = row.requests + requests, row.seconds + seconds
    except Exception:
        for bucket, totals in taken.items():
            _add(bucket, *totals)
        raise


def histogram(db: Session) -> HistogramMetricFamily:
    series: dict[tuple[str, str], list[RequestTiming]] = defaultdict(list)
    for row in db.scalars(select(RequestTiming)):
        series[row.operation, str(row.status)].append(row)
    labels = ["operation", "status"]
    family = HistogramMetricFamily("unswap_request_seconds", "Time taken to answer a request.", labels=labels)
    for values, rows in sorted(series.items()):
        counts = {row.bound: row.requests for row in rows}
        within = accumulate(counts.get(bound, 0) for bound in _BOUNDS)
        family.add_metric(values, list(zip(_BOUNDS, within, strict=True)), sum(row.seconds for row in rows))
    return family


def _add(bucket: Bucket, requests: int, seconds: float) -> None:
    with _lock:
        before = _unshared.get(bucket, (0, 0.0))
        _unshared[bucket] = before[0] + requests, before[1] + seconds
