"""Links that could compete with those of a tracking, found from the scene's index."""

import numpy as np

from unswap import links
from unswap.arrays import Floats, Ints
from unswap.scene import NONE, Scene

# Frames at which to look for whoever a track could continue as, while it is unseen.
_OFFSETS = (2, 3, 4, 5, 6, 8, 10, 12, 15, 18, 22, 26, 31, 37, 45, 54, 64)
_SOONEST, _CLOSEST, _WINDOW = 12, 12, 400


def rival_links(scene: Scene, successor: Ints, detections: Ints) -> tuple[Ints, Ints]:
    """Heads and tails of links, other than the present ones, that start or end at `detections`."""
    predecessor = links.predecessors(successor)
    tracked = (successor != NONE) | (predecessor != NONE)
    unseen_after = np.where(successor != NONE, scene.slot[successor], len(scene.frames)) - scene.slot - 1
    unseen_before = scene.slot - np.where(predecessor != NONE, scene.slot[predecessor], -1) - 1
    found = [pairs(detections, scene.following[0][detections]), pairs(detections, scene.preceding[0][detections])[::-1]]
    for offset in _OFFSETS:
        searching = detections[tracked[detections] | (offset == 2)]
        heads, tails = (searching[unseen[searching] >= offset - 1] for unseen in (unseen_after, unseen_before))
        found.append(pairs(heads, scene.nearest(heads, offset, 2)[0]))
        found.append(pairs(tails, scene.nearest(tails, -offset, 2)[0])[::-1])
    loose_heads, loose_tails = (np.flatnonzero(tracked & (unseen > 0)) for unseen in (unseen_after, unseen_before))
    heads, tails = far_links(scene, loose_heads, loose_tails)
    wanted = np.isin(heads, detections) | np.isin(tails, detections)
    heads, tails = unique_links([*found, (heads[wanted], tails[wanted])])
    return heads[successor[heads] != tails], tails[successor[heads] != tails]


def far_links(scene: Scene, heads: Ints, tails: Ints) -> tuple[Ints, Ints]:
    """Links from each head to the soonest and the closest of the tails after it, and likewise back from each tail."""
    forward = _soonest_and_closest(scene.places, scene.frame, heads, tails)
    backward = _soonest_and_closest(scene.places, -scene.frame, tails, heads[::-1])
    return unique_links([forward, backward[::-1]])


def pairs(detections: Ints, found: Ints) -> tuple[Ints, Ints]:
    """Each detection beside each entry of its row of `found`, leaving out NONE."""
    row, column = np.nonzero(found != NONE)
    return detections[row], found[row, column]


def unique_links(found: list[tuple[Ints, Ints]]) -> tuple[Ints, Ints]:
    keys = np.unique(np.concatenate([(heads.astype(np.int64) << 32) + tails for heads, tails in found]))
    return keys >> 32, keys & 0xFFFFFFFF


def _soonest_and_closest(places: Floats, time: Ints, sources: Ints, targets: Ints) -> tuple[Ints, Ints]:
    found = [np.zeros((0, _SOONEST + _CLOSEST), np.int64)]
    padded = np.append(targets, NONE)
    for batch in np.array_split(sources, len(sources) // 2000 + 1):
        first = np.searchsorted(time[targets], time[batch], side="right")
        width = max(min(_WINDOW, len(targets)), _SOONEST + _CLOSEST)
        window = padded[np.minimum(first[:, None] + np.arange(width), len(targets))]
        distance = np.where(window != NONE, ((places[window] - places[batch, None]) ** 2).sum(axis=2), np.inf)
        distance[:, :_SOONEST] = -1
        chosen = np.argpartition(distance, _SOONEST + _CLOSEST - 1, axis=1)[:, : _SOONEST + _CLOSEST]
        found.append(np.take_along_axis(window, chosen, 1))
    return pairs(sources, np.concatenate(found))
