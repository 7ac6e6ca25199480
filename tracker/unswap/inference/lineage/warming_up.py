"""Fitting the model and the lineage in turn, by stochastic EM, and then learning how far to trust the file."""

from dataclasses import replace

import numpy as np

from unswap._core import forest
from unswap.arrays import Floats
from unswap.inference.lineage.state import as_kinship
from unswap.inference.state import Problem, Progress
from unswap.sampler.lineage import candidates
from unswap.sampler.lineage.candidates import Candidates
from unswap.sampler.lineage.chain import Sampler
from unswap.sampler.lineage.moves import Proposals
from unswap.target.lineage import fitting
from unswap.target.lineage.fitting import Parameters
from unswap.target.lineage.witness import KINDS

_FEWEST_ROUNDS, _MOST_ROUNDS, _SETTLED = 3, 10, 0.015  # fitting ends once divisions change by less than this share
_COOLING = (2.0, 1.5, 1.2, 1.0)  # without the power: fitted to flattened draws, the model would grow vaguer each round
_FORGOTTEN = 3.0  # nats by which a candidate's odds fall in each round, since the model and the lineage have changed
_FEWEST_TRIES = 2000  # in a run, so that small scenes mix well
_CLOSE_TRIES = 150_000
_FLOWING = 0.5  # usual steps, from which the tissue's motion changes who is nearest
_GOOD_FILE = 4.0  # nats for a link, from which the file is a better start than the model's own lineage


class WarmUp:
    """Ends with the model's `parameters`, `trust` and `weights`, a lineage `origin`, and the candidates `known`."""

    def __init__(self, problem: Problem, rng: np.random.Generator, progress: Progress) -> None:
        self._tissue, self._witness, self._rng = problem.tissue, problem.lineage_witness, rng
        tissue, witness, start = self._tissue, self._witness, self._tissue.obvious
        if witness:
            start = np.where(witness.named | witness.named[start], witness.origin, start)
        self.trust: Floats = np.zeros(KINDS)
        self._take(fitting.fit(tissue, start, guess=True))
        self.known = candidates.nearby(tissue, self.parameters.flow)
        self.origin, divisions = candidates.with_nearest(self.known, start), 0
        fewest = _FEWEST_ROUNDS * (2 if witness else 1)  # a poor file is a worse start than none
        for done in range(_MOST_ROUNDS):
            progress(done / _MOST_ROUNDS)
            self._improve(everywhere=not done)
            before, divisions = divisions, len(forest.divisions(self.origin))
            if done + 1 >= fewest and abs(divisions - before) <= _SETTLED * divisions:
                break
            self._take(fitting.fit(tissue, self.origin))
            if done == 1 and np.abs(self.parameters.flow).mean() > _FLOWING:
                self.known = self.known.joined(candidates.nearby(tissue, self.parameters.flow))
        self._look_closely()
        if witness:
            earlier = self.origin
            self._improve()
            self.trust = witness.trust(self.origin, earlier)
            self.origin = start if self.trust[0] >= _GOOD_FILE else self.origin
            self._take(self.parameters)
            self._improve()
            self._take(fitting.fit(tissue, self.origin))
            self._improve()
            self._look_closely()

    def _take(self, parameters: Parameters) -> None:
        self.parameters = parameters
        weights, self.lone = fitting.weights(self._tissue, parameters)
        self.weights = self._witness.on(weights, self.trust) if self._witness else weights

    def _look_closely(self) -> None:
        """Where there is doubt, the lineage has several states, and an origin may be likely in only one of them."""
        count, sampler = len(self.origin), Sampler(self.weights, as_kinship({}), self.origin, self._rng)
        in_doubt = self.known.likely().by_odds(count, 4).rate > 1
        even = replace(self.known, promise=np.maximum(self.known.promise, 0.2)).broadly(count, 6)
        proposals = even._replace(tails=even.tails[in_doubt[even.tails]])
        sampler.run(proposals, np.clip(_CLOSE_TRIES / max(len(proposals.tails), 1), 2, 40), odds=self.known.log_odds)

    def _improve(self, everywhere: bool = False) -> None:
        """Try the candidates, and anneal over those that turn out likely."""
        tissue, count = self._tissue, len(self.origin)
        more = [candidates.around(tissue, self.origin)]
        more += [Candidates.of(tissue.everyone, self._witness.origin, 0.5, -4.0)] if self._witness else []
        self.known = replace(self.known, log_odds=self.known.log_odds - _FORGOTTEN).joined(*more)
        sampler = Sampler(self.weights, as_kinship({}), self.origin, self._rng)
        proposals = self.known.survey(count, 6, 1 if everywhere else 2)
        sampler.run(proposals, _sweeps(proposals, 1 if everywhere else 2), odds=self.known.log_odds)
        proposals = self.known.likely().by_odds(count, 4)._replace(in_turn=True)
        for temperature in _COOLING:
            self.origin = sampler.run(proposals, _sweeps(proposals, 3), temperature * self.weights.power)


def _sweeps(proposals: Proposals, least: float) -> float:
    return max(least, _FEWEST_TRIES / max(len(proposals.tails), 1))
