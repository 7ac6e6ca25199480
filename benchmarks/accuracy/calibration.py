"""Are the probabilities honest? Judged on pairs of detections that span a crossing or a gap."""

import numpy as np

import unswap
from benchmarks.scenes import Scene
from unswap._core import links, scene
from unswap._core.features import describe

EDGES = np.array([0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99])
_EVENTS, _LONGEST = 2000, 100
_CROSSING, _CLEAR = 0.3, 0.3  # crowding


def judged_pairs(real: Scene, identity: np.ndarray, draws: unswap.Draws) -> list[list[float]]:
    """For each pair: p_same, whether it is one object, and whether both ends are clear of crowds and confident.

    An event is a true detection that is crowded or is followed by a gap. A pair starts on that object at or before
    it, and ends 1 to 100 frames later, after the event, on the same object or on its nearest neighbour at the event.
    """
    ordered, rng = scene.Scene(real.detections), np.random.default_rng(0)
    features, identity, frame = describe(ordered), identity[ordered.rows], ordered.frame
    successor = links.from_labels(identity, frame)
    events = np.flatnonzero((identity > 0) & ((features.crowding > _CROSSING) | (frame[successor] > frame + 1)))
    seen = {(identity[d], frame[d]): d for d in np.flatnonzero(identity)}
    clear, found = (features.crowding <= _CLEAR) & (features.strength > 0.7), []
    for event in rng.choice(events, _EVENTS) if len(events) else []:
        gap, neighbour = rng.integers(1, _LONGEST + 1), ordered.beside[0][event, 0]
        start = frame[event] - rng.integers(gap)
        for other in (identity[event], identity[neighbour] if neighbour >= 0 else 0):
            a, b = seen.get((identity[event], start)), seen.get((other, start + gap))
            if a is not None and b is not None:
                p_same = draws.p_same(ordered.rows[a], ordered.rows[b])
                found.append([p_same, float(identity[a] == identity[b]), float(clear[a] and clear[b])])
    return found


def expected_error(p_same: np.ndarray, same: np.ndarray) -> float:
    """Expected calibration error, over ten equal bins."""
    return float(np.abs(np.bincount(np.minimum(p_same * 10, 9).astype(int), p_same - same)).sum() / len(same))


def reliability(p_same: np.ndarray, same: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean forecast and the share that are one object, in each bin between EDGES."""
    bins = np.digitize(p_same, EDGES)
    count = np.bincount(bins)
    return tuple(np.bincount(bins, values)[count > 0] / count[count > 0] for values in (p_same, same))
