"""The origins that each detection is offered, and how often."""

from dataclasses import dataclass

import numpy as np

from unswap._core import forest
from unswap._core.links import NONE
from unswap.arrays import Bools, Floats, Ints
from unswap.sampler.lineage.moves import Proposals
from unswap.target.lineage.fitting import LONGEST_GAP
from unswap.target.lineage.tissue import Near, Tissue

UNTRIED = -60.0  # log odds
_NEAREST, _ACROSS_GAP = 5, 2  # candidates in the frame before, and in each earlier one
_ALL_PAIRS = 30  # detections, up to which any may follow any earlier one
_KEPT = -12.0  # the log odds of a candidate that is worth sampling
_FLATTER = 4.0  # the temperature of the odds by which candidates are proposed
_ADOPTING = 0.15


@dataclass(frozen=True)
class Candidates:
    """Sorted by tail, and then by head. NONE is a head too.

    Attributes:
        promise: How near the head is, from 0 to 1, for proposing it before its odds are known.
        log_odds: The best at which a move to it was tried.
    """

    tail: Ints
    head: Ints
    promise: Floats
    log_odds: Floats

    @classmethod
    def of(cls, tail: Ints, head: Ints, promise: Floats | float = 1.0, log_odds: float = UNTRIED) -> "Candidates":
        return cls(tail, head, np.broadcast_to(promise, len(tail)), np.full(len(tail), log_odds))

    def __getitem__(self, chosen: Bools | Ints) -> "Candidates":
        return Candidates(*(column[chosen] for column in vars(self).values()))

    def joined(self, *others: "Candidates") -> "Candidates":
        """Each once, at its best."""
        tail, head, *merits = (
            np.concatenate(each) for each in zip(*(vars(c).values() for c in (self, *others)), strict=True)
        )
        keys = (tail.astype(np.int64) << 32) + head + 1
        order = np.argsort(keys, kind="stable")
        starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        promise, log_odds = (np.maximum.reduceat(merit[order], starts) for merit in merits)
        return Candidates(tail[order[starts]], head[order[starts]], promise, log_odds)

    @property
    def plausible(self) -> Bools:
        return (self.log_odds > _KEPT) | (self.promise > 0.2)

    def likely(self) -> "Candidates":
        return self[self.log_odds > _KEPT]

    def broadly(self, count: int, most: int, among: Bools | None = None) -> Proposals:
        """By nearness as well as odds, to find what was missed. A sweep starts up to `most` moves at a detection."""
        return self._proposals(count, np.maximum(self.promise, self._plausibility), most, 1, among)

    def survey(self, count: int, most: int, least: int) -> Proposals:
        """Like `broadly`, in turn, and starting only where the rate is at `least` that. Not for drawing."""
        found = self.broadly(count, most)
        return found._replace(tails=found.tails[found.rate[found.tails] >= least], in_turn=True)

    def by_odds(self, count: int, most: int, among: Bools | None = None) -> Proposals:
        return self._proposals(count, self._plausibility, most, 0, among)

    @property
    def _plausibility(self) -> Floats:
        return np.exp(self.log_odds.clip(_KEPT, 0) / _FLATTER)

    def _proposals(self, count: int, weight: Floats, most: int, least: int, among: Bools | None) -> Proposals:
        total, start = np.bincount(self.tail, weight, count), np.searchsorted(self.tail, np.arange(count + 1))
        highest = np.zeros(count)
        np.maximum.at(highest, self.tail, weight)
        rate = np.ceil(most * (total - highest).clip(0, 1) - 1e-9).astype(np.int64).clip(least)
        rate *= True if among is None else among
        tails = np.repeat(np.arange(count), rate)
        return Proposals(start, self.head.astype(np.int64), weight / total[self.tail], rate, tails, _ADOPTING)


def nearby(tissue: Tissue, flow: Floats) -> Candidates:
    """No origin, and those in the frame before that the `flow` carries nearest."""
    slot, everyone = tissue.scene.slot, tissue.everyone
    heads, distance = Near(tissue.place + flow, slot, everyone)(tissue.place, slot - 1, _NEAREST)
    tails, rank = np.nonzero(heads != NONE)
    promise = ((distance[tails, 0] + 2) / (distance[tails, rank] + 2)) ** 2
    found = [Candidates.of(tails, heads[tails, rank], promise)]
    if len(slot) <= _ALL_PAIRS:
        tails, heads = np.nonzero(slot[:, None] > slot)
        found += [
            Candidates.of(tails, heads, 0.1, _KEPT / 2),
            Candidates.of(everyone, np.full(len(slot), NONE), 0.1, 0),
        ]
    return Candidates.of(everyone, np.full(len(slot), NONE), 0.05).joined(*found)


def with_nearest(found: Candidates, origin: Ints) -> Ints:
    """A start for sampling: each detection with no origin takes its most promising candidate, if that has room."""
    origin, fate = origin.copy(), forest.fates(origin)
    found = found[(origin[found.tail] == NONE) & (found.head != NONE) & (found.promise == 1)]
    for tail, head in zip(found.tail.tolist(), found.head.tolist(), strict=True):
        if origin[tail] == NONE and fate[head] < forest.DIVIDES:
            origin[tail] = head
            fate[head] += 1
    return origin


def around(tissue: Tissue, origin: Ints) -> Candidates:
    """The links of a lineage, and those that would close its gaps or undo its divisions. Not sorted."""
    slot, place, fate = tissue.scene.slot, tissue.place, forest.fates(origin)
    starts, ends = np.flatnonzero((origin == NONE) | forest.newborn(origin)), np.flatnonzero(fate == forest.ENDS)
    everyone, reach = tissue.everyone, np.exp(tissue.log_spacing)
    found = [(everyone, origin), (starts, np.full(len(starts), NONE))]
    near_end = Near(place, slot, ends)
    for lag in range(2, LONGEST_GAP + 1):
        heads, distance = near_end(place[starts], slot[starts] - lag, _ACROSS_GAP)
        rows, rank = np.nonzero(distance < 1.5 * reach[starts, None])
        found.append((starts[rows], heads[rows, rank]))
    # A daughter that was missed at first has her mother among the origins of her neighbours' origins.
    lost = np.flatnonzero(origin == NONE)
    for beside in tissue.beside[lost, :2].T:
        head = np.where(beside != NONE, origin[beside], NONE)
        for _ in range(2):
            head = np.where(head != NONE, origin[head], NONE)
            found.append((lost[head != NONE], head[head != NONE]))
    tail, head = (np.concatenate(side) for side in zip(*found, strict=True))
    present = np.arange(len(tail)) < len(origin)
    return Candidates(tail, head, np.where(present, 0.5, 0.3), np.where(present, 0.0, UNTRIED))
