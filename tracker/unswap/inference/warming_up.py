"""The start of both schedules: fit the model, find a good tracking, and set the chains going from it."""

import numpy as np

from unswap._core import links
from unswap._core.scene import NONE
from unswap.arrays import Ints
from unswap.inference.state import Problem, Progress, State, Streams
from unswap.sampler import pacing, sites
from unswap.sampler.warmup import start
from unswap.sampler.warmup.annealing import Annealer
from unswap.target.evidence import appearance
from unswap.target.pairs import PairFactors
from unswap.target.weights import Weights

_HOT = 1.5  # the temperature that sets the chains apart, so that their agreement later means something
_LONGEST_FLICKER = 10  # frames for which a false positive may go undetected and still be the same one


def first_state(problem: Problem, streams: Streams, progress: Progress) -> State:
    """One draw of each chain, which knows of no answers."""
    scene, parameters = problem.scene, None if problem.model else problem.fitter.first_guess()
    progress(0.1)
    weights = problem.weights(parameters)
    annealer = Annealer(scene, weights, problem.most_tracks)
    tracking = _first_tracking(problem, weights, annealer)
    progress(0.3)
    tracking = annealer.improve(tracking, streams())
    progress(0.5)
    if parameters:
        parameters = problem.fitter.refit_motion(parameters, tracking)
        parameters = problem.fitter.refit_events(parameters, [tracking], answered=False)
        annealer = Annealer(scene, problem.weights(parameters), problem.most_tracks)
    for done in (0.8, 0.9):
        tracking = annealer.improve(tracking, streams())
        progress(done)
    annealer.scan(tracking)
    particles, evidence = annealer.particles(tracking, problem.chains), PairFactors()
    if parameters:
        evidence = appearance.evidence(scene, problem.features.clarity, tracking, particles.tracklets.of)
    particles.links = particles.extend(evidence, streams(), 1, pacing.sweeps_to_anneal(particles), temperature=_HOT)
    unbroken = scene.slot[tracking] - scene.slot <= _LONGEST_FLICKER
    return State(
        problem=problem,
        streams=streams,
        parameters=parameters,
        particles=particles,
        suspects=sites.distinct(annealer.suspects),
        evidence=evidence,
        first_tracklet=particles.tracklets.of,
        first_track=links.track_labels(np.where(unbroken, tracking, NONE)),
    )


def _first_tracking(problem: Problem, weights: Weights, annealer: Annealer) -> Ints:
    scene = problem.scene
    obvious = scene.obvious_links
    if scene.identity is not None and (scene.identity > 0).any():
        obvious = links.from_labels(scene.identity, scene.frame)
        if len(np.unique(scene.identity[scene.identity > 0])) <= problem.most_tracks:
            return obvious
    return start.first_tracking(scene, weights, annealer.neighbourhood, obvious, problem.most_tracks)
