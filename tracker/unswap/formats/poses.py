"""One position for a pose, which does not jump when keypoints come and go.

The position is the mean of all the keypoints. Missing ones are first filled in from the file's average shape,
turned and scaled to fit those that were seen (Procrustes analysis).
"""

import numpy as np

from unswap.arrays import Bools, Floats, Ints

# DeepLabCut places every keypoint, seen or not; one this much less sure than the pose's best is taken as unseen.
_DOUBTFUL = 0.2
# The share of the shape's spread that holds the scale at 1 when the keypoints seen are too close together to tell.
_SCALE_PRIOR = 0.05
# A pose whose best keypoint scores under this share of a good pose's is the detector's guess at a hidden animal.
_WORTHLESS = 0.1
_SHAPE_SAMPLE = 2000
_SHAPE_ROUNDS = 8
_BATCH = 50_000


def are_placed(keypoints: Floats) -> Bools:
    """(n, k): whether each keypoint has all of its coordinates."""
    return np.asarray(~np.isnan(keypoints).any(axis=2))


def mean_score(keypoints: Floats, scores: Floats) -> Floats:
    """(n,), over the keypoints that were placed."""
    counted = are_placed(keypoints) & ~np.isnan(scores)
    return np.where(counted, scores, 0).sum(axis=1) / counted.sum(axis=1)


def are_worthless(keypoints: Floats, scores: Floats, score: Floats) -> Bools:
    """(n,): the poses with no keypoint that the detector believed in."""
    best = np.fmax.reduce(np.where(are_placed(keypoints), scores, np.nan), axis=1)
    best[(best == 0) & (score > 0)] = np.nan  # the pose was scored, and its keypoints were not
    known = best[np.isfinite(best)]
    good = min(float(np.quantile(known, 0.99)), 1.0) if len(known) else 0.0
    return (best < _WORTHLESS * good) & (good > 0)


def centres(frame: Ints | Floats, keypoints: Floats, scores: Floats | None) -> Floats:
    """(n, d) positions of (n, k, d) poses, each of which has at least one keypoint."""
    seen = _seen(keypoints, scores)
    ever = seen.any(axis=0)
    points, seen = np.where(seen[..., None], keypoints, 0.0)[:, ever], seen[:, ever]
    position = _mean(points, seen)
    partial = np.flatnonzero(~seen.all(axis=1))
    if len(partial) == 0:
        return position
    shape = _average_shape(points, seen)
    for start in range(0, len(partial), _BATCH):
        rows = partial[start : start + _BATCH]
        position[rows] = _filled(points[rows], seen[rows], shape).mean(axis=1)
    _place_lone_keypoints(position, frame, points, seen, float(np.sqrt(np.mean(shape**2))))
    return position


def _seen(keypoints: Floats, scores: Floats | None) -> Bools:
    seen = are_placed(keypoints)
    if scores is None:
        return seen
    best = np.where(seen & np.isfinite(scores), scores, 0).max(axis=1, keepdims=True)
    return seen & ~((best > 0) & (scores < _DOUBTFUL * best))


def _mean(points: Floats, seen: Bools) -> Floats:
    return (points * seen[..., None]).sum(axis=1) / seen.sum(axis=1, keepdims=True)


def _fit(points: Floats, seen: Bools, shape: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """For each pose: its mean, the shape's mean over the same keypoints, and the rotation and scale between them."""
    shapes = np.broadcast_to(shape, points.shape)
    centre, origin = _mean(points, seen), _mean(shapes, seen)
    model = (shapes - origin[:, None]) * seen[..., None]
    left, stretch, right = np.linalg.svd(model.swapaxes(1, 2) @ (points - centre[:, None]))
    handedness = np.sign(np.linalg.det(left @ right))
    left[:, :, -1] *= handedness[:, None]
    stretch[:, -1] *= handedness
    prior = _SCALE_PRIOR * np.sum(shape**2) + np.finfo(float).tiny
    scale = (stretch.sum(axis=1) + prior) / (np.sum(model**2, axis=(1, 2)) + prior)
    return centre[:, None], origin[:, None], left @ right, scale[:, None, None]


def _filled(points: Floats, seen: Bools, shape: Floats) -> Floats:
    centre, origin, rotation, scale = _fit(points, seen, shape)
    return np.where(seen[..., None], points, centre + scale * ((shape - origin) @ rotation))


def _average_shape(points: Floats, seen: Bools) -> Floats:
    """(k, d), centred, from the most complete poses."""
    count = seen.sum(axis=1)
    rows = np.flatnonzero(count >= np.quantile(count, 0.5, method="lower"))
    rows = rows[:: -(-len(rows) // _SHAPE_SAMPLE)]
    points, seen = points[rows], seen[rows]
    fullest = np.argmax(count[rows])
    shape = (points[fullest] - _mean(points, seen)[fullest]) * seen[fullest, :, None]
    for _ in range(_SHAPE_ROUNDS):
        centre, origin, rotation, _ = _fit(points, seen, shape)
        aligned = (points - centre) @ rotation.swapaxes(1, 2) + origin
        shape = (aligned * seen[..., None]).sum(axis=0) / np.maximum(seen.sum(axis=0), 1)[:, None]
        shape -= shape.mean(axis=0)
    return shape


def _place_lone_keypoints(position: Floats, frame: Ints | Floats, points: Floats, seen: Bools, reach: float) -> None:
    """One keypoint shows no heading, so take it from the pose nearest in space and time. Changes `position`."""
    from scipy.spatial import KDTree

    lone = seen.sum(axis=1) == 1
    for keypoint in np.flatnonzero(seen[lone].any(axis=0)):
        rows, guides = np.flatnonzero(lone & seen[:, keypoint]), np.flatnonzero(~lone & seen[:, keypoint])
        position[rows] = points[rows, keypoint]
        if len(guides):
            when_and_where = np.column_stack([frame * reach / 10, points[:, keypoint]])
            nearest = guides[KDTree(when_and_where[guides]).query(when_and_where[rows])[1]]
            position[rows] += position[nearest] - points[nearest, keypoint]
