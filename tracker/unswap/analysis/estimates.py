"""A statistic of the reported tracks, with its interval over the draws."""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from unswap.arrays import Floats, Ints
from unswap.draws import Draws
from unswap.errors import InputError

LEVEL = 0.95
MOST_DRAWS = 400  # which leaves ten beyond each end of a 95% interval


@dataclass(frozen=True, eq=False)
class Estimate:
    """A statistic and its interval. Each is a number, an array or a dict, as the statistic is.

    Attributes:
        value: Its value on the reported tracks.
        low, high: The central interval of the draws, widened where it would leave out `value`.
        draws: Its value on each draw that was used, along the first axis.
    """

    value: Any
    low: Any
    high: Any
    draws: Any


def over_draws(
    measure: Callable[..., Floats], value: Floats, draws: Draws, level: float, lineage: bool = False
) -> Estimate:
    """`measure` takes the track of each segment, and with `lineage` its mother too.

    It is called once for each distinct draw of an even selection.
    """
    if not 0 < level <= 1:
        raise InputError(f"level must be above 0 and at most 1, not {level!r}")
    parts = [draws.labels]
    if lineage:
        if draws.mothers is None:
            raise InputError("these draws have no lineage, since divisions were off")
        parts.append(draws.mothers)
    count, samples = draws.labels.shape[0] * draws.labels.shape[1], draws.labels.shape[1]
    known: dict[bytes, Floats] = {}
    measured = []
    for at in np.linspace(0, count - 1, min(count, MOST_DRAWS)).astype(np.int64).tolist():
        draw = [part[divmod(at, samples)] for part in parts]
        if (key := b"".join(each.tobytes() for each in draw)) not in known:
            known[key] = measure(*draw)
        measured.append(known[key])
    values = np.array(measured)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # where every draw gives NaN
        ends = np.nanquantile(values, [(1 - level) / 2, (1 + level) / 2], axis=0) if value.size else (value, value)
    # The reported tracks keep to the file where the draws are unsure, so they need not be typical of the draws.
    return Estimate(value, np.fmin(ends[0], value), np.fmax(ends[1], value), values)


def summarise(
    function: Callable[..., Any], tracks: Ints, draws: Draws, level: float, parents: Ints | None = None
) -> Estimate:
    """With `parents`, the function takes those too."""
    reported = function(*(part.copy() for part in (tracks, parents) if part is not None))
    # A draw may have other tracks than those reported, so what comes with labels is matched by them.
    keys = list(reported.keys()) if hasattr(reported, "keys") else None
    value = _numbers(reported, keys)

    def measure(*draw: Ints) -> Floats:
        found = _numbers(function(*(part[draws.segment].astype(np.int64) for part in draw)), keys)
        if found.shape != value.shape:
            raise InputError(
                f"the function gave shape {value.shape} for the tracks, but {found.shape} for a draw, which may have "
                "other tracks. Return a dict by track instead"
            )
        return found

    found = over_draws(measure, value, draws, level, parents is not None)
    parts = found.value, found.low, found.high
    if keys is None:
        value, low, high = (part if part.ndim else part.item() for part in parts)
        return Estimate(value, low, high, found.draws)
    by_key = (*(part.tolist() for part in parts), np.moveaxis(found.draws, 1, 0))
    return Estimate(*(dict(zip(keys, part, strict=True)) for part in by_key))


def _numbers(result: Any, keys: Iterable[Any] | None) -> Floats:
    if result is None:
        raise InputError("the function returned nothing")
    try:
        return np.asarray(result if keys is None else [result.get(key, np.nan) for key in keys], dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError("the function must return a number, an array, or a dict or Series of numbers") from error
