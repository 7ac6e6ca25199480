"""The paper's schedule: Switch, Gather, Disperse and Extend, and no other move."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from unswap._core.compiling import kernel
from unswap.answers import Answer
from unswap.arrays import Ints
from unswap.detections import Detections
from unswap.errors import InputError
from unswap.model import Model
from unswap.paper.inputs import checked_tracks, in_track_order
from unswap.paper.moves import disperse, extend, gather, switch
from unswap.paper.moves.accept import accept
from unswap.paper.moves.labels import CLUTTER, random_below
from unswap.paper.moves.target import Target, Window, make_target

# Between two draws, each move is tried this often on the whole video, as in the paper, and on short windows.
_WHOLE_ROUNDS = 2
_WINDOW_ROUNDS = 6
_LONGEST_WINDOW = 64
_DETECTIONS_BETWEEN_REPORTS = 20_000


def sample(
    detections: Detections,
    model: Model,
    answers: Sequence[Answer] = (),
    objects: int | None = None,
    start: ArrayLike | None = None,
    samples: int = 1000,
    burn_in: int = 0,
    seed: int | Sequence[int] | np.random.SeedSequence | np.random.Generator = 0,
    progress: Callable[[float], object] | None = None,
) -> Ints:
    """One chain's draws, shaped (samples, detections): 0 for clutter, and tracks from 1 in order of arrival.

    Args:
        objects: The most tracks that a draw may have.
        start: The labels to start from; by default all clutter. No move joins two tracks, so a target with little
            clutter needs a fair start. The last draw continues a chain.
        burn_in: How many draws to discard first.
        progress: Called often with the share done. Raise in it to stop.
    """
    if samples < 0 or burn_in < 0:
        raise InputError("samples and burn_in must be 0 or more")
    target, order = make_target(detections, model, answers, objects)
    given = np.zeros(len(order), np.int64) if start is None else checked_tracks(detections, start)
    labels = starting_labels(target, given[order])
    rng = np.random.default_rng(seed)
    draws = np.zeros((samples, len(order)), np.int32)
    batch = _DETECTIONS_BETWEEN_REPORTS // (len(order) + 1) + 1
    for first in range(-burn_in, samples if len(order) else -burn_in, batch):
        last = min(first + batch, samples)
        drawn = np.zeros((last - first, len(order)), np.int32)
        _run(target, Window(0, len(target.starts) - 1), labels, drawn, rng)
        draws[max(first, 0) : max(last, 0), order] = drawn[max(-first, 0) :]
        if progress is not None:
            progress((burn_in + last) / (burn_in + samples))
    return draws


def starting_labels(target: Target, tracks: Ints) -> Ints:
    """A chain's state from track numbers in the target's order. Lone detections and surplus tracks become clutter."""
    in_track_order(target.motion.frame, tracks, np.flatnonzero(tracks))
    numbers, first, which, sizes = np.unique(tracks, return_index=True, return_inverse=True, return_counts=True)
    sizes[numbers == 0] = 0
    sizes[np.argsort(-sizes, kind="stable")[target.max_tracks :]] = 0
    return np.where(sizes > 1, first, CLUTTER)[which]


@kernel
def random_window(frames: int, rng: np.random.Generator) -> Window:
    """Log-uniform in length, and covering every frame equally often. It never depends on the chain's state."""
    length = int((min(2 * frames, _LONGEST_WINDOW) + 1) ** rng.random())
    stop = 1 + random_below(frames + length - 1, rng)
    return Window(max(stop - length, 0), min(stop, frames))


@kernel
def _run(target: Target, whole: Window, labels: Ints, draws: Ints, rng: np.random.Generator) -> None:
    for draw in range(len(draws)):
        for index in range(_WHOLE_ROUNDS + _WINDOW_ROUNDS):
            window = whole if index < _WHOLE_ROUNDS else random_window(whole.stop, rng)
            _round(target, labels, window, rng)
        tracks = 0
        for row in range(len(labels)):
            if labels[row] != CLUTTER:
                tracks += labels[row] == row
                draws[draw, row] = tracks if labels[row] == row else draws[draw, labels[row]]


@kernel
def _round(target: Target, labels: Ints, window: Window, rng: np.random.Generator) -> None:
    proposed, log_ratio = switch.propose(target, labels, window, rng)
    accept(target, labels, proposed, log_ratio, rng)
    # Each of these two is the other's way back, and their ratios assume even odds.
    if rng.random() < 0.5:
        proposed, log_ratio = gather.propose(target, labels, window, rng)
    else:
        proposed, log_ratio = disperse.propose(target, labels, window, rng)
    accept(target, labels, proposed, log_ratio, rng)
    proposed, log_ratio = extend.propose(target, labels, window, rng)
    accept(target, labels, proposed, log_ratio, rng)
