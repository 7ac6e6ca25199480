"""Links worth trying between loose ends that are far apart in time."""

import numpy as np

from unswap._core import links
from unswap._core.compiling import kernel, lean_inlined
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints

_SOONEST, _CLOSEST, _WINDOW = 12, 12, 400


def far_links(scene: Scene, heads: Ints, tails: Ints) -> tuple[Ints, Ints]:
    """Links from each head to the soonest and the closest of the tails after it, and likewise back from each tail."""
    forward = _soonest_and_closest(scene.places, scene.frame, heads, tails)
    backward = _soonest_and_closest(scene.places, -scene.frame, tails, heads[::-1])
    return links.distinct([forward, backward[::-1]])


def _soonest_and_closest(places: Floats, time: Ints, sources: Ints, targets: Ints) -> tuple[Ints, Ints]:
    first = np.searchsorted(time[targets], time[sources], side="right")
    chosen = _choose_targets(places[sources], places[targets], first)
    return links.pairs(sources, np.append(targets, NONE)[chosen])


@kernel
def _choose_targets(sources: Floats, targets: Floats, first: Ints) -> Ints:
    """For the place of each source, the soonest targets from `first`, then the closest of many more; NONE pads."""
    chosen, distances = np.full((len(sources), _SOONEST + _CLOSEST), NONE), np.empty(_SOONEST + _CLOSEST)
    for row in range(len(sources)):
        distances[:] = np.inf
        for target in range(first[row], min(first[row] + _WINDOW, len(targets))):
            distance = 0.0
            for axis in range(sources.shape[1] if target >= first[row] + _SOONEST else 0):
                distance += (sources[row, axis] - targets[target, axis]) ** 2
            _insert_in_order(distances, chosen[row], distance, target)
    return chosen


@lean_inlined
def _insert_in_order(keys: Floats, values: Ints, key: float, value: int) -> None:
    """Keep the lowest keys, in order, each with its value."""
    at = len(keys) - 1
    if key < keys[at]:
        while at > 0 and key < keys[at - 1]:
            keys[at], values[at], at = keys[at - 1], values[at - 1], at - 1
        keys[at], values[at] = key, value
