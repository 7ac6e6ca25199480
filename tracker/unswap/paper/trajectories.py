"""Where each object was, frame by frame, with its uncertainty (the paper's section 3.2)."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from unswap.arrays import Floats, Ints
from unswap.detections import Detections
from unswap.draws import Draws
from unswap.errors import InputError
from unswap.model import Model
from unswap.paper.inputs import checked_tracks, in_track_order, observed, spread_draws
from unswap.paper.timeline import Extent, Timeline


@dataclass(frozen=True, eq=False)
class Trajectories:
    """A row for each track in each frame from its first detection to its last, sorted by track and frame.

    Attributes:
        track, frame: (m,) whose row it is, and when.
        mean, sd: (m, coordinates) the object's true position, without the detector's noise.
        seen: (m,) the share of draws in which the track has a detection in that frame.
        present: (m,) the share of draws in which the track exists then. `mean` and `sd` are taken over those.
    """

    track: Ints
    frame: Ints
    mean: Floats
    sd: Floats
    seen: Floats
    present: Floats


def smooth(
    detections: Detections,
    tracks: ArrayLike,
    model: Model,
    *,
    frames: tuple[int, int] | None = None,
    only: Iterable[int] | None = None,
    max_gap: int = 1000,
) -> Trajectories:
    """Each track's mean and standard deviation through its gaps, taking the labels `tracks` as right.

    Args:
        frames: The first and last frame to report; by default all.
        only: The track numbers to report; by default all.
        max_gap: Longer runs of missed frames get no rows.
    """
    return _summarise(_timeline(detections, tracks, model, Extent.of(frames, max_gap), only), model)


def draw_trajectories(
    detections: Detections,
    tracks: ArrayLike,
    model: Model,
    samples: int,
    *,
    seed: int | np.random.Generator = 0,
    frames: tuple[int, int] | None = None,
    only: Iterable[int] | None = None,
    max_gap: int = 1000,
) -> tuple[Trajectories, Floats]:
    """What `smooth` gives, and joint draws of those rows by forward filtering, backward sampling.

    The draws have shape (samples, rows, coordinates). Frames that get no row are integrated out.
    """
    if samples < 1:
        raise InputError(f"samples must be at least 1, not {samples}")
    rng = np.random.default_rng(seed)
    timeline = _timeline(detections, tracks, model, Extent.of(frames, max_gap), only)
    values = np.empty((samples, *timeline.seen.shape))
    mean, variance = np.empty_like(timeline.seen), np.empty_like(timeline.seen)
    for steps, smoother in timeline.smoothers(model):
        mean[steps], variance[steps] = smoother.moments()
        values[:, steps] = smoother.draw(samples, rng)
    return _shown(timeline, mean, variance), values[:, timeline.shown]


def bands(
    detections: Detections,
    draws: Draws,
    model: Model,
    *,
    frames: tuple[int, int] | None = None,
    only: Iterable[int] | None = None,
    max_gap: int = 1000,
    samples: int = 16,
) -> Trajectories:
    """Like `smooth`, but across `samples` evenly spaced draws, so that a band widens where its identity is in doubt."""
    extent, wanted = Extent.of(frames, max_gap), None if only is None else list(only)
    near = extent.rows_in_reach(detections.frame)
    chosen = spread_draws(detections, draws, samples)
    # Most draws agree on most tracks, so each version of a track is smoothed once and counted.
    versions: Counter[tuple[int, bytes]] = Counter()
    labels = np.zeros(len(detections), dtype=np.int64)
    for draw in chosen:
        labels[near] = draw[draws.segment[near]]
        rows = _tracked(detections, labels, near, wanted)
        rows = rows[extent.needs(labels[rows], detections.frame[rows])]
        parts = np.split(rows, np.flatnonzero(np.diff(labels[rows])) + 1)
        versions.update((int(labels[part[0]]), part.tobytes()) for part in parts if len(part))
    rows = np.frombuffer(b"".join(part for _, part in versions), dtype=near.dtype)
    version = np.repeat(np.arange(len(versions)), [len(part) // near.itemsize for _, part in versions])
    timeline = Timeline.of(version, detections.frame[rows], observed(detections, model)[rows], model, extent)
    each = _summarise(timeline, model)
    track = np.array([number for number, _ in versions], dtype=np.int64)
    share = np.array(list(versions.values())) / len(chosen)
    return _mix(each, track[each.track], share[each.track])


def _tracked(detections: Detections, labels: Ints, rows: Ints, only: Iterable[int] | None) -> Ints:
    rows = rows[labels[rows] > 0]
    return in_track_order(detections.frame, labels, rows if only is None else rows[np.isin(labels[rows], list(only))])


def _timeline(
    detections: Detections, tracks: ArrayLike, model: Model, extent: Extent, only: Iterable[int] | None
) -> Timeline:
    labels = checked_tracks(detections, tracks)
    rows = _tracked(detections, labels, extent.rows_in_reach(detections.frame), only)
    return Timeline.of(labels[rows], detections.frame[rows], observed(detections, model)[rows], model, extent)


def _summarise(timeline: Timeline, model: Model) -> Trajectories:
    mean, variance = np.empty_like(timeline.seen), np.empty_like(timeline.seen)
    for steps, smoother in timeline.smoothers(model):
        mean[steps], variance[steps] = smoother.moments()
    return _shown(timeline, mean, variance)


def _shown(timeline: Timeline, mean: Floats, variance: Floats) -> Trajectories:
    shown = timeline.shown
    seen = 1.0 - np.isnan(timeline.seen[shown, 0])
    sd = np.sqrt(variance[shown])
    return Trajectories(timeline.track[shown], timeline.frame[shown], mean[shown], sd, seen, np.ones(len(seen)))


def _mix(each: Trajectories, track: Ints, share: Floats) -> Trajectories:
    """Merge the rows of one track and frame into the moments of their mixture."""
    order = np.lexsort((each.frame, track))
    track, frame, share = track[order], each.frame[order], share[order]
    opens = (np.diff(track, prepend=-1) != 0) | (np.diff(frame, prepend=0) != 0)
    starts, group = np.flatnonzero(opens), opens.cumsum() - 1
    present = np.add.reduceat(share, starts)
    weight = (share / present[group])[:, None]
    mean = np.add.reduceat(weight * each.mean[order], starts)
    variance = np.add.reduceat(weight * (each.sd[order] ** 2 + (each.mean[order] - mean[group]) ** 2), starts)
    seen = np.add.reduceat(share * each.seen[order], starts)
    return Trajectories(track[starts], frame[starts], mean, np.sqrt(variance), seen.clip(0, 1), present.clip(0, 1))
