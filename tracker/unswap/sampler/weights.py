"""The posterior weight of a track, relative to leaving its detections as clutter.

    weight = arrive(first) · Π over links of link(head, tail) · depart(last) · Π over detections of motion / clutter

Both the paper's model and the fitted one have this form; they differ in the tables and in the filter.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from unswap.arrays import Floats
from unswap.compiling import lean, lean_inlined
from unswap.sampler import agile, linear

IMPOSSIBLE = -1e9  # finite, so that undoing an impossible link never meets infinity minus infinity

# A detection's factors. A link to the next frame weighs `stay`; a longer one, `vanish` of its head and the law of
# gaps that its head names.
FACTORS = np.dtype(
    [
        ("frame", np.int64),
        ("gap_law", np.int64),
        ("log_arrive", np.float64),
        ("log_depart", np.float64),
        ("log_clutter", np.float64),
        ("log_stay", np.float64),
        ("log_vanish", np.float64),
    ]
)
GAP_LAW_STEPS = 2  # table entries per doubling of the gap


class Weights(NamedTuple):
    """Attributes:
    factors: (n,) FACTORS.
    gap_laws: (laws, entries) log weights at missed counts 2 ** (entry / GAP_LAW_STEPS), interpolated between.
    log_per_miss: Added for each missed frame.
    fitted: Whether motion is `agile`; otherwise it is `linear`.
    memory: The most detections, on each side of a link, that its weight looks at.
    tolerance: The change per detection, in nats, below which a link's effect on its tail has died out.
    """

    factors: Any
    gap_laws: Floats
    log_per_miss: float
    fitted: bool
    agile: agile.Agile
    linear: linear.Linear
    memory: int
    tolerance: float


def new_beliefs(weights: Weights) -> Floats:
    """Scratch space for two filters."""
    return np.zeros((2, max(agile.belief_size(weights.agile), linear.belief_size(weights.linear))))


@lean_inlined
def _begin(weights: Weights, belief: Any, detection: int) -> float:
    if weights.fitted:
        return agile.begin(weights.agile, belief, detection)
    return linear.begin(weights.linear, belief, detection)


@lean_inlined
def _advance(weights: Weights, belief: Any, head: int, tail: int) -> float:
    frames = weights.factors[tail].frame - weights.factors[head].frame
    if weights.fitted:
        return agile.advance(weights.agile, belief, tail, frames)
    return linear.advance(weights.linear, belief, tail, frames)


@lean_inlined
def _log_link(weights: Weights, head: int, tail: int) -> float:
    before, after = weights.factors[head], weights.factors[tail]
    missed = after.frame - before.frame - 1
    if missed == 0:
        return before.log_stay
    place = min(math.log2(missed) * GAP_LAW_STEPS, weights.gap_laws.shape[1] - 1.001)
    entry = int(place)
    low, high = weights.gap_laws[before.gap_law, entry], weights.gap_laws[before.gap_law, entry + 1]
    law = low + (high - low) * (place - entry) + weights.log_per_miss * missed
    return before.log_vanish + law


@lean
def log_track(weights: Weights, beliefs: Any, track: Any) -> float:
    """The log weight of the detections `track` as one whole track."""
    factors, belief = weights.factors, beliefs[0]
    total = factors[track[0]].log_arrive + factors[track[-1]].log_depart
    total += _begin(weights, belief, track[0]) - factors[track[0]].log_clutter
    for at in range(1, len(track)):
        head, tail = track[at - 1], track[at]
        total += _log_link(weights, head, tail) + _advance(weights, belief, head, tail) - factors[tail].log_clutter
    return total if total > IMPOSSIBLE else IMPOSSIBLE


@lean
def log_join(weights: Weights, beliefs: Any, window: Any, split: int) -> float:
    """log_track(window) - log_track(window[:split]) - log_track(window[split:]), without the terms that cancel."""
    joined, apart = beliefs[0], beliefs[1]
    _begin(weights, joined, window[0])
    for at in range(1, split):
        _advance(weights, joined, window[at - 1], window[at])
    head, tail = window[split - 1], window[split]
    total = _log_link(weights, head, tail) - weights.factors[head].log_depart - weights.factors[tail].log_arrive
    total += _advance(weights, joined, head, tail) - _begin(weights, apart, tail)
    quiet = 0
    for at in range(split + 1, len(window)):
        head, tail = window[at - 1], window[at]
        change = _advance(weights, joined, head, tail) - _advance(weights, apart, head, tail)
        total += change
        quiet = quiet + 1 if abs(change) < weights.tolerance else 0
        if quiet == 3:
            break
    return total if total > IMPOSSIBLE else IMPOSSIBLE
