"""Answers as factors of the target."""

from dataclasses import dataclass

import numpy as np

from unswap.answers import votes
from unswap.answers.claims import Claims, Pair
from unswap.answers.false_positives import false_positives
from unswap.arrays import Bools, Ints
from unswap.target.pairs import PairFactors

FIRMNESS = 10.0  # once taken in, answers that must show weigh this many times more, so that motion cannot undo them
_FALSE_POSITIVE = -10.0  # nats, for each detection: more than motion can gain by tracking it


@dataclass(frozen=True)
class AnswerFactors:
    """What one list of answers adds to the target.

    Attributes:
        pairs: A factor for each claim, in order, then for each checked pair, and then those that vouch.
        weight_of: The weight of each claim and checked pair.
        rejected: (n,) the detections that are taken not to be objects.
        firm: Whether the answers must show in the draws, or only count for their odds.
    """

    pairs: PairFactors
    weight_of: dict[Pair, float]
    rejected: Bools
    firm: bool

    @property
    def taken_in(self) -> PairFactors:
        """`pairs`, as they weigh once the draws have followed them."""
        return self.pairs.weighted(self.pairs.log_same * (FIRMNESS if self.firm else 1))

    @property
    def rejections(self) -> PairFactors:
        chosen = np.flatnonzero(self.rejected)
        return PairFactors(chosen, chosen, np.full(len(chosen), _FALSE_POSITIVE))


def literal(claims: Claims, count: int) -> AnswerFactors:
    """As in the paper: each answer counts for its odds, and says nothing of other detections."""
    pairs = claims.evidence()
    return AnswerFactors(pairs, dict(zip(claims.by_pair, pairs.log_same, strict=False)), np.zeros(count, bool), False)


def firm(claims: Claims, checked: PairFactors, tick: Ints, tracklet: Ints, track: Ints) -> AnswerFactors:
    """For the fitted model. Answers on the same `tracklet`s are votes, and "not an object" spreads along a `track`."""
    decided = votes.decided(claims, tick, tracklet)
    is_claim = np.arange(len(decided.a)) < len(claims.by_pair)
    known = decided[is_claim] + checked[np.array([pair not in claims.by_pair for pair in _keys(checked)], bool)]
    rejected = false_positives(tick, track, claims) & ~claims.constraints.placed
    return AnswerFactors(
        known + decided[~is_claim], dict(zip(_keys(known), known.log_same, strict=True)), rejected, True
    )


def _keys(pairs: PairFactors) -> list[Pair]:
    return list(zip(pairs.a.tolist(), pairs.b.tolist(), strict=True))
