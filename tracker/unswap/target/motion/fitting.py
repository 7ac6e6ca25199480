"""Fit the motion filter by maximum likelihood, on stretches of track with gaps cut into them.

The gaps make the fit answer for long predictions as well as for the next frame.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from unswap._core import links
from unswap._core.compiling import kernel
from unswap._core.features import Features
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints
from unswap.target.motion import adaptive
from unswap.target.motion.adaptive import Adaptive
from unswap.target.motion.camera import Camera

FREEDOM = 6
_BLOCK, _LONGEST_GAP, _MOST_STEPS = 12, 48, 3000
_OPENING, _MOST_OPENINGS, _BORN = 6, 80, -1
_GAP_EMPHASIS = 3.0  # the weight of a step across a gap, beside one of a frame
_PRIOR_PULL = 0.15
_FINEST_BOX = 0.025  # jitter is at least this share of a box: drawn boxes stay put for a while, then move at once
_SIZE_JUMP = 0.2  # in the logarithm of width or height
# Each parameter's prior value, lowest and highest. Variances are logarithms, in units of the usual step.
_PER_AXIS = {
    "jitter": (-2, -3.5, 5),
    "wander": (-2, -3, 5),
    "speed": (-1, -6, 6),
    "persistence": (2, 0, 5),
    "recoil": (0.3, 0, 1),
}
# Some limits hold the fit back from its best likelihood: a tracking has kept the smoothest path through each crowd,
# and a filter that trusts that is sure of wrong links.
_SHARED = {
    "logit_reaction": (-1, -3, -0.5),
    "logit_recall": (0.5, -1, 1.5),
    "jitter_by_weakness": (3, 2.5, 5),
    "jitter_by_crowding": (2, 1.5, 5),
    "unrest_by_weakness": (0, 0, 5),
    "unrest_by_crowding": (0, 0, 5),
    "first_level": (0.5, 0, 4),
    "jump": (3, 2.5, 4),
    "log_jump": (-4.5, -5.5, -2.5),
    "dart_per_jump": (-1.5, -6, 0),
    "dart_with_jump": (0.3, 0, 0.8),
    "haste": (-4, -9, 0),
}


@dataclass(frozen=True)
class Space:
    """The coordinates that the filter sees, in units of each axis's usual step.

    Attributes:
        points: (n, axes) position in a view that keeps still, then for boxes the logarithms of width and height.
        covariates: (n, 3) squared relative size, weakness and crowding.
        extent: (axes,) how widely detections are spread.
        step: (axes,) the unit of each axis.
        finest: (axes,) the least standard deviation of jitter.
        scaling: How many leading axes have noise that scales with size.
        zoom: (n,) how much larger than in its image each detection is here.
    """

    points: Floats
    covariates: Floats
    extent: Floats
    step: Floats
    finest: Floats
    scaling: int
    zoom: Floats


def make_space(scene: Scene, features: Features, position: Floats, camera: Camera, obvious: Ints) -> Space:
    points, area, zoom = camera.steadied(position, scene.slot), np.ones(len(scene)), np.abs(camera.turn)[scene.slot]
    spread = np.ptp(np.quantile(scene.position, [0.001, 0.999], axis=0), axis=0)
    heads = np.flatnonzero(obvious != NONE)
    step = np.abs(points[obvious[heads]] - points[heads]).mean(axis=0) if len(heads) else spread / 50
    step = np.maximum(step, 0.2 * (step.max() or spread.max() / 50 or 1.0))
    finest = np.zeros(len(step))
    if scene.size is not None:
        log_size = np.log(scene.size * zoom[:, None])
        area = scene.size.prod(axis=1) / np.median(scene.size.prod(axis=1))
        size_step = np.abs(log_size[obvious[heads]] - log_size[heads]).mean(axis=0) if len(heads) else np.full(2, 0.05)
        finest = _FINEST_BOX * np.array([np.median(scene.size.min(axis=1))] * 2 + [1, 1])
        step = np.maximum(np.r_[step, size_step], finest)
        points, spread = np.column_stack([points, log_size]), np.r_[spread, 4 * log_size.std(axis=0)]
    covariates = np.column_stack([np.clip(area, 0.05, 20) * zoom**2, 1 - features.strength, features.crowding])
    extent = np.maximum(spread / step, 10)
    return Space(
        (points - points.mean(axis=0)) / step, covariates, extent, step, finest / step, scene.position.shape[1], zoom
    )


def prior_parameters(space: Space) -> Floats:
    return _ranges(space)[:, 0].copy()


def _ranges(space: Space) -> Floats:
    ranges = np.array([*_PER_AXIS.values()] * len(space.extent) + [*_SHARED.values()], np.float64)
    jitter = ranges[: len(_PER_AXIS) * len(space.extent) : len(_PER_AXIS), :2]
    np.maximum(jitter, 2 * np.log(np.maximum(space.finest, 0.01))[:, None], out=jitter)
    return ranges


def make_filter(space: Space, parameters: Floats, chosen: Ints | slice = slice(None)) -> Adaptive:
    """The filter that `parameters` describe, over the detections `chosen`."""
    count = len(space.extent)
    axes = np.zeros((count, adaptive.AXIS_COLUMNS))
    axes[:, adaptive.WIDEST] = (space.extent / 2.5) ** 2
    axes[space.scaling :, adaptive.JUMP] = (_SIZE_JUMP / space.step[space.scaling :]) ** 2
    seen = np.column_stack([space.points[chosen], space.covariates[chosen]])
    constant = _log_t_constant(space.scaling) + _log_t_constant(count - space.scaling)
    blank = Adaptive(
        seen, axes, space.scaling, FREEDOM, 0.0, 0.0, 0.0, 0.0, constant, -float(np.log(space.extent).sum())
    )
    return _with_parameters(blank, np.ascontiguousarray(space.covariates[chosen]), parameters)


def _log_t_constant(count: int) -> float:
    return math.lgamma((FREEDOM + count) / 2) - math.lgamma(FREEDOM / 2) - count / 2 * math.log(FREEDOM * math.pi)


def fit(space: Space, time: Floats, successor: Ints, start: Floats) -> Floats:
    """The parameters that best predict the tracks `successor`, searched from `start`."""
    (chosen, gaps), (first_chosen, first_gaps) = _thinned(time, successor), _openings(time, successor)
    chosen, gaps = np.concatenate([chosen, first_chosen]), np.concatenate([gaps, first_gaps])
    blank, covariates = make_filter(space, start, chosen), np.ascontiguousarray(space.covariates[chosen])
    prior, bounds = prior_parameters(space), _ranges(space)[:, 1:]
    result = minimize(
        lambda parameters: _loss_and_gradient(blank, covariates, gaps, parameters, prior),
        start,
        jac=True,
        method="L-BFGS-B",
        bounds=bounds,
        options={"maxfun": 25, "ftol": 1e-4},
    )
    return result.x


def _thinned(time: Floats, successor: Ints) -> tuple[Ints, Floats]:
    """Detections track by track, some left out, and the frames since the one before: 0 where a stretch begins."""
    track = links.components(successor)
    order = np.argsort(track, kind="stable")
    order = order[np.bincount(track)[track[order]] >= 3]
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
    gaps = np.diff(time[chosen], prepend=0)
    continues = (np.diff(track[chosen], prepend=-1) == 0) & (np.diff(stretch, prepend=-1) <= 1) & (gaps > 0)
    return chosen, np.where(continues, gaps, 0)


def _openings(time: Floats, successor: Ints) -> tuple[Ints, Floats]:
    """As `_thinned`, for the first steps of tracks, each marked _BORN: newcomers may be wilder than the rest."""
    steps = [np.flatnonzero(links.predecessors(successor) == NONE)]
    for _ in range(_OPENING):
        steps.append(np.where(steps[-1] != NONE, successor[steps[-1]], NONE))
    chosen = np.column_stack(steps)[steps[-1] != NONE]
    chosen = chosen[:: len(chosen) // _MOST_OPENINGS + 1]
    return chosen.ravel(), np.column_stack([np.full(len(chosen), _BORN), np.diff(time[chosen], axis=1)]).ravel()


@kernel
def _with_parameters(blank: Adaptive, covariates: Floats, parameters: Floats) -> Adaptive:
    """Write `parameters` into the arrays of `blank`."""
    count = len(blank.axes)
    shared = parameters[5 * count :]  # in the order of _SHARED
    for axis in range(count):
        for column in range(4):
            blank.axes[axis, column] = math.exp(parameters[5 * axis + column])
        blank.axes[axis, adaptive.RECOIL] = parameters[5 * axis + 4]
        if axis < blank.dimensions:
            blank.axes[axis, adaptive.JUMP] = math.exp(shared[7])
            blank.axes[axis, adaptive.DART] = math.exp(shared[7] + shared[9])
            blank.axes[axis, adaptive.FOLLOW] = shared[10] * math.exp(shared[7] + shared[9] / 2)
            blank.axes[axis, adaptive.HASTE] = math.exp(shared[11])
    adaptive.tabulate(blank.axes)
    for row in range(len(covariates)):
        weakness, crowding = covariates[row, 1], covariates[row, 2]
        blank.seen[row, count + 1] = math.exp(shared[2] * weakness + shared[3] * crowding)
        blank.seen[row, count + 2] = math.exp(shared[4] * weakness + shared[5] * crowding)
    reaction, recall = 1 / (1 + math.exp(-shared[0])), 1 / (1 + math.exp(-shared[1]))
    fitted = reaction, recall, math.exp(shared[6]), math.exp(shared[8])
    return Adaptive(
        blank.seen, blank.axes, blank.dimensions, blank.freedom, *fitted, blank.log_constant, blank.log_anywhere
    )


@kernel
def _loss(blank: Adaptive, covariates: Floats, gaps: Floats, parameters: Floats, prior: Floats) -> float:
    motion = _with_parameters(blank, covariates, parameters)
    belief, loss = np.zeros(adaptive.LEVELS + adaptive.PER_AXIS * len(motion.axes)), 0.0
    for row in range(len(gaps)):
        if gaps[row] <= 0:
            adaptive.begin(motion, belief, row)
            if gaps[row] != _BORN:
                belief[adaptive.PLACE] = belief[adaptive.SHAPE] = 1.0
        else:
            loss -= adaptive.advance(motion, belief, row, gaps[row]) * (_GAP_EMPHASIS if gaps[row] >= 2 else 1.0)
    for at in range(len(prior)):
        loss += _PRIOR_PULL * (parameters[at] - prior[at]) ** 2
    return loss / (1 + len(gaps) / 20)


@kernel
def _loss_and_gradient(
    blank: Adaptive, covariates: Floats, gaps: Floats, parameters: Floats, prior: Floats
) -> tuple[float, Floats]:
    loss, gradient, nudged = _loss(blank, covariates, gaps, parameters, prior), np.zeros(len(prior)), parameters.copy()
    for at in range(len(prior)):
        nudged[at] += 1e-5
        gradient[at] = (_loss(blank, covariates, gaps, nudged, prior) - loss) / 1e-5
        nudged[at] = parameters[at]
    return loss, gradient
