"""K33, the paper's synthetic scene, rebuilt from its description.

Three objects run along parallel lanes for 39 frames. Two meet, then another two, then all three, so there are
2! 2! 3! = 24 equally good accounts of who went where: the modes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations, product

import numpy as np

from unswap.arrays import Ints
from unswap.detections import Detections
from unswap.model import Model

FRAMES = 39
LANES = (0.0, 12.0, 24.0)
NOISE = 0.3
# The middle frame of each meeting, and the lanes that take part.
MEETINGS = {7: (1, 2), 19: (0, 1), 31: (0, 1, 2)}
# Frames in which everyone is back in a lane.
CHECKPOINTS = (0, 13, 25, 38)
# A mode says, for each meeting, whose place each of its lanes takes.
MODES = tuple(product(*map(permutations, MEETINGS.values())))
NO_MODE = -1


@dataclass(frozen=True)
class K33:
    """`truth` has the same positions as `detections`, in another order, with their identities."""

    detections: Detections
    truth: Detections
    model: Model


def generate(seed: int = 0, scale: float = 1.0, margin: float = 0.0) -> K33:
    """Positions are moved by `margin` on both axes, and then multiplied by `scale`."""
    rng = np.random.default_rng(seed)
    time = np.arange(FRAMES)
    height = np.repeat(np.array(LANES)[:, None], FRAMES, axis=1)
    for middle, lanes in MEETINGS.items():
        closeness = np.interp(np.abs(time - middle), [1, 5], [1, 0])
        for lane in lanes:
            height[lane] += closeness * (np.mean([LANES[other] for other in lanes]) - LANES[lane])
    frame = np.tile(time, len(LANES))
    position = scale * (rng.normal(np.column_stack([2.0 * frame, height.ravel()]), NOISE) + margin)
    # The truth is a random mode. If all kept their lanes, a best guess would be right by taking the shortest steps.
    mode = [rng.permutation(lanes).tolist() for lanes in MEETINGS.values()]
    truth = Detections(frame=frame, position=position, identity=follow(np.repeat([1, 2, 3], FRAMES), frame, mode))
    order = np.lexsort((rng.random(len(frame)), frame))
    return K33(Detections(frame=frame[order], position=position[order]), truth, _random_walk(scale, margin))


def follow(lane: Ints, frame: Ints, mode: Sequence[Sequence[int]]) -> Ints:
    """Who is in each `lane` (from 1) at its `frame`. An object is named after the lane that it starts in."""
    labels, holder = lane.copy(), np.array([1, 2, 3])
    for (middle, lanes), order in zip(MEETINGS.items(), mode, strict=True):
        holder[list(lanes)] = holder[list(order)]
        labels[frame > middle] = holder[lane[frame > middle] - 1]
    return labels


def holders() -> Ints:
    """(modes, checkpoints, lanes) who is in each lane."""
    frame, lane = np.meshgrid(CHECKPOINTS, [1, 2, 3], indexing="ij")
    return np.array([follow(lane, frame, mode) for mode in MODES])


def fits(detections: Detections) -> bool:
    """Whether each checkpoint has one detection for each lane, as the functions below need."""
    return all(np.count_nonzero(detections.frame == frame) == len(LANES) for frame in CHECKPOINTS)


def by_start(detections: Detections, draws: Ints) -> Ints:
    """Draws, shaped (..., detections), with each track named after the lane that it starts in; 0 if it starts later."""
    on_track = (draws[..., None] == draws[..., None, _in_lanes(detections)[0]]) & (draws[..., None] > 0)
    return on_track @ np.array([1, 2, 3])


def mode_of(detections: Detections, draws: Ints) -> Ints:
    """Each draw's place in `MODES`, by who is in which lane at the checkpoints; or `NO_MODE`."""
    matches = (by_start(detections, draws)[..., None, _in_lanes(detections)] == holders()).all(axis=(-2, -1))
    return np.where(matches.any(axis=-1), matches.argmax(axis=-1), NO_MODE)


def _in_lanes(detections: Detections) -> Ints:
    """(checkpoints, lanes) the rows."""
    rows = np.array([np.flatnonzero(detections.frame == frame) for frame in CHECKPOINTS])
    return np.take_along_axis(rows, detections.position[rows, 1].argsort(axis=1), axis=1)


def _random_walk(scale: float, margin: float) -> Model:
    """With no velocity, turning back is as likely as crossing."""
    eye, middle = np.eye(2), scale * (np.array([FRAMES - 1, LANES[1]]) + margin)
    return Model(
        F=eye,
        Q=scale**2 * np.diag([4.0, 3.0]),
        H=eye,
        R=(scale * NOISE) ** 2 * eye,
        birth_mean=middle,
        birth_cov=(scale * 30) ** 2 * eye,
        clutter_mean=middle,
        clutter_cov=(scale * 30) ** 2 * eye,
        birth_rate=1e-3,
        clutter_rate=1e-6,
        p_detect=0.999,
        p_depart=1e-3,
    )
