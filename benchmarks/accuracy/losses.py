"""The IDF1 that a result loses, by kind of error: what mending each kind from the truth gains, one after another."""

from itertools import pairwise

import numpy as np
from scipy.optimize import linear_sum_assignment

from benchmarks.scenes import Scene

KINDS = "False boxes kept", "True boxes left out", "Leaver joined to newcomer", "Breaks", "Swaps"


def breakdown(scene: Scene, tracks: np.ndarray) -> list[float]:
    who, frame = _objects(scene), scene.detections.frame
    stages = [tracks, np.where(who > 0, tracks, 0)]
    for mend in (_filled, _parted, _rejoined):
        stages.append(mend(stages[-1], who, frame))
    return np.diff([_idf1(stage, who, len(scene.truth)) for stage in (*stages, who)]).round(2).tolist()


def _objects(scene: Scene) -> np.ndarray:
    """Each detection's true object, matched one to one; 0 for none."""
    who = np.zeros(len(scene.detections), np.int64)
    for true, rows, distances in scene.by_frame(np.arange(len(who))):
        pairs = np.array(linear_sum_assignment(np.where(distances <= 1, distances - 1e3, 0)))
        objects, found = pairs[:, distances[*pairs] <= 1]
        who[rows[found]] = scene.truth.identity[true[objects]]
    return who


def _idf1(tracks: np.ndarray, who: np.ndarray, truths: int) -> float:
    both = (who > 0) & (tracks > 0)
    rows, columns = (np.unique(labels[both], return_inverse=True)[1] for labels in (who, tracks))
    shared = np.zeros((rows.max() + 1, columns.max() + 1))
    np.add.at(shared, (rows, columns), 1)
    return 200 * shared[linear_sum_assignment(-shared)].sum() / (truths + (tracks > 0).sum())


def _in_order(labels: np.ndarray, frame: np.ndarray) -> np.ndarray:
    order = np.lexsort((frame, labels))
    return order[labels[order] > 0]


def _filled(tracks: np.ndarray, who: np.ndarray, frame: np.ndarray) -> np.ndarray:
    """A true box goes on the track that its object had last, or else has next."""
    tracks, order = tracks.copy(), _in_order(who, frame).tolist()
    for rows in (order, order[::-1]):
        for known, row in pairwise(rows):
            if not tracks[row] and who[known] == who[row]:
                tracks[row] = tracks[known]
    return np.where((who > 0) & (tracks == 0), tracks.max() + who, tracks)


def _parted(tracks: np.ndarray, who: np.ndarray, frame: np.ndarray) -> np.ndarray:
    """Cut where a track passes from an object that is never seen again, or to one that was never seen before."""
    first, last = np.full(who.max() + 1, frame.max()), np.full(who.max() + 1, frame.min())
    np.minimum.at(first, who, frame)
    np.maximum.at(last, who, frame)
    order = _in_order(tracks, frame)
    a, b = order[:-1], order[1:]
    cut = (tracks[a] != tracks[b]) | ((who[a] != who[b]) & ((last[who[a]] < frame[b]) | (first[who[b]] > frame[a])))
    parted = np.zeros_like(tracks)
    parted[order] = 1 + np.r_[0, np.cumsum(cut)]
    return parted


def _rejoined(tracks: np.ndarray, who: np.ndarray, frame: np.ndarray) -> np.ndarray:
    """Join a track's end to the start of the one on which its object goes on."""
    order = _in_order(tracks, frame)
    starts, ends = np.zeros((2, len(who)), bool)
    starts[order], ends[order] = np.diff(tracks[order], prepend=0) != 0, np.diff(tracks[order], append=0) != 0
    order = _in_order(who, frame)
    joins = np.column_stack([order[:-1], order[1:]])[(np.diff(who[order]) == 0) & ends[order[:-1]] & starts[order[1:]]]
    label = np.arange(tracks.max() + 1)
    for end, start in joins[np.argsort(frame[joins[:, 0]])]:
        label[tracks[start]] = label[tracks[end]]
    return label[tracks]
