"""Scenes with a known truth, held in memory so that they can be generated or cut short."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist

from benchmarks.scenes import Scene as StoredScene
from unswap import Detections, Model
from unswap.arrays import Bools, Floats, Ints
from unswap.simulation import Annotator


@dataclass(frozen=True, eq=False)
class Scene:
    """`truth.identity` names the true objects. Points match within `radius`; boxes, which have none, at IoU 0.5."""

    name: str
    detections: Detections
    truth: Detections
    radius: float | None
    objects: int | None = None
    model: Model | None = None

    def opening(self, count: int) -> "Scene":
        """The frames that hold the first `count` detections."""
        last = np.sort(self.detections.frame)[:count][-1]
        detections, truth = (_select(side, side.frame <= last) for side in (self.detections, self.truth))
        return replace(self, detections=detections, truth=truth)

    def costs(self, objects: Ints, rows: Ints) -> Floats:
        """Between rows of the truth and of the detections; they can match where it is at most 1."""
        true, found = self.truth.position[objects], self.detections.position[rows]
        if self.radius is not None:
            return cdist(true, found) / self.radius
        true_size, found_size = self.truth.size[objects][:, None], self.detections.size[rows][None]
        reach = (true_size + found_size) / 2 - np.abs(true[:, None] - found[None])
        overlap = np.minimum(reach, np.minimum(true_size, found_size)).clip(0).prod(axis=2)
        return 2 - 2 * overlap / (true_size.prod(axis=2) + found_size.prod(axis=2) - overlap)

    def frames(self) -> list[tuple[Ints, Ints]]:
        """The rows of the truth and of the detections in each frame."""
        frames = np.union1d(self.truth.frame, self.detections.frame)
        return list(zip(_rows_by_frame(self.truth, frames), _rows_by_frame(self.detections, frames), strict=True))

    def true_tracks(self) -> Ints:
        """The true object of each detection, from 1; 0 where none matches."""
        # An annotator matches within twice the radius that it is given.
        return Annotator(self.detections, self.truth, self.radius and self.radius / 2).identity


def _rows_by_frame(detections: Detections, frames: Ints) -> list[Ints]:
    """`frames` must be ascending and include every frame of `detections`."""
    order = np.argsort(detections.frame, kind="stable")
    return np.split(order, np.searchsorted(detections.frame[order], frames[1:]))


def load_scene(folder: Path, name: str | None = None) -> Scene:
    stored = StoredScene(folder)
    model = Model.load(folder / "model.json") if (folder / "model.json").exists() else None
    return Scene(name or stored.name, stored.detections, stored.truth, stored.radius, stored.objects, model)


def _select(detections: Detections, keep: Bools) -> Detections:
    return Detections(**{name: column[keep] for name, column in vars(detections).items() if column is not None})
