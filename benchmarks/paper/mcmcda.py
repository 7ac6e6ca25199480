"""Batch MCMC data association (Oh, Russell and Sastry, 2009), a baseline that no library offers.

Its eight moves walk at random on a gated graph, which joins detections at most `max_gap` frames and `max_speed` a frame
apart. Its target here is the paper's, restricted to that graph. Two shortcuts let it run on long videos: a move starts
from a random detection rather than a random track, and weighs only the detections within `_CONTEXT` of its change.
"""

from typing import NamedTuple

import numpy as np
from numba import njit
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from unswap import Detections, Model
from unswap.arrays import Floats, Ints
from unswap.paper.moves.kalman import log_step, new_beliefs
from unswap.paper.moves.target import Motion, Target, make_target

_CONTEXT = 12
_LONGEST_TAIL = 48
_P_STOP = 0.3


class Gates(NamedTuple):
    max_speed: float
    max_gap: int


class _Chain(NamedTuple):
    motion: Motion
    log_clutter: Floats
    offsets: Ints  # detection i may be followed by neighbours[offsets[i]:offsets[i + 1]]
    neighbours: Ints
    after: Ints  # the next detection on its track, or -1
    before: Ints
    belief: Floats
    tail: Ints  # room to work in


def sample(detections: Detections, model: Model, gates: Gates, samples: int, tries: int, seed: int) -> Ints:
    """One chain's draws, `tries` moves apart, after as many again of burn-in from frame-to-frame matching."""
    scene, order = make_target(detections, model, (), None)
    chain = _start(scene, detections.position[order], gates)
    rng = np.random.default_rng(seed)
    _run(chain, samples * tries, rng)
    draws = np.zeros((samples, len(order)), dtype=np.int64)
    for draw in draws:
        _run(chain, tries, rng)
        draw[order] = _labels(chain.after, chain.before)
    return draws


def _start(scene: Target, position: Floats, gates: Gates) -> _Chain:
    frame, neighbours = scene.motion.frame, []
    after, before = np.full(len(frame), -1), np.full(len(frame), -1)
    for start, stop in zip(scene.starts[:-1], scene.starts[1:], strict=True):
        later = np.arange(stop, np.searchsorted(frame, frame[start] + gates.max_gap, side="right"))
        gap = frame[later] - frame[start]
        speed = cdist(position[start:stop], position[later]) / gap
        neighbours += [later[row <= gates.max_speed] for row in speed]
        for i, j in zip(*linear_sum_assignment(np.minimum(speed[:, gap == 1], gates.max_speed) ** 2), strict=True):
            if speed[i, j] <= gates.max_speed:
                after[start + i], before[later[j]] = later[j], start + i
    offsets = np.cumsum([0, *map(len, neighbours)])
    work = new_beliefs(scene.motion, 1)[0], np.zeros(_LONGEST_TAIL + 1, dtype=np.int64)
    return _Chain(scene.motion, scene.log_clutter, offsets, np.concatenate(neighbours), after, before, *work)


@njit
def _labels(after: Ints, before: Ints) -> Ints:
    labels, tracks = np.zeros(len(after), np.int64), 0
    for row in range(len(after)):
        if before[row] >= 0:
            labels[row] = labels[before[row]]
        elif after[row] >= 0:
            tracks += 1
            labels[row] = tracks
    return labels


@njit
def _run(chain: _Chain, tries: int, rng: np.random.Generator) -> None:
    for _ in range(tries):
        row = int(rng.random() * len(chain.after))
        if chain.offsets[row] < chain.offsets[row + 1]:
            if rng.random() < 0.5:
                _regrow(chain, row, rng)
            else:
                _rewire(chain, row, rng)


@njit(_nrt=False)
def _rewire(chain: _Chain, row: int, rng: np.random.Generator) -> None:
    """Split, merge or switch, along a random edge from `row`. Each is as likely to be proposed as its reverse."""
    target = _neighbour(chain, row, rng)
    follower, rival = chain.after[row], chain.before[target]
    if follower == target or (follower < 0 and rival < 0):
        if chain.before[row] < 0 or chain.after[target] < 0:
            return
        log_merge = _log_joined(chain, row, target) - _log_joined(chain, row, -1) - _log_joined(chain, -1, target)
        if np.log(rng.random()) < (log_merge if follower < 0 else -log_merge):
            chain.after[row], chain.before[target] = (target, row) if follower < 0 else (-1, -1)
    elif follower >= 0 and rival >= 0 and _is_edge(chain, rival, follower):
        log_new = _log_joined(chain, row, target) + _log_joined(chain, rival, follower)
        log_old = _log_joined(chain, row, follower) + _log_joined(chain, rival, target)
        if np.log(rng.random()) < log_new - log_old:
            chain.after[row], chain.before[target] = target, row
            chain.after[rival], chain.before[follower] = follower, rival


@njit(_nrt=False)
def _regrow(chain: _Chain, row: int, rng: np.random.Generator) -> None:
    """Birth, death, extension, reduction or update: replace what follows `row` by a random walk, possibly empty."""
    old = _read_tail(chain, chain.after[row], _LONGEST_TAIL + 1)
    if old > _LONGEST_TAIL:
        return
    log_old = _log_weight(chain, row, old) - _log_walk(chain, row, old)
    new, last = 0, row
    while chain.offsets[last] < chain.offsets[last + 1] and rng.random() >= _P_STOP:
        last = _neighbour(chain, last, rng)
        if new == _LONGEST_TAIL or not _is_free(chain, last, row):
            return
        chain.tail[new] = last
        new += 1
    if np.log(rng.random()) < _log_weight(chain, row, new) - _log_walk(chain, row, new) - log_old:
        last = row
        while chain.after[last] >= 0:
            follower = chain.after[last]
            chain.after[last], chain.before[follower] = -1, -1
            last = follower
        for step in range(new):
            chain.after[row], chain.before[chain.tail[step]] = chain.tail[step], row
            row = chain.tail[step]


@njit(_nrt=False)
def _neighbour(chain: _Chain, row: int, rng: np.random.Generator) -> int:
    return chain.neighbours[chain.offsets[row] + int(rng.random() * (chain.offsets[row + 1] - chain.offsets[row]))]


@njit(_nrt=False)
def _is_edge(chain: _Chain, row: int, later: int) -> bool:
    return later in chain.neighbours[chain.offsets[row] : chain.offsets[row + 1]]


@njit(_nrt=False)
def _is_free(chain: _Chain, row: int, owner: int) -> bool:
    """Whether `row` is clutter, or follows `owner` on its track."""
    if chain.before[row] < 0:
        return chain.after[row] < 0
    while row > owner:
        row = chain.before[row]
    return row == owner


@njit(_nrt=False)
def _log_walk(chain: _Chain, row: int, count: int) -> float:
    """The log chance that a random walk from `row` visits the first `count` of `chain.tail`, and stops."""
    log_chance = 0.0
    for step in range(count):
        log_chance += np.log((1 - _P_STOP) / (chain.offsets[row + 1] - chain.offsets[row]))
        row = chain.tail[step]
    return log_chance + (np.log(_P_STOP) if chain.offsets[row] < chain.offsets[row + 1] else 0.0)


@njit(_nrt=False)
def _read_tail(chain: _Chain, row: int, most: int) -> int:
    count = 0
    while row >= 0 and count < most:
        chain.tail[count] = row
        row, count = chain.after[row], count + 1
    return count


@njit(_nrt=False)
def _log_joined(chain: _Chain, head: int, tail: int) -> float:
    return _log_weight(chain, head, _read_tail(chain, tail, _CONTEXT))


@njit(_nrt=False)
def _log_weight(chain: _Chain, head: int, count: int) -> float:
    """The weight, over that as clutter, of the track up to `head` (-1 for none), then `count` of `chain.tail`."""
    row, length = head, int(head >= 0)
    while 0 < length < _CONTEXT and chain.before[row] >= 0:
        row, length = chain.before[row], length + 1
    log_weight, last = 0.0, np.int64(-1)
    for step in range(length + count):
        row = row if step < length else chain.tail[step - length]
        log_weight += log_step(chain.motion, chain.belief, last, row, chain.belief) - chain.log_clutter[row]
        last, row = row, chain.after[row]
    return log_weight if length + count > 1 else 0.0
