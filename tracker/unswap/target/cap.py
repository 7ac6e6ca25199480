"""The most tracks that there may be, in all or in each class."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from unswap.arrays import Ints


class Cap(NamedTuple):
    """A tracking with more tracks in any group has no weight.

    Attributes:
        group: (n,) the group of each detection.
        most: (groups,) n where there is no limit.
    """

    group: Ints
    most: Ints

    @classmethod
    def of(cls, count: int, objects: int | Mapping[int, int] | None = None, category: Ints | None = None) -> "Cap":
        """For `count` detections. `objects` is one limit for all, or a limit for some of the classes in `category`."""
        group = np.zeros(count, np.int32)
        if not isinstance(objects, Mapping):
            return cls(group, np.array([min(objects or count, count)]))
        for number, counted in enumerate(objects):
            group[category == counted] = number + 1
        rest = count if (group == 0).any() else 0
        return cls(group, np.array([rest, *(min(most, count) for most in objects.values())]))

    @property
    def total(self) -> int:
        """The most tracks in all, or 0 if there is no limit."""
        return int(self.most.sum()) if self.most.sum() < len(self.group) else 0

    def counts(self, labels: Ints) -> Ints:
        """(groups,) how many of the tracks `labels` (n,) reach into each group."""
        tracked = labels > 0
        pairs = np.unique(labels[tracked].astype(np.int64) * len(self.most) + self.group[tracked])
        return np.bincount(pairs % len(self.most), minlength=len(self.most))

    def at_least(self, counts: Ints) -> "Cap":
        return Cap(self.group, np.maximum(self.most, counts))
