"""The paper's estimator of the information between an answer and the trajectories (its appendix D).

For each draw of the tracks, draw trajectories x, and ask how likely "same" is given x alone. That discounts a question
about two detections inside a huddle: its answer says which blob is whose, but little about where anyone went.
"""

from itertools import permutations

import numpy as np
from numpy.typing import ArrayLike

from unswap.arrays import Floats, Ints
from unswap.detections import Detections
from unswap.draws import Draws
from unswap.errors import InputError
from unswap.model import Model
from unswap.paper.inputs import in_track_order, observed, spread_draws
from unswap.paper.timeline import Extent, Timeline

# A detection's owner is enumerated jointly with those of its nearest neighbours in the frame; the rest stay put.
_NEIGHBOURS = 5


def trajectory_information(
    detections: Detections, draws: Draws, model: Model, pairs: ArrayLike, *, samples: int = 200, seed: int = 0
) -> Floats:
    """The bits that a same-or-different answer on each of `pairs`, shaped (count, 2), would tell of the trajectories.

    It uses up to `samples` evenly spaced draws. Earlier answers act through the draws, not in the enumeration.
    """
    asked = _checked_pairs(detections, pairs)
    labels = spread_draws(detections, draws, samples)[:, draws.segment].astype(np.int64)
    rows, ends = np.unique(asked, return_inverse=True)
    if len(rows) == 0:
        return np.zeros(0)
    seen = observed(detections, model)
    states = _draw_states(detections, labels, model, np.random.default_rng(seed))
    owners = [_owners(_neighbours(detections, row), seen, labels, states, model) for row in rows]
    information = np.zeros(len(asked))
    for index, ((a, b), (first, second)) in enumerate(zip(asked, ends.reshape(-1, 2), strict=True)):
        if detections.frame[a] != detections.frame[b]:
            same = (labels[:, a] == labels[:, b]) & (labels[:, a] > 0)
            information[index] = _bits(same.astype(float), _p_same(*owners[first], *owners[second]), model.p_answer)
    return information


def _checked_pairs(detections: Detections, pairs: ArrayLike) -> Ints:
    asked = np.asarray(pairs)
    if asked.size == 0:
        return np.zeros((0, 2), dtype=np.int64)
    if asked.shape[1:] != (2,) or asked.dtype.kind not in "iu" or asked.min() < 0 or asked.max() >= len(detections):
        raise InputError(f"pairs must have shape (count, 2) and hold rows from 0 to {len(detections) - 1}")
    return asked


def _draw_states(detections: Detections, labels: Ints, model: Model, rng: np.random.Generator) -> Floats:
    """(draws, detections, coordinates): a draw of `H x` for each detection's object; 0 for clutter."""
    seen, frame = observed(detections, model), detections.frame
    orders = [in_track_order(frame, draw, np.flatnonzero(draw)) for draw in labels]
    draw, rows = np.repeat(np.arange(len(labels)), [len(order) for order in orders]), np.concatenate(orders)
    track = draw * (labels.max() + 1) + labels[draw, rows]
    timeline = Timeline.of(track, frame[rows], seen[rows], model, Extent.of(None, max_gap=0))
    states = np.zeros((len(labels), *seen.shape))
    for steps, smoother in timeline.smoothers(model):
        states[draw[steps], rows[steps]] = smoother.draw(1, rng)[0]
    return states


def _neighbours(detections: Detections, row: int) -> Ints:
    """`row`, then the nearest detections of its frame."""
    others = np.flatnonzero(detections.frame == detections.frame[row])
    distance = np.linalg.norm(detections.position[others] - detections.position[row], axis=1)
    return others[np.lexsort((distance, others != row))[:_NEIGHBOURS]]


def _owners(rows: Ints, seen: Floats, labels: Ints, states: Floats, model: Model) -> tuple[Ints, Floats]:
    """Per draw, the tracks that hold `rows`, and the chance given the trajectories that each holds the first."""
    tracks = labels[:, rows]
    as_object = _log_normal(seen[rows][None, :, None] - states[:, None, rows], model.R)
    as_clutter = _log_normal(seen[rows] - model.clutter_mean, model.clutter_cov)
    log_fit = np.where(tracks[:, None] > 0, as_object, as_clutter[None, :, None])  # (draws, detection, owner)
    orders = np.array(list(permutations(range(len(rows)))))
    log_weight = log_fit[:, np.arange(len(rows)), orders].sum(axis=2)
    weight = np.exp(log_weight - log_weight.max(axis=1, keepdims=True))
    return tracks, weight @ np.eye(len(rows))[orders[:, 0]] / weight.sum(axis=1, keepdims=True)


def _log_normal(residual: Floats, cov: Floats) -> Floats:
    """Up to a constant that is the same for every covariance of this size."""
    return -0.5 * (((residual @ np.linalg.inv(cov)) * residual).sum(axis=-1) + np.linalg.slogdet(cov)[1])


def _p_same(tracks_a: Ints, chance_a: Floats, tracks_b: Ints, chance_b: Floats) -> Floats:
    shared = (tracks_a[:, :, None] == tracks_b[:, None]) & (tracks_a[:, :, None] > 0)
    return np.einsum("di,dij,dj->d", chance_a, shared, chance_b)


def _bits(same: Floats, same_given_states: Floats, p_answer: float) -> float:
    """The mean of log p(answer | x) / p(answer), summed over both answers where the paper draws one."""
    says_same = [p_answer * p + (1 - p_answer) * (1 - p) for p in (same, same_given_states)]
    given_tracks, given_states = (np.stack([p, 1 - p]).clip(1e-300) for p in says_same)
    log_ratio = np.log2(given_states / given_tracks.mean(axis=1, keepdims=True))
    return max(0.0, float((given_tracks * log_ratio).sum(axis=0).mean()))
