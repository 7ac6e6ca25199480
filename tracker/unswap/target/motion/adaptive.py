"""The fitted model's motion: a Kalman filter per axis, with noise levels that rise after each surprise.

Each axis has a position and a velocity that decays, which spans random walk, constant velocity, and swaying about one
value. A detection's predictive law is Student's t, with a rare, much wider second component, so that one dart or one
bad box costs a few nats rather than hundreds.
"""

import math
from typing import NamedTuple

import numpy as np

from unswap._core.compiling import lean, lean_inlined
from unswap.arrays import Floats

# Columns of `Adaptive.axes`. Variances are for a detection of the usual size, at the usual noise level.
JITTER, WANDER, SPEED, PERSISTENCE, RECOIL, JUMP, DART, FOLLOW, HASTE, WIDEST, ONE_FRAME = range(11)
AXIS_COLUMNS = ONE_FRAME + 5
# A belief is a vector: two noise levels, then per axis the position, the velocity and their three covariances.
PLACE, SHAPE, LEVELS, PER_AXIS = 0, 1, 2, 5
# One surprise must not blur the filter so much that starting a new track would do better.
_MOST_ALARM, _ALARM_OF_JUMP = 8.0, 3.0


class Adaptive(NamedTuple):
    """The filter's inputs and parameters.

    Attributes:
        seen: (n, axes + 3) each detection's coordinates, then three multipliers of variance: its squared size, its
            jitter, and its unrest, which scales all noise.
        axes: (axes, AXIS_COLUMNS) the variance of detection noise, of the random walk per frame and of velocity; the
            frames over which velocity decays; how far velocity takes back a step of the walk, from 0 to 1; the variance
            of a jump in position and in velocity, and their covariance; the variance that velocity gains per unit of
            squared speed; the variance that stands for "anywhere"; and `transition` over one frame.
        dimensions: How many axes are of place, whose noise scales with size. Any others are of shape.
        freedom: The t law's degrees of freedom.
        reaction: How far the noise level moves towards what the last detection suggests, from 0 to 1.
        recall: How much of the noise level lasts to the next frame, from 0 to 1.
        first_level: The noise level of a new track.
        p_jump: The chance of a jump.
        log_constant: The t law's normaliser.
        log_anywhere: The density of a track's first detection.
    """

    seen: Floats
    axes: Floats
    dimensions: int
    freedom: int
    reaction: float
    recall: float
    first_level: float
    p_jump: float
    log_constant: float
    log_anywhere: float


def unused() -> Adaptive:
    """A placeholder of the right type, for weights that use the paper's motion."""
    return Adaptive(np.zeros((0, 0)), np.zeros((0, 0)), 0, 0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


def belief_size(motion: Adaptive) -> int:
    return LEVELS + PER_AXIS * len(motion.axes)


@lean
def transition(axes: Floats, axis: int, frames: float) -> tuple[float, float, float, float, float]:
    """Velocity's decay, the distance that it carries, and the noise added to the three covariances."""
    persistence, speed = axes[axis, PERSISTENCE], axes[axis, SPEED]
    decay = math.exp(-frames / persistence)
    spread = speed * persistence**2 * (2 * frames / persistence - 3 + 4 * decay - decay**2)
    carry = persistence * (1 - decay)
    recoil = axes[axis, RECOIL] * math.sqrt(2 * axes[axis, WANDER] * speed / persistence)
    return (
        decay,
        carry,
        max(spread + axes[axis, WANDER] * frames - 2 * recoil * persistence * (frames - carry), 0.0),
        speed * persistence * (1 - decay) ** 2 - recoil * carry,
        speed * (1 - decay**2),
    )


@lean
def tabulate(axes: Floats) -> None:
    """Fill in the ONE_FRAME columns."""
    for axis in range(len(axes)):
        for column, value in enumerate(transition(axes, axis, 1.0)):
            axes[axis, ONE_FRAME + column] = value


@lean_inlined
def begin(motion: Adaptive, belief: Floats, detection: int) -> float:
    """Set `belief` from a track's first detection, and return its log density."""
    count = len(motion.axes)
    belief[PLACE] = belief[SHAPE] = motion.first_level
    for axis in range(count):
        at = LEVELS + PER_AXIS * axis
        belief[at], belief[at + 1] = motion.seen[detection, axis], 0.0
        belief[at + 2] = motion.axes[axis, JITTER] * motion.seen[detection, count + 1]
        belief[at + 3], belief[at + 4] = 0.0, motion.axes[axis, SPEED]
    return motion.log_anywhere


@lean
def advance(motion: Adaptive, belief: Floats, detection: int, frames: float) -> float:
    """Update `belief` with a detection `frames` later, and return its log density."""
    _allow_for_speed(motion, belief, detection)
    _predict(motion, belief, frames)
    density = _observe(motion, belief, detection, PLACE, 0, motion.dimensions)
    if len(motion.axes) > motion.dimensions:
        density *= _observe(motion, belief, detection, SHAPE, motion.dimensions, len(motion.axes))
    return motion.log_constant + math.log(density)


@lean_inlined
def _allow_for_speed(motion: Adaptive, belief: Floats, detection: int) -> None:
    """The faster an object goes, the less sure its velocity is."""
    speed = 0.0
    for axis in range(motion.dimensions):
        speed += belief[LEVELS + PER_AXIS * axis + 1] ** 2
    speed /= belief[PLACE] * motion.seen[detection, len(motion.axes)]
    for axis in range(motion.dimensions):
        belief[LEVELS + PER_AXIS * axis + 4] += motion.axes[axis, HASTE] * speed


@lean_inlined
def _predict(motion: Adaptive, belief: Floats, frames: float) -> None:
    axes = motion.axes
    for axis in range(len(axes)):
        if frames == 1:
            decay, carry = axes[axis, ONE_FRAME], axes[axis, ONE_FRAME + 1]
            add_pp, add_pv, add_vv = axes[axis, ONE_FRAME + 2], axes[axis, ONE_FRAME + 3], axes[axis, ONE_FRAME + 4]
        else:
            decay, carry, add_pp, add_pv, add_vv = transition(axes, axis, frames)
        at = LEVELS + PER_AXIS * axis
        belief[at], belief[at + 1] = belief[at] + carry * belief[at + 1], decay * belief[at + 1]
        belief[at + 2] += carry * (2 * belief[at + 3] + carry * belief[at + 4]) + add_pp
        belief[at + 3] = decay * (belief[at + 3] + carry * belief[at + 4]) + add_pv
        belief[at + 4] = decay * decay * belief[at + 4] + add_vv
    if frames > 1:
        for level in range(LEVELS):
            belief[level] = 1 + (belief[level] - 1) / (1 + (1 - motion.recall) * (frames - 1))


@lean_inlined
def _observe(motion: Adaptive, belief: Floats, detection: int, level: int, first: int, last: int) -> float:
    """Take in the axes from `first` up to `last`, and return their density without its normaliser."""
    axes, seen, count = motion.axes, motion.seen, len(motion.axes)
    noise, area = belief[level] * seen[detection, count + 2], seen[detection, count] if level == PLACE else 1.0
    surprise, volume, jump_surprise, jump_volume = 0.0, 1.0, 0.0, 1.0
    for axis in range(first, last):
        at = LEVELS + PER_AXIS * axis
        error, jitter = seen[detection, axis] - belief[at], axes[axis, JITTER] * seen[detection, count + 1]
        variance = min((belief[at + 2] + jitter) * noise * area, axes[axis, WIDEST])
        jump_variance = variance + axes[axis, JUMP] * area
        surprise, volume = surprise + error * error / variance, volume * variance
        jump_surprise, jump_volume = jump_surprise + error * error / jump_variance, jump_volume * jump_variance
    jumped = motion.p_jump * _t_kernel(motion.freedom, last - first, jump_surprise, jump_volume)
    density = (1 - motion.p_jump) * _t_kernel(motion.freedom, last - first, surprise, volume) + jumped + 1e-150
    p_jumped = jumped / density
    # A jump far out in the tail is taken at its own size, or the filter would lag behind it for many frames.
    jump_scale = max((motion.freedom + jump_surprise) / (motion.freedom + last - first), 1.0)
    for axis in range(first, last):
        _correct(motion, belief, detection, axis, p_jumped * jump_scale / noise)
    # A jump explains itself, and so raises the noise level only a little.
    suggested = (1 - p_jumped) * min((motion.freedom + surprise) / (motion.freedom + last - first), _MOST_ALARM)
    suggested += p_jumped * _ALARM_OF_JUMP
    belief[level] = 1 + motion.recall * (belief[level] * (1 + motion.reaction * (suggested - 1)) - 1)
    return density


@lean_inlined
def _correct(motion: Adaptive, belief: Floats, detection: int, axis: int, jumps: float) -> None:
    """The Kalman update, once the variance of so many `jumps` is added."""
    axes, at = motion.axes, LEVELS + PER_AXIS * axis
    pp, pv = belief[at + 2] + jumps * axes[axis, JUMP], belief[at + 3] + jumps * axes[axis, FOLLOW]
    jitter = axes[axis, JITTER] * motion.seen[detection, len(axes) + 1]
    precision = 1 / (pp + jitter)
    pull = (motion.seen[detection, axis] - belief[at]) * precision
    belief[at], belief[at + 1] = belief[at] + pp * pull, belief[at + 1] + pv * pull
    belief[at + 2], belief[at + 3] = pp * precision * jitter, pv * precision * jitter
    belief[at + 4] += jumps * axes[axis, DART] - pv * pv * precision


@lean_inlined
def _t_kernel(freedom: int, dimensions: int, surprise: float, volume: float) -> float:
    # (1 + surprise / freedom) ** -((freedom + dimensions) / 2) / sqrt(volume), without a call to pow
    base = 1 + surprise / freedom
    for _ in range(freedom + dimensions):
        volume *= base
    return 1 / math.sqrt(volume)
