"""Motion that all objects share, as a camera that pans, zooms, turns or advances causes, or a drifting stage.

From one frame to the next, the image moves by a sum of simple flows. Each is fitted to the objects' steps, and
believed as far as one half of the objects foretells it for the other half.
"""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from unswap._core import links
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints

_FEWEST_OBJECTS = 4
_AGREEMENT = 0.5  # the least correlation between the two halves' estimates of a flow
_STEADY = 16  # frames over which an object's own velocity is taken to be constant
_ROUNDS = 4
_MEMORY = 100  # frames in which zoom and turn are forgotten, or a camera that always advances would shrink everything


@dataclass(frozen=True)
class Camera:
    """By non-empty frame: a place p is at `turn` · (p - `centre`) + `shift` in a view that keeps still.

    `turn` is complex, and acts on the first two axes.
    """

    centre: Floats
    turn: Floats
    shift: Floats

    @property
    def is_still(self) -> bool:
        return not self.shift.any() and bool((self.turn == 1).all())

    def steadied(self, position: Floats, slot: Ints) -> Floats:
        return _turned(position - self.centre, self.turn[slot]) + self.shift[slot]


def estimate(scene: Scene, position: Floats, successor: Ints) -> Camera:
    """From the steps of `position` along the links `successor`."""
    frames, dimensions, centre = len(scene.frames), position.shape[1], position.mean(axis=0)
    successor = np.where(scene.slot[successor] == scene.slot + 1, successor, NONE)
    enough = np.bincount(scene.slot[successor != NONE], minlength=frames) >= _FEWEST_OBJECTS
    heads = np.flatnonzero((successor != NONE) & enough[scene.slot])
    amounts = np.zeros((dimensions + 2, frames))
    if enough.mean() >= 0.5:
        slot = scene.slot[heads] + 1
        stretch = links.components(successor)[heads]
        stretch = np.unique(stretch * frames + (slot + stretch) // _STEADY, return_inverse=True)[1]
        weight = np.ones(len(heads)) if scene.size is None else 1 / scene.size[heads].prod(axis=1)
        steps = _Steps(position[heads] - centre, position[successor[heads]] - position[heads], slot, frames)
        amounts = steps.flows(weight / weight.mean(), stretch)
    turn = np.exp(-lfilter([1], [1, 1 / _MEMORY - 1], np.log(1 + amounts[-2] + 1j * amounts[-1])))
    return Camera(centre, turn, -np.cumsum(_turned(amounts[:dimensions].T, turn), axis=0))


def _turned(vectors: Floats, turn: Floats) -> Floats:
    flat = (vectors[:, 0] + 1j * vectors[:, 1]) * turn
    return np.column_stack([flat.real, flat.imag, vectors[:, 2:]])


@dataclass(frozen=True)
class _Steps:
    """Objects' `steps` from their `places`, and the `slot` that each step leads to."""

    places: Floats
    steps: Floats
    slot: Ints
    frames: int

    def flows(self, weight: Floats, stretch: Ints) -> Floats:
        """(dimensions + 2, frames) the shift along each axis, the zoom and the turn. A `stretch` has one velocity."""
        belief = self._belief(weight, stretch % 2)
        if not belief.any():
            return np.zeros((len(belief), self.frames))
        # Each object's own velocity is taken out in turn, or the camera would seem to jerk whenever one is missed.
        own, trusted = np.zeros_like(self.steps), weight
        for turn in range(_ROUNDS):
            amounts = self._fit(self.steps - own, trusted, belief)
            left = self.steps - self._moved(amounts)
            surprise = ((left - own) ** 2).sum(axis=1) * weight
            trusted = weight / (1 + surprise / (2 * np.median(surprise) + 1e-12))
            if turn:  # the first fit is too rough, as nothing has yet been distrusted
                sums = np.column_stack([np.bincount(stretch, trusted * column) for column in left.T])
                own = (sums / (np.bincount(stretch, trusted) * (1 + 2 / np.bincount(stretch)))[:, None])[stretch]
        return amounts

    def _belief(self, weight: Floats, half: Ints) -> Floats:
        """(flows, 1) the share of each flow's estimate that is not noise, by Spearman and Brown's formula."""
        whole = np.ones((self.steps.shape[1] + 2, 1))
        agreement = _correlation(*(self._fit(self.steps, weight * (half == side), whole) for side in (0, 1))).clip(0)
        return np.where(agreement > _AGREEMENT, 2 * agreement / (1 + agreement), 0)[:, None]

    def _fit(self, steps: Floats, weight: Floats, belief: Floats) -> Floats:
        """By weighted least squares in each frame, with each flow scaled by the `belief` in it."""
        total = np.bincount(self.slot, weight, self.frames) + 1e-12

        def mean(values: Floats) -> Floats:
            return np.column_stack([np.bincount(self.slot, weight * one, self.frames) / total for one in values.T])

        middle, shift = mean(self.places), mean(steps)
        (x, y), (dx, dy) = (self.places - middle[self.slot]).T[:2], (steps - shift[self.slot]).T[:2]
        zoom, turn, spread = mean(np.column_stack([x * dx + y * dy, x * dy - y * dx, x * x + y * y])).T
        bend = np.array([zoom, turn]) * belief[-2:] / (spread + 0.1 * np.mean(spread) + 1e-12)
        shift[:, :2] -= _turned(middle[:, :2], bend[0] + 1j * bend[1])
        return np.vstack([shift.T * belief[:-2], bend])

    def _moved(self, amounts: Floats) -> Floats:
        moved = amounts[:-2].T[self.slot]
        moved[:, :2] += _turned(self.places[:, :2], (amounts[-2] + 1j * amounts[-1])[self.slot])
        return moved


def _correlation(one: Floats, other: Floats) -> Floats:
    """Of each row with its fellow, about zero; by sizes' roots, so that a few wild frames do not decide it."""
    one, other = (np.sign(rows) * np.sqrt(np.abs(rows)) for rows in (one, other))
    return (one * other).sum(axis=1) / np.sqrt((one**2).sum(axis=1) * (other**2).sum(axis=1) + 1e-300)
