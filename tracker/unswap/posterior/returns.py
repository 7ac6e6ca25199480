"""The chance that a track which ends is one that starts later, though no draw thinks so."""

from typing import NamedTuple

import numpy as np

from unswap._core.scene import Scene
from unswap.answers.claims import Claims, Pair
from unswap.arrays import Floats, Ints
from unswap.posterior.hazards import SURE, Hazards, plausibility
from unswap.sampler.warmup.rivals import far_links
from unswap.target.entrances import ABSENCE
from unswap.target.weights import Weights, log_track, new_belief

_MOST_PAIRS = 300
_CONTEXT = 25  # detections on each side of a join, by which it is weighed
_PRIOR_RATE, _PRIOR_TRIES = 0.1, 5.0  # the share of ends that go on, and the answers that this expectation counts as


class Returns(NamedTuple):
    """Each the last detection of one track, the first of another, their hazard, and the detections that it moves."""

    head: Ints
    tail: Ints
    hazard: Floats
    moved: Ints


def find(
    scene: Scene,
    tracks: Ints,
    hazards: Hazards,
    claims: Claims,
    forecast: dict[Pair, float],
    weights: Weights,
    returns: bool,
) -> Returns:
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
    heads, tails, fit = heads[kept], tails[kept], plausibility(_log_joins(weights, stretches))
    rivals = np.maximum(*(np.bincount(ends, fit)[ends] for ends in (heads, tails)))
    return Returns(heads, tails, _rate(claims, forecast, tracks, hazards) * fit / np.maximum(rivals, 1), moved[kept])


def _log_joins(weights: Weights, stretches: list[tuple[Ints, Ints]]) -> Floats:
    belief = new_belief(weights)

    def weigh(track: Ints) -> float:
        return log_track(weights, belief, track.astype(np.int32))

    return np.array([weigh(np.concatenate([head, tail])) - weigh(head) - weigh(tail) for head, tail in stretches])


def _rate(claims: Claims, forecast: dict[Pair, float], tracks: Ints, hazards: Hazards) -> float:
    """The share of ends that go on after all, by the answers about pairs that the draws kept apart."""
    apart = [(a, b) for a, b in claims.by_pair if a != b and forecast.get((a, b), 1) <= 1 - SURE]
    found = sum(claims.by_pair[pair].log_same > 0 for pair in apart)
    refused = sum(tracks[a] > 0 < tracks[b] and hazards.track_of(a)[-1] < hazards.track_of(b)[0] for a, b in apart)
    return float((found + _PRIOR_RATE * _PRIOR_TRIES) / (found + refused + _PRIOR_TRIES))
