"""What a schedule is given (`Problem`), and all that it has found (`State`)."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from unswap._core.features import Features, describe
from unswap._core.scene import Scene
from unswap.answers import checked, factors
from unswap.answers.claims import Claims, Pair
from unswap.answers.constraints import Constraints
from unswap.answers.factors import AnswerFactors
from unswap.arrays import Ints, compact
from unswap.inference.recognising import Recognition
from unswap.model import Model
from unswap.questions import audits
from unswap.sampler.particles import Particles
from unswap.sampler.sites import SiteTable
from unswap.target import divisions, given
from unswap.target.cap import Cap
from unswap.target.evidence.identities import Witness
from unswap.target.fitted import Fitter, Parameters
from unswap.target.lineage.tissue import Tissue
from unswap.target.lineage.witness import Witness as LineageWitness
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
    objects: int | dict[int, int] | None
    returns: bool
    chains: int
    seed: int
    dividing: bool = False
    parent: Ints | None = None  # the file's, in scene order

    @cached_property
    def cap(self) -> Cap:
        """It never takes away a track that a person has checked."""
        scene = self.scene
        cap, checked = Cap.of(len(scene), self.objects, scene.category), scene.checked & (scene.number > 0)
        if scene.checked.all():
            return cap.at_least(cap.counts(scene.number))
        at_once = (np.bincount(scene.slot, checked & (cap.group == group)).max() for group in range(len(cap.most)))
        return cap.at_least(np.fromiter(at_once, np.int64))

    @cached_property
    def too_many_identities(self) -> bool:
        """Whether the file has more than the cap allows."""
        identity = self.scene.identity
        return identity is not None and bool((self.cap.counts(compact(identity.clip(0))[1]) > self.cap.most).any())

    @cached_property
    def features(self) -> Features:
        return describe(self.scene)

    @cached_property
    def probes(self) -> Ints:
        """Of the audit. A given model is taken at its word."""
        return np.zeros(0, np.int64) if self.model else audits.probes(self.scene, self.features.clarity, self.seed)

    @cached_property
    def witness(self) -> Witness | None:
        named = self.scene.identity is not None and (self.scene.identity > 0).any()
        return Witness(self.scene, self.features, self.too_many_identities) if named else None

    @cached_property
    def looks_dividing(self) -> bool:
        return self.model is None and self.objects is None and divisions.are_likely(self.scene, self.features)

    @cached_property
    def tissue(self) -> Tissue:
        return Tissue(self.scene, self.features)

    @cached_property
    def lineage_witness(self) -> LineageWitness | None:
        named = self.scene.identity is not None and (self.scene.identity > 0).any()
        return LineageWitness(self.scene, self.parent, self.dividing) if named else None

    @cached_property
    def checked(self) -> PairFactors:
        """Nothing is added to a given model."""
        wanted = self.scene.checked.any() and not self.model
        return checked.pairs(self.scene, self.too_many_identities) if wanted else PairFactors()

    @cached_property
    def fitter(self) -> Fitter:
        return Fitter(self.scene, self.features, bool(self.cap.total), self.witness, self.returns)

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
class Findings:
    """What every schedule keeps beside its draws.

    Attributes:
        first_tracklet, first_track: (n,) as the warm-up left them. Votes and "not an object" reach along these, so
            that what an answer means does not shift with the draws.
        forecast: Each answered pair's chance of "same", just before its first answer.
        refuted: For each pair that was surely one object and is not, detections along the track that joined it.
        outdated: Whether the draws are of an earlier release's target. They can be read, but not moved on.
    """

    problem: Problem
    streams: Streams
    first_tracklet: Ints
    first_track: Ints
    forecast: dict[Pair, float] = field(default_factory=dict)
    refuted: dict[Pair, Ints] = field(default_factory=dict)
    outdated: bool = False


@dataclass(eq=False, kw_only=True)
class State(Findings):
    """The draws, and what is needed to move them on.

    Attributes:
        parameters: The fitted model; None with a given one.
        constraints: Of the edits that the draws obey.
        given: (n,) the file's links, from which the tracks depart only for good reason.
        suspects: Sites that would change identities, at odds too long to sample.
        evidence: Factors between detections, from all that is neither motion, `recognition` nor an answer.
    """

    parameters: Parameters | None
    constraints: Constraints
    given: Ints
    particles: Particles
    suspects: SiteTable
    evidence: PairFactors
    recognition: Recognition

    def factors_of(self, claims: Claims) -> AnswerFactors:
        problem = self.problem
        if problem.model:
            return factors.literal(claims, len(problem.scene))
        return factors.firm(claims, problem.checked, problem.features, self.first_tracklet, self.first_track)

    def background(self, answers: AnswerFactors) -> PairFactors:
        """All the factors beyond those of the tracks themselves and of `answers.pairs`."""
        return self.evidence + self.recognition.factors + answers.rejections + answers.doubtful + self.constraints.apart

    def reweigh(self) -> None:
        """After a change to the parameters or the constraints."""
        self.particles.reweigh(self.constraints.on(self.problem.weights(self.parameters)))
