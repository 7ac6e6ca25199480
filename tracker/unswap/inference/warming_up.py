"""The start of both schedules: fit the model, find a good tracking, and set the chains going from it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from unswap._core import links
from unswap._core.links import NONE
from unswap.answers.constraints import Constraints
from unswap.answers.factors import AnswerFactors
from unswap.arrays import Bools, Ints
from unswap.inference.recognising import Recognition, recognise
from unswap.inference.state import Problem, Progress, State, Streams
from unswap.sampler import pacing, sites
from unswap.sampler.particles import Particles
from unswap.sampler.sites import SiteTable
from unswap.sampler.warmup import start
from unswap.sampler.warmup.annealing import Annealer
from unswap.sampler.warmup.neighbourhood import Neighbourhood
from unswap.target import evidence
from unswap.target.cap import Cap
from unswap.target.evidence.identities import Witness
from unswap.target.fitted import Parameters
from unswap.target.pairs import PairFactors
from unswap.target.weights import Weights

_HOT = 1.5  # the temperature that sets the chains apart, so that their agreement later means something
_REOPENINGS = 2
_LARGE_CHANGE = 0.01  # of the detections
_LONGEST_FLICKER = 10  # ticks for which a false positive may go undetected and still be the same one


def first_state(problem: Problem, streams: Streams, constraints: Constraints, progress: Progress) -> State:
    """One draw of each chain, which obeys the edits and knows of no answers."""
    scene, cap = problem.scene, constraints.widen(problem.cap)
    parameters = None if problem.model else problem.fitter.first_guess()
    if parameters and problem.witness:
        parameters = _fitted_to_file(problem, problem.witness, parameters)
    progress(0.1)
    weights = problem.weights(parameters)
    annealer = Annealer(scene, constraints.on(weights), cap, constraints.apart)
    tracking = constraints.imposed(_first_tracking(problem, parameters, weights), scene.frame)
    progress(0.3)
    tracking = annealer.improve(tracking, streams())
    progress(0.5)
    if parameters and (not parameters.trust or parameters.trust.fragments):  # else it was fitted to the file
        parameters = problem.fitter.refit(parameters, tracking)
        annealer = Annealer(scene, constraints.on(problem.weights(parameters)), cap, constraints.apart)
    for done in (0.8, 0.9):
        tracking = annealer.improve(tracking, streams())
        progress(done)
    recognition = Recognition()
    if parameters and cap.total:
        clarity = problem.features.clarity
        tracking, recognition = recognise(scene, clarity, annealer.neighbourhood, tracking, constraints.apart)
    chains = _set_going(problem, streams, parameters, annealer, tracking, recognition, constraints.apart)
    unbroken = scene.slot[chains.tracking] - scene.slot <= _LONGEST_FLICKER
    return State(
        problem=problem,
        streams=streams,
        parameters=parameters,
        constraints=constraints,
        given=_least_repair(problem, parameters),
        particles=chains.particles,
        suspects=chains.suspects,
        evidence=chains.evidence,
        recognition=recognition,
        first_tracklet=chains.particles.tracklets.of,
        first_track=links.track_labels(np.where(unbroken, chains.tracking, NONE)),
    )


def recognise_again(state: State, answers: AnswerFactors) -> bool:
    """Learn each identity's looks afresh, from a draw that reflects the answers.

    Returns whether the chains were started again, with one draw each: their moves cannot make a large change.
    """
    problem, particles, scene = state.problem, state.particles, state.problem.scene
    if not (state.parameters and particles.cap.total and scene.embedding is not None):
        return False
    annealer, drawn = Annealer(scene, particles.weights, particles.cap, PairFactors()), particles.tracking(0)
    known = answers.pairs + state.constraints.apart
    tracking, recognition = recognise(scene, problem.features.clarity, annealer.neighbourhood, drawn, known)
    same_kind = np.isnan(recognition.by_looks) == np.isnan(state.recognition.by_looks)
    if same_kind and _share_moved(drawn, tracking) < _LARGE_CHANGE:
        # The draws keep the factors that they were drawn under.
        state.recognition = replace(state.recognition, by_looks=recognition.by_looks)
        return False
    tracking, state.recognition = state.constraints.imposed(tracking, scene.frame), recognition
    given = answers.taken_in + answers.rejections + answers.doubtful + state.constraints.apart
    annealer = Annealer(scene, particles.weights, particles.cap, given)
    chains = _set_going(problem, state.streams, state.parameters, annealer, tracking, recognition, given)
    state.particles, state.suspects, state.evidence = chains.particles, chains.suspects, chains.evidence
    return True


class _Chains(NamedTuple):
    """One draw of each chain, the `tracking` that they all came from, and what `State` keeps with them."""

    tracking: Ints
    particles: Particles
    suspects: SiteTable
    evidence: PairFactors


def _set_going(
    problem: Problem,
    streams: Streams,
    parameters: Parameters | None,
    annealer: Annealer,
    tracking: Ints,
    recognition: Recognition,
    given: PairFactors,
) -> _Chains:
    """Let tags and looks improve `tracking`, and set the chains apart. `given` is what people have said."""
    scene = problem.scene
    if len(recognition.factors.a):
        annealer = Annealer(scene, annealer.weights, annealer.cap, given + recognition.factors)
        tracking = annealer.improve(tracking, streams())
    annealer.scan(tracking)
    particles, pairs = annealer.particles(tracking, problem.chains), PairFactors()
    if parameters:
        pairs = _pair_evidence(problem, parameters, recognition, tracking, particles.tracklets.of)
    if len(pairs.a) and not len(recognition.factors.a) and (scene.embedding is not None or scene.tag is not None):
        # Looks can dispute links that motion alone would hold.
        annealer = Annealer(scene, annealer.weights, annealer.cap, given + pairs)
        for _ in range(_REOPENINGS):
            tracking = annealer.improve(tracking, streams())
        annealer.scan(tracking)
        particles = annealer.particles(tracking, problem.chains)
    sweeps = pacing.sweeps_to_anneal(particles)
    particles.links = particles.extend(pairs + recognition.factors + given, streams(), 1, sweeps, temperature=_HOT)
    return _Chains(tracking, particles, sites.distinct(annealer.suspects), pairs)


def _share_moved(before: Ints, after: Ints) -> float:
    """Of the tracked detections, those that are not with most of their old track."""
    old, new = links.track_labels(before), links.track_labels(after)
    (owner, _), shared = np.unique([old[old > 0], new[old > 0]], axis=1, return_counts=True)
    kept = np.zeros(old.max() + 1)
    np.maximum.at(kept, owner, shared)
    return float((shared.sum() - kept.sum()) / max(shared.sum(), 1))


def _fitted_to_file(problem: Problem, witness: Witness, parameters: Parameters) -> Parameters:
    """Fit the model to the file's tracks, and then learn how far to trust them from what it says against them."""
    scene, fitter = problem.scene, problem.fitter
    rejects = fitter.rejects_blanks(parameters)
    tracking = _given_and_obvious(problem, witness.left_out(rejects), witness.bridges(rejects))
    unfitted, parameters = parameters.events, fitter.refit(parameters, tracking)
    neighbourhood = Neighbourhood(scene, problem.weights(parameters), Cap.of(len(scene)))
    neighbourhood.look_at(witness.successor)
    found = neighbourhood.sites_near(np.flatnonzero(witness.named))
    found = found[(found["log_odds"] > witness.CONTESTED) & witness.named[found["u"]] & witness.named[found["v"]]]
    identities, all_kinds = (neighbourhood.alternatives(table) for table in (found[found["kind"] <= sites.LINK], found))
    trust = witness.learn(identities, all_kinds, rejects)
    # Fragments would teach that objects come and go all the time, and are never missed.
    return replace(parameters, events=unfitted if trust.fragments else parameters.events, trust=trust)


def _given_and_obvious(problem: Problem, left_out: Bools, bridges: Bools) -> Ints:
    """The file's links, and the obvious ones among the rows that it left out."""
    obvious = problem.scene.obvious_links
    return np.where(left_out & left_out[obvious], obvious, np.where(bridges, NONE, problem.scene.given_links))


def _first_tracking(problem: Problem, parameters: Parameters | None, weights: Weights) -> Ints:
    scene, witness, known = problem.scene, problem.witness, problem.scene.obvious_links
    if witness:
        trust = parameters.trust if parameters else None
        rejects, fragments = (trust.rejects, trust.fragments) if trust else (False, False)
        left_out = witness.left_out(rejects)
        known = _given_and_obvious(problem, left_out, witness.bridges(rejects))
        if not (left_out.any() or fragments or problem.too_many_identities):
            return known
        # One identity may fill the gaps of another.
        known[scene.slot[known] > scene.slot + 1] = NONE
        known[witness.copies != witness.copies[known]] = NONE
    return start.first_tracking(scene, weights, Neighbourhood(scene, weights, problem.cap), known, problem.cap)


def _least_repair(problem: Problem, parameters: Parameters | None) -> Ints:
    """The file's links, joined up as the cap requires and otherwise changed as little as can be."""
    if not (parameters and parameters.trust and problem.too_many_identities):
        return problem.scene.given_links
    weights = problem.weights(replace(parameters, trust=parameters.trust.of_every_link()))
    return _first_tracking(problem, parameters, weights)


def _pair_evidence(
    problem: Problem, parameters: Parameters, recognition: Recognition, tracking: Ints, tracklet: Ints
) -> PairFactors:
    found = problem.witness.pairs(parameters.trust) if problem.witness and parameters.trust else PairFactors()
    sources = evidence.PAIRS + ([] if len(recognition.factors.a) else evidence.UNRECOGNISED)
    return sum((source(problem.scene, problem.features, tracking, tracklet) for source in sources), found)
