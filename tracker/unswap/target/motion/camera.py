"""Motion that all objects share, as a moving camera or a drifting stage causes."""

import numpy as np

from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints

_FEWEST_OBJECTS = 4
_WORTHWHILE = 0.7  # the share of the usual step that may remain


def shared_shift(scene: Scene, successor: Ints) -> Floats:
    """(frames, dimensions) how far everything has moved by each non-empty frame; zero if that explains little."""
    shift = np.zeros((len(scene.frames), scene.position.shape[1]))
    heads = np.flatnonzero((successor != NONE) & (scene.slot[successor] == scene.slot + 1))
    slots, steps = scene.slot[heads] + 1, scene.position[successor[heads]] - scene.position[heads]
    counts = np.bincount(slots, minlength=len(shift))
    enough = counts >= _FEWEST_OBJECTS
    if enough.mean() < 0.5:
        return shift
    starts, counts = (np.cumsum(counts) - counts)[enough], counts[enough]
    for axis in range(shift.shape[1]):
        ordered = steps[np.lexsort((steps[:, axis], slots)), axis]
        # The mean of the middle half: as robust as a median, and steadier.
        totals, trim = np.concatenate([[0], np.cumsum(ordered)]), counts // 4
        shift[enough, axis] = (totals[starts + counts - trim] - totals[starts + trim]) / (counts - 2 * trim)
    # Fitting a few objects' own steps always shrinks them a little.
    remaining = np.linalg.norm(steps - shift[slots], axis=1).mean() / np.sqrt(1 - 1 / counts.mean())
    return np.cumsum(shift, axis=0) if remaining < _WORTHWHILE * np.linalg.norm(steps, axis=1).mean() else shift * 0
