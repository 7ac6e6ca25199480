"""The default model's parameters, and the weights that they give."""

from dataclasses import dataclass, replace

import numpy as np

from unswap._core import links
from unswap._core.features import Features
from unswap._core.scene import NONE, Scene
from unswap.arrays import Floats, Ints
from unswap.target import clutter, divisions, entrances, events
from unswap.target.events import Events
from unswap.target.motion import camera, fitting, linear
from unswap.target.weights import Weights

# Raise this with any change to the fitted target or its parameters: draws saved under another are then not moved on.
MODEL_VERSION = 1

_LOG_IN_MID_TRACKLET = -4.0  # nats against ending or starting at an obvious link
_POWER = 0.8  # what the model misses lasts for several frames, so multiplying their evidence overstates it
_MEMORY, _TOLERANCE = 20, 0.01  # see Weights


@dataclass(frozen=True)
class Parameters:
    """All that was learnt from tracks: with the detections, it determines the weights."""

    motion: Floats
    events: Events
    entries: Ints


class Fitter:
    """Fits the default model to one scene."""

    def __init__(self, scene: Scene, features: Features, capped: bool) -> None:
        self._scene, self._features = scene, features
        self._obvious = self._confident(scene.obvious_links)
        self._space = fitting.make_space(scene, features, camera.shared_shift(scene, self._obvious), self._obvious)
        self._expected = events.expected(scene, features, capped)
        self._divisions = divisions.find(scene, features, self._obvious) if not capped else divisions.Divisions()
        self._clutter: tuple[Floats, Floats] | None = None

    def first_guess(self) -> Parameters:
        """From the obvious links alone."""
        start = fitting.prior_parameters(self._space)
        fitted = fitting.fit(self._space, self._features.tick, self._obvious, start)
        return Parameters(fitted, self._expected, entries=np.zeros(0, np.int64))

    def refit_motion(self, parameters: Parameters, successor: Ints) -> Parameters:
        # Links across gaps are guesses, and fitting to them would make the guesses look good.
        sure = np.where(self._features.tick[successor] - self._features.tick <= 3, successor, NONE)
        return replace(parameters, motion=fitting.fit(self._space, self._features.tick, sure, parameters.motion))

    def refit_events(self, parameters: Parameters, trackings: list[Ints], answered: bool) -> Parameters:
        observed = events.observed(self._features, trackings, self._expected, answered)
        return replace(parameters, events=observed, entries=entrances.entries(self._features, trackings[0]))

    def weights(self, parameters: Parameters) -> Weights:
        adaptive = fitting.make_filter(self._space, parameters.motion)
        if self._clutter is None or self._clutter[0] is not parameters.motion:
            self._clutter = parameters.motion, clutter.log_density(self._scene, self._features, adaptive)
        factors, gap_laws = events.factors(self._scene, self._features, parameters.events, parameters.entries)
        factors["log_clutter"] = self._clutter[1]
        # An object rarely leaves just as another appears in its place, however odd the step between them looks.
        heads = np.flatnonzero(self._obvious != NONE)
        factors["log_depart"][heads] += _LOG_IN_MID_TRACKLET
        factors["log_arrive"][self._obvious[heads]] += _LOG_IN_MID_TRACKLET
        self._divisions.apply(factors)
        return Weights(factors, gap_laws, 0.0, True, adaptive, linear.unused(), _POWER, _MEMORY, _TOLERANCE)

    def _confident(self, successor: Ints) -> Ints:
        """Drop weak detections, and tracklets so short that they may be chance."""
        strong = self._features.strength > 0.5
        successor = np.where(strong & strong[successor], successor, NONE)
        track = links.components(successor)
        lasting = np.where(np.bincount(track)[track] >= 4, successor, NONE)
        return lasting if (lasting != NONE).any() else successor
