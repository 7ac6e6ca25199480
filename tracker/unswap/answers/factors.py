"""Answers as factors of the target."""

from dataclasses import dataclass, field

import numpy as np

from unswap._core.features import Features
from unswap.answers import votes
from unswap.answers.claims import Claims, Pair, as_factors
from unswap.answers.false_positives import false_positives
from unswap.arrays import Bools, Ints
from unswap.target.pairs import PairFactors

# A fitted motion model is surer of itself than it should be, so a trusted answer counts for this many times its odds.
_INSISTENCE = 4.0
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
        doubtful: The claims that count for their odds beside firm ones.
    """

    pairs: PairFactors
    weight_of: dict[Pair, float]
    rejected: Bools
    firm: bool
    doubtful: PairFactors = field(default_factory=PairFactors)

    @property
    def taken_in(self) -> PairFactors:
        """`pairs`, as they weigh once the draws have followed them."""
        return self.pairs.weighted(self.pairs.log_same * (FIRMNESS if self.firm else 1))

    def doubtful_since(self, before: "AnswerFactors") -> PairFactors:
        """The change in the doubtful claims' factors."""
        change = dict(zip(_keys(self.doubtful), self.doubtful.log_same, strict=True))
        for pair, log_same in zip(_keys(before.doubtful), before.doubtful.log_same, strict=True):
            change[pair] = change.get(pair, 0) - log_same
        return as_factors({pair: log_same for pair, log_same in change.items() if log_same})

    @property
    def rejections(self) -> PairFactors:
        chosen = np.flatnonzero(self.rejected)
        return PairFactors(chosen, chosen, np.full(len(chosen), _FALSE_POSITIVE))


def literal(claims: Claims, count: int) -> AnswerFactors:
    """As in the paper: each answer counts for its odds, and says nothing of other detections."""
    pairs = claims.evidence()
    return AnswerFactors(pairs, dict(zip(claims.by_pair, pairs.log_same, strict=False)), np.zeros(count, bool), False)


def firm(claims: Claims, checked: PairFactors, features: Features, tracklet: Ints, track: Ints) -> AnswerFactors:
    """For the fitted model. Answers on the same `tracklet`s are votes, and "not an object" spreads along a `track`."""
    (decided, doubtful), vouching = votes.decided(claims, features.tick, tracklet), claims.vouching()
    decided, vouching = (pairs.weighted(pairs.log_same * _INSISTENCE) for pairs in (decided, vouching))
    known = decided + checked[np.array([pair not in claims.by_pair for pair in _keys(checked)], bool)]
    rejected = false_positives(features, track, claims) & ~claims.constraints.placed
    weight_of = dict(zip(_keys(known), known.log_same, strict=True))
    return AnswerFactors(known + vouching, weight_of, rejected, True, doubtful)


def _keys(pairs: PairFactors) -> list[Pair]:
    return list(zip(pairs.a.tolist(), pairs.b.tolist(), strict=True))
