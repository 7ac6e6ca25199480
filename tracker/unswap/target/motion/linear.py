"""The paper's motion: a Kalman filter for any linear Gaussian model.

Observations are whitened beforehand, so that their coordinates can update the state one at a time.
"""

import math
from typing import NamedTuple

import numpy as np

from unswap._core.compiling import lean
from unswap.arrays import Floats
from unswap.model import Model

_LOG_TWO_PI = math.log(2 * math.pi)
_LONGEST_MEMORY = 100_000


class Linear(NamedTuple):
    """A belief is a vector: the state's mean, its covariance by rows, and as much again for scratch.

    Attributes:
        seen: (n, observed) whitened detections.
        observe: (observed, state) whitened H.
        steps: (bits, 2, state, state) F and Q over 1, 2, 4, ... frames.
        birth: A new object's mean and covariance, laid out as in a belief.
        log_whitening: The log determinant of the whitening.
    """

    seen: Floats
    observe: Floats
    steps: Floats
    birth: Floats
    log_whitening: float


def unused() -> Linear:
    """A placeholder of the right type, for weights that use the fitted motion."""
    return Linear(np.zeros((0, 0)), np.zeros((0, 0)), np.zeros((0, 0, 0, 0)), np.zeros(0), 0.0)


def prepare(model: Model, observed: Floats, span: int) -> Linear:
    """Arrange `model` for filtering `observed`, across gaps of up to `span` frames."""
    whiten = np.linalg.inv(np.linalg.cholesky(model.R))
    steps = [(model.F, model.Q)]
    with np.errstate(over="ignore", invalid="ignore"):
        for _ in range(span.bit_length()):
            move, noise = steps[-1]
            steps.append((move @ move, move @ noise @ move.T + noise))
    birth = np.concatenate([model.birth_mean, model.birth_cov.ravel()])
    seen, observe = np.ascontiguousarray(observed @ whiten.T), np.ascontiguousarray(whiten @ model.H)
    return Linear(seen, observe, np.array(steps), birth, float(np.linalg.slogdet(whiten)[1]))


def belief_size(motion: Linear) -> int:
    return 2 * len(motion.birth)


def memory(model: Model, tolerance: float = 1e-9) -> int:
    """After how many detections the filter has forgotten where it began, to within `tolerance`."""
    covariance, influence = model.birth_cov, np.eye(len(model.F))
    for count in range(1, 500):
        gain = covariance @ model.H.T @ np.linalg.inv(model.H @ covariance @ model.H.T + model.R)
        keep = model.F @ (np.eye(len(model.F)) - gain @ model.H)
        covariance, influence = keep @ covariance @ model.F.T + model.Q, keep @ influence
        if np.abs(influence).max() < tolerance:
            return count + 2
    return _LONGEST_MEMORY


@lean
def begin(motion: Linear, belief: Floats, detection: int) -> float:
    """Set `belief` from a track's first detection, and return its log density."""
    for at in range(len(motion.birth)):
        belief[at] = motion.birth[at]
    return _update(motion, belief, detection)


@lean
def advance(motion: Linear, belief: Floats, detection: int, frames: int) -> float:
    """Update `belief` with a detection `frames` later, and return its log density."""
    for bit in range(len(motion.steps)):
        if frames >> bit & 1:
            _predict(motion.steps, bit, belief)
    return _update(motion, belief, detection)


@lean
def _predict(steps: Floats, bit: int, belief: Floats) -> None:
    # mean = F mean; covariance = F covariance Fᵀ + Q
    size = steps.shape[2]
    scratch = size + size * size
    for i in range(size):
        total = 0.0
        for k in range(size):
            total += steps[bit, 0, i, k] * belief[k]
        belief[scratch + i] = total
        for j in range(size):
            total = 0.0
            for k in range(size):
                total += steps[bit, 0, i, k] * belief[size + k * size + j]
            belief[scratch + size + i * size + j] = total
    for i in range(size):
        belief[i] = belief[scratch + i]
        for j in range(i + 1):
            total = steps[bit, 1, i, j]
            for k in range(size):
                total += belief[scratch + size + i * size + k] * steps[bit, 0, j, k]
            belief[size + i * size + j] = belief[size + j * size + i] = total


@lean
def _update(motion: Linear, belief: Floats, detection: int) -> float:
    observed, size = motion.observe.shape
    scratch = size + size * size
    log_density = motion.log_whitening
    for axis in range(observed):
        error, variance = motion.seen[detection, axis], 1.0
        for i in range(size):
            cross = 0.0
            for k in range(size):
                cross += belief[size + i * size + k] * motion.observe[axis, k]
            belief[scratch + i] = cross
            error -= motion.observe[axis, i] * belief[i]
            variance += motion.observe[axis, i] * cross
        variance = max(variance, 1.0)  # rounding, after an enormous gap
        for i in range(size):
            gain = belief[scratch + i] / variance
            belief[i] += gain * error
            for j in range(size):
                belief[size + i * size + j] -= gain * belief[scratch + j]
        log_density -= 0.5 * (_LOG_TWO_PI + math.log(variance) + error * error / variance)
    return log_density
