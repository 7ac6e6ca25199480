"""Where the demo's fish swim, and what an imperfect detector makes of them."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicHermiteSpline
from scipy.ndimage import gaussian_filter1d

from unswap.arrays import Floats

WIDTH, HEIGHT, FPS, FRAMES = 960, 540, 25, 600
FISH, FISH_LENGTH, FISH_WIDTH = 6, 84, 28
PADS = np.array([[235.0, 175.0], [725.0, 185.0], [475.0, 375.0]])
PAD_RADIUS = 60

_MEETING_EVERY = 130
_HIDING = 9  # Frames on either side of a meeting that a fish spends near the middle of the pad.
_SHORE = 55
_MISSED = 0.02


@dataclass(frozen=True)
class Scene:
    """Fish 2k and 2k + 1 are a pair.

    Attributes:
        position: (FRAMES, FISH, 2).
        heading: (FRAMES, FISH) in radians, clockwise from the x axis.
        petals: (FRAMES, petals, 2) the positions of drifting petals, which the detector sometimes takes for fish.
    """

    position: Floats
    heading: Floats
    petals: Floats


def make_scene(random: np.random.Generator) -> Scene:
    position = np.stack([path for pair in range(FISH // 2) for path in _pair_paths(pair, random)], axis=1)
    velocity = gaussian_filter1d(np.gradient(position, axis=0), 2, axis=0)
    drift = np.arange(FRAMES)[:, None, None] * random.normal(0, 0.05, (7, 2))
    petals = random.uniform(_SHORE, (WIDTH - _SHORE, HEIGHT - _SHORE), (7, 2)) + drift
    return Scene(position, np.arctan2(velocity[..., 1], velocity[..., 0]), petals)


def _pair_paths(pair: int, random: np.random.Generator) -> list[Floats]:
    """The pair goes from pad to pad by two routes, and a coin decides at each pad who takes which."""
    meetings = np.arange(-85 + 26 * pair, FRAMES + _MEETING_EVERY, _MEETING_EVERY)
    knots: list[list[tuple[float, Floats, Floats]]] = [[], []]
    for leg, start in enumerate(meetings[:-1]):
        here, there = PADS[(pair + leg) % len(PADS)], PADS[(pair + leg + 1) % len(PADS)]
        ahead = (there - here) / np.linalg.norm(there - here)
        for fish, side in enumerate(random.permutation([-1, 1])):
            aside = side * np.array([-ahead[1], ahead[0]])
            out, back = ahead * 0.6 + aside * 0.8, ahead * 0.6 - aside * 0.8
            middle = (here + there) / 2 + aside * random.uniform(75, 135) + ahead * random.uniform(-30, 30)
            knots[fish] += [
                (start + _HIDING, here + 8 * out, 3 * out),
                (start + _MEETING_EVERY / 2 + random.uniform(-6, 6), middle, random.uniform(3.4, 4.6) * ahead),
                (start + _MEETING_EVERY - _HIDING, there - 8 * back, 3 * back),
            ]
    return [CubicHermiteSpline(*zip(*route, strict=True))(np.arange(FRAMES)) for route in knots]


def truth(scene: Scene) -> Floats:
    """Rows of frame, id, x, y, w, h for each fish that is mostly clear of the pads."""
    from_pad = np.linalg.norm(scene.position[:, :, None] - PADS, axis=-1).min(axis=-1)
    frame, fish = np.nonzero(from_pad > PAD_RADIUS + 0.2 * FISH_LENGTH)
    cos, sin = np.cos(scene.heading[frame, fish]), np.sin(scene.heading[frame, fish])
    size = np.hypot(FISH_LENGTH * np.column_stack([cos, sin]), 1.3 * FISH_WIDTH * np.column_stack([sin, cos]))
    return np.column_stack([frame, fish + 1, scene.position[frame, fish], size])


def detect(scene: Scene, random: np.random.Generator) -> Floats:
    """Rows of frame, x, y, w, h, score: jittered, with misses and false alarms, and shuffled within each frame."""
    fish = np.delete(truth(scene), 1, axis=1)
    fish = fish[random.random(len(fish)) > _MISSED]
    fish[:, 1:] += random.normal(0, (1, 1, 1.5, 1.5), (len(fish), 4))
    frame, petal = np.nonzero(random.random(scene.petals.shape[:2]) < 0.005)
    alarms = np.column_stack([frame, scene.petals[frame, petal], random.uniform(28, 44, (len(frame), 2))])
    score = np.concatenate([random.beta(18, 2, len(fish)), random.beta(5, 7, len(alarms))])
    rows = random.permutation(np.column_stack([np.concatenate([fish, alarms]), score]))
    return rows[np.argsort(rows[:, 0], kind="stable")]
