"""The posterior weight of a track, relative to leaving its detections as clutter.

    weight = arrive(first) · Π over links of link(head, tail) · depart(last) · Π over detections of motion / clutter

Both the paper's model and the fitted one have this form; they differ in the tables and in the filter.
"""

import math
from typing import NamedTuple

import numpy as np

from unswap._core.compiling import lean, lean_inlined
from unswap.arrays import Floats, Ints, Records
from unswap.target.cues import Cues, log_cues
from unswap.target.motion import adaptive, linear

IMPOSSIBLE = -1e9  # finite, so that undoing an impossible link never meets infinity minus infinity

# A detection's factors. A link to the next frame weighs `stay`; a longer one, `vanish` of its head and the law of
# gaps that its head names. A gap of its head's `absence` in frames, unless that is 0, also weighs `return` of its
# tail; a shorter gap, a share of it. A link to its head's `partner` gains `log_partner`.
FACTORS = np.dtype(
    [
        ("frame", np.int64),
        ("time", np.float64),
        ("partner", np.int64),
        ("log_partner", np.float64),
        ("gap_law", np.int32),
        ("absence", np.int32),
        ("log_arrive", np.float64),
        ("log_depart", np.float64),
        ("log_clutter", np.float64),
        ("log_stay", np.float64),
        ("log_vanish", np.float64),
        ("log_return", np.float64),
    ]
)
FactorTable = Records
GAP_LAW_STEPS = 2  # table entries per doubling of the gap


class Weights(NamedTuple):
    """All that a track's weight depends on.

    Attributes:
        factors: (n,) FACTORS.
        gap_laws: (laws, entries) log weights at missed counts 2 ** (entry / GAP_LAW_STEPS), interpolated between.
        log_per_miss: Added for each missed frame.
        fitted: Whether motion is `adaptive`; otherwise it is `linear`.
        cues: Further evidence on each link.
        power: To which the whole weight is raised.
        memory: The most detections, on each side of a link, that its weight looks at.
        tolerance: The change per detection, in nats, below which a link's effect on its tail has died out.
    """

    factors: FactorTable
    gap_laws: Floats
    log_per_miss: float
    fitted: bool
    adaptive: adaptive.Adaptive
    linear: linear.Linear
    cues: Cues
    power: float
    memory: int
    tolerance: float


def belief_size(weights: Weights) -> int:
    return max(adaptive.belief_size(weights.adaptive), linear.belief_size(weights.linear))


def new_belief(weights: Weights) -> Floats:
    """Scratch space for a filter."""
    return np.zeros(belief_size(weights))


@lean_inlined
def begin(weights: Weights, belief: Floats, detection: int) -> float:
    """Set `belief` from a track's first detection, and return its log density."""
    if weights.fitted:
        return adaptive.begin(weights.adaptive, belief, detection)
    return linear.begin(weights.linear, belief, detection)


@lean_inlined
def advance(weights: Weights, belief: Floats, head: int, tail: int) -> float:
    """Carry `belief` from detection `head` to `tail`, and return the log density of `tail`."""
    before, after = weights.factors[head], weights.factors[tail]
    if weights.fitted:
        return adaptive.advance(weights.adaptive, belief, tail, after.time - before.time)
    return linear.advance(weights.linear, belief, tail, after.frame - before.frame)


@lean
def _log_link(weights: Weights, head: int, tail: int) -> float:
    before, after = weights.factors[head], weights.factors[tail]
    partnered = before.log_partner if before.partner == tail else 0.0
    return _log_gap(weights, head, tail) + partnered + log_cues(weights.cues, head, tail, after.frame - before.frame)


@lean_inlined
def _log_gap(weights: Weights, head: int, tail: int) -> float:
    before, after = weights.factors[head], weights.factors[tail]
    missed = after.frame - before.frame - 1
    if missed == 0:
        return before.log_stay
    place = min(math.log2(missed) * GAP_LAW_STEPS, weights.gap_laws.shape[1] - 1.001)
    entry = int(place)
    low, high = weights.gap_laws[before.gap_law, entry], weights.gap_laws[before.gap_law, entry + 1]
    law = low + (high - low) * (place - entry) + weights.log_per_miss * missed
    if before.absence:
        law += after.log_return * min(missed / before.absence, 1.0)
    return before.log_vanish + law


@lean_inlined
def log_bridge(weights: Weights, head: int, tail: int) -> float:
    """What a link changes besides motion: it replaces a departure and an arrival."""
    return _log_link(weights, head, tail) - weights.factors[head].log_depart - weights.factors[tail].log_arrive


@lean
def log_track(weights: Weights, belief: Floats, track: Ints) -> float:
    """The log weight of the detections `track` as one whole track."""
    factors = weights.factors
    total = factors[track[0]].log_arrive + factors[track[-1]].log_depart
    total += begin(weights, belief, track[0]) - factors[track[0]].log_clutter
    for at in range(1, len(track)):
        head, tail = track[at - 1], track[at]
        total += _log_link(weights, head, tail) + advance(weights, belief, head, tail) - factors[tail].log_clutter
    return weights.power * total if total > IMPOSSIBLE else IMPOSSIBLE
