"""Questions that look for confident errors: across a track's hazards, from an end to a start, and on faint tracks."""

from collections.abc import Iterator

import numpy as np
from scipy.ndimage import maximum_filter1d

from unswap.answers.false_positives import FAINT
from unswap.arrays import Floats, Ints
from unswap.posterior.hazards import Hazards
from unswap.posterior.returns import Returns
from unswap.questions.planner import Planner
from unswap.results import Question

_MOST_SPANNED = 0.4  # the total hazard under one check: with more, errors would hide each other
_SPANS = np.r_[0.5 * 2.0 ** np.arange(8), np.inf]  # seconds, of which the best for its cost is taken
_CONFIDENT = 0.8  # a pair that the draws doubt more is left to the planner
_MOST_TRACKS, _MOST_ENDS, _MOST_FAINT = 40, 24, 5
LEAST_GAIN = 0.002  # detections
_END_STRETCH = 25  # detections on each side of a check, from which the clearest is shown


def along_tracks(planner: Planner, hazards: Hazards) -> Iterator[tuple[float, Question]]:
    """One question a track, best first, with its worth."""
    order, starts = hazards.order, hazards.starts
    stakes = np.add.reduceat(hazards.stake, starts) if len(order) else np.zeros(0)
    tracks = [at for at in np.argsort(-stakes, kind="stable")[:_MOST_TRACKS] if stakes[at] > LEAST_GAIN]
    spans = [_span(planner, hazards, starts[at], starts[at] + hazards.sizes[at]) for at in tracks]
    checked = np.zeros(len(order), bool)
    for worth, gain, start, low, high, end in sorted(spans, reverse=True):
        span = slice(low, high + 1)
        if hazards.stake[span] @ checked[hazards.rival[span]] > hazards.stake[span].sum() / 2:
            continue  # the same swaps, seen from the other track
        earlier, later = order[max(low - _END_STRETCH, start) : low + 1], order[high + 1 : end][:_END_STRETCH]
        pair = planner.clearest_pair(earlier, later) if gain > LEAST_GAIN else None
        if pair and planner.p_same(*pair) >= _CONFIDENT:
            checked[span] = True
            yield worth, planner.describe(*pair, "check", gain, float(np.expm1(-hazards.hazard[span].sum())))


def across_ends(planner: Planner, hazards: Hazards, returns: Returns) -> Iterator[tuple[float, Question]]:
    """One question for each end and start, best first, with its worth."""
    tracks, gain = planner.consensus.tracks, returns.hazard * returns.moved
    worth = gain / planner.effort.cost(returns.head, returns.tail)
    asked = {(tracks[a], tracks[b]) for a, b in planner.claims.unsure}
    used: set[int] = set()
    found = []
    for at in np.argsort(-worth, kind="stable")[:_MOST_ENDS]:
        head, tail = int(returns.head[at]), int(returns.tail[at])
        if gain[at] <= LEAST_GAIN or {head, tail} & used or (tracks[head], tracks[tail]) in asked:
            continue
        if pair := planner.clearest_pair(hazards.track_of(head)[-_END_STRETCH:], hazards.track_of(tail)[:_END_STRETCH]):
            used |= {head, tail}
            found.append((gain[at] / planner.cost(*pair), pair, at))
    for worth, pair, at in sorted(found, reverse=True):
        yield float(worth), planner.describe(*pair, "check", float(gain[at]), float(returns.hazard[at]))


def of_faint_tracks(planner: Planner, track: Ints, strength: Floats) -> Iterator[tuple[float, Question]]:
    """One question on each faint `track` that is reported and unasked, to which "not an object" would remove it."""
    shown = np.where((planner.consensus.tracks > 0) & ~planner.claims.constraints.placed, track, 0)
    size = np.bincount(shown, minlength=track.max() + 1)
    doubt = 1 - np.bincount(track, strength) / np.maximum(np.bincount(track), 1)
    # A false detection costs half of what one on the wrong track does, which is also missing from the right one.
    gain = size * doubt * (doubt > 1 - FAINT) / 2
    gain[np.r_[0, track[[d for pair in planner.claims.by_pair for d in pair]], track[planner.scene.checked]]] = 0
    found = []
    for number in np.argsort(-gain, kind="stable")[:_MOST_FAINT]:
        if gain[number] > 1:
            members = np.flatnonzero(shown == number)
            better = members[strength[members] >= np.median(strength[members])]
            if pair := planner.clearest_pair(*np.array_split(better, 2)):
                found.append((gain[number] / planner.cost(*pair), pair, number))
    for worth, pair, number in sorted(found, reverse=True):
        yield float(worth), planner.describe(*pair, "check", float(gain[number]), -float(doubt[number]))


def _span(planner: Planner, hazards: Hazards, start: int, end: int) -> tuple[float, float, int, int, int, int]:
    """The links `low` to `high` of a track that are most worth checking together, after their worth and gain."""
    links = start + np.flatnonzero(hazards.stake[start:end] > 0.02 * hazards.stake[start:end].max())
    stake, hazard = (np.r_[0, np.cumsum(values[links])] for values in (hazards.stake, hazards.hazard))
    first, time = hazards.order[links], planner.effort.time[hazards.order[links]]
    reach = np.searchsorted(hazard, hazard[:-1] + _MOST_SPANNED, side="right") - 1
    if planner.max_gap is not None:
        frame = planner.scene.frame[first]
        reach = np.minimum(reach, np.searchsorted(frame, frame + planner.max_gap * 0.8, side="right"))
    # Across two errors that undo each other the answer would be "same", so a check goes only half way between answers.
    half = np.where(hazards.spanned[links], (hazards.high - hazards.low)[links] // 2, end)
    reach = np.minimum(reach, np.searchsorted(links, np.minimum(links + half, hazards.high[links])))
    reach = np.minimum(reach, np.searchsorted(time, time + _SPANS[:, None], side="right"))
    reach = np.maximum(reach, np.arange(len(links)) + 1)
    gain = (stake[reach] - stake[:-1]) / (1 + 2 * (hazard[reach] - hazard[:-1]))
    legible, side = planner.legibility[hazards.order[start:end]], (_END_STRETCH - 1) // 2
    before, after = (maximum_filter1d(legible, _END_STRETCH, mode="nearest", origin=shift) for shift in (side, -side))
    last = links[reach - 1] + 1
    worth = gain * before[links - start] * after[last - start] / planner.effort.cost(first, hazards.order[last])
    best = np.unravel_index(np.argmax(worth), worth.shape)
    return float(worth[best]), float(gain[best]), start, links[best[1]], links[reach[best] - 1], end
