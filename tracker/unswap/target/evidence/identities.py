"""The file's own identities, as a witness that is sometimes wrong.

The file makes a *decision* after each detection that has an identity (a link, or an end), and before each that starts
one. A tracking gains a bonus for each decision that it shares. The tracker that wrote the file saw pixels, and when it
errs it follows plausible motion, so motion that disagrees with it shows less than it seems to: most of motion's
objection is cancelled, and what is left is weighed against the odds of an error at that kind of place.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import median_filter
from scipy.special import expit, logit

from unswap._core import links
from unswap._core.differences import Alternatives
from unswap._core.features import Features, overlaps
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Bools, Floats, Ints
from unswap.target.pairs import PairFactors
from unswap.target.weights import FactorTable

AFTER, BEFORE = 0, 1  # the two decisions at a detection
# Kinds of decision: three of link, and four of end or start. At a fork, two identities start where one has ended.
CLEAR, CROSSING, GAP, BREAK, CROWDED_BREAK, EXIT, FORK = range(7)
# The share of contested decisions that are expected to be wrong, and how many decisions that expectation counts as.
_PRIOR_ERRORS = np.array([0.02, 0.02, 0.04, 0.2, 0.02, 0.01, 0.002])
_PRIOR_DECISIONS = np.array([100, 200, 100, 4, 40, 100, 1e6])
_DISCOUNT = 2.5  # by which motion's objection is divided, across one tick
_CHECKED, _MOST_AGAINST_CHECKED = 12.0, 8.0  # nats for what a person has checked, and the most that motion takes back
_REJECTED = 6.0  # nats for leaving out a row that the file rejected: more than a detection gains by being tracked
_SAME_ID = 4.0  # nats for one track on both sides of rows that have no identity
_BY_CHANCE = 0.8  # nats taken from a join for each doubling of its gap
_BRIEF = 6  # ticks
_RESUMED, _FEWEST_RESUMED = 0.25, 5  # the share and the number of breaks that last no longer, in a file of fragments
_HARDLY_EVER = 1e-4
_FORCED = 0.5  # the share of breaks that are taken to be wrong in a file that has to be joined up
_COPY_PENALTY = 4.0  # nats: as much as a confident detection gains by being tracked
_COPY_LASTS = 41  # detections, of which most must be covered
_COPY = 0.8  # overlap, from which a detection is a copy of another if there are too many identities
_CROWDED = 0.15  # overlap
_TWINS = 2  # ticks within which both starts of a fork follow its end


@dataclass(frozen=True)
class Trust:
    """What has been learnt about the file.

    Attributes:
        objection: (2, n) the log odds of the best alternative to each decision, or 0 if that is more.
        span: (2, n) the ticks across the longest link that it cuts or makes.
        shared: (2, n) how many decisions that alternative goes against.
        evidence: (2, n) the discounted log odds of the best that changes identities; -inf if none is a contender.
        kind: (2, n) of each decision.
        errors: (kinds,) the share of contested decisions that are wrong.
        rejects: Whether rows without an identity were judged false, rather than just left out.
        fragments: Whether the file gives a new identity after nearly every gap, and so says nothing by a break.
    """

    objection: Floats
    span: Floats
    shared: Floats
    evidence: Floats
    kind: Ints
    errors: Floats
    rejects: bool
    fragments: bool

    @property
    def heeded(self) -> Floats:
        """(2, n) the part of each objection that counts."""
        return _heeded(self.objection, self.span, self.kind)

    def of_every_link(self) -> "Trust":
        """As if the file's links were hardly ever wrong."""
        return replace(self, errors=np.where(np.arange(len(self.errors)) < BREAK, _HARDLY_EVER, self.errors))


def _heeded(objection: Floats, span: Floats, kind: Ints) -> Floats:
    """Motion knows less across a longer gap, and the later a start is, the more likely it is to fit by chance."""
    across_link = objection / (_DISCOUNT * (1 + np.log2(span) / 2))
    return np.where(kind >= BREAK, objection / _DISCOUNT - _BY_CHANCE * np.log2(span), across_link)


class Witness:
    """The decisions of one file. `too_many` says that it has more identities than there are objects."""

    CONTESTED = -3.0  # nats: an alternative at longer odds than this offers the file no chance to err

    def __init__(self, scene: Scene, features: Features, too_many: bool) -> None:
        assert scene.identity is not None
        self._scene, self._too_many, self.named = scene, too_many, scene.identity > 0
        self.successor = scene.given_links
        self._predecessor = links.predecessors(self.successor)
        self._decided = np.array([self.named, self.named & (self._predecessor == NONE)])
        self.copies = _copies(scene) & ~scene.checked if too_many else np.zeros(len(scene), bool)
        crowded = features.crowding > _CROWDED
        # No one has left where another identity plainly goes on in the very next frame.
        obvious = scene.obvious_links
        handed = (obvious != NONE) & self.named & (self.successor == NONE) & self._decided[BEFORE, obvious] & ~crowded
        handed[obvious[handed]] = True
        ending = np.where(features.at_edge & ~handed, EXIT, np.where(crowded, CROWDED_BREAK, BREAK))
        linking = np.where(scene.tick[self.successor] > scene.tick + 1, GAP, np.where(crowded, CROSSING, CLEAR))
        self._kind = np.array([np.where(self.successor != NONE, linking, ending), ending])
        self._checked = np.array(
            [scene.checked & (scene.checked[self.successor] | (self.successor == NONE)), scene.checked]
        )

    def left_out(self, rejects: bool) -> Bools:
        """(n,) the rows of which the file says nothing. It rejects none in a frame where it names none."""
        skipped = np.bincount(self._scene.slot, self.named)[self._scene.slot] == 0
        return ~self.named & ~self._scene.checked & (skipped | (not rejects))

    def bridges(self, rejects: bool) -> Bools:
        """(n,) the heads of the file's links that pass over rows which it left out."""
        slot = self._scene.slot
        so_far = np.cumsum(np.bincount(slot, self.left_out(rejects)))
        return (self.successor != NONE) & (so_far[slot[self.successor] - 1] > so_far[slot])

    def learn(self, identities: Alternatives, all_kinds: Alternatives, rejects: bool) -> Trust:
        """From how the file agrees with motion, by expectation-maximisation.

        Only the alternatives that change `identities` teach it: a stray position says nothing of swaps.
        """
        objection, span, shared = self._objections(all_kinds)
        odds, odds_span, _ = self._objections(identities)
        kind = np.where(self._forks(identities), FORK, self._kind)
        evidence = np.minimum(odds, _heeded(odds, odds_span, kind))
        breaks = (
            (self.successor == NONE)
            & (self._scene.slot < self._scene.slot[-1])
            & self.named
            & np.isin(kind[AFTER], (BREAK, CROWDED_BREAK))
        )
        resumed = np.count_nonzero(breaks & (odds[AFTER] > 0) & (odds_span[AFTER] <= _BRIEF))
        spanned = np.count_nonzero(self.named & (kind[AFTER] == GAP))
        fragments = bool(resumed >= max(_FEWEST_RESUMED, _RESUMED * breaks.sum(), spanned))
        trust = Trust(np.maximum(objection, 0), span, shared, evidence, kind, _PRIOR_ERRORS, rejects, fragments)
        for _ in range(20):
            trust = self._with_errors(trust, expit(logit(trust.errors)[kind] + evidence))
        return trust

    def learn_again(self, trust: Trust, trackings: list[Ints]) -> Trust:
        """From `trackings`, which reflect the answers."""
        identity, broken = self._scene.identity, []
        assert identity is not None
        for tracking in trackings:
            neighbours = np.array([tracking, links.predecessors(tracking)])
            broken.append((neighbours != NONE) & self.named[neighbours] & (identity[neighbours] != identity))
        return self._with_errors(trust, np.mean(broken, axis=0))

    def add_to(self, factors: FactorTable, trust: Trust, power: float) -> None:
        """Add the bonuses to `factors`, which will be raised to `power`."""
        prior = np.where(self._checked, _CHECKED, np.maximum(-logit(trust.errors), 0)[trust.kind])
        heeded = np.minimum(trust.heeded, np.where(self._checked, _MOST_AGAINST_CHECKED, np.inf))
        bonus = np.maximum((trust.objection - heeded + prior) / trust.shared, prior / 2)
        if trust.fragments:
            bonus = np.where(np.isin(trust.kind, (BREAK, CROWDED_BREAK, EXIT)) & ~self._checked, 0, bonus)
        if self._too_many:  # the count decides how many breaks are joined, and motion which
            bonus = np.where(trust.kind >= BREAK, 0, bonus)
            bonus[AFTER, self.copies | self.copies[self.successor]] = 0
            factors["log_clutter"] += self.copies * _COPY_PENALTY
        bonus *= self._decided / power
        left_out, linked = self.left_out(trust.rejects), self.successor != NONE
        # An identity that ends beside rows that were left out may just have lost its label.
        bonus[AFTER, self.bridges(trust.rejects) | (~linked & left_out[self._scene.following[0][:, 0]])] = 0
        bonus[BEFORE, left_out[self._scene.preceding[0][:, 0]]] = 0
        factors["partner"], factors["log_partner"] = self.successor, bonus[AFTER] * linked
        factors["log_depart"] += bonus[AFTER] * ~linked
        factors["log_arrive"] += bonus[BEFORE]
        factors["log_clutter"] += (~self.named & ~left_out) * _REJECTED
        factors["log_clutter"] += self._scene.checked * np.where(self.named, -_CHECKED, _CHECKED)

    def suspect(self, trust: Trust) -> Bools:
        """(2, n) the decisions that look wrong by themselves, and that nobody has checked."""
        return (logit(trust.errors)[trust.kind] + trust.heeded > 0) & ~self._checked

    def pairs(self, trust: Trust) -> PairFactors:
        heads = np.flatnonzero(self.bridges(trust.rejects))
        return PairFactors(heads, self.successor[heads], np.full(len(heads), _SAME_ID))

    def _objections(self, alternatives: Alternatives) -> tuple[Floats, Floats, Floats]:
        log_odds, of, head, tail, joins = alternatives
        span = np.ones(len(log_odds))
        np.maximum.at(span, of, self._scene.tick[tail] - self._scene.tick[head])
        # Cutting a link goes against its decision; making one, against an end or a start.
        after = self.named[head] & (~joins | (self.successor[head] == NONE))
        before = joins & self._decided[BEFORE, tail]
        decision, of = np.r_[head[after], len(self._scene) + tail[before]], np.r_[of[after], of[before]]
        shared = np.bincount(of)[of]
        order = np.argsort(np.where(log_odds[of] > 0, log_odds[of] / shared, log_odds[of]), kind="stable")
        found = np.ones((3, 2 * len(self._scene))) * np.array([[-np.inf], [1], [2]])
        # Of several values for one decision, the last is kept.
        found[:, decision[order]] = np.array([log_odds[of], span[of], shared])[:, order]
        objection, span, shared = found.reshape(3, 2, -1)
        return objection, span, shared

    def _forks(self, alternatives: Alternatives) -> Bools:
        """(2, n) the ends that motion would join to either of two starts, and those starts."""
        log_odds, of, head, tail, joins = alternatives
        joining = joins & (np.bincount(of)[of] == 1) & (log_odds[of] > 0)
        joining &= self._scene.tick[tail] - self._scene.tick[head] <= _TWINS
        order = np.lexsort((tail[joining], head[joining]))
        head, tail = head[joining][order], tail[joining][order]
        twins = np.flatnonzero(np.diff(head) == 0)
        forks = np.zeros((2, len(self._scene)), bool)
        forks[AFTER, head[twins]] = forks[BEFORE, tail[twins]] = forks[BEFORE, tail[twins + 1]] = True
        return forks

    def _with_errors(self, trust: Trust, wrong: Floats) -> Trust:
        """`wrong` (2, n) is the chance that each decision is."""
        contested, kinds, prior = np.isfinite(trust.evidence), len(_PRIOR_ERRORS), _PRIOR_ERRORS.copy()
        # A file whose breaks in the clear are nearly all false is no better at the edges or in a crowd.
        prior[[CROWDED_BREAK, EXIT]] = np.maximum(prior[[CROWDED_BREAK, EXIT]], trust.errors[BREAK] ** 2)
        errors = np.bincount(trust.kind[contested], wrong[contested], kinds) + prior * _PRIOR_DECISIONS
        errors /= np.bincount(trust.kind[contested], minlength=kinds) + _PRIOR_DECISIONS
        if self._too_many or trust.fragments:
            errors[BREAK : None if self._too_many else FORK] = _FORCED
        return replace(trust, errors=errors)


def _copies(scene: Scene) -> Bools:
    """The detections of an identity that has lain on top of an earlier one for some time."""
    assert scene.identity is not None
    others = scene.identity[scene.beside[0]]
    covered = ((overlaps(scene) > _COPY) & (others > 0) & (others < scene.identity[:, None])).any(axis=1)
    order = np.argsort(scene.identity, kind="stable")
    return median_filter(np.asarray(covered)[order], _COPY_LASTS)[np.argsort(order)]
