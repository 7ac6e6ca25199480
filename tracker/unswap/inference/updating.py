"""Taking answers into the default schedule's draws."""

from functools import partial

import numpy as np

from unswap.answers.claims import Pair
from unswap.answers.constraints import Constraints
from unswap.answers.factors import AnswerFactors
from unswap.arrays import Bools, Ints
from unswap.inference import editing
from unswap.inference.releasing import release
from unswap.inference.state import Progress, State
from unswap.inference.tempering import Tempering
from unswap.posterior.hazards import SURE
from unswap.sampler.pacing import USUAL_DRAWS
from unswap.target.pairs import PairFactors

# Efforts are shares of the tries that one new answer gets.
_EARLIER_EFFORT, _LEAST_EFFORT = 0.15, 0.25  # for each answer given before the fit, and for each of many at once
_CONFIRMING_EFFORT = 0.1  # draws that all foresaw an answer are already draws of the new posterior
_WITHDRAWING_EFFORT = 2.0  # no draw shows the doubt that has to come back
_FIRST_REFIT = 5  # answers after which the rates are fitted again, and then after each doubling
_REFITTED_CHAINS = 4
_PATH_STEPS = 64


def can_follow(before: AnswerFactors, after: AnswerFactors) -> bool:
    """Local moves cannot rebuild a whole stretch of track that was rejected and no longer is."""
    return bool((before.rejected & ~after.rejected).sum() <= 1)


def take_in_all(state: State, answers: AnswerFactors, progress: Progress) -> None:
    """For draws that know of no answer."""
    if answers.rejected.any():
        state.particles.make_clutter(answers.rejected)
    _absorb(state, answers, list(answers.weight_of), _EARLIER_EFFORT, progress)


def take_in_changes(state: State, before: AnswerFactors, after: AnswerFactors, progress: Progress) -> None:
    """For draws that reflect `before`."""
    changed = [pair for pair, weight in after.weight_of.items() if before.weight_of.get(pair, 0) != weight]
    withdrawn = [pair for pair, weight in before.weight_of.items() if weight and not after.weight_of.get(pair)]
    forecasts = _forecasts(state, [pair for pair in after.weight_of if pair not in before.weight_of])
    state.forecast |= forecasts
    for pair, p_same in forecasts.items():
        if p_same >= SURE and after.weight_of[pair] < 0 and pair[0] != pair[1]:
            state.refuted[pair] = _path(state, *pair)
    foreseen = {pair: p_same == (after.weight_of[pair] > 0) for pair, p_same in forecasts.items()}
    if (after.rejected & ~before.rejected).any():
        state.particles.make_clutter(after.rejected)
    _absorb(state, after, changed, max(1 / max(len(changed), 1), _LEAST_EFFORT), progress)
    if changed or withdrawn:
        effort = _WITHDRAWING_EFFORT if withdrawn else _CONFIRMING_EFFORT if all(map(foreseen.get, changed)) else 1.0
        _tempering(state, after, after.pairs, effort).mix(*np.array([*changed, *withdrawn]).T)
    doubtful = after.doubtful_since(before)
    if len(doubtful.a):
        _tempering(state, after, after.pairs, 1.0).reweigh(doubtful)
    if refits(state, after) > refits(state, before) and state.parameters:
        _refit(state, after)
        _tempering(state, after, after.pairs, 1.0).mix_everywhere()


def refits(state: State, answers: AnswerFactors) -> int:
    """How often what is learnt from answers has been fitted again, by the time that there are this many."""
    return (max(len(answers.weight_of) - len(state.problem.checked.a), 0) // _FIRST_REFIT).bit_length()


def take_in_edits(state: State, constraints: Constraints, answers: AnswerFactors) -> None:
    """Change every draw as the edits say, and let the rest of those tracks settle around that."""
    first, last = editing.take_in(state, constraints)
    if len(first):
        _tempering(state, answers, answers.pairs, 1.0).mix(first, last)


def _refit(state: State, answers: AnswerFactors) -> None:
    """Fit the model to the draws, which reflect the answers."""
    assert state.parameters
    problem = state.problem
    trackings = [state.particles.tracking(number) for number in range(min(problem.chains, _REFITTED_CHAINS))]
    state.parameters = problem.fitter.refit_to_answers(state.parameters, trackings, answers.pairs)
    state.reweigh()


def _forecasts(state: State, pairs: list[Pair]) -> dict[Pair, float]:
    """The share of draws that put each pair together."""
    together = state.particles.together(*np.array(pairs, np.int64).reshape(-1, 2).T)
    return dict(zip(pairs, together.mean(axis=0).tolist(), strict=True))


def _path(state: State, a: int, b: int) -> Ints:
    """Clear detections, evenly spread along the track from `a` to `b` in a draw that has one."""
    particles, clarity = state.particles, state.problem.features.clarity
    draw = int(np.argmax(particles.together(np.array([a]), np.array([b]))))
    labels = particles.labels()[draw, particles.tracklets.of[a : b + 1]]
    between = a + np.flatnonzero(labels == labels[0])[1:-1]
    parts = (part for part in np.array_split(between, _PATH_STEPS) if len(part))
    path = np.array([part[np.argmax(clarity[part])] for part in parts], np.int64)
    return np.setdiff1d(path, state.problem.probes)


def _absorb(state: State, answers: AnswerFactors, pairs: list[Pair], effort: float, progress: Progress) -> None:
    """Take in the claims on `pairs` one by one."""
    row_of = {pair: row for row, pair in enumerate(answers.weight_of)}
    rows = [row_of[pair] for pair in pairs if answers.weight_of[pair]]
    for done, row in enumerate(rows):
        weights = answers.pairs.log_same.copy()
        weights[rows[done + 1 :]] = 0
        _tempering(state, answers, answers.pairs.weighted(weights), effort, np.arange(len(weights)) == row).absorb()
        progress((done + 1) / len(rows))


def _tempering(
    state: State, answers: AnswerFactors, pairs: PairFactors, effort: float, fresh: Bools | None = None
) -> Tempering:
    return Tempering(
        particles=state.particles,
        answers=pairs,
        fresh=np.zeros(len(pairs.a), bool) if fresh is None else fresh,
        background=state.background(answers),
        insist=answers.firm,
        release=partial(release, state.problem.scene, state.particles, state.suspects["u"]),
        seed=state.streams(),
        effort=effort * max(state.particles.size / USUAL_DRAWS, 1),
    )
