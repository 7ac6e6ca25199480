"""Weights for the paper's model, exactly as given."""

import math

import numpy as np
from scipy.linalg import solve_triangular

from unswap._core.scene import Scene
from unswap.arrays import Floats
from unswap.errors import InputError
from unswap.model import Model
from unswap.target.cues import combined
from unswap.target.motion import adaptive, linear
from unswap.target.weights import FACTORS, Weights

_NEVER = 1e-300


def weights_of(model: Model, scene: Scene) -> Weights:
    """A track of n detections weighs birth · p_detect^(n-1) · (1-p_detect)^missed · p_depart · (1-p_depart)^(n-2)."""
    observed = _observed(model, scene)
    factors = np.zeros(len(scene), FACTORS)
    factors["frame"] = scene.frame
    factors["log_arrive"] = math.log(model.birth_rate)
    factors["log_depart"] = math.log(model.p_depart / (1 - model.p_depart))
    factors["log_stay"] = factors["log_vanish"] = math.log(model.p_detect * (1 - model.p_depart))
    factors["log_clutter"] = math.log(max(model.clutter_rate, _NEVER)) + _log_clutter_density(model, observed)
    motion = linear.prepare(model, observed, int(scene.frame.max(initial=0)))
    memory = min(linear.memory(model), max(len(scene.frames), 1))
    log_per_miss = math.log(max(1 - model.p_detect, _NEVER))
    return Weights(
        factors, np.zeros((1, 2)), log_per_miss, False, adaptive.unused(), motion, combined(), 1.0, memory, 1e-10
    )


def _observed(model: Model, scene: Scene) -> Floats:
    if len(model.H) == scene.position.shape[1]:
        return scene.position
    if scene.size is not None and len(model.H) == 4:
        return np.column_stack([scene.position, scene.size])
    raise InputError(f"the model observes {len(model.H)} coordinates, but positions have {scene.position.shape[1]}")


def _log_clutter_density(model: Model, observed: Floats) -> Floats:
    root = np.linalg.cholesky(model.clutter_cov)
    standard = solve_triangular(root, (observed - model.clutter_mean).T, lower=True)
    return -0.5 * ((standard**2).sum(axis=0) + len(root) * math.log(2 * math.pi)) - np.log(np.diag(root)).sum()
