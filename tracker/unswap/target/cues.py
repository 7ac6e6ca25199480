"""Cues: things measured on each detection that change little along a track, such as its class, pose or area.

A cue weighs a link by how far apart its two ends are in that measurement, given the time between them.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from unswap._core.compiling import lean_inlined
from unswap.arrays import Floats, Ints

LAGS = 8  # laws for links of 1, 2 to 3, 4 to 7, ... ticks; the last serves all longer ones
# Columns of a law: the log weight is INTERCEPT + SLOPE · log(mean squared difference), from LOWEST to HIGHEST.
INTERCEPT, SLOPE, LOWEST, HIGHEST = range(4)
FLOOR = 1e-9  # added to squared differences, in units of the cue's own spread


@dataclass(frozen=True)
class Cue:
    """`values` (n, dimensions), NaN where unknown, and `laws` (LAGS, 4)."""

    values: Floats
    laws: Floats


class Cues(NamedTuple):
    """Several cues side by side: cue c has the columns bounds[c]:bounds[c + 1] of `values`, and laws[c]."""

    values: Floats
    bounds: Ints
    laws: Floats


def combined(cues: Sequence[Cue] = ()) -> Cues:
    values = np.hstack([cue.values for cue in cues]) if cues else np.zeros((0, 0))
    bounds = np.cumsum([0, *(cue.values.shape[1] for cue in cues)])
    laws = np.array([cue.laws for cue in cues], np.float64).reshape(-1, LAGS, 4)
    return Cues(np.ascontiguousarray(values, np.float32), bounds.astype(np.int64), laws)


@lean_inlined
def log_cues(cues: Cues, head: int, tail: int, ticks: int) -> float:
    total = 0.0
    for cue in range(len(cues.laws)):
        squares, known = 0.0, 0
        for column in range(cues.bounds[cue], cues.bounds[cue + 1]):
            difference = cues.values[head, column] - cues.values[tail, column]
            if not math.isnan(difference):
                squares, known = squares + difference * difference, known + 1
        if known:
            lag = min(int(math.log2(ticks)), LAGS - 1)
            weight = cues.laws[cue, lag, INTERCEPT] + cues.laws[cue, lag, SLOPE] * math.log(squares / known + FLOOR)
            total += min(max(weight, cues.laws[cue, lag, LOWEST]), cues.laws[cue, lag, HIGHEST])
    return total
