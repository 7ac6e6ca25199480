"""Scoring questions by the paper's estimator, at a cost that does not grow with the video's length."""

import numpy as np

from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints
from unswap.detections import Detections
from unswap.draws import Draws
from unswap.model import Model
from unswap.paper.information import trajectory_information
from unswap.posterior.segments import Segments

_CONTEXT = 8  # frames with detections, on either side of a question's, from which its trajectories are drawn
_MOST_STATES = 1_000_000  # detections times draws
_FEWEST_DRAWS = 32


def bits(scene: Scene, segments: Segments, model: Model, pairs: Ints) -> Floats:
    """What an answer on each of `pairs`, shaped (count, 2), would tell of the trajectories."""
    near = np.flatnonzero(np.isin(scene.slot, scene.slot[pairs].reshape(-1, 1) + np.arange(-_CONTEXT, _CONTEXT + 1)))
    size = None if scene.size is None else scene.size[near]
    detections = Detections(frame=scene.frame[near], position=scene.position[near], size=size)
    draws = Draws(segments.of[near], segments.labels.T[None])
    samples = max(_MOST_STATES // len(near), _FEWEST_DRAWS)
    return trajectory_information(detections, draws, model, np.searchsorted(near, pairs), samples=samples)
