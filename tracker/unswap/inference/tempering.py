"""Bringing the draws up to date with changed answers, by sampling only where those answers reach.

Draws that already agree with a new answer are draws of the new posterior. The others are led to it by raising the
answer's weight in steps, which lets each find a likely place for the change rather than the first that works.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

import numpy as np

from unswap.answers.factors import FIRMNESS
from unswap.arrays import Bools, Floats, Ints
from unswap.sampler.particles import Particles
from unswap.sampler.sites import INSERT, TRADE, Sites
from unswap.target.pairs import PairFactors

_RAMP = (0.1, 0.2, 0.35, 0.6, 1.0)
_LOOSENED = (0.08, 0.12, 0.18, 0.25, 0.4, 1.0)  # older answers' weight, while a draw works its way past them
_TRIES_TO_FIX, _TRIES_TO_LOOSEN, _TRIES_TO_MIX = 55_000, 40_000, 30_000
_FEWEST_AGREEING = 0.08  # below this share of draws, the fix probably lies where the sampler is not looking
_MOST_SWEEPS = 25


@dataclass
class Tempering:
    """One update of the draws, by tempered sequential Monte Carlo (Del Moral, Doucet and Jasra, 2006).

    Attributes:
        answers: All the answers' factors; `fresh` marks those that are new.
        background: Other factors.
        insist: Whether new answers must show in the draws, or only count for their weight.
        release: Opens more sites for the pairs (a, b), more widely at each higher level.
    """

    particles: Particles
    answers: PairFactors
    fresh: Bools
    background: PairFactors
    insist: bool
    release: Callable[[Ints, Ints, int], None]
    seed: list[int]
    effort: float = 1.0

    def __post_init__(self) -> None:
        self._steps, self._firmness = count(), FIRMNESS if self.insist else 1.0

    def absorb(self) -> None:
        """Move the draws that go against the fresh answers."""
        a, b = self.answers.a[self.fresh], self.answers.b[self.fresh]
        against = self._unmet()[:, self.fresh].sum(axis=1)
        if not against.any():
            return
        if not self.insist and np.mean(against == 0) >= _FEWEST_AGREEING:
            # A soft answer leaves some draws against it, and only weighting them gets that share right.
            self._resample(against)
            self.mix_everywhere()
            return
        for level in range(3):
            if level:
                self.release(a, b, level)
            where = self.reach(a, b)
            push = self._firmness ** (level / 2)
            self._anneal(where, [(push * share, self._firmness) for share in _RAMP], _TRIES_TO_FIX)
            if self.insist:
                self._anneal(where, [(push, share) for share in _LOOSENED], _TRIES_TO_LOOSEN)
            if np.mean(self._unmet()[:, self.fresh].sum(axis=1) == 0) >= _FEWEST_AGREEING:
                break
        if self.insist:
            self._resample(self._unmet().sum(axis=1))

    def reweigh(self, change: PairFactors) -> None:
        """Weight the draws by factors that have just joined the `background`, by systematic resampling."""
        log_weight = self.particles.together(change.a, change.b) @ change.log_same
        edges = np.cumsum(np.exp(log_weight - log_weight.max()))
        rng, size = np.random.default_rng([*self.seed, next(self._steps)]), len(edges)
        copies = np.bincount(
            np.searchsorted(edges, (rng.random() + np.arange(size)) * edges[-1] / size), minlength=size
        )
        self.particles.replace_draws(np.flatnonzero(copies == 0), np.repeat(np.arange(size), np.maximum(copies - 1, 0)))
        self.mix(change.a, change.b)

    def mix(self, a: Ints, b: Ints) -> None:
        """Advance every draw around the pairs (a, b)."""
        self._mix(self.reach(a, b))

    def mix_everywhere(self) -> None:
        self._mix(self.particles.sites)

    def reach(self, a: Ints, b: Ints) -> Sites:
        """The sites on tracks that the detections may be on, tried less often the further they are from them."""
        tracklets, sites, labels = self.particles.tracklets, self.particles.sites, self.particles.labels()
        nearness = np.zeros(len(sites.table))
        moment = tracklets.table["end"][sites.table["u"]]
        sample = labels[:: max(len(labels) // 32, 1)]
        for first, second in zip(tracklets.of[a], tracklets.of[b], strict=True):
            on_track = (sample > 0) & ((sample == sample[:, [first]]) | (sample == sample[:, [second]]))
            shared = on_track.mean(axis=0)
            shared[[first, second]] = 1
            start, end = tracklets.table["start"][first], tracklets.table["end"][second]
            outside = np.maximum(np.maximum(start - moment, moment - end), 0) / (end - start + 50)
            involved = np.sqrt(np.maximum(shared[sites.table["u"]], shared[sites.table["v"]]))
            nearness = np.maximum(nearness, involved / (1 + outside**2))
        table = sites.table.copy()
        table["rate"] *= nearness * np.where(np.isin(table["kind"], (INSERT, TRADE)), 0.4, 1)
        table = table[nearness > 0.02]
        return Sites(table, sites.swaps, sites.swaps_from, 2 + int(table["rate"].sum() / 50))

    def _anneal(self, where: Sites, schedule: list[tuple[float, float]], tries: float) -> None:
        """Move the draws that do worst by the answers, with fresh and older ones weighted as `schedule` says."""
        unmet = self._unmet()
        older = unmet[:, ~self.fresh].sum(axis=1)
        chosen = (unmet[:, self.fresh].sum(axis=1) > 0) | (older > older.min() + 1)
        self._move([np.where(self.fresh, *shares) for shares in schedule], where, chosen, tries)

    def _mix(self, where: Sites) -> None:
        self._move([np.array(self._firmness)], where, np.ones(self.particles.size, bool), _TRIES_TO_MIX)

    def _move(self, shares: list[Floats], where: Sites, chosen: Bools, tries: float) -> None:
        """Spend `tries` on the `chosen` draws, in a stage for each of `shares` of the answers' weight."""
        if chosen.any():
            sweeps = min(self.effort * tries / (len(shares) * chosen.sum() * where.tries), _MOST_SWEEPS)
            stages = [self.answers.weighted(self.answers.log_same * share) + self.background for share in shares]
            self.particles.move(stages, [*self.seed, next(self._steps)], where, chosen, sweeps)

    def _unmet(self) -> Floats:
        """(draws, answers) the weight of each answer where a draw goes against it."""
        together = self.particles.together(self.answers.a, self.answers.b)
        return (together != (self.answers.log_same > 0)) * np.abs(self.answers.log_same)

    def _resample(self, unmet: Floats) -> None:
        """Weight the draws by exp(-unmet): those that are dropped give way to copies of the others."""
        rng = np.random.default_rng([*self.seed, next(self._steps)])
        kept = rng.random(len(unmet)) < np.exp(unmet.min() - unmet)
        if not kept.all():
            self.particles.replace_draws(np.flatnonzero(~kept), rng.choice(np.flatnonzero(kept), (~kept).sum()))
