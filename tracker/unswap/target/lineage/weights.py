"""The weight of a lineage: a factor for each detection, and one for each cycle that is too short."""

from typing import NamedTuple

import numpy as np

from unswap._core.compiling import lean_inlined
from unswap._core.links import NONE
from unswap.arrays import Floats, Ints
from unswap.target.lineage.laws import log_density

ORIGIN, FIRST, SECOND = range(3)  # the columns of a forest: what a detection follows, and what follows it
# What is predicted of a detection's future. Each of the first six is a residual, with a law of its own.
STEP, GROWTH, CENTRE, SEPARATION, TOTAL, IMBALANCE, TO_DIVIDE, TO_END = range(8)
LAWS, PREDICTED = 6, 8
NEW, NEWBORN, GREW, SPEED = range(4)  # what it is predicted from, of all that depends on the lineage
PAST = 4


class Weights(NamedTuple):
    """The target, in arrays for the kernels. Lengths are in usual steps.

    Attributes:
        frame: (n,) counted without the empty ones, so that a pause in the recording is not a gap in every track.
        place, flow: (n, 2 or 3) where it is, and how far the tissue there moves in a unit of time.
        beside: (n, k) its nearest neighbours in the frame.
        size: (n,) the log of its area; NaN where unknown. `log_size` is that value's density among all detections.
        expected: (n, PREDICTED) predictions, to which `slopes` (PREDICTED, PAST) add the effect of its past. They are
            log scales for STEP and CENTRE, log odds against going on for the fates, and otherwise means.
        spreads: (LAWS,) the scale of each residual that has a mean.
        persistence: The share of a step that is repeated: usually, and after a birth.
        stretch: The factors on the axes under which daughters part in any direction alike.
        log_gap: By frames from one detection to the next. `unseen` (n,) is the chance of a gap that outlasts the video.
        log_class: For a link that keeps its class, and one that changes it.
        log_arrive, log_alone: (n,) for having no origin; and for having no link at all, as clutter or a brief visit.
        log_cycle: By the ticks from a birth to the next division. Longer cycles weigh 1.
        given, log_given: (n,) an origin that a file or an edit names, and the weight for having it.
        log_fate: (n, 3) the same for ending, going on and dividing.
        power: To which all but the last two are raised.
    """

    frame: Ints
    tick: Ints
    time: Floats
    place: Floats
    flow: Floats
    beside: Ints
    size: Floats
    log_size: Floats
    category: Ints
    expected: Floats
    slopes: Floats
    spreads: Floats
    laws: Floats
    persistence: Floats
    stretch: Floats
    log_gap: Floats
    unseen: Floats
    log_class: Floats
    log_arrive: Floats
    log_alone: Floats
    log_cycle: Floats
    given: Ints
    log_given: Floats
    log_fate: Floats
    power: float


Past = tuple[float, float, float, float]


@lean_inlined
def log_weight(w: Weights, forest: Ints, d: int) -> float:
    """Of detection `d`'s fate and of the detections that follow it, given the step that led to it."""
    origin, a, b = forest[d, ORIGIN], forest[d, FIRST], forest[d, SECOND]
    told = w.log_fate[d, int(a != NONE) + int(b != NONE)] + (w.log_given[d] if origin == w.given[d] else 0.0)
    if origin == NONE and a == NONE:
        return told + w.power * w.log_alone[d]
    past, total = (1.0, 0.0, 0.0, 0.0), w.log_arrive[d]
    if origin != NONE:
        speed, grew = 0.0, w.size[d] - w.size[origin]
        for axis in range(w.place.shape[1]):
            speed += _velocity(w, origin, d, axis) ** 2
        born = forest[origin, SECOND] != NONE
        grew = 0.0 if born or np.isnan(grew) else min(max(grew, -1.0), 1.0)
        past, total = (0.0, 1.0, 0.0, 0.0) if born else (0.0, 0.0, grew, np.log1p(speed)), 0.0
    to_divide, to_end = _predicted(w, d, TO_DIVIDE, past), _predicted(w, d, TO_END, past)
    all_fates = 1 + np.exp(to_divide) + np.exp(to_end)
    if a == NONE:
        ends = np.exp(to_end) / all_fates
        return told + w.power * np.log(ends + (1 - ends) * w.unseen[d])
    total += _log_seen(w, d, a) - np.log(all_fates)
    if b == NONE:
        return told + w.power * (total + _log_link(w, origin, d, a, past))
    return told + w.power * (total + to_divide + _log_seen(w, d, b) + _log_division(w, origin, d, a, b, past))


@lean_inlined
def _predicted(w: Weights, d: int, what: int, past: Past) -> float:
    value = w.expected[d, what]
    for at in range(PAST):
        value += w.slopes[what, at] * past[at]
    return value


@lean_inlined
def _velocity(w: Weights, head: int, tail: int, axis: int) -> float:
    return (w.place[tail, axis] - w.place[head, axis]) / (w.time[tail] - w.time[head]) - w.flow[head, axis]


@lean_inlined
def _log_seen(w: Weights, head: int, tail: int) -> float:
    gap, longest = w.frame[tail] - w.frame[head], len(w.log_gap) - 1
    total = w.log_gap[gap] if gap <= longest else w.log_gap[longest] - 2 * np.log(gap / longest)
    if w.category[head] >= 0 and w.category[tail] >= 0:
        total += w.log_class[int(w.category[head] != w.category[tail])]
    return total


@lean_inlined
def _log_moved(w: Weights, law: int, origin: int, d: int, a: int, b: int, share: float, past: Past) -> float:
    """For the point that is a `share` of the way from `a` to `b`."""
    elapsed, square = w.time[a] + share * (w.time[b] - w.time[a]) - w.time[d], 0.0
    kept, log_scale = w.persistence[int(past[NEWBORN])], _predicted(w, d, law, past)
    if elapsed != 1:
        log_scale += 0.5 * (1 + max(w.persistence[0], 0.0)) * np.log(elapsed)
        kept *= elapsed / (1 + max(elapsed - 1, 0.0) * (1 - abs(kept)))
    for axis in range(w.place.shape[1]):
        off = w.place[a, axis] + share * (w.place[b, axis] - w.place[a, axis]) - w.place[d, axis]
        off -= elapsed * w.flow[d, axis] + (kept * _velocity(w, origin, d, axis) if origin != NONE else 0.0)
        square += off * off
    return log_density(w.laws, law, square * np.exp(-2 * log_scale)) - w.place.shape[1] * log_scale


@lean_inlined
def _log_value(w: Weights, law: int, d: int, value: float, past: Past) -> float:
    """Its table is divided by the spread already."""
    return log_density(w.laws, law, ((value - _predicted(w, d, law, past)) / w.spreads[law]) ** 2)


@lean_inlined
def _log_link(w: Weights, origin: int, d: int, a: int, past: Past) -> float:
    total, growth = _log_moved(w, STEP, origin, d, a, a, 0.0, past), w.size[a] - w.size[d]
    return total if np.isnan(growth) else total + _log_value(w, GROWTH, d, growth, past) - w.log_size[a]


@lean_inlined
def _log_division(w: Weights, origin: int, d: int, a: int, b: int, past: Past) -> float:
    """The daughters lie on opposite sides of where the mother would be, and share her size."""
    dimensions, square, volume, share = w.place.shape[1], 1e-12, 1.0, 0.5
    for axis in range(dimensions):
        square += ((w.place[a, axis] - w.place[b, axis]) * w.stretch[axis]) ** 2
        volume *= w.stretch[axis]
    log_apart = 0.5 * np.log(square)
    # Daughters come in no order, so their directions cover half a sphere.
    total = _log_value(w, SEPARATION, d, log_apart, past) + np.log(volume / (np.pi * (dimensions - 1)))
    total -= dimensions * max(log_apart, _predicted(w, d, SEPARATION, past) - 2 * w.spreads[SEPARATION])
    if not np.isnan(w.size[d] + w.size[a] + w.size[b]):
        share = 1 / (1 + np.exp(w.size[a] - w.size[b]))
        total += _log_value(w, TOTAL, d, w.size[b] - np.log(share) - w.size[d], past)
        total += _log_value(w, IMBALANCE, d, w.size[a] - w.size[b], past) - w.log_size[a] - w.log_size[b]
    return total + _log_moved(w, CENTRE, origin, d, a, b, share, past)


@lean_inlined
def short_cycle(w: Weights, forest: Ints, d: int) -> tuple[int, int]:
    """The first and last detection of `d`'s track, if it goes from a birth to a division too soon; else NONE twice."""
    first = last = d
    while True:
        origin = forest[first, ORIGIN]
        if origin == NONE or w.tick[d] - w.tick[origin] >= len(w.log_cycle):
            return NONE, NONE
        if forest[origin, SECOND] != NONE:
            break
        first = origin
    while forest[last, SECOND] == NONE:
        last = forest[last, FIRST]
        if last == NONE or w.tick[last] - w.tick[origin] >= len(w.log_cycle):
            return NONE, NONE
    return first, last
