"""Generated cells that grow, push each other, divide and die."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from unswap import Detections
from unswap._core import families
from unswap.simulation import Annotator


@dataclass
class Culture:
    detections: Detections
    tracks: np.ndarray  # 0 for clutter
    parents: np.ndarray

    def annotator(self, **options):
        real = self.tracks > 0
        found = self.detections
        truth = Detections(frame=found.frame[real], position=found.position[real], identity=self.tracks[real])
        lineage = dict(zip(self.tracks.tolist(), self.parents.tolist(), strict=True))
        return Annotator(found, truth, radius=1e-6, lineage=lineage, **options)

    def as_file(self, **changes):
        return replace(self.detections, **{"identity": self.tracks, "parent": self.parents} | changes)

    def scores(self, tracker):
        """IDF1, and F1 of the divisions, which must be right to the detection."""
        tracks, frame = tracker.tracks(), self.detections.frame
        shared = np.zeros((self.tracks.max() + 1, tracks.max() + 1))
        np.add.at(shared, (self.tracks, tracks), 1)
        idf1 = (
            2 * shared[1:, 1:][linear_sum_assignment(-shared[1:, 1:])].sum() / np.count_nonzero([self.tracks, tracks])
        )
        true, found = (
            set(map(tuple, families.divisions_of(frame, *lineage).tolist()))
            for lineage in ((self.tracks, self.parents), (tracks, tracker.parents()))
        )
        return idf1, 2 * len(true & found) / (len(true) + len(found))


def culture(cells=16, frames=50, step=1.0, cycle=20, death=0.003, axes=2, missed=0.0, clutter=0, seed=0):
    """Cells are about 20 apart."""
    rng, side, rows = np.random.default_rng(seed), int(np.ceil(cells ** (1 / axes))), []
    place = 24.0 * np.array(np.unravel_index(np.arange(cells), (side,) * axes)).T + rng.normal(0, 3, (cells, axes))
    left, number, mother = rng.integers(2, cycle, cells), np.arange(1, cells + 1), np.zeros(cells, int)
    area, highest = 400 * 0.5 ** (left / cycle), cells
    for frame in range(frames):
        seen = rng.random(len(place)) >= missed
        measured = area * rng.lognormal(0, 0.08, len(area))
        rows.append(np.column_stack([np.full(len(place), frame), number, mother, measured, place])[seen])
        false = rng.uniform(place.min(axis=0), place.max(axis=0), (clutter, axes))
        rows.append(np.column_stack([np.tile([frame, 0, 0], (clutter, 1)), rng.uniform(100, 400, clutter), false]))
        apart = place[:, None] - place
        distance = np.linalg.norm(apart, axis=2, keepdims=True) + 1e-9
        place = place + 0.15 * (apart / distance * np.maximum(20 - distance, 0)).sum(axis=1)
        place, area, left = place + rng.normal(0, step, place.shape), area * 2 ** (1 / cycle), left - 1
        copies = np.where(left == 0, 2, rng.random(len(left)) >= death)
        place, area, left, number, mother = (
            np.repeat(each, copies, axis=0) for each in (place, area, left, number, mother)
        )
        born = np.flatnonzero(left == 0)
        way = rng.normal(0, 1, (len(born) // 2, axes))
        way *= 6 / np.linalg.norm(way, axis=1, keepdims=True)
        place[born] += np.stack([way, -way], axis=1).reshape(-1, axes)
        mother[born], number[born], area[born] = number[born], highest + 1 + np.arange(len(born)), area[born] / 2
        left[born], highest = np.maximum(rng.normal(cycle, cycle / 8, len(born)), 2), highest + len(born)
    table = rng.permutation(np.vstack(rows))
    frame, tracks, parents = table[:, :3].astype(int).T
    parents = families.parents_of(frame, tracks, families.divisions_of(frame, tracks, parents))
    return Culture(Detections(frame=frame, position=table[:, 4:], area=table[:, 3]), tracks, parents)
