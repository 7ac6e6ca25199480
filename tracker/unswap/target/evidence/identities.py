"""The file's own identities, as a witness that is sometimes wrong.

The file makes a *decision* after each detection that has an identity (a link, or an end), and before each that starts
one. A tracking gains a bonus for each decision that it shares. The tracker that wrote the file saw pixels, and when it
errs it follows plausible motion, so motion that disagrees with it shows less than it seems to: most of motion's
objection is cancelled, and what is left is weighed against the odds of an error at that kind of place.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit, logit

from unswap._core import links
from unswap._core.differences import Alternatives
from unswap._core.features import Features
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Bools, Floats, Ints
from unswap.target.pairs import PairFactors
from unswap.target.weights import FactorTable

AFTER, BEFORE = 0, 1  # the two decisions at a detection
# Kinds of decision: three of link, and three of end or start.
CLEAR, CROSSING, GAP, BREAK, CROWDED_BREAK, EXIT = range(6)
# The share of contested decisions that are expected to be wrong, and how many decisions that expectation counts as.
_PRIOR_ERRORS = np.array([0.02, 0.02, 0.04, 0.2, 0.03, 0.01])
_PRIOR_DECISIONS = np.array([100, 200, 100, 4, 100, 200])
_DISCOUNT = 4.0  # motion's objection is divided by this across one tick, and by this much more for each fourfold gap
_CHECKED = 10.0  # nats for a decision that a person has checked, beyond all that motion objects
_REJECTED = 6.0  # nats for leaving out a row that the file rejected: more than a detection gains by being tracked
_SAME_ID = 4.0  # nats for one track on both sides of rows that have no identity
_FORCED = 0.5  # the share of breaks that are taken to be wrong when there are more identities than objects
_CROWDED = 0.15  # overlap


@dataclass(frozen=True)
class Trust:
    """What has been learnt about the file.

    Attributes:
        objection: (2, n) the log odds of the best alternative to each decision; -inf if there is none.
        discount: (2, n) by which that is divided.
        shared: (2, n) how many decisions that alternative goes against.
        errors: (kinds,) the share of contested decisions that are wrong.
        rejects: Whether rows without an identity were judged false, rather than just left out.
    """

    objection: Floats
    discount: Floats
    shared: Floats
    errors: Floats
    rejects: bool


class Witness:
    """The decisions of one file. `too_many` says that it has more identities than there are objects."""

    CONTESTED = -3.0  # nats: an alternative at longer odds than this offers the file no chance to err

    def __init__(self, scene: Scene, features: Features, too_many: bool) -> None:
        assert scene.identity is not None
        self._scene, self._too_many, self.named = scene, too_many, scene.identity > 0
        self.successor = scene.given_links
        self._predecessor = links.predecessors(self.successor)
        self._decided = np.array([self.named, self.named & (self._predecessor == NONE)])
        crowded = features.crowding > _CROWDED
        ending = np.where(features.at_edge, EXIT, np.where(crowded, CROWDED_BREAK, BREAK))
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

    def learn(self, alternatives: Alternatives, rejects: bool) -> Trust:
        """From how the file agrees with motion, by expectation-maximisation."""
        trust = Trust(*self._objections(alternatives), _PRIOR_ERRORS, rejects)
        contested = trust.objection > self.CONTESTED
        evidence = np.minimum(trust.objection, trust.objection / trust.discount)[contested]
        for _ in range(20):
            trust = self._with_errors(trust, expit(logit(trust.errors)[self._kind[contested]] + evidence))
        return trust

    def learn_again(self, trust: Trust, trackings: list[Ints]) -> Trust:
        """From `trackings`, which reflect the answers."""
        broken = [[tracking != self.successor, links.predecessors(tracking) != NONE] for tracking in trackings]
        return self._with_errors(trust, np.mean(broken, axis=0)[trust.objection > self.CONTESTED])

    def add_to(self, factors: FactorTable, trust: Trust, power: float) -> None:
        """Add the bonuses to `factors`, which will be raised to `power`."""
        objection, prior = np.maximum(trust.objection, 0), np.maximum(-logit(trust.errors), 0)[self._kind]
        bonus = np.maximum((objection - objection / trust.discount + prior) / trust.shared, prior / 2)
        if self._too_many:  # the count decides how many breaks are joined, and motion which
            bonus = np.where(self._kind >= BREAK, prior / 2, bonus)
        bonus = np.where(self._checked, objection + _CHECKED, bonus) * self._decided / power
        left_out, linked = self.left_out(trust.rejects), self.successor != NONE
        # An identity that ends beside rows that were left out may just have lost its label.
        bonus[AFTER, self.bridges(trust.rejects) | (~linked & left_out[self._scene.following[0][:, 0]])] = 0
        bonus[BEFORE, left_out[self._scene.preceding[0][:, 0]]] = 0
        factors["partner"], factors["log_partner"] = self.successor, bonus[AFTER] * linked
        factors["log_depart"] += bonus[AFTER] * ~linked
        factors["log_arrive"] += bonus[BEFORE]
        factors["log_clutter"] += (~self.named & ~left_out) * _REJECTED / power
        factors["log_clutter"] += self._scene.checked * np.where(self.named, -_CHECKED, _CHECKED) / power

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
        found = np.ones((3, 2 * len(self._scene))) * np.array([[-np.inf], [_DISCOUNT], [2]])
        # Of several values for one decision, the last is kept.
        found[:, decision[order]] = np.array([log_odds[of], _DISCOUNT * (1 + np.log2(span[of]) / 2), shared])[:, order]
        objection, discount, shared = found.reshape(3, 2, -1)
        return objection, discount, shared

    def _with_errors(self, trust: Trust, wrong: Floats) -> Trust:
        """`wrong` is the chance that each contested decision is."""
        kind, kinds = self._kind[trust.objection > self.CONTESTED], len(_PRIOR_ERRORS)
        errors = np.bincount(kind, wrong, kinds) + _PRIOR_ERRORS * _PRIOR_DECISIONS
        errors /= np.bincount(kind, minlength=kinds) + _PRIOR_DECISIONS
        if self._too_many:
            errors[BREAK:] = _FORCED
        return replace(trust, errors=errors)
