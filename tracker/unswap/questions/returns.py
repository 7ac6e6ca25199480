"""Questions that check whether a track that ends is one that starts later, though no draw thinks so."""

from collections.abc import Iterator

import numpy as np

from unswap.arrays import Floats, Ints
from unswap.questions.checks import END_STRETCH, LEAST_WORTH
from unswap.questions.hazards import Hazards, hazard_at
from unswap.questions.planner import Planner
from unswap.results import Question
from unswap.sampler.warmup.rivals import far_links
from unswap.target.entrances import ABSENCE
from unswap.target.weights import Weights, log_track, new_belief

_MOST_PAIRS = 300
_PRIOR_HITS, _PRIOR_TRIES = 1.0, 6.0


def checks(planner: Planner, hazards: Hazards, weights: Weights, returns: bool) -> Iterator[tuple[float, Question]]:
    """One question for each end and start, best first, with its worth. Without `returns`, only across brief gaps."""
    tracks, frame = planner.consensus.tracks, planner.scene.frame
    members = dict(
        zip(tracks[hazards.order[hazards.starts]], np.split(hazards.order, hazards.starts[1:]), strict=False)
    )
    ends, starts = (np.sort(hazards.order[hazards.starts + offset]) for offset in (hazards.sizes - 1, 0))
    if len(ends) < 2:
        return
    heads, tails = far_links(planner.scene, ends, starts)
    asked = {(tracks[a], tracks[b]) for a, b in planner.claims.asked}
    usable = np.array([pair not in asked for pair in zip(tracks[heads], tracks[tails], strict=True)], bool)
    usable &= ~planner.claims.constraints.last[heads]
    if not returns:
        usable &= planner.scene.tick[tails] - planner.scene.tick[heads] <= ABSENCE
    if planner.max_gap is not None:
        usable &= frame[tails] - frame[heads] <= planner.max_gap
    heads, tails, sizes = heads[usable], tails[usable], np.bincount(tracks)
    moved = np.minimum(sizes[tracks[heads]], sizes[tracks[tails]])
    kept = np.argsort(-moved / (planner.scene.tick[tails] - planner.scene.tick[heads] + 50), kind="stable")[
        :_MOST_PAIRS
    ]
    stretches = [(members[tracks[heads[at]]][-END_STRETCH:], members[tracks[tails[at]]][:END_STRETCH]) for at in kept]
    hazard = hazard_at(_log_joins(weights, stretches)) * _readiness(planner, hazards)
    worth = hazard * moved[kept]
    used: set[int] = set()
    for at in np.argsort(-worth, kind="stable"):
        ends_here = {heads[kept[at]], tails[kept[at]]}
        if worth[at] > LEAST_WORTH and not ends_here & used and (pair := planner.clearest_pair(*stretches[at])):
            used |= ends_here
            yield float(worth[at]), planner.describe(*pair, float(worth[at]), float(hazard[at]))


def _log_joins(weights: Weights, stretches: list[tuple[Ints, Ints]]) -> Floats:
    belief = new_belief(weights)

    def weigh(track: Ints) -> float:
        return log_track(weights, belief, track.astype(np.int32))

    return np.array([weigh(np.concatenate([head, tail])) - weigh(head) - weigh(tail) for head, tail in stretches])


def _readiness(planner: Planner, hazards: Hazards) -> float:
    """How the answers so far bear out returns, relative to what is expected before any."""
    tracks, tick = planner.consensus.tracks, planner.scene.tick
    returns = ((np.diff(tick[hazards.order]) > ABSENCE) & (np.diff(tracks[hazards.order]) == 0)).sum()
    first, last = np.zeros((2, tracks.max() + 1), np.int64)
    number = tracks[hazards.order[hazards.starts]]
    first[number], last[number] = (tick[hazards.order[hazards.starts + offset]] for offset in (0, hazards.sizes - 1))
    refusals = sum(last[tracks[a]] < first[tracks[b]] for a, b in planner.claims.by_pair if tracks[a] and tracks[b])
    return float((returns + _PRIOR_HITS) / (returns + refusals + _PRIOR_TRIES) * _PRIOR_TRIES / _PRIOR_HITS / 3)
