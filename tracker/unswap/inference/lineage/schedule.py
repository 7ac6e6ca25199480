"""From end to end: fit the model and the lineage in turn, draw, and take in answers."""

from dataclasses import replace

import numpy as np

from unswap._core import forest, links
from unswap._core.threads import in_parallel
from unswap.answers.claims import Claims
from unswap.arrays import Floats, Ints
from unswap.inference.lineage import updating
from unswap.inference.lineage.state import LineageState, as_kinship
from unswap.inference.state import Findings, Problem, Progress, Streams, part_of
from unswap.posterior.lineage import Pedigrees
from unswap.posterior.traces import convergence_of
from unswap.sampler import pacing
from unswap.sampler.lineage import candidates
from unswap.sampler.lineage.candidates import Candidates
from unswap.sampler.lineage.chain import Proposals, Sampler
from unswap.sampler.lineage.forests import Difference, Forests, difference
from unswap.target.lineage import fitting
from unswap.target.lineage.fitting import Parameters

_FEWEST_ROUNDS, _MOST_ROUNDS, _SETTLED = 3, 10, 0.025  # fitting ends once divisions change by less than this share
_COOLING = (2.0, 1.5, 1.0, 1.0)
_FORGOTTEN = 3.0  # nats by which a candidate's odds fall in each round, since the model and the lineage have changed
_REMEMBERED = -30.0  # the log odds down to which a candidate may yet be a confident error
_FEWEST_TRIES = 2000  # in a run, so that small scenes mix well
_HOT = 1.5  # the temperature that sets the chains apart, so that their agreement later means something
_BURN_IN, _FEWEST_KEPT = 8, 16  # draws of each chain
_SWEEPS_APART = 2
_BUDGET = 1_200_000  # tries, beyond which the thinning is not doubled


def draw(problem: Problem, streams: Streams, claims: Claims, samples: int | None, progress: Progress) -> LineageState:
    """Start afresh, and keep `samples` draws of each chain; by default, sample until they agree."""
    parameters, trust, origin, known = _warm_up(problem, np.random.default_rng(streams()), part_of(progress, 0, 0.6))
    weights, lone = fitting.weights(problem.tissue, parameters)
    weights = problem.lineage_witness.on(weights, trust) if problem.lineage_witness else weights
    proposals, chains = known.likely().by_odds(len(origin), 4), problem.chains
    kept = samples or max(pacing.USUAL_DRAWS // chains, _FEWEST_KEPT)
    apart = max(_SWEEPS_APART, _FEWEST_TRIES / 10 / max(len(proposals.tails), 1))
    samplers = [Sampler(weights, as_kinship({}), origin, np.random.default_rng(streams())) for _ in range(chains)]

    def extend(count: int, sweeps: float, temperature: float = 1.0) -> list[list[Difference]]:
        def run(sampler: Sampler) -> list[Difference]:
            return [difference(origin, sampler.run(proposals, sweeps, temperature)) for _ in range(count)]

        return in_parallel(run, samplers)

    for temperature in (_HOT, 1.0):
        extend(1, _BURN_IN * apart, temperature)
    draws = extend(kept, apart)
    # Each round runs as long again as all before it, and the thinning doubles.
    while True:
        progress(0.8)
        forests = Forests.of(origin, (each for run in draws for each in run))
        pedigrees, cost = Pedigrees(forests, lone), len(proposals.tails) * apart * kept * chains
        if samples or 2 * cost > _BUDGET or convergence_of(pedigrees.segments, chains).converged:
            break
        draws, apart = [(old + new)[1::2] for old, new in zip(draws, extend(kept, apart), strict=True)], 2 * apart
    state = LineageState(
        problem=problem,
        streams=streams,
        first_tracklet=pedigrees.segments.of,
        first_track=links.track_labels(forest.successors(forests.usual)),
        parameters=parameters,
        trust=trust,
        lone=lone,
        known=known[known.log_odds > _REMEMBERED],
        unanswered=forests,
        forests=forests,
    )
    updating.take_in(state, Claims(problem.scene, (), None), claims, part_of(progress, 0.8, 1))
    return state


def revise(state: Findings, before: Claims, after: Claims, progress: Progress) -> LineageState:
    """Move the draws from the posterior given one set of answers and edits to that given another."""
    if state.outdated or not isinstance(state, LineageState):
        return draw(state.problem, state.streams, after, None, progress)
    updating.take_in(state, before, after, progress)
    return state


def _warm_up(
    problem: Problem, rng: np.random.Generator, progress: Progress
) -> tuple[Parameters, Floats, Ints, Candidates]:
    """Stochastic EM. Each round tries the candidates, anneals over the likely ones, and fits the model again."""
    tissue, witness = problem.tissue, problem.lineage_witness
    count, origin, trust = len(problem.scene), tissue.obvious, witness.trust() if witness else np.zeros(0)
    parameters = fitting.fit(tissue, origin, guess=True)
    known = candidates.nearby(tissue, parameters.flow)
    if witness:
        origin = np.where(witness.named | witness.named[origin], witness.origin, origin)
    origin, divisions = candidates.with_nearest(known, origin), 0
    if witness:
        known = known.joined(Candidates.of(tissue.everyone, witness.origin, 1.0, 0.0))
    for done in range(_MOST_ROUNDS):
        progress(done / _MOST_ROUNDS)
        weights = fitting.weights(tissue, parameters)[0]
        weights = witness.on(weights, trust) if witness else weights
        known = replace(known, log_odds=known.log_odds - _FORGOTTEN).joined(candidates.around(tissue, origin))
        proposals = known.survey(count, 6, 2 if done else 1)
        sampler = Sampler(weights, as_kinship({}), origin, rng)
        sampler.run(proposals, _sweeps(proposals, 2 if done else 1), odds=known.log_odds)
        proposals = known.likely().by_odds(count, 4)._replace(in_turn=True)
        for temperature in _COOLING:
            origin = sampler.run(proposals, _sweeps(proposals, 3), temperature)
        before, divisions = divisions, len(forest.divisions(origin))
        if done + 1 >= _FEWEST_ROUNDS and abs(divisions - before) <= _SETTLED * divisions:
            break
        parameters, trust = fitting.fit(tissue, origin), witness.trust(origin) if witness else trust
        if done == 1 and np.abs(parameters.flow).mean() > 0.5:  # the tissue moves far enough to change who is nearest
            known = known.joined(candidates.nearby(tissue, parameters.flow))
    return parameters, trust, origin, known


def _sweeps(proposals: Proposals, least: float) -> float:
    return max(least, _FEWEST_TRIES / max(len(proposals.tails), 1))
