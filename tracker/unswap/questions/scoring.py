"""What an answer is worth, estimated from the draws."""

import numpy as np
from scipy.special import entr

from unswap._core.compiling import kernel
from unswap.arrays import Bools, Floats, Ints, distinct_values
from unswap.posterior import align
from unswap.posterior.consensus import Consensus
from unswap.posterior.segments import Segments


def information(p_same: Floats, p_answer: float) -> Floats:
    """The mutual information between a noisy answer and the associations, in bits (Lindley, 1956)."""
    return np.maximum(_entropy(p_same * p_answer + (1 - p_same) * (1 - p_answer)) - _entropy(np.array(p_answer)), 0)


def impact(segments: Segments, consensus: Consensus, first: Ints, second: Ints, together: Bools) -> Floats:
    """The expected rise in the number of detections on whose identity two draws agree.

    That is Σ over detections and tracks of the variance, over answers, of the chance that the detection is on the
    track. Only the tracks that the pair may be on are summed: the others would add nothing but noise.
    """
    p_same, draws = together.mean(axis=1), together.shape[1]
    rarer = together != (p_same[:, None] > 0.5)
    _, votes, runner_up = align.most_common(consensus.aligned)
    homes = np.column_stack(
        [side[segment] for side in (consensus.of_segment, runner_up) for segment in (first, second)]
    )
    uncertain = np.flatnonzero(votes < draws)
    gain = np.zeros(len(first))
    for track, pairs in _rows_by_value(homes):
        agreement = _agreement(consensus.aligned, segments.size, uncertain[consensus.of_segment[uncertain] == track])
        explained = _covariation(agreement, rarer, pairs) / (p_same * (1 - p_same))[pairs]
        by_chance = (np.trace(agreement) - agreement.sum() / draws) * draws / (draws - 1)
        gain[pairs] += (explained - by_chance) / draws**2
    return np.maximum(gain, 1e-3 * p_same * (1 - p_same))


def _rows_by_value(values: Ints) -> list[tuple[int, Ints]]:
    """Each positive value in a table, with the rows that hold it."""
    keys = distinct_values(values.astype(np.int64) * len(values) + np.arange(len(values))[:, None])
    found, starts = np.unique(keys // len(values), return_index=True)
    groups = zip(found, np.split(keys % len(values), starts[1:]), strict=False)
    return [(int(value), rows) for value, rows in groups if value > 0]


def _entropy(p: Floats) -> Floats:
    return (entr(p) + entr(1 - p)) / np.log(2)


@kernel
def _agreement(labels: Ints, size: Ints, chosen: Ints) -> Floats:
    """(draws, draws) how many detections of the `chosen` segments two draws put on the same track."""
    agreement = np.zeros((labels.shape[1], labels.shape[1]), np.float32)
    for segment in chosen:
        row, weight = labels[segment], np.float32(size[segment])
        for draw in range(len(row)):
            label, sums = row[draw], agreement[draw]
            for other in range(len(row)):
                sums[other] += weight if row[other] == label else np.float32(0)
    return agreement


@kernel
def _covariation(agreement: Floats, rarer: Bools, pairs: Ints) -> Floats:
    """x · agreement · x for each of `pairs`, where x is its row of `rarer` less that row's mean."""
    by_draw, found = agreement.sum(axis=1, dtype=np.float64), np.zeros(len(pairs))
    total, marked = by_draw.sum(), np.zeros(len(agreement), np.int64)
    for at, pair in enumerate(pairs):
        count = 0
        for draw in range(len(agreement)):
            marked[count], count = draw, count + rarer[pair, draw]
        mean = count / len(agreement)
        value = mean * mean * total
        for place in range(count):
            row = agreement[marked[place]]
            value += row[marked[place]] - 2 * mean * by_draw[marked[place]]
            for earlier in range(place):
                value += 2 * row[marked[earlier]]
        found[at] = value
    return found
