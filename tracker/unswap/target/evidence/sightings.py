"""Sightings: a few detections in a row, which count as one piece of evidence since neighbouring frames are alike."""

from dataclasses import dataclass

import numpy as np

from unswap.arrays import Ints

_LONGEST = 25  # detections


@dataclass(frozen=True)
class Sightings:
    """Stretches of track that are surely one object each, divided evenly.

    Attributes:
        of: (n,) each detection's sighting; -1 for clutter. Those of a stretch are numbered in a row.
        stretch: (sightings,) each one's stretch.
        first, middle, last: (sightings,) its detections.
    """

    of: Ints
    stretch: Ints
    first: Ints
    middle: Ints
    last: Ints

    @classmethod
    def along(cls, stretch: Ints) -> "Sightings":
        """`stretch` (n,) is -1 for clutter."""
        order = np.argsort(stretch, kind="stable")
        order = order[stretch[order] >= 0]
        _, start, owner, size = np.unique(stretch[order], return_index=True, return_inverse=True, return_counts=True)
        parts = -(-size // _LONGEST)
        number = (np.cumsum(parts) - parts)[owner] + (np.arange(len(order)) - start[owner]) * parts[owner] // size[
            owner
        ]
        of, bounds = np.full(len(stretch), -1), np.searchsorted(number, np.arange(parts.sum() + 1))
        of[order] = number
        first, middle, last = order[bounds[:-1]], order[(bounds[:-1] + bounds[1:]) // 2], order[bounds[1:] - 1]
        return cls(of, stretch[first], first, middle, last)

    def __len__(self) -> int:
        return len(self.stretch)
