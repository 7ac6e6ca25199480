"""Tracklets: detections whose links are beyond doubt, which moves carry whole.

A tracklet linked to no other is clutter, whatever its size. So that held links can also make a whole track, they are
never one tracklet alone: see `with_ends_loose`.
"""

from typing import NamedTuple

import numpy as np

from unswap._core import links
from unswap._core.compiling import kernel
from unswap._core.links import NONE
from unswap.arrays import Floats, Ints, Records
from unswap.target.weights import Weights, log_track, new_belief

TRACKLET = np.dtype(
    [
        ("start", np.int64),  # first frame
        ("end", np.int64),  # last frame
        ("key", np.int64),  # names its detections in the memo of join weights
        ("log_own", np.float64),  # its weight as a track by itself
        ("offset", np.int32),  # where its detections begin in `members`
        ("size", np.int32),
    ]
)
TrackletTable = Records


class Tracklets(NamedTuple):
    """The detections, divided into tracklets.

    Attributes:
        table: (tracklets,) TRACKLET, in order of first detection.
        members: (n,) detections, grouped by tracklet and in order of time.
        of: (n,) the tracklet of each detection.
    """

    table: TrackletTable
    members: Ints
    of: Ints

    @property
    def first(self) -> Ints:
        return self.members[self.table["offset"]]

    @property
    def last(self) -> Ints:
        return self.members[self.table["offset"] + self.table["size"] - 1]


def build(weights: Weights, held: Ints) -> Tracklets:
    """The tracklets that the links `held` make."""
    of = links.components(held).astype(np.int32)
    sizes = np.bincount(of)
    table = np.zeros(len(sizes), TRACKLET)
    table["size"], table["offset"] = sizes, np.cumsum(sizes) - sizes
    tracklets = Tracklets(table, np.argsort(of, kind="stable").astype(np.int32), of)
    table["start"], table["end"] = weights.factors["frame"][tracklets.first], weights.factors["frame"][tracklets.last]
    table["key"] = 1 + tracklets.first + (tracklets.last.astype(np.int64) << 31)
    _weigh(weights, new_belief(weights), table, tracklets.members)
    return tracklets


def singles(weights: Weights) -> Tracklets:
    """Every detection as its own tracklet."""
    return build(weights, np.full(len(weights.factors), NONE))


def with_ends_loose(held: Ints) -> Ints:
    """Release the last link of every tracklet."""
    return np.where((held != NONE) & (held[held] != NONE), held, NONE)


def held_links(tracklets: Tracklets) -> Ints:
    """The links inside tracklets, as successors of detections."""
    held = np.full(len(tracklets.of), NONE)
    held[tracklets.members[:-1]] = tracklets.members[1:]
    held[tracklets.last] = NONE
    return held


def to_tracklets(tracklets: Tracklets, successor: Ints) -> Ints:
    """Links between detections, as links between tracklets."""
    tails = successor[tracklets.last]
    return np.where(tails != NONE, tracklets.of[tails], NONE).astype(np.int32)


def to_detections(tracklets: Tracklets, successor: Ints) -> Ints:
    """Links between tracklets, as links between detections."""
    tracked = (successor != NONE) | (links.predecessors(successor) != NONE)
    result = np.where(tracked[tracklets.of], held_links(tracklets), NONE)
    result[tracklets.last] = np.where(successor != NONE, tracklets.first[successor], NONE)
    return result


@kernel
def _weigh(weights: Weights, belief: Floats, table: TrackletTable, members: Ints) -> None:
    for tracklet in table:
        tracklet.log_own = log_track(weights, belief, members[tracklet.offset : tracklet.offset + tracklet.size])
