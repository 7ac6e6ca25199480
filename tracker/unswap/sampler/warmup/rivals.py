"""Links that could compete with those of a tracking, found from the scene's index."""

import numpy as np

from unswap._core import links
from unswap._core.compiling import kernel, lean_inlined
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints

# Frames at which to look for whoever a track could continue as, while it is unseen.
_OFFSETS = (2, 3, 4, 5, 6, 8, 10, 12, 15, 18, 22, 26, 31, 37, 45, 54, 64)
_SOONEST, _CLOSEST, _WINDOW = 12, 12, 400


def rival_links(scene: Scene, successor: Ints, detections: Ints) -> tuple[Ints, Ints]:
    """Heads and tails of links, other than the present ones, that start or end at `detections`."""
    predecessor = links.predecessors(successor)
    tracked = (successor != NONE) | (predecessor != NONE)
    unseen_after = np.where(successor != NONE, scene.slot[successor], len(scene.frames)) - scene.slot - 1
    unseen_before = scene.slot - np.where(predecessor != NONE, scene.slot[predecessor], -1) - 1
    found = [
        links.pairs(detections, scene.following[0][detections]),
        links.pairs(detections, scene.preceding[0][detections])[::-1],
    ]
    for offset in _OFFSETS:
        searching = detections[tracked[detections] | (offset == 2)]
        heads, tails = (searching[unseen[searching] >= offset - 1] for unseen in (unseen_after, unseen_before))
        found.append(links.pairs(heads, scene.nearest(heads, offset, 2)[0]))
        found.append(links.pairs(tails, scene.nearest(tails, -offset, 2)[0])[::-1])
    loose_heads, loose_tails = (np.flatnonzero(tracked & (unseen > 0)) for unseen in (unseen_after, unseen_before))
    heads, tails = far_links(scene, loose_heads, loose_tails)
    wanted = np.isin(heads, detections) | np.isin(tails, detections)
    heads, tails = links.distinct([*found, (heads[wanted], tails[wanted])])
    return heads[successor[heads] != tails], tails[successor[heads] != tails]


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
