"""Answers about nearly the same two detections are votes on one question, and the majority decides it."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from unswap.arrays import Ints
from unswap.ledger import Ledger, Pair
from unswap.sampler.evidence import Evidence

NEARBY = 8  # frames


@dataclass
class Poll:
    """The pairs that stand for one question, first asked first, and their net log odds for "same"."""

    pairs: list[Pair]
    log_same: float


def polls(ledger: Ledger, frame: Ints, strand: Ints) -> list[Poll]:
    """Detections are nearly the same when they are close in time on one `strand`, a run with no doubt in it."""
    by_strands: dict[Pair, list[Poll]] = defaultdict(list)
    for (a, b), claim in ledger.claims.items():
        if a != b:
            others = by_strands[strand[a], strand[b]]
            near = (poll for poll in others if np.abs(frame[[a, b]] - frame[list(poll.pairs[0])]).max() <= NEARBY)
            poll = next(near, None)
            if poll is None:
                others.append(poll := Poll([], 0.0))
            poll.pairs.append((a, b))
            poll.log_same += claim.log_same
    return [poll for group in by_strands.values() for poll in group]


def decided(ledger: Ledger, frame: Ints, strand: Ints) -> Evidence:
    """The ledger's evidence, with no weight for a claim that is tied or outvoted."""
    evidence, row_of = ledger.evidence(), {pair: row for row, pair in enumerate(ledger.claims)}
    weights = evidence.log_same.copy()
    for poll in polls(ledger, frame, strand):
        rows = [row_of[pair] for pair in poll.pairs]
        weights[rows] *= weights[rows] * poll.log_same > 1e-6
    return evidence.weighted(weights)
