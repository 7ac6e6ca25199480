"""Links that could compete with those of a tracking, found from the scene's index."""

import numpy as np

from unswap._core import links
from unswap._core.far_links import far_links
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Ints

# Frames at which to look for whoever a track could continue as, while it is unseen.
_OFFSETS = (2, 3, 4, 5, 6, 8, 10, 12, 15, 18, 22, 26, 31, 37, 45, 54, 64)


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
