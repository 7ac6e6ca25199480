"""The chance that a track which ends is one that starts later, though no draw thinks so."""

from typing import NamedTuple

import numpy as np

from unswap._core.far_links import far_links
from unswap._core.scene import Scene
from unswap.answers.claims import Claims, Pair
from unswap.arrays import Floats, Ints
from unswap.posterior.hazards import Hazards, plausibility
from unswap.target.entrances import ABSENCE
from unswap.target.weights import Weights, log_track, new_belief

_MOST_PAIRS = 300
_CONTEXT = 25  # detections on each side of a join, by which it is weighed
_PRIOR_RATE, _PRIOR_ENDS = 0.1, 3.0  # the share of ends that go on, and the ends that this expectation counts as
_TRIED = 0.4  # the share of an end's chances that one question tries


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
    return Returns(
        heads, tails, _rate(claims, forecast, scene.tick, tracks, hazards) * fit / np.maximum(rivals, 1), moved[kept]
    )


def _log_joins(weights: Weights, stretches: list[tuple[Ints, Ints]]) -> Floats:
    belief = new_belief(weights)

    def weigh(track: Ints) -> float:
        return log_track(weights, belief, track.astype(np.int32))

    return np.array([weigh(np.concatenate([head, tail])) - weigh(head) - weigh(tail) for head, tail in stretches])


def _rate(claims: Claims, forecast: dict[Pair, float], tick: Ints, tracks: Ints, hazards: Hazards) -> float:
    """The share of ends that go on after all, by how often the draws wrongly kept a pair apart across an absence."""
    beyond, tries = 0.0, 0
    for (a, b), claim in claims.by_pair.items():
        if a != b and forecast.get((a, b), 1) < 0.5 and tracks[a] and tracks[b]:
            first, second = hazards.track_of(a), hazards.track_of(b)
            gaps = np.diff(tick[first[(first >= a) & (first <= b)]])
            if first[-1] < second[0] or (tracks[a] == tracks[b] and gaps.max() > ABSENCE):
                beyond, tries = beyond + (claim.log_same > 0) - forecast[a, b], tries + 1
    return min((max(beyond, 0) + _PRIOR_RATE * _PRIOR_ENDS) / (_TRIED * tries + _PRIOR_ENDS), 1.0)
