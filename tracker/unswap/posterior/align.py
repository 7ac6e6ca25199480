"""Giving every draw's tracks the numbers of the reference tracks that they overlap most."""

from typing import Any

import numpy as np

from unswap.arrays import Ints
from unswap.compiling import kernel

_BLOCK = 32  # pieces


@kernel
def align(labels: Any, size: Any, reference: Any, cap: int) -> Ints:
    """Renumber `labels` (pieces, draws) after `reference` (pieces,).

    A track with no match takes a free number up to `cap`, or if that is 0, a number that names its largest piece.
    """
    aligned, by_draw = np.zeros(labels.shape, np.int32), _transposed(labels)
    numbers, highest = np.zeros((labels.max() + 1, len(by_draw)), np.int32), reference.max()
    for draw in range(len(by_draw)):
        number = match(by_draw[draw], size, reference)
        _number_the_rest(number, by_draw[draw], size, highest, cap)
        for label in range(len(number)):
            numbers[label, draw] = number[label]
    for piece in range(len(labels)):
        for draw in range(len(by_draw)):
            aligned[piece, draw] = numbers[labels[piece, draw], draw]
    return aligned


@kernel
def _transposed(labels: Any) -> Ints:
    """A copy, made in blocks that stay in the processor's cache."""
    by_draw = np.empty((labels.shape[1], labels.shape[0]), labels.dtype)
    for start in range(0, len(labels), _BLOCK):
        for draw in range(len(by_draw)):
            for piece in range(start, min(start + _BLOCK, len(labels))):
                by_draw[draw, piece] = labels[piece, draw]
    return by_draw


@kernel
def match(labels: Any, size: Any, reference: Any) -> Ints:
    """For each label, a reference label or 0: one to one, largest overlap first."""
    shared, latest = np.empty((len(labels), 4), np.int64), np.full(labels.max() + 1, -1)
    count = 0  # rows of `shared`: a label, a reference label, their overlap and the label's row before
    for piece in range(len(labels)):
        if labels[piece] > 0 and reference[piece] > 0:
            row = latest[labels[piece]]
            while row >= 0 and shared[row, 1] != reference[piece]:
                row = shared[row, 3]
            if row < 0:
                row, count = count, count + 1
                shared[row, 0], shared[row, 1], shared[row, 3] = labels[piece], reference[piece], latest[labels[piece]]
                shared[row, 2], latest[labels[piece]] = 0, row
            shared[row, 2] += size[piece]
    number, taken = np.zeros(len(latest), np.int32), np.zeros(reference.max() + 1, np.bool_)
    for row in np.argsort(-shared[:count, 2]):
        if number[shared[row, 0]] == 0 and not taken[shared[row, 1]]:
            number[shared[row, 0]], taken[shared[row, 1]] = shared[row, 1], True
    return number


@kernel
def most_common(labels: Any) -> tuple[Ints, Ints, Ints]:
    """Each piece's commonest label, its count, and the runner-up (0 if there is none)."""
    best, count, second = np.zeros((3, len(labels)), np.int32)
    votes = np.zeros(labels.max() + 1, np.int32)
    for piece in range(len(labels)):
        for label in labels[piece]:
            votes[label] += 1
        runner_up = 0
        for label in labels[piece]:
            if votes[label] > count[piece]:
                second[piece], runner_up = best[piece], count[piece]
                best[piece], count[piece] = label, votes[label]
            elif votes[label] > runner_up:
                second[piece], runner_up = label, votes[label]
            votes[label] = 0
    return best, count, second


@kernel
def _number_the_rest(number: Any, labels: Any, size: Any, highest: int, cap: int) -> None:
    largest, taken = np.full(len(number), -1), np.zeros(max(highest, cap) + 2, np.bool_)
    for piece in range(len(labels)):
        if largest[labels[piece]] < 0 or size[piece] > size[largest[labels[piece]]]:
            largest[labels[piece]] = piece
    for label in number:
        taken[label] = True
    free = 1
    for label in range(1, len(number)):
        if number[label] == 0 and cap == 0:
            number[label] = highest + 1 + largest[label]
        elif number[label] == 0:
            while taken[free]:
                free += 1
            number[label], taken[free] = free, True
