"""How fast a large CSV is read, beside pandas.read_csv, and how the cost grows with the rows.

    python -m benchmarks.reading [--rows 1000000]

Each reading runs in a process of its own, after its imports, so that peak memory is that reading's alone.
The fastest of three counts.
"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

from unswap import formats
from unswap.formats.containers.csv_output import write_rows

OBJECTS = 20
REPEATS = 3
LAYOUTS = {
    "plain CSV": ["frame", "x", "y", "w", "h", "score"],
    "plain CSV with identities": ["frame", "x", "y", "w", "h", "score", "track"],
    "MOT results": ["frame", "track", "x", "y", "w", "h", "score", "unused", "unused", "unused"],
}


def generate(path: Path, layout: str, rows: int) -> None:
    rng = np.random.default_rng(0)
    columns = {name: rng.uniform(10, 2000, rows).round(3) for name in "xywh"}
    columns |= {"frame": np.arange(rows) // OBJECTS + 1, "track": np.arange(rows) % OBJECTS + 1}
    columns |= {"score": rng.random(rows).round(3), "unused": np.full(rows, -1)}
    with path.open("wb") as file:
        write_rows(file, [] if "MOT" in layout else [LAYOUTS[layout]], [columns[name] for name in LAYOUTS[layout]])


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def measure(reader: str, path: Path, warm_up: Path) -> tuple[float, float]:
    """The seconds that one reading takes, and the megabytes that it adds to the peak."""
    read = formats.read if reader == "unswap" else pd.read_csv
    read(warm_up)
    before, start = peak_megabytes(), time.perf_counter()
    read(path)
    return time.perf_counter() - start, peak_megabytes() - before


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    rows = parser.parse_args().rows
    spawn = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as pool:
        path, small = Path(folder, "large.csv"), Path(folder, "small.csv")
        generate(small, "plain CSV with identities", 100)

        def run(layout: str, count: int, *readers: str) -> list[tuple[float, float]]:
            pool.submit(generate, path, layout, count).result()
            return [min(pool.submit(measure, name, path, small).result() for _ in range(REPEATS)) for name in readers]

        print("| File | Rows | Unswap | pandas.read_csv | Ratio | Unswap's memory |\n|---|--:|--:|--:|--:|--:|")
        costs = {}
        for layout, count in [*((layout, rows) for layout in LAYOUTS), ("plain CSV", 10 * rows)]:
            (ours, memory), (theirs, _) = run(layout, count, "unswap", "pandas")
            costs[layout, count] = np.array([ours, memory])
            print(f"| {layout} | {count:,} | {ours:.2f} s | {theirs:.2f} s | {ours / theirs:.2f} | {memory:,.0f} MB |")
    longer, larger = costs["plain CSV", 10 * rows] / costs["plain CSV", rows]
    print(f"\nTen times the rows took {longer:.1f} times the time and {larger:.1f} times the memory.")


if __name__ == "__main__":
    main()
