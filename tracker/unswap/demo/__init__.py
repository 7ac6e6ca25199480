"""A generated scene to try Unswap on: six koi that keep meeting under lily pads.

Motion cannot say which fish of a pair comes out where. The two have the same colours in nearly the same amounts, so
a histogram is little help either. A person sees the difference in their markings at once.
"""

import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from unswap.demo import nearest, pond
from unswap.demo.rendering import render

__all__ = ["Demo", "make_demo"]


@dataclass(frozen=True)
class Demo:
    """The files of a demo, and what a user would type in beside them."""

    video: Path
    detections: Path
    truth: Path
    objects: int = pond.FISH
    first_frame: int = 0
    name: str = "Demo: koi pond"

    @property
    def tracked(self) -> Path:
        """What a simple tracker made of the detections. It swaps the fish under the pads."""
        return self.detections.with_name("tracked.csv")


def make_demo(folder: str | os.PathLike[str], seed: int = 0) -> Demo:
    """Write `pond.mp4`, `detections.csv`, `tracked.csv` and `truth.csv` into a folder, which is made if need be."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    demo = Demo(folder / "pond.mp4", folder / "detections.csv", folder / "truth.csv")
    random = np.random.default_rng(seed)
    scene = pond.make_pond(random)
    detections = pond.detect(scene, random)
    for path, header, table in (
        (demo.truth, "frame,id,x,y,w,h", pond.truth(scene)),
        (demo.detections, "frame,x,y,w,h,score", detections),
        (demo.tracked, "frame,track,x,y,w,h,score", nearest.track(detections)),
    ):
        np.savetxt(path, table.round(2), fmt="%g", delimiter=",", header=header, comments="")
    render(scene, demo.video, random)
    return demo
