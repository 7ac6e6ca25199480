"""The default model's parameters, and the weights that they give."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from unswap._core import links
from unswap._core.features import Features
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints
from unswap.target import breaks, clutter, cues, entrances, events, evidence, turnover
from unswap.target.events import Events
from unswap.target.evidence import blanks
from unswap.target.evidence.contrast import Contrast
from unswap.target.evidence.identities import Trust, Witness
from unswap.target.motion import anchor, camera, fitting, linear
from unswap.target.motion.adaptive import Adaptive
from unswap.target.motion.camera import Camera
from unswap.target.pairs import PairFactors
from unswap.target.weights import Weights

# Raise this with any change to the fitted target or its parameters: draws saved under another are then not moved on.
MODEL_VERSION = 3

_LOG_IN_MID_TRACKLET = -4.0  # nats against ending or starting at an obvious link
_POWER = 0.8  # what the model misses lasts for several frames, so multiplying their evidence overstates it
_POWER_ON_TRACKS = 0.5  # a tracker smooths what it writes, even where it drifts from one object to another
_CLOSE = 0.25  # of two boxes' sides together, within which the second has taken the first's place
_MEMORY, _TOLERANCE = 20, 0.01  # see Weights


@dataclass(frozen=True)
class Parameters:
    """All that was learnt from tracks: with the detections, it determines the weights."""

    camera: Camera
    motion: Floats
    clutter: Floats
    events: Events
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
        self._position, self._capped = anchor.anchored(scene, self._obvious), capped
        self._steadied: tuple[Camera, fitting.Space, events.Rates] | None = None
        self._echoes: tuple[Floats, Floats] | None = None

    def first_guess(self) -> Parameters:
        """From the obvious links alone."""
        view = camera.estimate(self._scene, self._position, self._obvious)
        space, rates = self._through(view)
        motion = fitting.fit(space, self._scene.time, self._obvious, fitting.prior_parameters(space))
        return Parameters(view, motion, clutter.prior(self._scene, self._features), rates.expected)

    def refit(self, parameters: Parameters, successor: Ints) -> Parameters:
        """To a first tracking, which shows a moving camera better than the obvious links do."""
        if not parameters.camera.is_still:
            view = camera.estimate(self._scene, self._position, self._confident(successor))
            parameters = replace(parameters, camera=view)
        if not self.witness:
            odds = clutter.fit_to_tracking(parameters.clutter, self._features, successor)
            parameters = replace(parameters, clutter=odds)
        return self._refit(parameters, successor, PairFactors())

    def refit_to_answers(self, parameters: Parameters, trackings: list[Ints], answers: PairFactors) -> Parameters:
        """To `trackings` that reflect the `answers`."""
        if self.witness and parameters.trust:
            parameters = replace(parameters, trust=self.witness.learn_again(parameters.trust, trackings))
        odds = clutter.fit_to_answers(parameters.clutter, self._features, answers)
        fitted = self._refit(replace(parameters, clutter=odds), trackings[0], answers)
        return replace(fitted, events=fitted.events.with_flickers_of(parameters.events))

    def _refit(self, parameters: Parameters, successor: Ints, answers: PairFactors) -> Parameters:
        scene, (space, rates) = self._scene, self._through(parameters.camera)
        # Fitting motion to guesses would make the guesses look good.
        sure = breaks.sure_links(scene, successor, answers)
        parameters = replace(parameters, motion=fitting.fit(space, scene.time, sure, parameters.motion))
        if self.witness:
            sure = np.where(successor == self.witness.successor, successor, sure)
        found = breaks.find(scene, self._filter(parameters), sure, answers)
        return replace(parameters, events=turnover.fit(rates, found))

    def rejects_blanks(self, parameters: Parameters) -> bool:
        return blanks.are_rejected(self._scene, self._features, self._log_echoes(parameters))

    def weights(self, parameters: Parameters) -> Weights:
        scene, features, motion = self._scene, self._features, self._filter(parameters)
        factors, gap_laws = self._through(parameters.camera)[1].factors(parameters.events)
        factors["log_clutter"] = clutter.log_density(
            scene, features, motion, self._log_echoes(parameters), parameters.clutter
        )
        # An object rarely leaves just as another appears in its place, however odd the step between them looks.
        heads = np.flatnonzero(self._replaced != NONE)
        factors["log_depart"][heads] += _LOG_IN_MID_TRACKLET
        factors["log_arrive"][self._replaced[heads]] += _LOG_IN_MID_TRACKLET
        link_cues, (log_arrive, log_clutter) = self._cues
        factors["log_arrive"] += log_arrive
        factors["log_clutter"] += log_clutter
        power = _POWER_ON_TRACKS if self.witness else _POWER
        if self.witness and parameters.trust:
            self.witness.add_to(factors, parameters.trust, power)
        return Weights(factors, gap_laws, 0.0, True, motion, linear.unused(), link_cues, power, _MEMORY, _TOLERANCE)

    @cached_property
    def _replaced(self) -> Ints:
        """The obvious links, and those between boxes that overlap well, but at the edge, where objects do pass."""
        scene, tails = self._scene, self._scene.following[0][:, 0]
        if scene.size is None:
            return self._obvious
        mutual = (tails != NONE) & (scene.preceding[0][tails, 0] == np.arange(len(scene)))
        close = (np.abs(scene.position[tails] - scene.position) < _CLOSE * (scene.size + scene.size[tails])).all(axis=1)
        overlapping = self._confident(np.where(mutual & close & ~self._features.at_edge, tails, NONE))
        return np.where(self._obvious != NONE, self._obvious, overlapping)

    @cached_property
    def _cues(self) -> tuple[cues.Cues, Floats]:
        """With their (2, n) weights for arriving and for being clutter."""
        found = [cue for source in evidence.CUES for cue in source(self._scene, self._obvious)]
        levels = (np.array(cue.level(self._scene)) for cue in found if isinstance(cue, Contrast))
        return cues.combined(found), sum(levels, np.zeros((2, len(self._scene))))

    def _through(self, view: Camera) -> tuple[fitting.Space, events.Rates]:
        """The coordinates that a camera leaves, and the rates in them."""
        if self._steadied is None or self._steadied[0] is not view:
            scene, features = self._scene, self._features
            space = fitting.make_space(scene, features, self._position, view, self._obvious)
            rates = events.Rates(scene, features, entrances.View(scene, space), self._capped, self._returns)
            self._steadied = view, space, rates
        return self._steadied[1:]

    def _filter(self, parameters: Parameters) -> Adaptive:
        return fitting.make_filter(self._through(parameters.camera)[0], parameters.motion)

    def _log_echoes(self, parameters: Parameters) -> Floats:
        if self._echoes is None or self._echoes[0] is not parameters.motion:
            self._echoes = parameters.motion, clutter.log_echoes(self._scene, self._filter(parameters))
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
