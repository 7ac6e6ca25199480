"""Draws of the lineage, kept as their differences from one."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from unswap.arrays import Ints

Difference = tuple[Ints, Ints]  # detections, and their origins


@dataclass(frozen=True)
class Forests:
    """The detections `loose` have the origins `origins` (draws, loose); all others have the `usual` (n,)."""

    usual: Ints
    loose: Ints
    origins: Ints

    @classmethod
    def of(cls, usual: Ints, differences: Iterable[Difference]) -> "Forests":
        differences = list(differences)
        loose = np.unique(np.concatenate([tails for tails, _ in differences]))
        origins = np.tile(usual[loose], (len(differences), 1))
        for row, (tails, heads) in zip(origins, differences, strict=True):
            row[np.searchsorted(loose, tails)] = heads
        usual, varies = usual.copy(), (origins != origins[0]).any(axis=0)
        usual[loose] = origins[0]
        return cls(usual, loose[varies], origins[:, varies].astype(np.int32))

    def __len__(self) -> int:
        return len(self.origins)

    def __getitem__(self, draw: int) -> Ints:
        origin = self.usual.copy()
        origin[self.loose] = self.origins[draw]
        return origin

    def replaced(self, changed: dict[int, Difference]) -> "Forests":
        kept = ((self.loose, origins) for origins in self.origins)
        return Forests.of(self.usual, (changed.get(draw, old) for draw, old in enumerate(kept)))

    def links(self) -> tuple[Ints, Ints]:
        """The tails and heads of the links that only some draws have."""
        ordered = np.sort(self.origins, axis=0)
        draw, column = np.nonzero(np.diff(ordered, axis=0, prepend=ordered[:1] - 1))
        return self.loose[column], ordered[draw, column].astype(np.int64)


def difference(usual: Ints, origin: Ints) -> Difference:
    tails = np.flatnonzero(origin != usual)
    return tails, origin[tails]
