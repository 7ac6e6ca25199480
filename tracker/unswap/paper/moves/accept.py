"""The Metropolis-Hastings test that every move shares. The target's weight is computed here and nowhere else."""

import numpy as np

from unswap._core.compiling import kernel, lean
from unswap.arrays import Bools, Ints
from unswap.paper.moves.kalman import log_step, new_beliefs
from unswap.paper.moves.labels import CLUTTER, NO_ROW, births_between
from unswap.paper.moves.target import Target


@kernel
def accept(target: Target, labels: Ints, proposed: Ints, log_proposal_ratio: float, rng: np.random.Generator) -> bool:
    """Copy `proposed` into `labels` with probability min(1, weight ratio times proposal ratio)."""
    if log_proposal_ratio == -np.inf:
        return False
    if not np.log(rng.random()) < log_weight_ratio(target, labels, proposed) + log_proposal_ratio:
        return False
    for row in range(len(labels)):
        labels[row] = proposed[row]
    return True


@kernel
def log_weight_ratio(target: Target, labels: Ints, proposed: Ints) -> float:
    """log weight(proposed) - log weight(labels), from the tracks, clutter and answers that differ."""
    if len(births_between(proposed, 0, len(proposed))) > target.max_tracks:
        return -np.inf
    log_ratio = 0.0
    changed = np.zeros(len(labels), np.bool_)
    for row in range(len(labels)):
        if labels[row] != proposed[row]:
            log_ratio += _mark(target, proposed, row, changed) - _mark(target, labels, row, changed)
    for track in range(len(labels)):
        if changed[track]:
            log_ratio += _log_track(target, proposed, track) - _log_track(target, labels, track)
    for index in range(len(target.answer_log_odds)):
        a, b = target.answer_rows[index, 0], target.answer_rows[index, 1]
        was, now = labels[a] == labels[b] != CLUTTER, proposed[a] == proposed[b] != CLUTTER
        log_ratio += target.answer_log_odds[index] * (int(now) - int(was))
    return log_ratio


@lean
def _mark(target: Target, labels: Ints, row: int, changed: Bools) -> float:
    """Flag the track of `row` as changed, or return its weight if it is clutter."""
    if labels[row] == CLUTTER:
        return target.log_clutter[row]
    changed[labels[row]] = True
    return 0.0


@kernel
def _log_track(target: Target, labels: Ints, track: int) -> float:
    """The weight of the track that begins at row `track`; 0 if none does."""
    if labels[track] != track:
        return 0.0
    belief = new_beliefs(target.motion, 1)[0]
    log_weight, last = 0.0, NO_ROW
    for row in range(track, len(labels)):
        if labels[row] == track:
            log_weight += log_step(target.motion, belief, last, row, belief)
            last = row
    return log_weight if last != track else -np.inf
