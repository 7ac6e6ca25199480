"""What a schedule is given (`Problem`), and all that it has found (`State`)."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from unswap._core.features import Features, describe
from unswap._core.scene import Scene
from unswap.answers import factors
from unswap.answers.claims import Claims, Pair
from unswap.answers.factors import AnswerFactors
from unswap.arrays import Ints
from unswap.model import Model
from unswap.sampler.particles import Particles
from unswap.sampler.sites import SiteTable
from unswap.target import given
from unswap.target.fitted import Fitter, Parameters
from unswap.target.pairs import PairFactors
from unswap.target.weights import Weights

Progress = Callable[[float], None]


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """Report a step's progress as that part of the whole."""
    return lambda done: progress(start + (end - start) * done)


@dataclass(frozen=True, eq=False)
class Problem:
    """A scene, and the settings under which it is tracked. Without a `model`, one is fitted."""

    scene: Scene
    model: Model | None
    objects: int | None
    chains: int
    seed: int

    @property
    def most_tracks(self) -> int:
        return min(self.objects or len(self.scene), len(self.scene))

    @cached_property
    def features(self) -> Features:
        return describe(self.scene)

    @cached_property
    def fitter(self) -> Fitter:
        return Fitter(self.scene, self.features, capped=self.objects is not None)

    def weights(self, parameters: Parameters | None) -> Weights:
        if self.model:
            return given.weights_of(self.model, self.scene)
        assert parameters
        return self.fitter.weights(parameters)


@dataclass
class Streams:
    """Seeds for random streams, each given out once."""

    seed: int
    used: int = 0

    def __call__(self) -> list[int]:
        self.used += 1
        return [self.seed, self.used]


@dataclass(eq=False, kw_only=True)
class State:
    """The draws, and what is needed to move them on.

    Attributes:
        parameters: The fitted model; None with a given one.
        suspects: Sites that would change identities, at odds too long to sample.
        evidence: Factors between detections, from all that is neither motion nor an answer.
        first_tracklet, first_track: (n,) as the warm-up left them. Votes and "not an object" reach along these, so
            that what an answer means does not shift with the draws.
        forecast: Each answered pair's chance of "same", just before its first answer.
        outdated: Whether the draws are of an earlier release's target. They can be read, but not moved on.
    """

    problem: Problem
    streams: Streams
    parameters: Parameters | None
    particles: Particles
    suspects: SiteTable
    evidence: PairFactors
    first_tracklet: Ints
    first_track: Ints
    forecast: dict[Pair, float] = field(default_factory=dict)
    outdated: bool = False

    def factors_of(self, claims: Claims) -> AnswerFactors:
        frame = self.problem.scene.frame
        if self.problem.model:
            return factors.literal(claims, frame)
        return factors.firm(claims, frame, self.first_tracklet, self.first_track)
