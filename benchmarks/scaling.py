"""How cost grows with frames and with objects, on generated points: python -m benchmarks.scaling."""

import argparse
import multiprocessing
import resource
import time

import numpy as np
from scipy.signal import lfilter

import unswap
from benchmarks.serving import print_row, print_table

SIZES = ["10x1000", "10x10000", "100x1000", "1000x100", "100x10000"]
_SPACING = 100  # steps between neighbours, whatever their number


def wanderers(objects: int, frames: int) -> unswap.Detections:
    """Objects that wander in a square and bounce off its walls. 3% are missed, and 1% of detections are clutter."""
    rng, side = np.random.default_rng(0), _SPACING * np.sqrt(objects)
    velocity = lfilter([0.3], [1, -0.95], rng.normal(size=(frames, objects, 2)), axis=0)
    path = np.abs((rng.uniform(0, 2 * side, (objects, 2)) + velocity.cumsum(axis=0)) % (2 * side) - side)
    seen = rng.random((frames, objects)) > 0.03
    clutter = int(seen.size * 0.01)
    position = np.vstack([path[seen] + rng.normal(0, 0.5, (seen.sum(), 2)), rng.uniform(0, side, (clutter, 2))])
    return unswap.Detections(frame=np.r_[np.nonzero(seen)[0], rng.integers(frames, size=clutter)], position=position)


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def measure(objects: int, frames: int) -> list[object]:
    unswap.warm_up()
    detections, idle, start = wanderers(objects, frames), peak_megabytes(), time.perf_counter()
    tracker = unswap.Tracker(detections)
    question = tracker.questions()[0]
    first = time.perf_counter()
    tracker.answer(question.a, question.b, "same")
    tracker.questions()
    times = [f"{first - start:.1f}", f"{time.perf_counter() - first:.2f}"]
    memory = [f"{peak_megabytes():,.0f}", f"{peak_megabytes() - idle:,.0f}"]
    return [f"{objects:,}", f"{frames:,}", f"{len(detections):,}", *times, *memory]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", default=SIZES, metavar="OBJECTSxFRAMES")
    print_table(["Objects", "Frames", "Detections", "First questions, s", "One answer, s", "Peak MB", "Above idle"])
    for size in parser.parse_args().sizes:
        with multiprocessing.get_context("spawn").Pool(1) as pool:  # a new process, for its own peak of memory
            print_row(pool.apply(measure, tuple(map(int, size.split("x")))))


if __name__ == "__main__":
    main()
