"""Kalman filtering, smoothing and backward sampling for many tracks at once, in plain NumPy.

Tracks lie end to end as one run of steps, and a track's first step forgets what came before. Each recursion is then an
associative scan (Särkkä and García-Fernández, 2021): linear work in a logarithmic number of array operations. Nothing
is compiled, so a process that only draws plots is quick on its first call.

Vectors are columns throughout: shape (steps, length, 1).
"""

from collections.abc import Callable

import numpy as np

from unswap.arrays import Bools, Floats, Ints
from unswap.model import Model

Parts = tuple[Floats, ...]

# A gap that magnifies the state by more than this leaves nothing of it that floating point can use.
_MAX_GROWTH = 1e6


def transitions(model: Model, gaps: Ints) -> tuple[Floats, Floats]:
    """`F` and `Q` for a jump of each of `gaps` frames, by repeated squaring. Unstable motion may overflow."""
    F, Q = np.tile(np.eye(len(model.F)), (len(gaps), 1, 1)), np.zeros((len(gaps), *model.Q.shape))
    jump, noise = model.F, model.Q
    with np.errstate(over="ignore", invalid="ignore"):
        for bit in range(int(gaps.max(initial=0)).bit_length()):
            has = (gaps >> bit) & 1 == 1
            F[has], Q[has] = jump @ F[has], jump @ Q[has] @ jump.T + noise
            jump, noise = jump @ jump, jump @ noise @ jump.T + noise
    return F, Q


def can_bridge(model: Model, gaps: Ints) -> Bools:
    """Whether a state can be carried across each gap. If not, the track starts afresh after it."""
    lengths, which = np.unique(gaps, return_inverse=True)
    return (np.abs(transitions(model, lengths)[0]).max(axis=(1, 2)) <= _MAX_GROWTH)[which]


class Smoother:
    """The states' posterior, given for each step the frames since the last (0 at a birth) and what was seen, or NaN."""

    def __init__(self, model: Model, gaps: Ints, seen: Floats) -> None:
        lengths, which = np.unique(gaps, return_inverse=True)
        F, Q = (matrices[which] for matrices in transitions(model, lengths))
        born = gaps == 0
        F[born], Q[born] = 0, model.birth_cov
        shift = np.where(born[:, None], model.birth_mean, 0)[..., None]
        _, mean, cov, _, _ = _scan(_join_filters, _filter_steps(model, F, Q, shift, seen[..., None]))
        # The first step is a birth, so rolling it to the end also cuts the last track off from a future.
        self._backward = _backward_steps(mean, cov, np.roll(F, -1, axis=0), np.roll(Q, -1, axis=0))
        self._H = model.H

    def moments(self) -> tuple[Floats, Floats]:
        """The mean and variance of `H x` at each step."""
        _, mean, cov = _scan_backward(self._backward)
        return (self._H @ mean)[..., 0], np.einsum("ij,njk,ik->ni", self._H, cov, self._H).clip(0)

    def draw(self, samples: int, rng: np.random.Generator) -> Floats:
        """Joint draws of `H x`: shape (samples, steps, coordinates)."""
        gain, shift, cov = self._backward
        variances, axes = np.linalg.eigh(cov)
        noise = axes @ (np.sqrt(variances.clip(0))[..., None] * rng.normal(size=(*variances.shape, samples)))
        _, states, _ = _scan_backward((gain, shift + noise, cov))
        return (self._H @ states).transpose(2, 0, 1)


def _filter_steps(model: Model, F: Floats, Q: Floats, shift: Floats, seen: Floats) -> Parts:
    """Each step as `x | previous, y ~ N(A previous + b, C)`, and y's evidence (eta, J) on the previous state."""
    H, R = model.H, model.R
    missed = np.isnan(seen[:, :1])
    precision = np.where(missed, 0, np.linalg.inv(H @ Q @ H.T + R))
    surprise = np.where(missed, 0, seen - H @ shift)
    gain = Q @ H.T @ precision
    kept = np.eye(len(model.F)) - gain @ H
    evidence = _t(H @ F) @ precision
    cov = kept @ Q @ _t(kept) + gain @ R @ _t(gain)
    return kept @ F, shift + gain @ surprise, cov, evidence @ surprise, evidence @ H @ F


def _join_filters(earlier: Parts, later: Parts) -> Parts:
    A1, b1, C1, eta1, J1 = earlier
    A2, b2, C2, eta2, J2 = later
    shrink = np.linalg.inv(np.eye(A1.shape[1]) + C1 @ J2)
    forward, backward = A2 @ shrink, _t(shrink @ A1)
    return (
        forward @ A1,
        forward @ (b1 + C1 @ eta2) + b2,
        forward @ C1 @ _t(A2) + C2,
        backward @ (eta2 - J2 @ b1) + eta1,
        backward @ J2 @ A1 + J1,
    )


def _backward_steps(mean: Floats, cov: Floats, F: Floats, Q: Floats) -> Parts:
    """Each step as `x | next, the past ~ N(gain next + shift, cov)`, from its filtered state and the motion onward."""
    predicted = F @ cov @ _t(F) + Q
    eye = np.eye(F.shape[1])
    # A model may leave part of the state without noise, which makes the prediction singular.
    ridge = np.where(predicted > 0, 1e-12 * predicted, 1) * eye
    gain = _t(np.linalg.solve(predicted + ridge, F @ cov))
    kept = eye - gain @ F
    return gain, kept @ mean, kept @ cov @ _t(kept) + gain @ Q @ _t(gain)


def _join_backward(later: Parts, earlier: Parts) -> Parts:
    gain, shift, cov = earlier
    return gain @ later[0], gain @ later[1] + shift, gain @ later[2] @ _t(gain) + cov


def _scan_backward(steps: Parts) -> Parts:
    return _take(_scan(_join_backward, _take(steps, np.s_[::-1])), np.s_[::-1])


def _scan(join: Callable[[Parts, Parts], Parts], steps: Parts) -> Parts:
    """Every prefix of `steps` joined up: join neighbours, scan those pairs, then fill in between."""
    count = len(steps[0])
    if count < 2:
        return steps
    odd = _scan(join, join(_take(steps, np.s_[:-1:2]), _take(steps, np.s_[1::2])))
    even = join(_take(odd, np.s_[: (count - 1) // 2]), _take(steps, np.s_[2::2]))
    prefixes = tuple(part.copy() for part in steps)
    for prefix, odd_part, even_part in zip(prefixes, odd, even, strict=True):
        prefix[1::2], prefix[2::2] = odd_part, even_part
    return prefixes


def _take(steps: Parts, which: slice) -> Parts:
    return tuple(part[which] for part in steps)


def _t(matrices: Floats) -> Floats:
    # A copy, because NumPy multiplies stacks of small contiguous matrices several times faster.
    return np.ascontiguousarray(matrices.swapaxes(1, 2))
