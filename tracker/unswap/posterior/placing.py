"""Choosing one track for each segment, by the draws' votes, with no track twice in a frame."""

from typing import NamedTuple

import numpy as np

from unswap._core.compiling import kernel
from unswap.arrays import Floats, Ints

_UNPLACED = -1
_LOOK_AROUND = 20  # segments
_SCRAP = 8.0  # a segment of this many detections heeds its neighbours as much as its own votes
_ANSWERED = 1e6


class Ballot(NamedTuple):
    """The draws' votes on the track of each segment.

    Attributes:
        labels: (segments, draws) aligned track numbers.
        offset, slots: The frames of segment p, by rank, are slots[offset[p]:offset[p + 1]].
        pairs: (answers, 3) two segments, and 1 if they are the same object or else -1.
        cap: The highest track number allowed, or 0 for no limit.
    """

    labels: Ints
    offset: Ints
    slots: Ints
    pairs: Ints
    cap: int


@kernel
def place(ballot: Ballot, order: Ints) -> Ints:
    """A track for each segment in `order`, in that order; 0 for the others."""
    neighbours = _neighbours(ballot.labels)
    placed, occupied = np.full(len(ballot.labels), _UNPLACED, np.int32), {(0, 0)}
    unused = ballot.labels.max() + 1
    votes, candidates = np.zeros(unused + len(order)), np.zeros(3 * ballot.labels.shape[1] + 1, np.int32)
    for segment in order:
        count = _tally(ballot, neighbours, placed, segment, votes, candidates)
        slots = ballot.slots[ballot.offset[segment] : ballot.offset[segment + 1]]
        choice = 0
        for label in candidates[:count]:
            if votes[label] > votes[choice] and _is_free(occupied, label, slots):
                choice = label
        for label in candidates[:count]:
            votes[label] = 0
        for label in range(1, ballot.cap + 1):
            if choice == 0 and _is_free(occupied, label, slots):
                choice = label
        if choice == 0 and ballot.cap == 0:
            choice, unused = unused, unused + 1
        placed[segment] = choice
        for slot in slots:
            occupied.add((int(choice), slot))
    return np.maximum(placed, 0)


@kernel
def _tally(ballot: Ballot, neighbours: Ints, placed: Ints, segment: int, votes: Floats, candidates: Ints) -> int:
    """Fill `votes` for a segment and list the labels that got any. Scraps follow their neighbours, not to jump."""
    size, count = ballot.offset[segment + 1] - ballot.offset[segment], 0
    for draw in range(ballot.labels.shape[1]):
        for side in range(3):
            label, weight = ballot.labels[segment, draw], size / _SCRAP
            if side < 2:
                other = neighbours[side, segment, draw]
                for _ in range(_LOOK_AROUND):
                    if other < 0 or placed[other] > 0:
                        break
                    other = neighbours[side, other, draw]
                label, weight = (placed[other] if other >= 0 else 0), 0.5
            if label > 0:
                if votes[label] == 0:
                    candidates[count], count = label, count + 1
                votes[label] += weight
    for first, second, sign in ballot.pairs:
        if first == segment or second == segment:
            label = placed[first + second - segment]
            if label > 0 and votes[label] != 0:
                votes[label] += sign * _ANSWERED
    return count


@kernel
def _is_free(occupied: set[tuple[int, int]], label: int, slots: Ints) -> bool:
    for slot in slots:  # noqa: SIM110 (Numba has no generators)
        if (int(label), slot) in occupied:
            return False
    return True


@kernel
def _neighbours(labels: Ints) -> Ints:
    """(2, segments, draws) the segment before and the segment after on the same track, or -1."""
    neighbours = np.full((2, labels.shape[0], labels.shape[1]), -1, np.int32)
    latest = np.full((labels.max() + 1, labels.shape[1]), -1, np.int32)
    for segment in range(labels.shape[0]):
        for draw in range(labels.shape[1]):
            before = latest[labels[segment, draw], draw]
            if labels[segment, draw] > 0:
                latest[labels[segment, draw], draw] = segment
                if before >= 0:
                    neighbours[0, segment, draw], neighbours[1, before, draw] = before, segment
    return neighbours
