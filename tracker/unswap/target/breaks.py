"""Where tracks break off and where they begin, and the chance that each end goes on as each start.

A tracking has chosen one way to join them. Rates counted from that choice would only confirm it, so they are fitted
to all the ways at once.
"""

from dataclasses import dataclass

import numpy as np

from unswap._core import links
from unswap._core.compiling import kernel
from unswap._core.far_links import far_links
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Bools, Floats, Ints
from unswap.target.motion import adaptive
from unswap.target.motion.adaptive import Adaptive
from unswap.target.pairs import PairFactors

_SURE_GAP = 3  # ticks: longer links are guesses
_SHORTEST = 4  # detections in a piece that counts as an object's
_BEFORE, _AFTER = 20, 6  # detections by which a join is weighed
_ROUNDS = 10


@dataclass(frozen=True)
class Breaks:
    """The pieces of a tracking that are not guesses, and the joins that are possible between them.

    Attributes:
        sure: (n,) the links within pieces.
        ends, starts: The last and the first detections of the pieces.
        head, tail: Each join's place in `ends` and in `starts`.
        log_motion: Each join's motion, against that of a track which begins anywhere.
    """

    sure: Ints
    ends: Ints
    starts: Ints
    head: Ints
    tail: Ints
    log_motion: Floats


def sure_links(scene: Scene, successor: Ints, answers: PairFactors) -> Ints:
    """The brief links, and those between two detections said to be one."""
    kept = _between(successor, answers[answers.log_same > 0])
    return np.where(kept | (scene.tick[successor] - scene.tick <= _SURE_GAP), successor, NONE)


def find(scene: Scene, motion: Adaptive, sure: Ints, answers: PairFactors) -> Breaks:
    """Between the pieces that the links `sure` make. Those that `answers` call different are not joined."""
    piece = links.components(sure)
    sure = np.where(np.bincount(piece)[piece] < _SHORTEST, NONE, sure)
    predecessor = links.predecessors(sure)
    ends, starts = (
        np.flatnonzero((sure == NONE) & (predecessor != NONE)),
        np.flatnonzero((sure != NONE) & (predecessor == NONE)),
    )
    heads, tails = far_links(scene, ends, starts) if len(ends) else (ends, starts)
    apart = answers[answers.log_same < 0]
    allowed = ~np.isin(piece[heads] * len(piece) + piece[tails], piece[apart.a] * len(piece) + piece[apart.b])
    heads, tails = heads[allowed], tails[allowed]
    log_motion = _log_motion(motion, scene.time, sure, predecessor, heads, tails)
    return Breaks(sure, ends, starts, np.searchsorted(ends, heads), np.searchsorted(starts, tails), log_motion)


def chances(breaks: Breaks, log_odds: Floats, messages: Floats) -> Floats:
    """Of each join, when an end and a start each take at most one, by belief propagation (Williams and Lau, 2014).

    `log_odds` are against the end's departing and the start's arriving. `messages`, at first ones, are updated.
    """
    odds = np.exp(np.minimum(log_odds, 25))
    for _ in range(_ROUNDS):
        offered = odds * messages
        bids = odds / (1 + (np.bincount(breaks.head, offered)[breaks.head] - offered).clip(0))
        messages[:] = 1 / (1 + (np.bincount(breaks.tail, bids)[breaks.tail] - bids).clip(0))
    return odds * messages / (1 + np.bincount(breaks.head, odds * messages)[breaks.head])


def _between(successor: Ints, same: PairFactors) -> Bools:
    """The heads of the links from each `a` to its `b`."""
    track = links.components(successor)
    order = np.argsort(track, kind="stable")
    place, same = np.argsort(order), same[track[same.a] == track[same.b]]
    opened, closed = (np.bincount(place[end], minlength=len(order)) for end in (same.a, same.b))
    return np.cumsum(opened - closed)[place] > 0


@kernel
def _log_motion(motion: Adaptive, time: Floats, successor: Ints, predecessor: Ints, heads: Ints, tails: Ints) -> Floats:
    size = adaptive.LEVELS + adaptive.PER_AXIS * len(motion.axes)
    at_head, joined, apart, found = np.zeros(size), np.zeros(size), np.zeros(size), np.zeros(len(heads))
    for join in range(len(heads)):
        if join == 0 or heads[join] != heads[join - 1]:
            at = heads[join]
            for _ in range(_BEFORE):
                at = at if predecessor[at] == NONE else predecessor[at]
            adaptive.begin(motion, at_head, at)
            while at != heads[join]:
                adaptive.advance(motion, at_head, successor[at], time[successor[at]] - time[at])
                at = successor[at]
        for entry in range(size):
            joined[entry] = at_head[entry]
        at = tails[join]
        found[join] = adaptive.advance(motion, joined, at, time[at] - time[heads[join]])
        found[join] -= adaptive.begin(motion, apart, at)
        for _ in range(_AFTER):
            if successor[at] != NONE:
                step, at = time[successor[at]] - time[at], successor[at]
                found[join] += adaptive.advance(motion, joined, at, step) - adaptive.advance(motion, apart, at, step)
    return found
