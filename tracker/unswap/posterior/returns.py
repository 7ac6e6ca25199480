"""The chance that a track which ends is one that starts later, though no draw thinks so."""

from typing import NamedTuple

import numpy as np

from unswap._core.scene import Scene
from unswap.answers.claims import Claims
from unswap.arrays import Floats, Ints
from unswap.posterior.hazards import Hazards, hazard_at
from unswap.sampler.warmup.rivals import far_links
from unswap.target.entrances import ABSENCE
from unswap.target.weights import Weights, log_track, new_belief

_MOST_PAIRS = 300
_CONTEXT = 25  # detections on each side of a join, by which it is weighed
_PRIOR_HITS, _PRIOR_TRIES = 1.0, 6.0


class Returns(NamedTuple):
    """Each the last detection of one track, the first of another, their hazard, and the detections that it moves."""

    head: Ints
    tail: Ints
    hazard: Floats
    moved: Ints


def find(scene: Scene, tracks: Ints, hazards: Hazards, claims: Claims, weights: Weights, returns: bool) -> Returns:
    """Without `returns`, only across brief gaps."""
    ends, starts = (np.sort(hazards.order[hazards.starts + offset]) for offset in (hazards.sizes - 1, 0))
    heads, tails = far_links(scene, ends, starts) if len(ends) > 1 else (ends[:0], ends[:0])
    asked = {(tracks[a], tracks[b]) for a, b in claims.by_pair}
    usable = np.array([pair not in asked for pair in zip(tracks[heads], tracks[tails], strict=True)], bool)
    usable &= ~claims.constraints.last[heads] & ~(scene.checked[heads] & scene.checked[tails])
    if not returns:
        usable &= scene.tick[tails] - scene.tick[heads] <= ABSENCE
    heads, tails, sizes = heads[usable], tails[usable], np.bincount(tracks)
    moved = np.minimum(sizes[tracks[heads]], sizes[tracks[tails]])
    kept = np.argsort(-moved / (scene.tick[tails] - scene.tick[heads] + 50), kind="stable")[:_MOST_PAIRS]
    stretches = [(hazards.track_of(heads[at])[-_CONTEXT:], hazards.track_of(tails[at])[:_CONTEXT]) for at in kept]
    hazard = hazard_at(_log_joins(weights, stretches)) * _readiness(scene.tick, tracks, hazards, claims)
    return Returns(heads[kept], tails[kept], hazard, moved[kept])


def _log_joins(weights: Weights, stretches: list[tuple[Ints, Ints]]) -> Floats:
    belief = new_belief(weights)

    def weigh(track: Ints) -> float:
        return log_track(weights, belief, track.astype(np.int32))

    return np.array([weigh(np.concatenate([head, tail])) - weigh(head) - weigh(tail) for head, tail in stretches])


def _readiness(tick: Ints, tracks: Ints, hazards: Hazards, claims: Claims) -> float:
    """How the answers so far bear out returns, relative to what is expected before any."""
    returns = ((np.diff(tick[hazards.order]) > ABSENCE) & (np.diff(tracks[hazards.order]) == 0)).sum()
    first, last = np.zeros((2, tracks.max() + 1), np.int64)
    number = tracks[hazards.order[hazards.starts]]
    first[number], last[number] = (tick[hazards.order[hazards.starts + offset]] for offset in (0, hazards.sizes - 1))
    refusals = sum(last[tracks[a]] < first[tracks[b]] for a, b in claims.by_pair if tracks[a] and tracks[b])
    return float((returns + _PRIOR_HITS) / (returns + refusals + _PRIOR_TRIES) * _PRIOR_TRIES / _PRIOR_HITS / 3)
