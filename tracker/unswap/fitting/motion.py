"""Fit the motion filter by maximum likelihood, on stretches of track with gaps cut into them.

The gaps make the fit answer for long predictions as well as for the next frame.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import minimize

from unswap import links
from unswap.arrays import Floats, Ints
from unswap.compiling import kernel
from unswap.fitting.features import Features
from unswap.sampler import agile
from unswap.sampler.agile import Agile
from unswap.scene import NONE, Scene

FREEDOM = 4.0
_BLOCK, _LONGEST_GAP, _MOST_STEPS = 12, 48, 3000
_GAP_EMPHASIS = 3.0
_PRIOR_PULL = 0.15
# Parameters per axis, as logarithms in units of the usual step: jitter, wander, speed and persistence.
_AXIS_PRIOR, _AXIS_BOUNDS = (-2.0, -2.0, -1.0, 2.0), ((-5, 5), (-6, 5), (-7, 6), (0, 5))
# Shared: reaction and recall as logits, then the effects of weakness and of crowding on jitter and on unrest.
_SHARED_PRIOR, _SHARED_BOUNDS = (-1.0, 1.5, 1.0, 1.0, 0.0, 0.0), ((-3, 1), (-1, 2.5), *[(0, 5)] * 4)


@dataclass(frozen=True)
class Space:
    """The coordinates that the filter sees, in units of each axis's usual step.

    Attributes:
        points: (n, axes) position less the shared shift, then for boxes the logarithms of width and height.
        covariates: (n, 3) squared relative size, weakness and crowding.
        extent: (axes,) how widely detections are spread.
        scaling: How many leading axes have noise that scales with size.
    """

    points: Floats
    covariates: Floats
    extent: Floats
    scaling: int


def make_space(scene: Scene, features: Features, shift: Floats, runs: Ints) -> Space:
    points, area = scene.position - shift[scene.slot], np.ones(len(scene))
    spread = np.ptp(np.quantile(scene.position, [0.001, 0.999], axis=0), axis=0)
    heads = np.flatnonzero(runs != NONE)
    step = np.abs(points[runs[heads]] - points[heads]).mean(axis=0) if len(heads) else spread / 50
    step = np.maximum(step, 0.2 * (step.max() or spread.max() / 50 or 1.0))
    if scene.size is not None:
        log_size = np.log(scene.size)
        area = scene.size.prod(axis=1) / np.median(scene.size.prod(axis=1))
        size_step = np.abs(log_size[runs[heads]] - log_size[heads]).mean(axis=0) if len(heads) else np.full(2, 0.05)
        step = np.r_[np.maximum(step, 0.01 * np.median(scene.size)), np.maximum(size_step, 0.01)]
        points, spread = np.column_stack([points, log_size]), np.r_[spread, 4 * log_size.std(axis=0)]
    covariates = np.column_stack([np.clip(area, 0.05, 20), 1 - features.strength, features.crowding])
    extent = np.maximum(spread / step, 10)
    return Space((points - points.mean(axis=0)) / step, covariates, extent, scene.position.shape[1])


def prior_parameters(space: Space) -> Floats:
    return np.array(_AXIS_PRIOR * len(space.extent) + _SHARED_PRIOR)


def make_filter(space: Space, parameters: Floats, chosen: Ints | slice = slice(None)) -> Agile:
    """The filter that `parameters` describe, over the detections `chosen`."""
    count = len(space.extent)
    axes = np.zeros((count, agile.AXIS_COLUMNS))
    axes[:, agile.WIDEST], axes[: space.scaling, agile.SCALES] = (space.extent / 2.5) ** 2, 1
    seen = np.column_stack([space.points[chosen], space.covariates[chosen]])
    constant = math.lgamma((FREEDOM + count) / 2) - math.lgamma(FREEDOM / 2) - count / 2 * math.log(FREEDOM * math.pi)
    blank = Agile(seen, axes, FREEDOM, 0.0, 0.0, constant, -float(np.log(space.extent).sum()))
    return _with_parameters(blank, np.ascontiguousarray(space.covariates[chosen]), parameters)


def fit(space: Space, tick: Ints, successor: Ints, start: Floats) -> Floats:
    """The parameters that best predict the tracks `successor`, searched from `start`."""
    chosen, gaps = _thinned(tick, successor)
    blank, covariates = make_filter(space, start, chosen), np.ascontiguousarray(space.covariates[chosen])
    prior, bounds = prior_parameters(space), _AXIS_BOUNDS * len(space.extent) + _SHARED_BOUNDS
    result = minimize(
        lambda parameters: _loss_and_gradient(blank, covariates, gaps, parameters, prior),
        start,
        jac=True,
        method="L-BFGS-B",
        bounds=bounds,
        options={"maxfun": 25, "ftol": 1e-4},
    )
    return result.x


def _thinned(tick: Ints, successor: Ints) -> tuple[Ints, Ints]:
    """Detections track by track, some left out, and the frames since the one before: 0 where a stretch begins."""
    run = links.runs(successor)
    order = np.argsort(run, kind="stable")
    order = order[np.bincount(run)[run[order]] >= 3]
    rng = np.random.default_rng(0)
    skips = np.floor(_LONGEST_GAP ** rng.random(len(order) // _BLOCK + 1)).astype(np.int64)
    if len(order) < 4 * _MOST_STEPS:  # little to spare: go round again rather than lose data to the gaps
        order = np.tile(order, 2)
    starts = np.cumsum(skips + _BLOCK) - skips[0] - _BLOCK
    kept = (starts[:, None] + np.arange(_BLOCK)).ravel()
    kept = kept[kept < len(order)]
    stretch = np.arange(len(kept)) // (4 * _BLOCK)
    sampled = rng.random(len(kept) // (4 * _BLOCK) + 1)[stretch] < _MOST_STEPS / max(len(kept), 1)
    chosen, stretch = order[kept[sampled]], stretch[sampled]
    gaps = np.diff(tick[chosen], prepend=0)
    continues = (np.diff(run[chosen], prepend=-1) == 0) & (np.diff(stretch, prepend=-1) <= 1) & (gaps > 0)
    return chosen, np.where(continues, gaps, 0)


@kernel
def _with_parameters(blank: Agile, covariates: Any, parameters: Any) -> Agile:
    """Write `parameters` into the arrays of `blank`."""
    count = len(blank.axes)
    for axis in range(count):
        for column in range(4):
            blank.axes[axis, column] = math.exp(parameters[4 * axis + column])
    agile.tabulate(blank.axes)
    shared = parameters[4 * count :]
    for row in range(len(covariates)):
        weakness, crowding = covariates[row, 1], covariates[row, 2]
        blank.seen[row, count + 1] = math.exp(shared[2] * weakness + shared[3] * crowding)
        blank.seen[row, count + 2] = math.exp(shared[4] * weakness + shared[5] * crowding)
    reaction, recall = 1 / (1 + math.exp(-shared[0])), 1 / (1 + math.exp(-shared[1]))
    return Agile(blank.seen, blank.axes, blank.freedom, reaction, recall, blank.log_constant, blank.log_anywhere)


@kernel
def _loss(blank: Agile, covariates: Any, gaps: Any, parameters: Any, prior: Any) -> float:
    motion = _with_parameters(blank, covariates, parameters)
    belief, loss = np.zeros(1 + agile.PER_AXIS * len(motion.axes)), 0.0
    for row in range(len(gaps)):
        if gaps[row] == 0:
            agile.begin(motion, belief, row)
        else:
            loss -= agile.advance(motion, belief, row, gaps[row]) * (_GAP_EMPHASIS if gaps[row] > 1 else 1.0)
    for at in range(len(prior)):
        loss += _PRIOR_PULL * (parameters[at] - prior[at]) ** 2
    return loss / (1 + len(gaps) / 20)


@kernel
def _loss_and_gradient(blank: Agile, covariates: Any, gaps: Any, parameters: Any, prior: Any) -> tuple[float, Floats]:
    loss, gradient, nudged = _loss(blank, covariates, gaps, parameters, prior), np.zeros(len(prior)), parameters.copy()
    for at in range(len(prior)):
        nudged[at] += 1e-5
        gradient[at] = (_loss(blank, covariates, gaps, nudged, prior) - loss) / 1e-5
        nudged[at] = parameters[at]
    return loss, gradient
