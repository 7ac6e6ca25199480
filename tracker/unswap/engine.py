"""The default schedule from end to end: fit, burn in, draw, and take in answers."""

from collections.abc import Callable
from typing import Any

import numpy as np

from unswap import links
from unswap.arrays import Floats, Ints
from unswap.fitting import appearance
from unswap.fitting.features import Features
from unswap.fitting.fit import Fitter, Parameters
from unswap.ghosts import ghosts
from unswap.ledger import Ledger
from unswap.model import Model
from unswap.posterior.traces import convergence_of
from unswap.sampler import given, sites, start
from unswap.sampler.evidence import Evidence
from unswap.sampler.pilot import Pilot
from unswap.sampler.population import Population
from unswap.sampler.repair import Repair
from unswap.sampler.thaw import thaw
from unswap.sampler.weights import Weights
from unswap.scene import NONE, Scene

Progress = Callable[[float], None]
_USUAL_DRAWS = 128
_PILOT_SWEEPS, _BURN_IN_SWEEPS, _SWEEPS_APART = 10, 20, 3
_HOT = 1.5
_FEWEST_TRIES_APART = 200  # a tiny scene has few sites, and can afford more sweeps
_TRIES_BUDGET, _TRIES_PER_DETECTION = 600_000, 60
_FIRST_LESSON = 5  # the rates are fitted again after this many answers, and after each doubling
_GHOST_LOG_ODDS, _LONGEST_GHOST_GAP = -10.0, 10
_SLICE = 400_000  # tries between reports of progress


class Engine:
    """Attributes:
    population: The draws; set by `draw`.
    suspects: Sites that would change identities, at odds too long to sample.
    parameters: The fitted model; None with a given one.
    appearance: Factors from the detections' embeddings.
    baseline: (n,) the tracks at the end of burn-in, along which "not an object" spreads.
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
        self.appearance = self._ghosts = Evidence()
        self.baseline: Ints = np.zeros(len(scene), np.int64)
        self.rounds = 0

    @property
    def background(self) -> Evidence:
        """The factors that are neither motion nor the answers themselves."""
        return self.appearance + self._ghosts

    def weights(self) -> Weights:
        if self.model:
            return given.weights_of(self.model, self.scene)
        assert self.fitter and self.parameters
        return self.fitter.weights(self.parameters)

    def draw(self, ledger: Ledger, samples: int | None, progress: Progress) -> None:
        """Start afresh, and keep `samples` draws of each chain; by default, sample until they agree."""
        self._burn_in(lambda done: progress(0.5 * done))
        self._start_answers(ledger, lambda done: progress(0.5 + 0.1 * done))
        evidence, population = ledger.evidence() + self.background, self.population
        per_sweep = float(population.sites.table["rate"].sum()) + population.sites.strays
        apart = max(_SWEEPS_APART, int(_FEWEST_TRIES_APART / per_sweep))
        population.links = population.extend(evidence, self.stream(), 1, max(_BURN_IN_SWEEPS, 5 * apart))
        kept = samples or max(_USUAL_DRAWS // self.chains, 16)
        cost = per_sweep * apart * kept * self.chains
        budget = cost if samples else max(cost, _TRIES_BUDGET + _TRIES_PER_DETECTION * len(self.scene))
        self._extend(evidence, kept, apart, per_sweep, lambda done: progress(0.6 + 0.4 * done * cost / budget))
        # Each round runs as long again as all before it, and the thinning doubles.
        while 2 * cost <= budget and not convergence_of(population).converged:
            earlier, share = population.links, cost / budget
            self._extend(evidence, kept, apart, per_sweep, lambda done, s=share: progress(0.6 + 0.4 * s * (1 + done)))
            population.links = np.ascontiguousarray(np.concatenate([earlier, population.links], axis=1)[:, 1::2])
            apart, cost = 2 * apart, 2 * cost

    def revise(self, before: Ledger, after: Ledger, progress: Progress) -> None:
        """Move the draws from the posterior given one set of answers to that given another."""
        net = {pair: claim.log_same for pair, claim in before.claims.items()}
        changed = [pair for pair, claim in after.claims.items() if net.pop(pair, 0) != claim.log_same]
        effort = max(1 / max(len(changed), 1), 0.25)
        if not self._banish_ghosts(after, before):
            self.draw(
                after,
                None
                if self.population.links.shape[1] * self.chains <= _USUAL_DRAWS
                else self.population.links.shape[1],
                progress,
            )
            return
        self._absorb(after, changed, effort, progress)
        if changed or net:
            a, b = np.array([*changed, *net]).T
            self._repair(after.evidence(), np.zeros(0, bool), 3.0 if net else 1.0).mix(a, b)
        if (len(after.claims) // _FIRST_LESSON).bit_length() > (len(before.claims) // _FIRST_LESSON).bit_length():
            self._learn(after)

    def stream(self) -> list[int]:
        """The seed of a random stream that has not been used."""
        self.rounds += 1
        return [self.seed, self.rounds]

    def _learn(self, ledger: Ledger) -> None:
        """Refit the rates to the draws, which by now reflect the answers."""
        if self.fitter and self.parameters:
            trackings = [self.population.tracking(number) for number in range(min(self.chains, 4))]
            self.parameters = self.fitter.refit_events(self.parameters, trackings)
            self.population.reweigh(self.weights())
            self._repair(ledger.evidence(), np.zeros(0, bool), 1.0).mix_everywhere()

    def _banish_ghosts(self, ledger: Ledger, before: Ledger | None = None) -> bool:
        """Returns False if a whole stretch was rejected before and no longer is: only a fresh start can rebuild it."""
        if self.model:
            return True
        marked = ghosts(self.scene.frame, self.baseline, ledger)
        earlier = ghosts(self.scene.frame, self.baseline, before) if before else np.zeros_like(marked)
        chosen = np.flatnonzero(marked)
        self._ghosts = Evidence(chosen, chosen, np.full(len(chosen), _GHOST_LOG_ODDS))
        if (marked & ~earlier).any():
            self.population.banish(marked)
        return bool((earlier & ~marked).sum() <= 1)

    def _burn_in(self, progress: Progress) -> None:
        self.parameters = self.fitter.first_guess() if self.fitter else None
        progress(0.1)
        weights = self.weights()
        pilot = Pilot(self.scene, weights, self.most_tracks)
        tracking = self._first_tracking(weights, pilot)
        progress(0.3)
        tracking = pilot.improve(tracking, self.stream(), _PILOT_SWEEPS)
        progress(0.5)
        if self.fitter and self.parameters:
            self.parameters = self.fitter.refit_events(self.fitter.refit_motion(self.parameters, tracking), [tracking])
            pilot = Pilot(self.scene, self.weights(), self.most_tracks)
        for done in (0.8, 0.9):
            tracking = pilot.improve(tracking, self.stream(), _PILOT_SWEEPS)
            progress(done)
        pilot.survey(tracking)
        self.population, self.suspects = pilot.population(tracking, self.chains), sites.distinct(pilot.suspects)
        unbroken = self.scene.slot[tracking] - self.scene.slot <= _LONGEST_GHOST_GAP
        self.baseline = links.track_labels(np.where(unbroken, tracking, NONE))
        if self.fitter:
            self.appearance = appearance.evidence(self.scene, self.clarity, tracking, self.population.segments.of)
        # A hot spell sets the chains apart, so that their agreement later means something.
        self.population.links = self.population.extend(self.appearance, self.stream(), 1, _PILOT_SWEEPS, heat=_HOT)

    def _first_tracking(self, weights: Weights, pilot: Pilot) -> Ints:
        runs = start.obvious_links(self.scene)
        if self.scene.identity is not None and (self.scene.identity > 0).any():
            runs = links.from_labels(self.scene.identity, self.scene.frame)
            if len(np.unique(self.scene.identity[self.scene.identity > 0])) <= self.most_tracks:
                return runs
        return start.first_tracking(self.scene, weights, pilot.surveyor, runs, self.most_tracks)

    def _start_answers(self, ledger: Ledger, progress: Progress) -> None:
        """Take in the answers given beforehand, on a few draws of each chain."""
        self._banish_ghosts(ledger)
        if ledger.claims:
            self.population.links = self.population.extend(self.background, self.stream(), 4, _SWEEPS_APART)
            self._absorb(ledger, list(ledger.claims), 0.15, progress)

    def _absorb(self, ledger: Ledger, pairs: list[tuple[int, int]], effort: float, progress: Progress) -> None:
        """Take in the claims on `pairs` one by one."""
        evidence = ledger.evidence()
        row_of = {pair: row for row, pair in enumerate(ledger.claims)}
        rows = [row_of[pair] for pair in pairs]
        for done, row in enumerate(rows):
            weights: Floats = evidence.log_same.copy()
            weights[rows[done + 1 :]] = 0
            self._repair(evidence.weighted(weights), np.arange(len(weights)) == row, effort).absorb()
            progress((done + 1) / len(rows))

    def _repair(self, answers: Evidence, fresh: Any, effort: float) -> Repair:
        def open_more(a: Ints, b: Ints, level: int) -> None:
            thaw(self.scene, self.population, a, b, level, self.suspects["u"])

        insist = self.model is None
        effort *= max(np.prod(self.population.links.shape[:2]) / _USUAL_DRAWS, 1)
        return Repair(self.population, answers, fresh, self.background, insist, open_more, self.stream(), effort)

    def _extend(self, evidence: Evidence, samples: int, apart: int, per_sweep: float, progress: Progress) -> None:
        """Replace the draws with `samples` new ones of each chain."""
        slices, at_once = [], max(int(_SLICE / (per_sweep * apart * self.chains)), 1)
        for done in range(0, samples, at_once):
            progress(done / samples)
            self.population.links = self.population.extend(evidence, self.stream(), min(at_once, samples - done), apart)
            slices.append(self.population.links)
        self.population.links = np.concatenate(slices, axis=1)
