"""Simulated annealing (Kirkpatrick et al., 1983) of a tracking, which also finds where sampling should work."""

import numpy as np

from unswap._core import links
from unswap._core.differences import Alternatives
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Bools, Floats, Ints
from unswap.sampler import pacing, sites, tracklets
from unswap.sampler.particles import Particles
from unswap.sampler.sites import SiteTable
from unswap.sampler.warmup.neighbourhood import Neighbourhood
from unswap.target.cap import Cap
from unswap.target.pairs import PairFactors
from unswap.target.weights import Weights

# A move whose log odds are below these is not worth a place in each sweep. Identity matters more than one detection.
IDENTITY_ODDS, _DETAIL_ODDS = -11.0, -5.0
_ROUGHNESS = 2.0  # nats added to both for the fitted model, whose long odds are not accurate enough to chase
_LONGEST_ODDS = -30.0  # of a site that is remembered as a suspect
_ALL_OPEN_UP_TO = 400  # detections
_NEARBY = 4  # a change to a track has the detections this many links away scanned again


def _in_doubt(table: SiteTable, weights: Weights) -> Bools:
    is_detail = (table["kind"] == sites.INSERT) | (table["kind"] == sites.TRADE)
    return table["log_odds"] > np.where(is_detail, _DETAIL_ODDS, IDENTITY_ODDS) + _ROUGHNESS * weights.fitted


def _pair_gain(pairs: PairFactors, successor: Ints, moves: Alternatives) -> Floats:
    """What each swap, cut or join would gain from the factors between the two sides of its links."""
    track, count = links.components(successor), len(successor)
    earlier, later = np.minimum(pairs.a, pairs.b), np.maximum(pairs.a, pairs.b)
    both = np.r_[track[earlier] * count + track[later], track[moves.head] * count + track[moves.tail]]
    own, asked = np.split(np.unique(both, return_inverse=True)[1] * count, [len(earlier)])
    # A factor spans the links from its earlier detection to its later one.
    keys = np.r_[own + earlier, own + later]
    order = np.argsort(keys)
    total = np.r_[0, np.cumsum(np.r_[pairs.log_same, -pairs.log_same][order])]
    across = total[np.searchsorted(keys[order], asked + moves.head, side="right")]
    return np.bincount(moves.of, np.where(moves.joins, across, -across), len(moves.log_odds)).astype(np.float64)


class Annealer:
    """Gathers the doubtful sites of the trackings that it is shown.

    Attributes:
        suspects: The sites seen that would change identities, but at odds too long to sample.
    """

    def __init__(self, scene: Scene, weights: Weights, cap: Cap, pairs: PairFactors) -> None:
        self.weights, self.cap, self._pairs = weights, cap, pairs
        self.neighbourhood = Neighbourhood(scene, weights, cap)
        self._sites = self.suspects = np.zeros(0, sites.SITE)
        self._open_after, self._open_before = np.full((2, len(scene)), len(scene) <= _ALL_OPEN_UP_TO)
        self._scanned: Ints | None = None

    def scan(self, successor: Ints) -> None:
        self.neighbourhood.look_at(successor)
        found = self.neighbourhood.sites_near(self._changed(successor))
        if len(self._pairs.a):
            whole = np.flatnonzero((found["kind"] <= sites.LINK) & (found["log_odds"] > _LONGEST_ODDS))
            gain = _pair_gain(self._pairs, successor, self.neighbourhood.alternatives(found[whole]))
            found["log_odds"][whole] += gain.clip(0)
        doubtful = _in_doubt(found, self.weights)
        self.neighbourhood.open_links(found[doubtful], self._open_after, self._open_before)
        self._sites = sites.distinct(np.concatenate([self._sites, found[doubtful]]))
        suspect = ~doubtful & (found["kind"] <= sites.LINK) & (found["log_odds"] > _LONGEST_ODDS)
        self.suspects = np.concatenate([self.suspects, found[suspect]])
        self._scanned = successor

    def particles(self, successor: Ints, chains: int) -> Particles:
        """Chains that start from `successor`, free to move wherever doubt was found."""
        held = tracklets.with_ends_loose(np.where(self._open_after | self._open_before[successor], NONE, successor))
        particles = Particles(self.weights, held, self._sites, self.cap, chains)
        particles.start_from(successor)
        return particles

    def improve(self, successor: Ints, seed: list[int]) -> Ints:
        """Scan, then anneal."""
        self.scan(successor)
        particles = self.particles(successor, 1)
        for stage, temperature in enumerate((1.5, 1.0, 0.6)):
            particles.links = particles.extend(
                self._pairs, [*seed, stage], 1, pacing.sweeps_to_anneal(particles), temperature
            )
        return particles.tracking(0)

    def _changed(self, successor: Ints) -> Ints:
        if self._scanned is None:
            return np.arange(len(successor))
        predecessor = links.predecessors(successor)
        changed = (successor != self._scanned) | (predecessor != links.predecessors(self._scanned))
        for _ in range(_NEARBY):
            changed |= ((successor != NONE) & changed[successor]) | ((predecessor != NONE) & changed[predecessor])
        return np.flatnonzero(changed)
