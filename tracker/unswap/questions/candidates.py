"""Pairs of segments worth scoring, found by walking along the draws' tracks rather than by trying all pairs."""

import numpy as np

from unswap._core import links
from unswap._core.links import NONE
from unswap.arrays import Ints
from unswap.posterior.segments import Segments
from unswap.questions.effort import Effort
from unswap.sampler.following import following

_WALKED_DRAWS = 24
_MOST_ANCHORS, _MOST_PAIRS = 1500, 6000
_DOUBLINGS = 7


def candidate_pairs(
    segments: Segments, frame: Ints, stake: Ints, max_gap: int | None, effort: Effort
) -> tuple[Ints, Ints]:
    """Earlier and later anchors that share a track in some draws but not all. `stake` ranks segments, to keep few."""
    anchors = np.flatnonzero(segments.is_anchor)
    anchors = np.sort(anchors[np.argsort(-stake[anchors], kind="stable")[:_MOST_ANCHORS]])
    found = [(anchors[:0], anchors[:0])]
    # Walking again over only the larger anchors reaches past the small ones.
    for size in np.unique(np.quantile(segments.size[anchors], [0, 0.6, 0.85])) if len(anchors) else []:
        found += _walk(segments, anchors[segments.size[anchors] >= size])
    first, second = links.distinct(found)
    if max_gap is not None:
        near = frame[segments.first[second]] - frame[segments.last[first]] <= max_gap
        first, second = first[near], second[near]
    p_same = segments.together(first, second).mean(axis=1)
    promise = p_same * (1 - p_same) * np.sqrt(np.minimum(segments.size[first], segments.size[second]))
    promise /= effort.cost(segments.last[first], segments.first[second])
    kept = np.argsort(-promise, kind="stable")[: min(_MOST_PAIRS, np.count_nonzero(promise))]
    return first[kept], second[kept]


def _walk(segments: Segments, anchors: Ints) -> list[tuple[Ints, Ints]]:
    """Each anchor with those 1, 2, 4, ... anchors on, in a spread of draws; and with the next one in all draws."""
    ahead = following(segments.labels[anchors])
    found = []
    for _ in range(_DOUBLINGS):
        rows, draws = np.nonzero(
            (ahead != NONE) & (ahead != np.roll(ahead, 1, axis=1)) | (np.arange(ahead.shape[1]) == 0)
        )
        valid = ahead[rows, draws] != NONE
        found.append((anchors[rows[valid]], anchors[ahead[rows, draws][valid]]))
        ahead = ahead[:, :: max(ahead.shape[1] // _WALKED_DRAWS, 1)]
        ahead = np.where(ahead != NONE, np.take_along_axis(ahead, ahead, axis=0), NONE)
    return found
