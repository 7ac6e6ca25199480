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
        pairs: A factor for each claim, in order, and then those that vouch for detections.
        weight_of: The weight of each claim.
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


def literal(claims: Claims, frame: Ints) -> AnswerFactors:
    """As in the paper: each answer counts for its odds, and says nothing of other detections."""
    return _with_weights(claims, claims.evidence(), np.zeros(len(frame), bool), firm=False)


def firm(claims: Claims, frame: Ints, tracklet: Ints, track: Ints) -> AnswerFactors:
    """For the fitted model. Answers on the same `tracklet`s are votes, and "not an object" spreads along a `track`."""
    return _with_weights(claims, votes.decided(claims, frame, tracklet), false_positives(frame, track, claims), True)


def _with_weights(claims: Claims, pairs: PairFactors, rejected: Bools, firm: bool) -> AnswerFactors:
    return AnswerFactors(pairs, dict(zip(claims.by_pair, pairs.log_same, strict=False)), rejected, firm)
