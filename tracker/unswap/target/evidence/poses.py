"""Heading, posture and body size tell two touching animals apart."""

import numpy as np

from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints
from unswap.target.cues import Cue
from unswap.target.evidence.contrast import fitted

_STRAYED = 2.0  # times the reach of nearly all poses, beyond which a keypoint is not on its own animal
_NEARLY_ALL = 0.9


def cues(scene: Scene, sure: Ints) -> list[Cue]:
    if scene.keypoints is None or scene.keypoints.shape[1] < 2:
        return []
    offsets = _offsets(scene.keypoints)
    seen = np.isfinite(offsets[:, :, 0])
    reach = np.nan_to_num(np.linalg.norm(offsets, axis=2))
    # Against the usual reach of the keypoints that are seen, so that a hidden tail does not shrink the animal.
    usual = seen @ (reach.sum(axis=0) / np.maximum(seen.sum(axis=0), 1))
    whole = (seen.mean(axis=1) > 0.5) & (reach.sum(axis=1) > 0)
    size = np.log(np.divide(reach.sum(axis=1), usual, out=np.full(len(scene), np.nan), where=whole))
    return fitted(scene, offsets.reshape(len(scene), -1), sure) + fitted(scene, size[:, None], sure)


def mixed(scene: Scene) -> Ints:
    """The poses that are made of two animals' parts: far too long, with a keypoint that is nearer to another."""
    if scene.keypoints is None or scene.keypoints.shape[1] < 2:
        return np.zeros(0, np.int64)
    reach = np.nan_to_num(np.linalg.norm(_offsets(scene.keypoints), axis=2)).max(axis=1)
    usual = np.quantile(reach, _NEARLY_ALL)
    rows = np.flatnonzero(reach > _STRAYED * usual)
    others = scene.beside[0][rows]
    apart = np.linalg.norm(scene.keypoints[rows, None, :, None] - scene.keypoints[others][:, :, None], axis=-1)
    return rows[((apart < _STRAYED * usual).any(axis=(2, 3)) & (others != NONE)).any(axis=1)]


def _offsets(keypoints: Floats) -> Floats:
    """From each pose's centre. A lone keypoint has none."""
    seen = np.isfinite(keypoints).all(axis=2, keepdims=True)
    count = seen.sum(axis=1, keepdims=True)
    centre = np.where(seen, keypoints, 0).sum(axis=1, keepdims=True) / np.maximum(count, 1)
    return np.where(seen & (count > 1), keypoints - centre, np.nan)
