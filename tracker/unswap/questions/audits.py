"""The audit: checks at random, whose outcomes bound the errors whatever the model believes.

The seed fixes a random sequence of detections, the *probes*. Each is compared with the detection half its track away,
so a track of which a stretch, a share e, belongs to another object fails with a chance of 2e. An answer about a probe
is thereby known to be an audit, after a refit or an import too.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from unswap._core import links
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.answers.claims import Claims
from unswap.arrays import Floats, Ints
from unswap.posterior.hazards import Hazards
from unswap.questions.planner import Planner
from unswap.results import Question

_MOST_PROBES, _ONE_IN = 600, 4  # and at most one in so many detections
_SHIFT = 10  # detections along an obvious track by which either end moves, to where it can be seen
_LEGIBLE = 0.3  # clarity: about a box that covers two objects, even a true answer can mislead
_SHORTEST = 4  # detections in a track that can be audited
_PRIOR_CLEAN = 8.0  # the unseen share of errors is Beta(1, this) before any audit: under a quarter, nine times in ten
_FORGOTTEN_IN = 8  # audits that halve the weight of a failure, since the error that it found has been mended
_WORTH = 0.05  # of the detections that an audit is expected to mend; checks aim better, so they go first


def probes(scene: Scene, clarity: Floats, seed: int) -> Ints:
    count = min(_MOST_PROBES, len(scene) // _ONE_IN)
    drawn = np.random.default_rng([seed, 0, 0, 0, 1]).choice(len(scene), count, replace=False)
    best = drawn
    for neighbour in (scene.obvious_links, links.predecessors(scene.obvious_links)):
        at = drawn
        for _ in range(_SHIFT):
            at = np.where(neighbour[at] != NONE, neighbour[at], at)
            best = np.where(clarity[at] > clarity[best] + 0.1, at, best)
    best = best[clarity[best] >= _least_clarity(clarity)]
    return best[np.sort(np.unique(best, return_index=True)[1])]


def _least_clarity(clarity: Floats) -> float:
    return min(_LEGIBLE, float(np.median(clarity)))


@dataclass(frozen=True)
class Audit:
    """What the audits so far show, and how many probes are `left`.

    The share of detections with an unseen error is Beta(`bad`, `clean`).
    """

    answered: int
    failed: int
    left: int
    bad: float
    clean: float

    @classmethod
    def of(cls, chosen: Ints, hazards: Hazards, claims: Claims) -> "Audit":
        wanted, outcomes = set(chosen.tolist()), []
        for (a, b), claim in claims.by_pair.items():
            if a != b and (probe := wanted & {a, b}) and (claim.log_same < 0 or claims.trusts(claim)):
                wanted -= probe
                # Over less than half its track, an audit proves that much less.
                outcomes.append(min(2 * hazards.share_between(a, b), 1.0) if claim.log_same > 0 else -1.0)
        passes = np.maximum(outcomes, 0)
        later = passes[::-1].cumsum()[::-1][np.less(outcomes, 0)]
        bad = 1 + (0.5 ** (later / _FORGOTTEN_IN)).sum()
        left = np.isin(list(wanted), hazards.order).sum()
        return cls(len(outcomes), len(later), int(left), float(bad), float(_PRIOR_CLEAN + 2 * passes.sum()))

    @property
    def share(self) -> float:
        return self.bad / (self.bad + self.clean)

    def most(self, confidence: float, more: Ints | int = 0) -> Floats:
        """An upper bound on the share, after `more` audits that pass."""
        bad = 1 + (self.bad - 1) * 0.5 ** (more / _FORGOTTEN_IN)
        return betaincinv(bad, self.clean + 2 * more, confidence)


def in_turn(planner: Planner, hazards: Hazards, share: float) -> Iterator[tuple[float, Question]]:
    """The probes still to be asked about, with their worth if a `share` of detections has an unseen error."""
    asked, locked = {d for pair in planner.claims.asked for d in pair}, planner.claims.constraints.locked
    queued, least = 0, _least_clarity(planner.clarity) / 2
    for probe in planner.probes.tolist():
        members = hazards.track_of(probe)
        if probe in asked or locked[probe] or len(members) < _SHORTEST:
            continue
        opposite = (np.searchsorted(members, probe) + len(members) // 2) % len(members)
        if planner.max_gap is not None:
            frame = planner.scene.frame
            near = np.flatnonzero(np.abs(frame[members] - frame[probe]) <= planner.max_gap)
            members, opposite = members[near], np.clip(opposite, near[0], near[-1]) - near[0]
        shift = min(_SHIFT, len(members) // 10)
        stretch = members[max(opposite - shift, 0) : opposite + shift + 1]
        a, b = sorted((probe, int(stretch[np.argmax(planner.merit(stretch))])))
        if a != b and planner.merit(stretch).max() >= least and not planner.claims.settles(a, b):
            queued += 1
            gain = share * len(members)
            worth = _WORTH * gain / float(planner.effort.cost(a, b)) / queued
            yield worth, planner.describe(a, b, "audit", gain, -2 * share)
