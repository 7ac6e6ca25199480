"""Checks shared by everything that takes labels or a `Model` along with detections."""

import numpy as np
from numpy.typing import ArrayLike

from unswap.arrays import Floats, Ints
from unswap.detections import Detections
from unswap.draws import Draws
from unswap.errors import InputError
from unswap.model import Model


def checked_tracks(detections: Detections, tracks: ArrayLike) -> Ints:
    """`tracks` as an array with a track number for each detection, 0 for clutter."""
    labels = np.asarray(tracks)
    if labels.shape != (len(detections),):
        raise InputError(f"tracks must hold one number for each of {len(detections)} detections, not {labels.shape}")
    if labels.size and (labels.dtype.kind not in "iu" or labels.min() < 0):
        raise InputError("tracks must be whole numbers, 0 or more")
    return labels.astype(np.int64, copy=False)


def in_track_order(frame: Ints, labels: Ints, rows: Ints) -> Ints:
    """`rows` sorted by track and then by frame."""
    rows = rows[np.lexsort((frame[rows], labels[rows]))]
    repeated = rows[1:][(np.diff(labels[rows]) == 0) & (np.diff(frame[rows]) == 0)]
    if len(repeated):
        raise InputError(f"track {labels[repeated[0]]} has two detections in frame {frame[repeated[0]]}")
    return rows


def observed(detections: Detections, model: Model) -> Floats:
    """What the model's `H` sees of each detection: its position, or its position and size."""
    seen, dimensions = len(model.H), detections.position.shape[1]
    if seen == dimensions:
        return detections.position
    if detections.size is not None and seen == dimensions + 2:
        return np.hstack([detections.position, detections.size])
    raise InputError(f"the model observes {seen} coordinates, but the detections' positions have {dimensions}")


def spread_draws(detections: Detections, draws: Draws, samples: int) -> Ints:
    """The segments' labels in up to `samples` draws, evenly spaced through the chains: shape (draws, segments)."""
    chains, length, _ = draws.labels.shape
    if len(draws.segment) != len(detections):
        raise InputError(f"the draws are of {len(draws.segment)} detections, not {len(detections)}")
    count = min(samples, chains * length)
    if count < 1:
        raise InputError("at least one draw is needed")
    chain, sample = np.divmod(np.arange(count) * (chains * length) // count, length)
    return draws.labels[chain, sample]
