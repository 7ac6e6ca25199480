"""Which identity is on each track between crossings, by Viterbi's algorithm over permutations.

One swap at a time cannot undo a run of them, since each alone only moves the error along.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import permutations

import numpy as np
from scipy.optimize import linear_sum_assignment

from unswap._core.scene import Scene
from unswap.arrays import Bools, Floats, Ints
from unswap.sampler.sites import SWAP_AFTER, SWAP_BEFORE, SiteTable

_BLOCK = 6  # tracks whose permutations are listed together
_ENCOUNTER = 6  # frames within which two tracks get one chance to swap
_LEAST_COST = 0.5  # nats
_SWEEPS = 3


@dataclass(frozen=True)
class Crossings:
    """The places where two tracks could swap, in order of time, and the stretches into which they cut the tracks.

    Attributes:
        count: Of tracks, which are numbered from 0.
        pair: (crossings, 2) the tracks.
        cost: (crossings,) the nats that a swap loses.
        stretch: (n,) of each detection; -1 for clutter. Stretch k starts track k, and stretches count + 2 i and
            count + 2 i + 1 follow crossing i. Some are empty.
    """

    count: int
    pair: Ints
    cost: Floats
    stretch: Ints

    @classmethod
    def among(cls, scene: Scene, track: Ints, sites: SiteTable) -> "Crossings":
        """`track` (n,) is -1 for clutter."""
        sites = sites[sites["kind"] <= SWAP_BEFORE]
        ends = np.column_stack([sites["u"], sites["v"]])
        pair, slots = np.sort(track[ends]), scene.slot[ends]
        slot = np.where(sites["kind"] == SWAP_AFTER, slots.max(axis=1) + 1, slots.min(axis=1))
        best = np.argsort(-sites["log_odds"], kind="stable")
        best = best[(pair[best, 0] >= 0) & (pair[best, 0] != pair[best, 1])]
        best = best[np.unique(np.column_stack([pair, slot // _ENCOUNTER])[best], axis=0, return_index=True)[1]]
        best = best[np.argsort(slot[best], kind="stable")]
        count, span = int(track.max()) + 1, len(scene.frames) + 1
        begins = np.r_[np.arange(count) * span, (pair[best] * span + slot[best, None]).ravel()]
        order = np.argsort(begins, kind="stable")
        stretch = order[np.searchsorted(begins[order], track * span + scene.slot, side="right") - 1]
        cost = np.maximum(-sites["log_odds"][best], _LEAST_COST).astype(np.float64)
        return cls(count, pair[best], cost, np.where(track >= 0, stretch, -1))

    @property
    def stretches(self) -> int:
        return self.count + 2 * len(self.cost)

    @cached_property
    def track(self) -> Ints:
        """(stretches,) the track of each."""
        return np.r_[np.arange(self.count), self.pair.ravel()]

    def pieces(self, cut: Bools) -> Ints:
        """(stretches,) labels shared along each track, up to the crossings that are `cut`."""
        order, begins = np.argsort(self.track, kind="stable"), np.r_[np.ones(self.count, bool), np.repeat(cut, 2)]
        return np.cumsum(begins[order])[np.argsort(order)]

    def cost_of(self, identity: Ints) -> float:
        """The nats that motion loses if the stretches have these identities."""
        return float(self.cost @ (identity[self.before[:, 0]] != identity[self.after[:, 0]]))

    @cached_property
    def before(self) -> Ints:
        """(crossings, 2) the stretches that end at each."""
        latest, before = list(range(self.count)), []
        for at, (first, second) in enumerate(self.pair.tolist()):
            before.append((latest[first], latest[second]))
            latest[first], latest[second] = self.count + 2 * at, self.count + 2 * at + 1
        return np.array(before, np.int64).reshape(-1, 2)

    @cached_property
    def after(self) -> Ints:
        return self.count + np.arange(2 * len(self.cost)).reshape(-1, 2)


def identities(crossings: Crossings, log_likelihood: Floats) -> Ints:
    """(stretches,) the likeliest identity of each, given the `log_likelihood` (stretches, identities)."""
    if crossings.count <= _BLOCK:
        identity = crossings.track.copy()
        _improve(crossings, log_likelihood, identity, np.arange(crossings.count))
        return identity
    identity, rng = _looking_ahead(crossings, log_likelihood), np.random.default_rng(0)
    for one in np.tile(np.arange(crossings.count), _SWEEPS):
        met = identity[crossings.after]
        chances = np.exp(-crossings.cost / 8) * (met == one).any(axis=1)
        # With those that it meets most, at random so that blocks differ between sweeps.
        nearness = np.bincount(met.ravel(), np.repeat(chances, 2), crossings.count) * rng.random(crossings.count)
        nearness[one] = np.inf
        _improve(crossings, log_likelihood, identity, np.argsort(-nearness)[: _BLOCK - 1])
    return identity


def _looking_ahead(crossings: Crossings, log_likelihood: Floats) -> Ints:
    """Decide the crossings in order, each by the best future that its two identities would have if they were alone."""
    future, steps = log_likelihood.copy(), list(zip(crossings.before, crossings.after, crossings.cost, strict=True))
    for before, after, cost in reversed(steps):
        future[before] += np.maximum(future[after], future[after[::-1]] - cost / 2)
    identity = np.zeros(crossings.stretches, np.int64)
    identity[: crossings.count] = linear_sum_assignment(future[: crossings.count], maximize=True)[1]
    for before, after, cost in steps:
        who = identity[before]
        identity[after] = who[::-1] if future[after, who[::-1]].sum() - cost > future[after, who].sum() else who
    return identity


def _improve(crossings: Crossings, log_likelihood: Floats, identity: Ints, block: Ints) -> None:
    """In place, the best way to share the identities in `block` among the paths that they now take."""
    place = np.full(crossings.count, -1)
    place[block] = np.arange(len(block))
    path, (states, exchanged) = place[identity], _permutations(len(block))
    own = np.flatnonzero((path[crossings.after] >= 0).all(axis=1))
    swapped = identity[crossings.before[own, 0]] != identity[crossings.after[own, 0]]
    cost, paths = np.where(swapped, -1, 1) * crossings.cost[own], path[crossings.after[own]]
    # Stretches are numbered in order of time, so each takes the state that the last crossing before it left.
    mine = np.flatnonzero(path >= 0)
    step = np.searchsorted(crossings.after[own, 0], mine, side="right")
    gain = np.zeros((len(own) + 1, len(block), len(block)))
    np.add.at(gain, (step, path[mine]), log_likelihood[mine][:, block])
    slots, switched = np.arange(len(block)), np.zeros((len(own), len(states)), bool)
    score = gain[0, slots, states].sum(axis=1)
    for at, (first, second) in enumerate(paths.tolist()):
        other = score[exchanged[first, second]] - cost[at]
        switched[at] = other > score
        score = np.maximum(score, other) + gain[at + 1, slots, states].sum(axis=1)
    chosen = np.full(len(own) + 1, np.argmax(score))
    for at in range(len(own) - 1, -1, -1):
        chosen[at] = exchanged[*paths[at], chosen[at + 1]] if switched[at, chosen[at + 1]] else chosen[at + 1]
    identity[mine] = block[states[chosen[step], path[mine]]]


@cache
def _permutations(size: int) -> tuple[Ints, Ints]:
    """(states, size) all of them, and (size, size, states) the state that each becomes when two places trade."""
    states, digits = np.array(list(permutations(range(size)))), size ** np.arange(size)[::-1]
    first, second = np.indices((size, size))
    keys = states @ digits + (states.T[second] - states.T[first]) * (digits[first] - digits[second])[..., None]
    return states, np.searchsorted(states @ digits, keys)
