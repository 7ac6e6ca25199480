"""Questions that span the hazards on a track, where answers have not covered them yet."""

from collections.abc import Iterator

import numpy as np

from unswap.questions.hazards import Hazards
from unswap.questions.planner import Planner
from unswap.results import Question

_MOST_SPANNED = 0.4  # the total hazard under one check: with more, errors would hide each other
_CONFIDENT = 0.8  # a pair that the draws doubt more is left to the planner
_MOST_TRACKS = 40
LEAST_WORTH = 0.002  # detections
END_STRETCH = 25  # detections on each side of a check, from which the clearest is shown


def along_tracks(planner: Planner, hazards: Hazards) -> Iterator[tuple[float, Question]]:
    """One question a track, best first, with its worth."""
    order, starts = hazards.order, hazards.starts
    stakes = np.add.reduceat(hazards.stake, starts) if len(order) else np.zeros(0)
    tracks = [at for at in np.argsort(-stakes, kind="stable")[:_MOST_TRACKS] if stakes[at] > LEAST_WORTH]
    spans = [_span(planner, hazards, starts[at], starts[at] + hazards.sizes[at]) for at in tracks]
    checked = np.zeros(len(order), bool)
    for worth, start, low, high, end in sorted(spans, reverse=True):
        span = slice(low, high + 1)
        if hazards.stake[span] @ checked[hazards.rival[span]] > hazards.stake[span].sum() / 2:
            continue  # the same swaps, seen from the other track
        earlier, later = order[max(low - END_STRETCH, start) : low + 1], order[high + 1 : end][:END_STRETCH]
        pair = planner.clearest_pair(earlier, later) if worth > LEAST_WORTH else None
        if pair and planner.p_same(*pair) >= _CONFIDENT:
            checked[span] = True
            yield worth, planner.describe(*pair, worth, float(np.expm1(-hazards.hazard[span].sum())))


def _span(planner: Planner, hazards: Hazards, start: int, end: int) -> tuple[float, int, int, int, int]:
    """The links `low` to `high` of a track that are most worth checking together, and their worth."""
    links = start + np.flatnonzero(hazards.stake[start:end] > 0.02 * hazards.stake[start:end].max())
    stake, hazard = (np.r_[0, np.cumsum(values[links])] for values in (hazards.stake, hazards.hazard))
    reach = np.searchsorted(hazard, hazard[:-1] + _MOST_SPANNED, side="right") - 1
    if planner.max_gap is not None:
        frame = planner.scene.frame[hazards.order[links]]
        reach = np.minimum(reach, np.searchsorted(frame, frame + planner.max_gap * 0.8, side="right"))
    reach = np.maximum(reach, np.arange(len(links)) + 1)
    worth = (stake[reach] - stake[:-1]) / (1 + 2 * (hazard[reach] - hazard[:-1]))
    best = int(np.argmax(worth))
    return float(worth[best]), start, links[best], links[reach[best] - 1], end
