"""The point of a box that moves least: a dancer's feet stay on the floor while her arms move the centre."""

import numpy as np

from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints

_ANCHORS = np.linspace(-0.5, 0.5, 5)  # from the centre, in sides of the box
_STEADIER = 0.25  # nats a step by which another anchor must beat the centre
_FEWEST, _MOST = 50, 3000  # steps
_STILL = 0.003  # of a box's side


def anchored(scene: Scene, successor: Ints) -> Floats:
    """(n, dimensions) that point of each detection, judged over four of the links `successor` at a time."""
    later = successor
    for _ in range(2):
        later = np.where(later != NONE, later[later], NONE)
    heads = np.flatnonzero(later != NONE)[:: len(later) // _MOST + 1]
    if scene.size is None or len(heads) < _FEWEST:
        return scene.position
    moved, grown = (values[later[heads]] - values[heads] for values in (scene.position, scene.size))
    steps = np.abs(moved + _ANCHORS[:, None, None] * grown) / np.sqrt(scene.size[heads].prod(axis=1, keepdims=True))
    cost = np.log(steps + _STILL).mean(axis=1) + _STEADIER * (_ANCHORS != 0)[:, None]
    return scene.position + _ANCHORS[np.argmin(cost, axis=0)] * scene.size
