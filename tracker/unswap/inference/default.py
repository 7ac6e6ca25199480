"""The default schedule from end to end: warm up, draw until the chains agree, and take in answers."""

import numpy as np

from unswap.answers.claims import Claims
from unswap.answers.factors import AnswerFactors
from unswap.inference import updating
from unswap.inference.state import Problem, Progress, State, Streams, part_of
from unswap.inference.warming_up import first_state, recognise_again
from unswap.posterior.segments import Segments
from unswap.posterior.traces import convergence_of
from unswap.sampler import pacing
from unswap.target.pairs import PairFactors

_SLICE = 400_000  # tries between reports of progress
_FEWEST_KEPT = 16  # draws of each chain, for R-hat to mean something
_SPARES = 4  # draws of each chain that take in earlier answers, so that those which get stuck can be replaced


def draw(problem: Problem, streams: Streams, claims: Claims, samples: int | None, progress: Progress) -> State:
    """Start afresh, and keep `samples` draws of each chain; by default, sample until they agree."""
    state = first_state(problem, streams, claims.constraints, part_of(progress, 0, 0.5))
    answers, particles = state.factors_of(claims), state.particles
    if answers.weight_of:
        unanswered = state.evidence + state.recognition.factors + state.constraints.apart + answers.doubtful
        particles.links = particles.extend(unanswered, streams(), _SPARES, pacing.sweeps_apart(particles))
        updating.take_in_all(state, answers, part_of(progress, 0.5, 0.6))
        if updating.refits(state, answers):
            recognise_again(state, answers)
    _sample(state, answers, samples, part_of(progress, 0.6, 1))
    return state


def _sample(state: State, answers: AnswerFactors, samples: int | None, progress: Progress) -> None:
    """Go on from the last draw of each chain, which reflects the `answers`."""
    problem, streams, particles = state.problem, state.streams, state.particles
    factors, apart = answers.taken_in + state.background(answers), pacing.sweeps_apart(particles)
    particles.links = particles.extend(factors, streams(), 1, pacing.BURN_IN_DRAWS * apart)
    kept = samples or max(pacing.USUAL_DRAWS // problem.chains, _FEWEST_KEPT)
    cost = particles.sites.tries * apart * kept * problem.chains
    budget = cost if samples else max(cost, pacing.budget(particles))
    _extend(state, factors, kept, apart, part_of(progress, 0, cost / budget))
    # Each round runs as long again as all before it, and the thinning doubles.
    while 2 * cost <= budget and not convergence_of(Segments.from_draws(particles), problem.chains).converged:
        earlier, share = particles.links, cost / budget
        _extend(state, factors, kept, apart, part_of(progress, share, 2 * share))
        particles.links = np.concatenate([earlier, particles.links], axis=1)[:, 1::2]
        apart, cost = 2 * apart, 2 * cost


def revise(state: State, before: Claims, after: Claims, progress: Progress) -> State:
    """Move the draws from the posterior given one set of answers and edits to that given another."""
    earlier, later = state.factors_of(before), state.factors_of(after)
    if not state.outdated and updating.can_follow(earlier, later):
        if before.edits != after.edits:
            updating.take_in_edits(state, after.constraints, later)
        if before.answers != after.answers:
            updating.take_in_changes(state, earlier, later, progress)
            kept = state.particles.links.shape[1]
            if updating.refits(state, later) > updating.refits(state, earlier) and recognise_again(state, later):
                _sample(state, later, kept, part_of(progress, 1, 1))
        return state
    fresh = draw(state.problem, state.streams, after, state.particles.links.shape[1], progress)
    fresh.forecast, fresh.refuted = state.forecast, state.refuted
    return fresh


def _extend(state: State, factors: PairFactors, samples: int, apart: float, progress: Progress) -> None:
    """Replace the draws with `samples` new ones of each chain."""
    particles, slices = state.particles, []
    at_once = max(int(_SLICE / (particles.sites.tries * apart * state.problem.chains)), 1)
    for done in range(0, samples, at_once):
        progress(done / samples)
        particles.links = particles.extend(factors, state.streams(), min(at_once, samples - done), apart)
        slices.append(particles.links)
    particles.links = np.concatenate(slices, axis=1)
