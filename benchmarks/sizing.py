"""What a running service costs in disk, database and memory, and what that comes to for a lab's 1,000 videos."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import psutil
from sqlalchemy import func, select

from benchmarks.serving import print_table
from tests.harness import Service
from unswap_store.database import open_engine
from unswap_store.tables import Base

# The lab that docs/benchmarks.md sizes.
VIDEOS = 1_000
DETECTIONS = 100_000
ANSWERS = 100


@dataclass(frozen=True)
class Usage:
    """Rows and bytes in the database."""

    rows: float
    size: float

    def each_since(self, before: "Usage", count: int) -> "Usage":
        return Usage((self.rows - before.rows) / max(count, 1), (self.size - before.size) / max(count, 1))


@dataclass(frozen=True, kw_only=True)
class Costs:
    """Measured with `videos` of `detections` on average, and one of `large`. Sizes are bytes; memory is by process."""

    videos: int
    detections: int
    large: int
    files: int
    per_video: Usage
    per_answer: Usage
    idle: dict[str, int]
    peak: dict[str, int]
    cached_videos: int


def database_usage(service: Service) -> Usage:
    """Without the space of dead rows, which the database uses again."""
    engine = open_engine(service.settings)
    with engine.connect() as connection:
        run = connection.exec_driver_sql
        if engine.name == "sqlite":
            pages, free, page = (run(f"PRAGMA {n}").scalar_one() for n in ("page_count", "freelist_count", "page_size"))
            size = (pages - free) * page
        else:
            connection.execution_options(isolation_level="AUTOCOMMIT")
            run(f"VACUUM FULL {', '.join(Base.metadata.tables)}")
            size = run("SELECT sum(pg_total_relation_size(relid)) FROM pg_stat_user_tables").scalar_one()
        rows = sum(connection.scalar(select(func.count()).select_from(table)) for table in Base.metadata.sorted_tables)
    engine.dispose()
    return Usage(rows, int(size))


def file_bytes(service: Service, video_id: str) -> int:
    """With only one result, since the others are soon deleted."""
    files = [path for path in (service.data_dir / "files" / "videos" / video_id).rglob("*") if path.is_file()]
    results = [path.stat().st_size for path in files if path.parent.name == "results"]
    return max(results) + sum(path.stat().st_size for path in files if path.parent.name != "results")


@contextmanager
def watching_memory(service: Service) -> Iterator[tuple[dict[str, int], dict[str, int]]]:
    """Each process's resident bytes now, and the most that it reaches within the block."""
    processes = {name: psutil.Process(pid) for name, pid in {"API": service.pid, **service.worker_pids()}.items()}
    idle = {name: process.memory_info().rss for name, process in processes.items()}
    peak, done = dict(idle), threading.Event()

    def watch() -> None:
        while not done.wait(0.2):
            peak.update({name: max(peak[name], process.memory_info().rss) for name, process in processes.items()})

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield idle, peak
    finally:
        done.set()


def report_costs(costs: Costs) -> None:
    rows = [[f"Files of a video of {costs.detections:,} detections", f"{costs.files / 1e6:.2f} MB"]]
    for what, usage in (("video", costs.per_video), ("answer", costs.per_answer)):
        rows.append([f"Database, for each {what}", f"{usage.rows:.1f} rows, {usage.size / 1e3:.1f} kB"])
    print_table(["Cost", ""], rows)
    memory = [[name, f"{idle / 1e6:.0f} MB", f"{costs.peak[name] / 1e6:.0f} MB"] for name, idle in costs.idle.items()]
    print_table(["Memory of process", "Idle", "Peak"], memory)


def report_sizing(costs: Costs, seconds_a_fit: float) -> None:
    """Files, time and the memory above idle are taken to grow in proportion to the detections."""
    scale = DETECTIONS / costs.detections
    rows = VIDEOS * (costs.per_video.rows + ANSWERS * costs.per_answer.rows)
    size = VIDEOS * (costs.per_video.size + ANSWERS * costs.per_answer.size)
    held = {"resample": scale * costs.cached_videos / costs.videos, "fit": DETECTIONS / costs.large}
    memory = {name: idle + (costs.peak[name] - idle) * held.get(name, 1) for name, idle in costs.idle.items()}
    api = memory.pop("API") + costs.cached_videos * scale * costs.files
    print_table(
        [f"{VIDEOS:,} videos of {DETECTIONS:,} detections and {ANSWERS} answers", ""],
        [
            ["Files", f"{VIDEOS * scale * costs.files / 1e9:.1f} GB"],
            ["Database", f"{rows:,.0f} rows, {size / 1e9:.2f} GB"],
            ["Memory for the API", f"{api / 1e9:.1f} GB"],
            ["Memory for each worker", f"{sum(memory.values()) / 1e9:.1f} GB"],
            ["First fits", f"{VIDEOS * scale * seconds_a_fit / 3600:.1f} hours"],
        ],
    )
