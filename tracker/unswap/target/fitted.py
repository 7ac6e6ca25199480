"""The default model's parameters, and the weights that they give."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from unswap._core import links
from unswap._core.features import Features
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints
from unswap.target import clutter, cues, entrances, events, evidence
from unswap.target.events import Events
from unswap.target.evidence import blanks
from unswap.target.evidence.contrast import Contrast
from unswap.target.evidence.identities import Trust, Witness
from unswap.target.motion import camera, fitting, linear
from unswap.target.weights import Weights

# Raise this with any change to the fitted target or its parameters: draws saved under another are then not moved on.
MODEL_VERSION = 2

_LOG_IN_MID_TRACKLET = -4.0  # nats against ending or starting at an obvious link
_POWER = 0.8  # what the model misses lasts for several frames, so multiplying their evidence overstates it
_POWER_ON_TRACKS = 0.5  # a tracker smooths what it writes, even where it drifts from one object to another
_MEMORY, _TOLERANCE = 20, 0.01  # see Weights
_SURE_GAP = 3  # ticks: longer links are guesses, and fitting motion to them would make the guesses look good


@dataclass(frozen=True)
class Parameters:
    """All that was learnt from tracks: with the detections, it determines the weights."""

    motion: Floats
    events: Events
    entries: Ints
    trust: Trust | None = None


class Fitter:
    """Fits the default model to one scene.

    Args:
        capped: Whether the number of objects is known.
        witness: The file's identities, if it has any.
        returns: Whether an object that leaves the view can come back.
    """

    def __init__(
        self, scene: Scene, features: Features, capped: bool, witness: Witness | None = None, returns: bool = True
    ) -> None:
        self._scene, self._features, self.witness, self._returns = scene, features, witness, returns
        self._obvious = self._confident(scene.obvious_links)
        self._space = fitting.make_space(scene, features, camera.shared_shift(scene, self._obvious), self._obvious)
        self._expected = events.expected(scene, features, capped)
        self._echoes: tuple[Floats, Floats] | None = None

    def first_guess(self) -> Parameters:
        """From the obvious links alone."""
        start = fitting.prior_parameters(self._space)
        fitted = fitting.fit(self._space, self._scene.time, self._obvious, start)
        return Parameters(fitted, self._expected, entries=np.zeros(0, np.int64))

    def refit_motion(self, parameters: Parameters, successor: Ints) -> Parameters:
        sure = np.where(self._scene.tick[successor] - self._scene.tick <= _SURE_GAP, successor, NONE)
        return replace(parameters, motion=fitting.fit(self._space, self._scene.time, sure, parameters.motion))

    def refit_events(self, parameters: Parameters, trackings: list[Ints], answered: bool) -> Parameters:
        observed = events.observed(self._features, trackings, self._expected, answered)
        return replace(parameters, events=observed, entries=entrances.entries(self._features, trackings[0]))

    def refit_to_answers(self, parameters: Parameters, trackings: list[Ints]) -> Parameters:
        """The rates, and the trust in the file, from `trackings` that reflect the answers."""
        if self.witness and parameters.trust:
            parameters = replace(parameters, trust=self.witness.learn_again(parameters.trust, trackings))
        return self.refit_events(parameters, trackings, answered=True)

    def rejects_blanks(self, parameters: Parameters) -> bool:
        return blanks.are_rejected(self._scene, self._features, self._log_echoes(parameters))

    def weights(self, parameters: Parameters) -> Weights:
        scene, features, motion = self._scene, self._features, fitting.make_filter(self._space, parameters.motion)
        factors, gap_laws = events.factors(scene, features, parameters.events, parameters.entries, self._returns)
        factors["log_clutter"] = clutter.log_density(scene, features, motion, self._log_echoes(parameters))
        # An object rarely leaves just as another appears in its place, however odd the step between them looks.
        heads = np.flatnonzero(self._obvious != NONE)
        factors["log_depart"][heads] += _LOG_IN_MID_TRACKLET
        factors["log_arrive"][self._obvious[heads]] += _LOG_IN_MID_TRACKLET
        link_cues, (log_arrive, log_clutter) = self._cues
        factors["log_arrive"] += log_arrive
        factors["log_clutter"] += log_clutter
        power = _POWER_ON_TRACKS if self.witness else _POWER
        if self.witness and parameters.trust:
            self.witness.add_to(factors, parameters.trust, power)
        return Weights(factors, gap_laws, 0.0, True, motion, linear.unused(), link_cues, power, _MEMORY, _TOLERANCE)

    @cached_property
    def _cues(self) -> tuple[cues.Cues, Floats]:
        """With their (2, n) weights for arriving and for being clutter."""
        found = [cue for source in evidence.CUES for cue in source(self._scene, self._obvious)]
        levels = (np.array(cue.level(self._scene)) for cue in found if isinstance(cue, Contrast))
        return cues.combined(found), sum(levels, np.zeros((2, len(self._scene))))

    def _log_echoes(self, parameters: Parameters) -> Floats:
        if self._echoes is None or self._echoes[0] is not parameters.motion:
            motion = fitting.make_filter(self._space, parameters.motion)
            self._echoes = parameters.motion, clutter.log_echoes(self._scene, motion)
        return self._echoes[1]

    def _confident(self, successor: Ints) -> Ints:
        """Drop weak detections, links that the file denies, and tracklets so short that they may be chance."""
        strong = self._features.strength > 0.5
        successor = np.where(strong & strong[successor], successor, NONE)
        if self.witness:
            denied = self.witness.named & self.witness.named[successor] & (successor != self.witness.successor)
            # Identities that mostly deny the obvious are no guide to what is obvious.
            successor = np.where(denied, NONE, successor) if denied.mean() < 0.5 else successor
        track = links.components(successor)
        lasting = np.where(np.bincount(track)[track] >= 4, successor, NONE)
        return lasting if (lasting != NONE).any() else successor
