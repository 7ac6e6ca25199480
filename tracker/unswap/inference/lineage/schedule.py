"""From end to end: fit the model and the lineage in turn, draw, and take in answers."""

import numpy as np

from unswap._core import forest, links
from unswap._core.threads import in_parallel
from unswap.answers.claims import Claims
from unswap.inference.lineage import updating
from unswap.inference.lineage.state import LineageState, as_kinship
from unswap.inference.lineage.warming_up import WarmUp
from unswap.inference.state import Findings, Problem, Progress, Streams, part_of
from unswap.posterior.lineage import Pedigrees
from unswap.posterior.traces import convergence_of
from unswap.sampler import pacing
from unswap.sampler.lineage.chain import Sampler
from unswap.sampler.lineage.forests import Difference, Forests, difference

_REMEMBERED = -30.0  # the log odds down to which a candidate may yet be a confident error
_FEWEST_TRIES = 200  # between draws, so that small scenes mix well
_HOT = 1.5  # the temperature that sets the chains apart, so that their agreement later means something
_BURN_IN, _FEWEST_KEPT = 8, 16  # draws of each chain
_SWEEPS_APART = 2
_BUDGET = 1_200_000  # tries, beyond which the thinning is not doubled


def draw(problem: Problem, streams: Streams, claims: Claims, samples: int | None, progress: Progress) -> LineageState:
    """Start afresh, and keep `samples` draws of each chain; by default, sample until they agree."""
    warm = WarmUp(problem, np.random.default_rng(streams()), part_of(progress, 0, 0.6))
    weights, origin, known = warm.weights, warm.origin, warm.known
    parameters, trust, lone = warm.parameters, warm.trust, warm.lone
    proposals, chains = known.likely().by_odds(len(origin), 4), problem.chains
    kept = samples or max(pacing.USUAL_DRAWS // chains, _FEWEST_KEPT)
    apart = max(_SWEEPS_APART, _FEWEST_TRIES / max(len(proposals.tails), 1))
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
