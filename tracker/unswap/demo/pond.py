"""Where the demo's fish swim, and what an imperfect detector makes of them."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicHermiteSpline
from scipy.ndimage import gaussian_filter1d

from unswap.arrays import Floats

WIDTH, HEIGHT, FPS, FRAMES = 960, 540, 25, 600
FISH, FISH_LENGTH, FISH_WIDTH = 6, 84, 28
PADS = np.array([[205.0, 220.0], [755.0, 220.0], [480.0, 325.0]])
PAD_RADIUS = 60

_MEETING_EVERY = 128
_SPEED = 4.4  # Pixels a frame.
_STRAIGHT = 19  # Frames on either side of a meeting for which a fish holds its course.
_AXES = (0.15, 1.45, -0.1)  # The line along which each pair leaves its pad, in radians.
_SHORE = 55
_MISSED = 0.02


@dataclass(frozen=True)
class Pond:
    """Fish 2k and 2k + 1 are a pair.

    Attributes:
        position: (FRAMES, FISH, 2).
        heading: (FRAMES, FISH) in radians, clockwise from the x axis.
        depth: (FRAMES, FISH) from 0 at the surface to 1.
        petals: (FRAMES, petals, 2) the positions of drifting petals, which the detector sometimes takes for fish.
    """

    position: Floats
    heading: Floats
    depth: Floats
    petals: Floats


def make_pond(random: np.random.Generator) -> Pond:
    position = np.stack([path for pair in range(FISH // 2) for path in _pair_paths(pair, random)], axis=1)
    velocity = gaussian_filter1d(np.gradient(position, axis=0), 2, axis=0)
    drift = np.arange(FRAMES)[:, None, None] * random.normal(0, 0.05, (7, 2))
    petals = random.uniform(_SHORE, (WIDTH - _SHORE, HEIGHT - _SHORE), (7, 2)) + drift
    diving = gaussian_filter1d(random.normal(size=(FRAMES, FISH)), 12, axis=0)
    depth = 0.5 + 0.5 * np.tanh(diving / diving.std())
    return Pond(position, np.arctan2(velocity[..., 1], velocity[..., 0]), depth, petals)


def _pair_paths(pair: int, random: np.random.Generator) -> list[Floats]:
    """The pair meets head on under its pad, leaves at right angles, and loops back. A coin decides who goes which way.

    A mirror swaps the two fish that go in and leaves those that come out, so no model of motion can tell.
    """
    pad, axis = complex(*PADS[pair]), np.exp(1j * _AXES[pair])
    routes: list[list[tuple[float, complex, complex]]] = [[], []]  # Time, position and velocity, as x + iy.
    for start in range(-70 + 22 * pair, FRAMES, _MEETING_EVERY):
        turn, end = random.choice([1j, -1j]), start + _MEETING_EVERY
        for route, out in zip(routes, random.permutation([axis, -axis]), strict=True):
            back = out * turn
            route.append((start + 1, pad + _SPEED * out, _SPEED * out))
            # Three quarters of a circle, from the end of one straight to the start of the other.
            radius, swell = _STRAIGHT * _SPEED, random.uniform(-0.2, 0.25)
            for part in np.linspace(0, 1, 7):
                swung, bulge = np.exp(1.5 * np.pi * part * turn), np.sin(np.pi * part) ** 2
                place = pad + radius * (out + back - back * swung * (1 + swell * bulge))
                time = start + _STRAIGHT + part * (_MEETING_EVERY - 2 * _STRAIGHT) + 20 * swell * bulge
                route.append((time, place, _SPEED * out * swung))
            route.append((end - 1, pad + _SPEED * back, -_SPEED * back))
    paths = [CubicHermiteSpline(*zip(*route, strict=True))(np.arange(FRAMES)) for route in routes]
    return [np.column_stack([path.real, path.imag]) for path in paths]


def truth(scene: Pond) -> Floats:
    """Rows of frame, id, x, y, w, h for each fish that is mostly clear of the pads."""
    from_pad = np.linalg.norm(scene.position[:, :, None] - PADS, axis=-1).min(axis=-1)
    frame, fish = np.nonzero(from_pad > PAD_RADIUS + 0.2 * FISH_LENGTH)
    cos, sin = np.cos(scene.heading[frame, fish]), np.sin(scene.heading[frame, fish])
    size = np.hypot(FISH_LENGTH * np.column_stack([cos, sin]), 1.3 * FISH_WIDTH * np.column_stack([sin, cos]))
    return np.column_stack([frame, fish + 1, scene.position[frame, fish], size])


def detect(scene: Pond, random: np.random.Generator) -> Floats:
    """Rows of frame, x, y, w, h, score: jittered, with misses and false alarms, and shuffled within each frame."""
    fish = np.delete(truth(scene), 1, axis=1)
    fish = fish[random.random(len(fish)) > _MISSED]
    fish[:, 1:] += random.normal(0, (1, 1, 1.5, 1.5), (len(fish), 4))
    frame, petal = np.nonzero(random.random(scene.petals.shape[:2]) < 0.005)
    alarms = np.column_stack([frame, scene.petals[frame, petal], random.uniform(28, 44, (len(frame), 2))])
    score = np.concatenate([random.beta(18, 2, len(fish)), random.beta(5, 7, len(alarms))])
    rows = random.permutation(np.column_stack([np.concatenate([fish, alarms]), score]))
    return rows[np.argsort(rows[:, 0], kind="stable")]
