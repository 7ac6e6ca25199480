"""Finding the place of an error by halving, once an answer has shown that there is one on a long stretch of track.

The sampler mends the error at the place that motion likes best, but it has just been shown to misjudge this track.
"""

from collections.abc import Iterator

import numpy as np

from unswap.answers.claims import Pair
from unswap.arrays import Ints
from unswap.questions.planner import Planner
from unswap.results import Question

_SHORTEST = 40  # ticks: within this, the place is left to motion
_MISPLACED = 0.03  # the detections that a halving is expected to mend, for each tick of the stretch


def halves(planner: Planner, paths: dict[Pair, Ints]) -> Iterator[tuple[float, Question]]:
    """`paths` has, for each pair that was surely one object and is not, detections along the track that joined it."""
    found = [_halve(planner, pair, path) for pair, path in paths.items()]
    tracks, begun = planner.consensus.tracks, set()
    for worth, question in sorted(filter(None, found), key=lambda entry: -entry[0]):
        if tracks[question.a] not in begun:
            begun.add(tracks[question.a])
            yield worth, question


def _halve(planner: Planner, pair: Pair, path: Ints) -> tuple[float, Question] | None:
    claims, tick = planner.claims, planner.scene.tick
    if pair not in claims.by_pair or claims.by_pair[pair].log_same >= 0:
        return None
    # The error lies after the last detection known to be the first object, and before the first known not to be.
    start, end = pair
    for detection in path.tolist():
        same = claims.implies(pair[0], detection)
        if same is False:
            end = detection
            break
        start = detection if same else start
    inside = path[(path > start) & (path < end)]
    ticks = int(tick[end] - tick[start])
    if ticks < _SHORTEST or not len(inside):
        return None
    merit = planner.merit(inside) - 2 * np.abs((tick[inside] - tick[start]) / ticks - 0.5)
    middle = int(inside[np.argmax(merit)])
    too_far = planner.max_gap is not None and np.ptp(planner.scene.frame[[start, middle]]) > planner.max_gap
    if too_far or claims.settles(start, middle):
        return None
    gain = _MISPLACED * ticks
    doubt = (0.5 - planner.p_same(start, middle)) / 4
    return gain / planner.cost(start, middle), planner.describe(start, middle, "narrowing", gain, doubt)
