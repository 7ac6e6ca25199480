"""Run the paper's experiments and print their figures as Markdown."""

import argparse
from pathlib import Path

import unswap
from benchmarks.paper import accuracy, exactness, modes, questions
from benchmarks.paper.baselines import CACHE

PARTS = {"exact": exactness.run, "modes": modes.run, "questions": questions.run, "accuracy": accuracy.run}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.paper", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds exact/, k33/ and bench/scenes/")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--images", type=Path, default=CACHE.parent, help="docs/images redraws the docs")
    arguments = parser.parse_args()
    if not arguments.data.is_dir():
        parser.error(f"{arguments.data} is not a folder")
    arguments.images.mkdir(parents=True, exist_ok=True)
    unswap.warm_up()
    for part in arguments.parts:
        PARTS[part](arguments.data, arguments.images)


if __name__ == "__main__":
    main()
