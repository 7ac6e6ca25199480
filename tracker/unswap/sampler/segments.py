"""Segments: runs of detections whose links are beyond doubt, which moves carry as one piece.

A segment linked to no other is clutter, whatever its size. So that a run can also be a track of its own, a run is
never one segment alone: see `with_ends_loose`.
"""

from typing import Any, NamedTuple

import numpy as np

from unswap import links
from unswap.arrays import Ints
from unswap.compiling import kernel
from unswap.sampler.weights import Weights, log_track, new_belief
from unswap.scene import NONE

SEGMENT = np.dtype(
    [
        ("start", np.int64),  # first frame
        ("end", np.int64),  # last frame
        ("key", np.int64),  # names its detections in the memo of join weights
        ("log_own", np.float64),  # its weight as a track by itself
        ("offset", np.int32),  # where its detections begin in `members`
        ("size", np.int32),
    ]
)


class Segments(NamedTuple):
    """Attributes:
    table: (segments,) SEGMENT, in order of first detection.
    members: (n,) detections, grouped by segment and in order of time.
    of: (n,) the segment of each detection.
    """

    table: Any
    members: Ints
    of: Ints

    @property
    def first(self) -> Ints:
        return self.members[self.table["offset"]]

    @property
    def last(self) -> Ints:
        return self.members[self.table["offset"] + self.table["size"] - 1]


def build(weights: Weights, held: Ints) -> Segments:
    """The segments that the links `held` make."""
    of = links.runs(held).astype(np.int32)
    sizes = np.bincount(of)
    table = np.zeros(len(sizes), SEGMENT)
    table["size"], table["offset"] = sizes, np.cumsum(sizes) - sizes
    segments = Segments(table, np.argsort(of, kind="stable").astype(np.int32), of)
    table["start"], table["end"] = weights.factors["frame"][segments.first], weights.factors["frame"][segments.last]
    table["key"] = 1 + segments.first + (segments.last.astype(np.int64) << 31)
    _weigh(weights, new_belief(weights), table, segments.members)
    return segments


def singles(weights: Weights) -> Segments:
    """Every detection as its own segment."""
    return build(weights, np.full(len(weights.factors), NONE))


def with_ends_loose(held: Ints) -> Ints:
    """Release the last link of every run."""
    return np.where((held != NONE) & (held[held] != NONE), held, NONE)


def held_links(segments: Segments) -> Ints:
    """The links inside segments, as successors of detections."""
    held = np.full(len(segments.of), NONE)
    held[segments.members[:-1]] = segments.members[1:]
    held[segments.last] = NONE
    return held


def to_segments(segments: Segments, successor: Ints) -> Ints:
    """Links between detections, as links between segments."""
    tails = successor[segments.last]
    return np.where(tails != NONE, segments.of[tails], NONE).astype(np.int32)


def to_detections(segments: Segments, successor: Ints) -> Ints:
    """Links between segments, as links between detections."""
    tracked = (successor != NONE) | (links.predecessors(successor) != NONE)
    result = np.where(tracked[segments.of], held_links(segments), NONE)
    result[segments.last] = np.where(successor != NONE, segments.first[successor], NONE)
    return result


@kernel
def _weigh(weights: Weights, belief: Any, table: Any, members: Any) -> None:
    for segment in table:
        segment.log_own = log_track(weights, belief, members[segment.offset : segment.offset + segment.size])
