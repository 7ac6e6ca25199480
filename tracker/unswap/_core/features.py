"""What can be said about each detection without any tracks."""

from dataclasses import dataclass

import numpy as np

from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Bools, Floats, Ints

_EDGE_SHARE = 0.06
_CLOSE_STEPS = 6
_LINGERING, _LINGERING_FRAMES = 0.92, 12


@dataclass(frozen=True)
class Features:
    """How clearly each detection is seen, and when.

    Attributes:
        tick: (n,) the scene's.
        strength: (n,) the detector's score, from 0 to 1 for a confident detection; 1 where there is none.
        crowding: (n,) overlap with others in the frame, from 0 to 1.
        covered: (n,) overlap with a stronger detection in the frame, as a duplicate has.
        at_edge: (n,) whether it is by the border of the area in which anything is seen.
        oddness: (n,) how far its shape is from the usual, in standard deviations: one box over two objects is odd.
    """

    tick: Ints
    strength: Floats
    crowding: Floats
    covered: Floats
    at_edge: Bools
    oddness: Floats

    @property
    def clarity(self) -> Floats:
        """How well a person can see it, from 0 to 1."""
        return (
            self.strength**2 * (1 - self.crowding) ** 2 * np.where(self.at_edge, 0.7, 1) / (1 + (self.oddness / 3) ** 2)
        )


def describe(scene: Scene) -> Features:
    strength = _strength(scene)
    others, overlap = scene.beside[0], overlaps(scene)
    crowding = _lingering(scene, (overlap * strength[others]).max(axis=1))
    covered = (overlap * (strength[others] > strength[:, None])).max(axis=1)
    return Features(scene.tick, strength, crowding, covered, _at_edge(scene, strength), _oddness(scene))


def _strength(scene: Scene) -> Floats:
    if scene.score is None or not np.isfinite(scene.score).any():
        return np.ones(len(scene))
    known = scene.score[np.isfinite(scene.score)]
    lowest, confident = min(known.min(), 0), np.quantile(known, 0.8)
    if confident <= lowest:
        return np.ones(len(scene))
    return np.nan_to_num(np.clip((scene.score - lowest) / (confident - lowest), 0.01, 1), nan=1)


def overlaps(scene: Scene) -> Floats:
    """(n, neighbours) intersection over union; for points, closeness on the scale of a few steps."""
    others, distance = scene.beside
    if scene.size is None:
        steps = scene.following[1][:, 0]
        moving = steps[np.isfinite(steps) & (steps > 0)]
        return np.exp(-distance / (_CLOSE_STEPS * np.median(moving) if len(moving) else 1e-3))
    low, high, area = scene.position - scene.size / 2, scene.position + scene.size / 2, scene.size.prod(axis=1)
    shared = (np.minimum(high[:, None], high[others]) - np.maximum(low[:, None], low[others])).clip(0).prod(axis=2)
    return np.where(others != NONE, shared / (area[:, None] + area[others] - shared), 0)


def _lingering(scene: Scene, crowding: Floats) -> Floats:
    """Spread crowding a little through time: while one object hides another, it looks alone."""
    everyone = np.arange(len(scene))
    before, after = scene.preceding[0][:, 0], scene.following[0][:, 0]
    before, after = (
        np.where((near != NONE) & (back[near] == everyone), near, everyone)
        for near, back in ((before, after), (after, before))
    )
    earlier = later = crowding
    for _ in range(_LINGERING_FRAMES):
        earlier, later = (
            np.maximum(crowding, _LINGERING * earlier[before]),
            np.maximum(crowding, _LINGERING * later[after]),
        )
    return np.maximum(earlier, later)


def _oddness(scene: Scene) -> Floats:
    if scene.size is None:
        return np.zeros(len(scene))
    shape = np.log(scene.size[:, 0] / scene.size[:, 1])
    off = np.abs(shape - np.median(shape))
    return off / max(1.48 * np.median(off), 0.05)


def _at_edge(scene: Scene, strength: Floats) -> Bools:
    low, high = np.quantile(scene.position[strength >= 0.5], [0.0005, 0.9995], axis=0)
    inside = np.minimum(scene.position - low, high - scene.position)
    return (inside < _EDGE_SHARE * (high - low)).any(axis=1)
