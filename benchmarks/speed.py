"""Time to the first tracks and questions, beside a common tracker's single guess: python -m benchmarks.speed DATA."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import unswap
from benchmarks import peers, scenes
from benchmarks.serving import print_row, print_table


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def first_result(scene: scenes.Scene) -> None:
    tracker = unswap.Tracker(scene.detections, objects=scene.objects)
    tracker.tracks()
    tracker.questions()


def peer_of(scene: scenes.Scene) -> tuple[str, Callable[[], object]]:
    if scene.detections.size is not None:
        return "BoT-SORT", partial(peers.bot_sort, scene)
    return "trackpy", partial(peers.link_points, scene, 2 * scene.true_step, 5)


def report_start_up() -> None:
    with tempfile.TemporaryDirectory() as cache:
        run = partial(subprocess.run, env=os.environ | {"NUMBA_CACHE_DIR": cache}, check=True)
        for what, code in [
            ("Import", "unswap.Tracker"),
            ("Compile", "unswap.warm_up()"),
            ("Cached", "unswap.warm_up()"),
        ]:
            print(f"{what}: {seconds(partial(run, [sys.executable, '-c', f'import unswap; {code}'])):.1f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--scenes", nargs="+")
    parser.add_argument("--start-up", action="store_true", help="also time importing and compiling, in new processes")
    arguments = parser.parse_args()
    real = scenes.load(arguments.data, arguments.scenes)
    unswap.warm_up()
    for scene in real[-3:]:  # trackpy compiles on first use too
        peer_of(scene)[1]()
    print_table(["Scene", "Detections", "Unswap, s", "Peer, s", "Ratio"])
    for scene in real:
        name, peer = peer_of(scene)
        ours, theirs = seconds(partial(first_result, scene)), seconds(peer)
        print_row(
            [scene.name, f"{len(scene.detections):,}", f"{ours:.2f}", f"{theirs:.2f} {name}", f"{ours / theirs:.1f}"]
        )
    if arguments.start_up:
        report_start_up()


if __name__ == "__main__":
    main()
