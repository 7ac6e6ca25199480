"""Learn which differences in appearance mean nothing, from stretches where an object is plainly alone.

Detections in neighbouring frames that overlap each other and nothing else are chained into runs. Whatever varies within
a run (stride, shadow, box jitter) is whitened away, which leaves what varies between objects.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.linalg import eigh
from scipy.spatial import KDTree

from unswap.arrays import Floats, Ints
from unswap.video.patches import SAME_OBJECT, Boxes

DIMENSIONS = 24
_SHRINKAGE = 0.5
_CANDIDATES = 6
_TYPICAL_STEP = 0.15  # In box widths.
_CLEAR_LEAD = 0.5  # By how much, in overlap, a link must beat any other object.


def steady(rows: Ints, histograms: Floats, boxes: Boxes) -> tuple[Floats, Floats]:
    """The mean of these rows' (m, d) histograms, and a (d, DIMENSIONS) projection of their differences from it."""
    known = np.isfinite(histograms[:, 0])
    chosen = known & boxes.solid[rows] if boxes.solid[rows[known]].any() else known
    examples = histograms[chosen].astype(np.float64)
    mean = examples.mean(axis=0)
    return mean, _projection(examples - mean, _runs(boxes)[rows[chosen]])


def _projection(examples: Floats, runs: Ints) -> Floats:
    _, run, lengths = np.unique(runs, return_inverse=True, return_counts=True)
    sums = np.zeros((len(lengths), examples.shape[1]))
    np.add.at(sums, run, examples)
    residuals = examples - (sums / lengths[:, None])[run]
    total = examples.T @ examples / len(examples)
    within = residuals.T @ residuals / max(1, len(examples) - len(lengths))
    # Shrinking towards a sphere keeps it from learning the runs by heart, and covers having no runs at all.
    floor = (_SHRINKAGE * np.trace(within) + 0.01 * np.trace(total)) / len(total) + 1e-9
    return eigh(total, within + floor * np.eye(len(total)))[1][:, ::-1][:, :DIMENSIONS]


def _runs(boxes: Boxes) -> Ints:
    """A label for each detection, shared along its run."""
    run = np.arange(len(boxes.image))
    place = boxes.centre / np.median(boxes.size, axis=0)
    links = []
    for earlier, later in pairwise(boxes.by_image(int(boxes.image.max()) + 1, solid_only=True)):
        ranks = list(range(1, min(_CANDIDATES, len(earlier)) + 1))
        links.append((later, earlier[KDTree(place[earlier]).query(place[later], k=ranks)[1]]))
    if not links:
        return run
    # Small, quick objects hardly overlap themselves from frame to frame, so their boxes are enlarged until they do.
    steps = np.concatenate([np.abs(place[later] - place[candidates[:, 0]]).sum(axis=1) for later, candidates in links])
    enlarged = replace(boxes, size=boxes.size * max(1.0, float(np.median(steps)) / _TYPICAL_STEP))
    for later, candidates in links:
        overlap = enlarged.overlap(later[:, None], candidates)
        best = candidates[np.arange(len(later)), overlap.argmax(axis=1)]
        rivals = np.where(boxes.overlap(best[:, None], candidates) < SAME_OBJECT, overlap, 0).max(axis=1)
        clear = overlap.max(axis=1) > rivals + _CLEAR_LEAD
        run[later[clear]] = run[best[clear]]
    return run
