"""The default schedule from end to end: fit, burn in, draw, and take in answers."""

from collections.abc import Callable
from typing import Any

import numpy as np

from unswap import links
from unswap.arrays import Ints
from unswap.fitting import appearance
from unswap.fitting.features import Features
from unswap.fitting.fit import Fitter, Parameters
from unswap.ledger import Ledger, Pair
from unswap.model import Model
from unswap.posterior.pieces import Pieces
from unswap.posterior.traces import convergence_of
from unswap.revision import Revision
from unswap.sampler import given, pacing, sites, start
from unswap.sampler.evidence import Evidence
from unswap.sampler.pilot import Pilot
from unswap.sampler.population import Population
from unswap.sampler.weights import Weights
from unswap.scene import NONE, Scene

Progress = Callable[[float], None]
_HOT = 1.5
_LONGEST_GHOST_GAP = 10  # frames
_SLICE = 400_000  # tries between reports of progress


class Engine:
    """Attributes:
    population: The draws; set by `draw`.
    suspects: Sites that would change identities, at odds too long to sample.
    parameters: The fitted model; None with a given one.
    appearance: Factors from the detections' embeddings.
    baseline: (n,) the tracks at the end of burn-in, along which "not an object" spreads.
    strand: (n,) the segments at the end of burn-in.
    forecast: Each answered pair's chance of "same", just before its first answer.
    rounds: How many random streams have been used.
    """

    population: Population

    def __init__(
        self, scene: Scene, features: Features, model: Model | None, objects: int | None, chains: int, seed: int
    ) -> None:
        self.scene, self.model, self.chains, self.seed = scene, model, chains, seed
        self.clarity = features.clarity
        self.most_tracks = min(objects or len(scene), len(scene))
        self.fitter = None if model else Fitter(scene, features, capped=objects is not None)
        self.parameters: Parameters | None = None
        self.suspects: Any = np.zeros(0, sites.SITE)
        self.appearance = Evidence()
        self.forecast: dict[Pair, float] = {}
        self.strand: Ints = np.arange(len(scene))
        self.baseline: Ints = np.zeros(len(scene), np.int64)
        self.rounds = 0

    def weights(self) -> Weights:
        if self.model:
            return given.weights_of(self.model, self.scene)
        assert self.fitter and self.parameters
        return self.fitter.weights(self.parameters)

    def draw(self, ledger: Ledger, samples: int | None, progress: Progress) -> None:
        """Start afresh, and keep `samples` draws of each chain; by default, sample until they agree."""
        self._burn_in(_part(progress, 0, 0.5))
        revision, population = Revision(self, ledger), self.population
        if ledger.claims:  # on a few draws of each chain, so that those which get stuck can be replaced
            population.links = population.extend(self.appearance, self.stream(), 4, pacing.sweeps_apart(population))
            revision.begin(_part(progress, 0.5, 0.6))
        evidence, per_sweep, apart = revision.evidence(), population.sites.tries, pacing.sweeps_apart(population)
        population.links = population.extend(evidence, self.stream(), 1, pacing.BURN_IN_DRAWS * apart)
        kept = samples or max(pacing.USUAL_DRAWS // self.chains, 16)
        cost = per_sweep * apart * kept * self.chains
        budget = cost if samples else max(cost, pacing.budget(population))
        self._extend(evidence, kept, apart, per_sweep, _part(progress, 0.6, 0.6 + 0.4 * cost / budget))
        # Each round runs as long again as all before it, and the thinning doubles.
        while 2 * cost <= budget and not convergence_of(Pieces.from_draws(population), self.chains).converged:
            earlier, share = population.links, 0.4 * cost / budget
            self._extend(evidence, kept, apart, per_sweep, _part(progress, 0.6 + share, 0.6 + 2 * share))
            population.links = np.concatenate([earlier, population.links], axis=1)[:, 1::2]
            apart, cost = 2 * apart, 2 * cost

    def revise(self, before: Ledger, after: Ledger, progress: Progress) -> None:
        """Move the draws from the posterior given one set of answers to that given another."""
        earlier, later = Revision(self, before), Revision(self, after)
        if later.can_follow(earlier):
            later.follow(earlier, progress)
        else:
            self.draw(after, self.population.links.shape[1], progress)

    def refit_events(self) -> bool:
        """Fit the rates to the draws, which reflect the answers. Returns False if the model is not a fitted one."""
        if not (self.fitter and self.parameters):
            return False
        trackings = [self.population.tracking(number) for number in range(min(self.chains, 4))]
        self.parameters = self.fitter.refit_events(self.parameters, trackings, answered=True)
        self.population.reweigh(self.weights())
        return True

    def stream(self) -> list[int]:
        """The seed of a random stream that has not been used."""
        self.rounds += 1
        return [self.seed, self.rounds]

    def _burn_in(self, progress: Progress) -> None:
        self.parameters = self.fitter.first_guess() if self.fitter else None
        progress(0.1)
        weights = self.weights()
        pilot = Pilot(self.scene, weights, self.most_tracks)
        tracking = self._first_tracking(weights, pilot)
        progress(0.3)
        tracking = pilot.improve(tracking, self.stream())
        progress(0.5)
        if self.fitter and self.parameters:
            self.parameters = self.fitter.refit_events(
                self.fitter.refit_motion(self.parameters, tracking), [tracking], answered=False
            )
            pilot = Pilot(self.scene, self.weights(), self.most_tracks)
        for done in (0.8, 0.9):
            tracking = pilot.improve(tracking, self.stream())
            progress(done)
        pilot.survey(tracking)
        self.population, self.suspects = pilot.population(tracking, self.chains), sites.distinct(pilot.suspects)
        unbroken = self.scene.slot[tracking] - self.scene.slot <= _LONGEST_GHOST_GAP
        self.strand = self.population.segments.of
        self.baseline = links.track_labels(np.where(unbroken, tracking, NONE))
        if self.fitter:
            self.appearance = appearance.evidence(self.scene, self.clarity, tracking, self.population.segments.of)
        # A hot spell sets the chains apart, so that their agreement later means something.
        sweeps = pacing.sweeps_to_anneal(self.population)
        self.population.links = self.population.extend(self.appearance, self.stream(), 1, sweeps, heat=_HOT)

    def _first_tracking(self, weights: Weights, pilot: Pilot) -> Ints:
        runs = start.obvious_links(self.scene)
        if self.scene.identity is not None and (self.scene.identity > 0).any():
            runs = links.from_labels(self.scene.identity, self.scene.frame)
            if len(np.unique(self.scene.identity[self.scene.identity > 0])) <= self.most_tracks:
                return runs
        return start.first_tracking(self.scene, weights, pilot.surveyor, runs, self.most_tracks)

    def _extend(self, evidence: Evidence, samples: int, apart: float, per_sweep: float, progress: Progress) -> None:
        """Replace the draws with `samples` new ones of each chain."""
        slices, at_once = [], max(int(_SLICE / (per_sweep * apart * self.chains)), 1)
        for done in range(0, samples, at_once):
            progress(done / samples)
            self.population.links = self.population.extend(evidence, self.stream(), min(at_once, samples - done), apart)
            slices.append(self.population.links)
        self.population.links = np.concatenate(slices, axis=1)


def _part(progress: Progress, start: float, end: float) -> Progress:
    """Report a step's progress as that part of the whole."""
    return lambda done: progress(start + (end - start) * done)
