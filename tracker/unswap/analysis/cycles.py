"""Each cell's cycle: the time from its mother's last frame to its own, if it is seen to be born and to divide."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from unswap.analysis.estimates import LEVEL, over_draws
from unswap.arrays import Floats, Ints
from unswap.draws import Draws


@dataclass(frozen=True, kw_only=True)
class Cycle:
    """One cell's life.

    Attributes:
        parent: Its mother's track, or 0.
        generation: 0 for a cell with no mother, and otherwise one more than hers.
        length: Its cycle, or None unless the reported tracks have both its birth and its division.
        low, high: The 95% interval of `length`, over the draws that have both. None if there are none.
        p_complete: The share of the draws that have both.
    """

    track: int
    name: str
    parent: int
    generation: int
    first_frame: int
    last_frame: int
    length: float | None
    low: float | None
    high: float | None
    unit: str
    p_complete: float


def measure(
    frame: Ints, tracks: Ints, parents: Ints, draws: Draws, names: Mapping[int, str], fps: float | None
) -> list[Cycle]:
    """In a draw, a cell is the track that has its middle detection, however the draw numbers that."""
    order = np.lexsort((frame, tracks))
    order = order[tracks[order] > 0]
    numbers, starts, counts = np.unique(tracks[order], return_index=True, return_counts=True)
    if not len(numbers):
        return []
    first, middle, last = order[starts], order[starts + counts // 2], order[starts + counts - 1]
    ends = np.full(draws.labels.shape[-1], frame.min())
    np.maximum.at(ends, draws.segment, frame)
    reported = _lengths(frame, middle, tracks, parents)
    found = over_draws(partial(_lengths, ends, draws.segment[middle]), reported, draws, LEVEL, lineage=True)
    generation = {0: -1}
    for row in first[np.argsort(frame[first], kind="stable")].tolist():
        generation[int(tracks[row])] = generation.get(int(parents[row]), -1) + 1
    figures = np.column_stack([reported, np.floor(found.low), np.ceil(found.high)]) / (fps or 1.0)
    complete = np.mean(~np.isnan(found.draws), axis=0).tolist()
    cycles = []
    for at, track in enumerate(numbers.tolist()):
        length, low, high = (None if np.isnan(value) else value for value in figures[at].tolist())
        cycles.append(
            Cycle(
                track=track,
                name=names.get(track, str(track)),
                parent=int(parents[first[at]]),
                generation=generation[track],
                first_frame=int(frame[first[at]]),
                last_frame=int(frame[last[at]]),
                length=length,
                low=low,
                high=high,
                unit="s" if fps else "frames",
                p_complete=complete[at],
            )
        )
    return cycles


def _lengths(frame: Ints, cells: Ints, tracks: Ints, parents: Ints) -> Floats:
    """The cycle of the track of each of `cells`, in frames, or NaN. The rows may be detections or segments."""
    numbers, codes = np.unique(np.r_[tracks, parents], return_inverse=True)
    own, mother = np.split(codes, 2)
    end = np.full(len(numbers), np.nan)
    np.fmax.at(end, own[tracks > 0], frame[tracks > 0])
    divides = np.bincount(mother[tracks > 0], minlength=len(numbers)) > 0
    return np.where(divides[own[cells]], end[own[cells]] - end[mother[cells]], np.nan)
