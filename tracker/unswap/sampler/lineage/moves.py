"""The two moves on a lineage. Each changes the forest, and logs in `moved` how to take that back.

*Reassign* takes a detection from its origin and gives it another. That one may keep what followed it, and so divide,
or eject it, to look for an origin in turn: an ejection chain (Glover, 1996). So one move makes, unmakes and re-parents
divisions, and links, cuts and swaps tracks. The same chain read backwards undoes it.

*Adopt* has two detections trade all that follows them, which moves both daughters at once. With no origin in
place of one of them, it makes or unmakes a whole division.
"""

from typing import NamedTuple

import numpy as np

from unswap._core.compiling import lean, lean_inlined
from unswap._core.links import NONE
from unswap.arrays import Floats, Ints
from unswap.target.lineage.weights import FIRST, ORIGIN, SECOND, Weights

LONGEST = 6  # detections that one move reassigns
TAIL, OLD, NEW = range(3)  # the columns of a move's log


class Proposals(NamedTuple):
    """What is tried, at rates that ignore the state.

    Attributes:
        start, head, chance: Detection d proposes the origins head[start[d]:start[d + 1]], with these chances.
        rate: (n,) how often a move starts at each detection. `tails` lists each that many times.
        adopting: The share of moves that are Adopt.
        in_turn: Whether to go through `tails` in order. That is quicker, but does not keep the posterior.
    """

    start: Ints
    head: Ints
    chance: Floats
    rate: Ints
    tails: Ints
    adopting: float
    in_turn: bool = False


@lean_inlined
def reassign(proposals: Proposals, forest: Ints, moved: Ints, tail: int) -> tuple[int, float]:
    """Make the move. Returns the length of its log, and its Hastings ratio: 0 if it must be taken back."""
    old = forest[tail, ORIGIN]
    _detach(forest, tail)
    hastings = (0.5 if old != NONE and forest[old, FIRST] != NONE else 1.0) / proposals.rate[tail]
    for at in range(LONGEST):
        new, ratio = _other_origin(proposals, tail, old)
        hastings *= ratio
        ejected = NONE
        if new != NONE and forest[new, FIRST] != NONE:
            # The second place may be empty, and taking it makes a division.
            ejected = forest[new, FIRST + int(uniform() < 0.5)]
            hastings *= 2.0 if ejected == NONE else 1.0
        if hastings == 0 or (ejected != NONE and at == LONGEST - 1):
            _log(moved, at, tail, old, NONE)
            return at + 1, 0.0
        if ejected != NONE:
            _detach(forest, ejected)
        attach(forest, tail, new)
        _log(moved, at, tail, old, new)
        if ejected == NONE:
            return at + 1, hastings * proposals.rate[tail]
        tail, old = ejected, new
    return 0, 0.0


@lean_inlined
def adopt(w: Weights, proposals: Proposals, forest: Ints, moved: Ints, tail: int) -> tuple[int, float]:
    old = forest[tail, ORIGIN]
    new, hastings = _other_origin(proposals, tail, old)
    if hastings == 0:
        return 0, 0.0
    if old == NONE or new == NONE:
        length, ratio = _whole_division(w, forest, moved, tail, old, new)
        return length, hastings * ratio
    length = 0
    for giver, taker in ((old, new), (new, old)):
        for column in range(FIRST, SECOND + 1):
            if forest[giver, column] != NONE:
                if w.frame[forest[giver, column]] <= w.frame[taker]:
                    return 0, 0.0
                _log(moved, length, forest[giver, column], giver, taker)
                length += 1
    replay(forest, moved, length, True)
    return length, hastings


@lean_inlined
def _whole_division(w: Weights, forest: Ints, moved: Ints, tail: int, old: int, new: int) -> tuple[int, float]:
    """The sister is one of the neighbours that have no origin, when the division is not there."""
    sister, choices = NONE, 0
    if (old == NONE and forest[new, FIRST] != NONE) or (new == NONE and forest[old, SECOND] == NONE):
        return 0, 0.0
    for rank in range(w.beside.shape[1]):
        other = w.beside[tail, rank]
        if other != NONE and (forest[other, ORIGIN] == NONE or forest[other, ORIGIN] == old):
            choices += 1
            if uniform() * choices < 1 if old == NONE else forest[other, ORIGIN] == old:
                sister = other
    if sister == NONE:
        return 0, 0.0
    _log(moved, 0, tail, old, new)
    _log(moved, 1, sister, old, new)
    replay(forest, moved, 2, True)
    return 2, float(choices) if old == NONE else 1 / choices


@lean_inlined
def _other_origin(proposals: Proposals, tail: int, old: int) -> tuple[int, float]:
    """Any candidate but `old`, and the chance of the way back over that of the way there."""
    left = entry_of(proposals, tail, old)
    if left == NONE or proposals.chance[left] >= 1:
        return NONE, 0.0
    back = proposals.chance[left]
    remaining = uniform() * (1 - back)
    for entry in range(proposals.start[tail], proposals.start[tail + 1]):
        if entry != left:
            there = proposals.chance[entry]
            remaining -= there
            if remaining < 0:
                return proposals.head[entry], back * (1 - back) / (there * (1 - there))
    return NONE, 0.0


@lean_inlined
def entry_of(proposals: Proposals, tail: int, head: int) -> int:
    for entry in range(proposals.start[tail], proposals.start[tail + 1]):
        if proposals.head[entry] == head:
            return entry
    return NONE


@lean
def replay(forest: Ints, moved: Ints, length: int, forwards: bool) -> None:
    """Put the logged detections where the move leaves them, or where it found them. One may be logged twice."""
    for at in range(length):
        _detach(forest, moved[at, TAIL])
    for step in range(length):
        at, again = length - 1 - step if forwards else step, False
        for other in range(at + 1 if forwards else 0, length if forwards else at):
            again |= moved[other, TAIL] == moved[at, TAIL]
        if not again:
            attach(forest, moved[at, TAIL], moved[at, NEW if forwards else OLD])


@lean_inlined
def attach(forest: Ints, tail: int, head: int) -> None:
    forest[tail, ORIGIN] = head
    if head != NONE:
        forest[head, FIRST if forest[head, FIRST] == NONE else SECOND] = tail


@lean_inlined
def _detach(forest: Ints, tail: int) -> None:
    head, forest[tail, ORIGIN] = forest[tail, ORIGIN], NONE
    if head != NONE:
        if forest[head, FIRST] == tail:
            forest[head, FIRST] = forest[head, SECOND]
        forest[head, SECOND] = NONE


@lean_inlined
def _log(moved: Ints, at: int, tail: int, old: int, new: int) -> None:
    moved[at, TAIL], moved[at, OLD], moved[at, NEW] = tail, old, new


@lean_inlined
def uniform() -> float:
    return np.random.random()
