"""Answers about nearly the same two detections are votes on one question, and the majority decides it."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from unswap.answers.claims import TRUSTED, Claims, Pair
from unswap.arrays import Ints
from unswap.target.pairs import PairFactors

NEARBY = 8  # ticks


@dataclass
class Poll:
    """The pairs that stand for one question, first asked first, and their net log odds for "same"."""

    pairs: list[Pair]
    log_same: float


def polls(claims: Claims, tick: Ints, tracklet: Ints) -> list[Poll]:
    """Detections are nearly the same when they are close in time on one `tracklet`."""
    by_tracklets: dict[Pair, list[Poll]] = defaultdict(list)
    for (a, b), claim in claims.by_pair.items():
        if a != b:
            others = by_tracklets[tracklet[a], tracklet[b]]
            near = (poll for poll in others if np.abs(tick[[a, b]] - tick[list(poll.pairs[0])]).max() <= NEARBY)
            poll = next(near, None)
            if poll is None:
                others.append(poll := Poll([], 0.0))
            poll.pairs.append((a, b))
            poll.log_same += claim.log_same
    return [poll for group in by_tracklets.values() for poll in group]


def decided(claims: Claims, tick: Ints, tracklet: Ints) -> tuple[PairFactors, PairFactors]:
    """A factor for each claim that must hold, with no weight for the others; and the doubtful ones, as they are.

    A claim must hold if it is with the majority of a poll that is trusted as a whole.
    """
    evidence, row_of = claims.evidence(), {pair: row for row, pair in enumerate(claims.by_pair)}
    verdict = evidence.log_same.copy()
    for poll in polls(claims, tick, tracklet):
        verdict[[row_of[pair] for pair in poll.pairs]] = poll.log_same
    trusted = np.abs(verdict) > TRUSTED
    firm = evidence.log_same * (trusted & (evidence.log_same * verdict > 0))
    return evidence.weighted(firm), evidence[~trusted & (np.abs(verdict) > 1e-6)]
