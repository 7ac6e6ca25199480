"""Switch (the paper's algorithm 1): deal the detections of a few tracks out among them again, frame by frame.

It undoes itself. Forth and back: the chances of dealing the new and the old tracks, each a product of weights over
that frame's normaliser. The paper cancels the normalisers, but they differ once a detection is missed, so they stay.

Each track keeps what it had before the window. What follows the window is dealt last, in whole tails. The tracks are
chosen among those seen in the window and must stay so, which keeps the chance of choosing them the same both ways.
"""

import numpy as np

from unswap._core.compiling import kernel, lean
from unswap.arrays import Ints
from unswap.paper.moves.assignment import assign
from unswap.paper.moves.kalman import follow_head, log_step, new_beliefs
from unswap.paper.moves.labels import UNDECIDED, random_below, rename, tracks_between
from unswap.paper.moves.target import Motion, Target, Window

MOST_TRACKS = 7


@kernel
def propose(target: Target, labels: Ints, window: Window, rng: np.random.Generator) -> tuple[Ints, float]:
    start, stop = target.starts[window.start], target.starts[window.stop]
    tracks = tracks_between(labels, start, stop)
    if len(tracks) < 2:
        return labels, -np.inf
    tracks = _choose(tracks, rng)
    rows, old = _cards(labels, tracks, start, stop)
    new = np.full(len(rows), UNDECIDED)
    log_forth = _deal(target.motion, labels, tracks, start, stop, rows, new, rng)
    if not _is_new_and_valid(rows, old, new, stop, len(tracks)):
        return labels, -np.inf
    log_back = _deal(target.motion, labels, tracks, start, stop, rows, old, rng)
    return _dealt(labels, tracks, stop, rows, new), log_back - log_forth


@kernel
def _choose(tracks: Ints, rng: np.random.Generator) -> Ints:
    """A random subset, of a random size."""
    count = 2 + random_below(min(len(tracks), MOST_TRACKS) - 1, rng)
    for i in range(count):
        j = i + random_below(len(tracks) - i, rng)
        tracks[i], tracks[j] = tracks[j], tracks[i]
    return tracks[:count]


@kernel
def _cards(labels: Ints, tracks: Ints, start: int, stop: int) -> tuple[Ints, Ints]:
    """The rows to deal, and whose they are now: those in the window, then the first of each tail."""
    rows, slots = np.empty(len(labels) - start, np.int64), np.empty(len(labels) - start, np.int64)
    count, tails = 0, 0
    for row in range(start, len(labels)):
        for slot in range(len(tracks)):
            if labels[row] == tracks[slot] and not (tails >> slot) & 1:
                rows[count], slots[count] = row, slot
                count += 1
                tails |= (row >= stop) << slot
    return rows[:count], slots[:count]


@kernel
def _deal(
    motion: Motion, labels: Ints, tracks: Ints, start: int, stop: int, rows: Ints, slots: Ints, rng: np.random.Generator
) -> float:
    """The log chance of dealing `rows` to `slots`. Draws the slots that are `UNDECIDED`."""
    count = len(tracks)
    beliefs, last = new_beliefs(motion, count + 1), np.empty(count, np.int64)
    for slot in range(count):
        last[slot] = follow_head(motion, labels, tracks[slot], start, beliefs[slot])
    weights, onward, trial = np.zeros((count, count)), np.zeros(1 << count), beliefs[count]
    log_chance, first = 0.0, 0
    while first < len(rows):
        end = _end_of_round(motion.frame, rows, first, stop)
        for slot in range(count):
            belief = beliefs[slot]
            for i in range(first, end):
                weights[i - first, slot] = log_step(motion, belief, last[slot], rows[i], trial)
        log_chance += assign(weights, slots[first:end], onward, rng)
        for i in range(first, end):
            belief = beliefs[slots[i]]
            log_step(motion, belief, last[slots[i]], rows[i], belief)
            last[slots[i]] = rows[i]
        first = end
    return log_chance


@lean
def _end_of_round(frame: Ints, rows: Ints, first: int, stop: int) -> int:
    """Rows are dealt together if they share a frame, or are all tails."""
    end = first + 1
    while end < len(rows) and (rows[first] >= stop or frame[rows[end]] == frame[rows[first]]):
        end += 1
    return end


@lean
def _is_new_and_valid(rows: Ints, old: Ints, new: Ints, stop: int, count: int) -> bool:
    differs, seen_in_window = False, 0
    for i in range(len(rows)):
        differs |= old[i] != new[i]
        seen_in_window |= (rows[i] < stop) << new[i]
    return differs and seen_in_window == (1 << count) - 1


@kernel
def _dealt(labels: Ints, tracks: Ints, stop: int, rows: Ints, slots: Ints) -> Ints:
    proposed = labels.copy()
    for i in range(len(rows)):
        for row in range(rows[i], rows[i] + 1 if rows[i] < stop else len(labels)):
            if labels[row] == labels[rows[i]]:
                proposed[row] = tracks[slots[i]]
    rename(proposed)
    return proposed
