"""The paper's model, estimated from tracks that are already known.

Each axis has a position and a velocity that decays, which spans a random walk to constant velocity:

    position' = position + velocity + N(0, walk)        velocity' = decay velocity + N(0, speed (1 - decay²))

Seen through noise of variance `noise`, its mean squared displacement over g frames is linear in the three variances:

    2 noise + walk g + speed (g (1 + decay) / (1 - decay) - 2 decay (1 - decay^g) / (1 - decay)²)

Fitting that curve, and not the one-frame likelihood, keeps the doubt across a long gap the size that the tracks show.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from unswap.arrays import Floats, Ints
from unswap.detections import Detections
from unswap.model import Model
from unswap.paper.inputs import checked_tracks, in_track_order

_LAGS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32)
_PAIRS_PER_LAG = 20_000
# How long a velocity may last, in typical steps between detections, and at most in frames.
_MEMORIES = 2.0 ** np.arange(0, 9, 0.125)
_LONGEST_MEMORY = 1e5


class _Axis(NamedTuple):
    noise: float
    walk: float
    speed: float
    decay: float


def fit_linear_model(detections: Detections, tracks: ArrayLike) -> Model:
    """A `Model` of the positions that suits the labels `tracks` (0 for clutter). Any labels give a valid one."""
    labels = checked_tracks(detections, tracks)
    rows = in_track_order(detections.frame, labels, np.flatnonzero(labels))
    position = detections.position if len(detections) else np.zeros((1, detections.position.shape[1]))
    spread = position.var(axis=0)
    spread = np.maximum(spread, 1e-6 * spread.max()) if spread.max() > 1e-100 else np.ones_like(spread)
    earlier, later = _pairs(labels, rows)
    gaps = (detections.frame[later] - detections.frame[earlier]).astype(float)
    squares = (position[later] - position[earlier]) ** 2
    noise, walk, speed, decay = np.array([_fit_axis(gaps, squares[:, i], size) for i, size in enumerate(spread)]).T
    eye, zero = np.eye(len(spread)), np.zeros((len(spread), len(spread)))
    return Model(
        F=np.block([[eye, eye], [zero, np.diag(decay)]]),
        Q=np.diag([*walk, *(speed * (1 - decay**2))]),
        H=np.hstack([eye, zero]),
        R=np.diag(noise),
        birth_mean=np.concatenate([position.mean(axis=0), np.zeros_like(spread)]),
        birth_cov=np.diag([*(4 * spread), *speed]),
        clutter_mean=position.mean(axis=0),
        clutter_cov=np.diag(spread),
        **_rates(detections.frame, labels, rows),
    )


def _pairs(labels: Ints, rows: Ints) -> tuple[Ints, Ints]:
    """Pairs of detections a few steps apart on one track."""
    stride = len(rows) // _PAIRS_PER_LAG + 1
    earlier = np.concatenate([rows[:-lag:stride] for lag in _LAGS])
    later = np.concatenate([rows[lag::stride] for lag in _LAGS])
    same = labels[earlier] == labels[later]
    return earlier[same], later[same]


def _fit_axis(gaps: Floats, squares: Floats, spread: float) -> _Axis:
    # Imported here because it loads much of SciPy.
    from scipy.optimize import nnls

    if len(gaps) == 0:
        return _Axis(noise=1e-4 * spread, walk=1e-4 * spread, speed=1e-4 * spread, decay=0.5)
    _, bin_of, pairs = np.unique(np.round(3 * np.log2(gaps)), return_inverse=True, return_counts=True)
    gap = np.bincount(bin_of, gaps) / pairs
    displacement = np.maximum(np.bincount(bin_of, squares) / pairs, 1e-12 * spread)
    # Errors are relative. Long gaps count for less: their pairs overlap, and walls bend their curve.
    weight = np.sqrt(pairs) / gap
    weight /= weight.max()
    typical = weight.argmax()
    fits = []
    for memory in np.minimum(gap[typical] * _MEMORIES, _LONGEST_MEMORY):
        decay = np.exp(-1 / memory)
        drift = gap * (1 + decay) / (1 - decay) + 2 * decay * np.expm1(-gap / memory) / (1 - decay) ** 2
        terms = np.column_stack([np.full_like(gap, 2), gap, drift]) * (weight / displacement)[:, None]
        scale = terms.max(axis=0)
        variances, misfit = nnls(terms / scale, weight)
        # No term may vanish: that would claim certainty that a few tracks cannot give.
        floor = 1e-3 * displacement[typical] / np.array([2, gap[typical], drift[typical]])
        noise, walk, speed = np.maximum(variances / scale, floor)
        fits.append((misfit, _Axis(noise, walk, speed, decay)))
    return min(fits)[1]


def _rates(frame: Ints, labels: Ints, rows: Ints) -> dict[str, float]:
    """Each count has one added, so that no event becomes impossible."""
    linked = np.diff(labels[rows]) == 0
    links, track_count = int(linked.sum()), len(rows) - int(linked.sum())
    chances = float(np.diff(frame[rows])[linked].sum(dtype=float))
    duration = float(np.ptp(frame)) + 1 if len(frame) else 1.0
    return {
        "birth_rate": (track_count + 1) / duration,
        "clutter_rate": (len(frame) - len(rows) + 1) / duration,
        "p_detect": (links + 1) / (chances + 2),
        "p_depart": (track_count + 1) / (len(rows) + 2),
    }
