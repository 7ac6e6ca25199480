"""Generated scenes whose truth is known."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import unswap


def observe(paths, seed=0, noise=0.3, missed=0.0, clutter=0, size=None):
    """Detections of `paths` (objects, frames, dimensions; NaN where absent), shuffled, and each one's object from 1."""
    rng = np.random.default_rng(seed)
    who, frame = np.nonzero(np.isfinite(paths[:, :, 0]) & (rng.random(paths.shape[:2]) >= missed))
    position = paths[who, frame] + rng.normal(0, noise, (len(who), paths.shape[2]))
    scattered = rng.uniform(position.min(axis=0), position.max(axis=0), (clutter, paths.shape[2]))
    frame, truth = np.r_[frame, rng.integers(paths.shape[1], size=clutter)], np.r_[who + 1, np.zeros(clutter, int)]
    order = rng.permutation(len(frame))
    sizes = None if size is None else size * rng.uniform(0.97, 1.03, (len(frame), 2))
    return unswap.Detections(frame=frame[order], position=np.vstack([position, scattered])[order], size=sizes), truth[
        order
    ]


def lanes(objects=3, frames=200, spacing=60.0):
    """Objects that never come near each other."""
    time = np.arange(frames)
    return np.array([np.column_stack([2.0 * time, spacing * k + 5 * np.sin(time / 9 + k)]) for k in range(objects)])


def meetings(crossed=(True, False, True), period=100):
    """Two objects that come to rest together once a period, and part; only `crossed` says which went where."""
    time = np.arange(period * len(crossed))
    apart = 30 * np.clip(np.abs(time % period - period / 2) / (period / 2) * 1.4 - 0.25, 0, 1)
    side = np.cumprod(np.where((time % period == period // 2) & np.array(crossed)[time // period], -1, 1))
    return np.array([np.column_stack([1.5 * time, sign * side * apart]) for sign in (1, -1)])


def herd(count, frames, seed=0):
    """Animals that wander, and go unseen while they are close to another."""
    rng, arena = np.random.default_rng(seed), 130 * np.sqrt(count)
    steps = gaussian_filter1d(rng.normal(0, 10, (count, frames, 2)), 4, axis=1)
    paths = np.abs((rng.uniform(0, arena, (count, 1, 2)) + steps.cumsum(axis=1)) % (2 * arena) - arena)
    close = np.array([(cdist(here, here) < 25).sum(axis=1) > 1 for here in paths.transpose(1, 0, 2)]).T
    return observe(np.where(close[..., None], np.nan, paths), seed)


def models_own_draws(tracker):
    """(draws, detections) without the allowance for confident errors that `tracker.draws` adds."""
    consensus = tracker._summary.consensus
    return consensus.number[consensus.aligned.T][:, consensus.segments.of[tracker._scene.index]]


def row_of(detections, truth, who, frame):
    return int(np.flatnonzero((truth == who) & (detections.frame == frame))[0])


def share_right(tracks, truth):
    """The share of true detections on the track that their object is given, one to one."""
    overlap = np.zeros((tracks.max() + 1, truth.max() + 1))
    np.add.at(overlap, (tracks, truth), 1)
    return overlap[1:, 1:][linear_sum_assignment(-overlap[1:, 1:])].sum() / (truth > 0).sum()


def answer_from_truth(tracker, truth, count, **options):
    asked = []
    for _ in range(count):
        for question in tracker.questions(1, **options):
            same = truth[question.a] == truth[question.b]
            tracker.answer(question.a, question.b, "same" if same else "different")
            asked.append(question)
    return asked


def with_poses(detections, heading, length=6.0, noise=0.3):
    """A head, a middle and a tail for each detection."""
    axis = np.column_stack([np.cos(heading), np.sin(heading)])[:, None] * np.array([1, 0, -1])[:, None] * length
    jitter = np.random.default_rng(1).normal(0, noise, axis.shape)
    return replace(detections, keypoints=detections.position[:, None] + axis + jitter)
