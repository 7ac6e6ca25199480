"""Giving every draw's tracks the numbers of the reference tracks that they overlap most.

It undoes label switching by matching to a pivot, as in Papastamoulis and Iliopoulos (2010).
"""

import numpy as np

from unswap._core.compiling import kernel
from unswap.arrays import Ints

_BLOCK = 32  # segments


@kernel
def align(labels: Ints, size: Ints, reference: Ints, cap: int) -> Ints:
    """Renumber `labels` (segments, draws) after `reference` (segments,).

    A track with no match takes a free number up to `cap`, or if that is 0, a number that names its largest segment.
    """
    aligned, by_draw = np.zeros(labels.shape, np.int32), _transposed(labels)
    numbers, highest = np.zeros((labels.max() + 1, len(by_draw)), np.int32), reference.max()
    for draw in range(len(by_draw)):
        number = match(by_draw[draw], size, reference)
        _number_the_rest(number, by_draw[draw], size, highest, cap)
        for label in range(len(number)):
            numbers[label, draw] = number[label]
    for segment in range(len(labels)):
        for draw in range(len(by_draw)):
            aligned[segment, draw] = numbers[labels[segment, draw], draw]
    return aligned


@kernel
def _transposed(labels: Ints) -> Ints:
    """A copy, made in blocks that stay in the processor's cache."""
    by_draw = np.empty((labels.shape[1], labels.shape[0]), labels.dtype)
    for start in range(0, len(labels), _BLOCK):
        for draw in range(len(by_draw)):
            for segment in range(start, min(start + _BLOCK, len(labels))):
                by_draw[draw, segment] = labels[segment, draw]
    return by_draw


@kernel
def match(labels: Ints, size: Ints, reference: Ints) -> Ints:
    """For each label, a reference label or 0: one to one, largest overlap first."""
    shared, latest = np.empty((len(labels), 4), np.int64), np.full(labels.max() + 1, -1)
    count = 0  # rows of `shared`: a label, a reference label, their overlap and the label's row before
    for segment in range(len(labels)):
        if labels[segment] > 0 and reference[segment] > 0:
            row = latest[labels[segment]]
            while row >= 0 and shared[row, 1] != reference[segment]:
                row = shared[row, 3]
            if row < 0:
                row, count = count, count + 1
                shared[row, 0], shared[row, 1], shared[row, 3] = (
                    labels[segment],
                    reference[segment],
                    latest[labels[segment]],
                )
                shared[row, 2], latest[labels[segment]] = 0, row
            shared[row, 2] += size[segment]
    number, taken = np.zeros(len(latest), np.int32), np.zeros(reference.max() + 1, np.bool_)
    for row in np.argsort(-shared[:count, 2]):
        if number[shared[row, 0]] == 0 and not taken[shared[row, 1]]:
            number[shared[row, 0]], taken[shared[row, 1]] = shared[row, 1], True
    return number


@kernel
def most_common(labels: Ints) -> tuple[Ints, Ints, Ints]:
    """Each segment's commonest label, its count, and the runner-up (0 if there is none)."""
    best, count, second = np.zeros((3, len(labels)), np.int32)
    votes = np.zeros(labels.max() + 1, np.int32)
    for segment in range(len(labels)):
        for label in labels[segment]:
            votes[label] += 1
        runner_up = 0
        for label in labels[segment]:
            if votes[label] > count[segment]:
                second[segment], runner_up = best[segment], count[segment]
                best[segment], count[segment] = label, votes[label]
            elif votes[label] > runner_up:
                second[segment], runner_up = label, votes[label]
            votes[label] = 0
    return best, count, second


@kernel
def _number_the_rest(number: Ints, labels: Ints, size: Ints, highest: int, cap: int) -> None:
    largest, taken = np.full(len(number), -1), np.zeros(highest + len(number) + 1, np.bool_)
    for segment in range(len(labels)):
        if largest[labels[segment]] < 0 or size[segment] > size[largest[labels[segment]]]:
            largest[labels[segment]] = segment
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
