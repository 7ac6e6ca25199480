"""The default model's parameters, and the weights that they give."""

from dataclasses import dataclass, replace

import numpy as np

from unswap import links
from unswap.arrays import Floats, Ints
from unswap.fitting import camera, clutter, divisions, doors, events, motion
from unswap.fitting.events import Events
from unswap.fitting.features import Features
from unswap.sampler import linear
from unswap.sampler.start import obvious_links
from unswap.sampler.weights import Weights
from unswap.scene import NONE, Scene

_LOG_IN_MID_RUN = -4.0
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
        self._runs = self._confident(obvious_links(scene))
        self._space = motion.make_space(scene, features, camera.shared_shift(scene, self._runs), self._runs)
        self._expected = events.expected(scene, features, capped)
        self._divisions = divisions.find(scene, features, self._runs) if not capped else divisions.Divisions()
        self._clutter: tuple[Floats, Floats] | None = None

    def first_guess(self) -> Parameters:
        """From the obvious links alone."""
        start = motion.prior_parameters(self._space)
        fitted = motion.fit(self._space, self._features.tick, self._runs, start)
        return Parameters(fitted, self._expected, entries=np.zeros(0, np.int64))

    def refit_motion(self, parameters: Parameters, successor: Ints) -> Parameters:
        # Links across gaps are guesses, and fitting to them would make the guesses look good.
        sure = np.where(self._features.tick[successor] - self._features.tick <= 3, successor, NONE)
        return replace(parameters, motion=motion.fit(self._space, self._features.tick, sure, parameters.motion))

    def refit_events(self, parameters: Parameters, trackings: list[Ints], answered: bool) -> Parameters:
        observed = events.observed(self._features, trackings, self._expected, answered)
        return replace(parameters, events=observed, entries=doors.entries(self._features, trackings[0]))

    def weights(self, parameters: Parameters) -> Weights:
        agile = motion.make_filter(self._space, parameters.motion)
        if self._clutter is None or self._clutter[0] is not parameters.motion:
            self._clutter = parameters.motion, clutter.log_density(self._scene, self._features, agile)
        factors, gap_laws = events.factors(self._scene, self._features, parameters.events, parameters.entries)
        factors["log_clutter"] = self._clutter[1]
        # An object rarely leaves just as another appears in its place, however odd the step between them looks.
        heads = np.flatnonzero(self._runs != NONE)
        factors["log_depart"][heads] += _LOG_IN_MID_RUN
        factors["log_arrive"][self._runs[heads]] += _LOG_IN_MID_RUN
        self._divisions.apply(factors)
        return Weights(factors, gap_laws, 0.0, True, agile, linear.unused(), _POWER, _MEMORY, _TOLERANCE)

    def _confident(self, successor: Ints) -> Ints:
        """Drop weak detections, and runs so short that they may be chance."""
        strong = self._features.strength > 0.5
        successor = np.where(strong & strong[successor], successor, NONE)
        run = links.runs(successor)
        lasting = np.where(np.bincount(run)[run] >= 4, successor, NONE)
        return lasting if (lasting != NONE).any() else successor
