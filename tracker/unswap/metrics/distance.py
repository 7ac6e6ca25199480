"""The paper's distance between two trackings: STLC between tracks, and optimal transport between sets of them.

STLC, the spatiotemporal linear combination of Shang et al. (2017), scores each point of a track by exp(-distance) to
the nearest point of the other track, in space and in time separately. The two are averaged over the track and weighed
equally, and both directions are added. That is a similarity from 0 to 2; the cost is 2 less it.
"""

import numpy as np
from numpy.typing import ArrayLike

from unswap.arrays import Floats
from unswap.detections import Detections
from unswap.errors import InputError
from unswap.paper.inputs import checked_tracks

_FARTHEST = 2.0


def tracking_distance(
    detections: Detections, tracks: ArrayLike, other_tracks: ArrayLike, length: float = 1.0, duration: float = 1.0
) -> float:
    """How far apart two labellings of `detections` are, from 0 (the same tracks, however numbered) to 2.

    Every track weighs the same and clutter is ignored. Closeness falls by a factor of e over `length`, in the
    positions' units, and over `duration` frames.
    """
    if not (length > 0 and duration > 0):
        raise InputError("length and duration must be positive")
    first, second = checked_tracks(detections, tracks), checked_tracks(detections, other_tracks)
    if not (first.any() and second.any()):
        return _FARTHEST if first.any() or second.any() else 0.0
    points = np.column_stack([detections.frame / duration, detections.position / length])
    ours, theirs = ([points[labels == k] for k in np.unique(labels[labels > 0])] for labels in (first, second))
    cost = _FARTHEST - _similarity(ours, theirs) - _similarity(theirs, ours).T
    return max(0.0, _transport_cost(cost))


def _transport_cost(cost: Floats) -> float:
    """The least cost of moving a mass that is spread evenly over the rows to one spread evenly over the columns."""
    # Imported here because they load much of SciPy.
    from scipy import optimize, sparse

    rows, columns = cost.shape
    sums = [
        sparse.kron(sparse.eye_array(rows), np.ones(columns)),
        sparse.kron(np.ones(rows), sparse.eye_array(columns)),
    ]
    # Whole masses keep the solver's tolerances far below what any one track carries.
    masses = np.repeat([columns, rows], [rows, columns])
    return float(optimize.linprog(cost.ravel(), A_eq=sparse.vstack(sums), b_eq=masses).fun / cost.size)


def _similarity(tracks: list[Floats], others: list[Floats]) -> Floats:
    """One direction of STLC for every pair of tracks, each given as rows of time and position."""
    from scipy.spatial import KDTree

    points = np.concatenate(tracks)
    sizes = [len(track) for track in tracks]
    owner = np.repeat(np.arange(len(tracks)), sizes)
    columns = []
    for other in others:
        in_time = KDTree(other[:, :1]).query(points[:, :1])[0]
        in_space = KDTree(other[:, 1:]).query(points[:, 1:])[0]
        columns.append(np.bincount(owner, (np.exp(-in_time) + np.exp(-in_space)) / 2) / sizes)
    return np.column_stack(columns)
