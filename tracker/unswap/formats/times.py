"""Times as frames, at the rate that the times themselves show."""

import numpy as np

from unswap.arrays import Floats
from unswap.formats.containers.grid import UNIT, normalise

_SECONDS_IN = {"s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 1e-3, "msec": 1e-3, "milliseconds": 1e-3, "min": 60.0}
_SECONDS_IN_LAPSE = {"s": 1.0, "sec": 1.0, "second": 1.0, "min": 60.0, "minute": 60.0}
_SECONDS_IN_LAPSE |= dict.fromkeys(("h", "hr", "hour"), 3600.0)
_CLOCK = 1e8  # seconds; a later time is a date, and no place in a video


def unit_of(header: list[str]) -> float | None:
    """The seconds in the unit that a column's header cells state, such as "time (ms)" or "time_s"."""
    for cell in header:
        bracketed = UNIT.search(cell[:200])
        word = normalise(bracketed[1]) if bracketed else normalise(cell).rpartition("_")[2]
        if word in _SECONDS_IN:
            return _SECONDS_IN[word]
    return None


def lapse_rate(interval: float, unit: str) -> float | None:
    """The frame rate of a time-lapse. ImageJ gives an image that was never calibrated an interval of 1 second."""
    seconds = interval * _SECONDS_IN_LAPSE.get(unit.strip().lower().removesuffix("s") or "s", 0.0) if unit else 0.0
    return 1 / seconds if 1 < seconds < np.inf else None


def frames_at(seconds: Floats, fps: float | None) -> tuple[Floats, float | None]:
    """The frame of each time, and the frame rate. Times may be rounded or jitter, and a gap keeps its length."""
    if fps:
        return np.round(seconds * fps), fps
    known = np.isfinite(seconds)
    frames = np.where(known, 0.0, seconds)
    moments, index = np.unique(seconds[known], return_inverse=True)
    if len(moments) < 2:
        return frames, None
    gaps = np.diff(moments)
    step = np.quantile(gaps, 0.1, method="lower")
    for longest in (1, 1, 3):  # short gaps first, since their count of frames is the surest
        counts = np.maximum(np.round(gaps / step), 1)
        step = gaps[counts <= longest].sum() / counts[counts <= longest].sum()
    counted = np.append(0, np.cumsum(np.maximum(np.round(gaps / step), 1)))
    rate = counted[-1] / gaps.sum()
    frames[known] = counted[index] + (np.round(moments[0] * rate) if moments[0] < _CLOCK else 0)
    return frames, float(f"{rate:.4g}")
