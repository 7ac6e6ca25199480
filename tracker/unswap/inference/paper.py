"""The paper's schedule: Switch, Gather, Disperse and Extend alone, from the default schedule's first tracking."""

from dataclasses import replace

import numpy as np

from unswap import paper
from unswap._core import links
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap._core.threads import in_parallel
from unswap.answers.claims import Claims
from unswap.detections import Detections
from unswap.inference.state import Problem, Progress, State, Streams, part_of
from unswap.inference.warming_up import first_state
from unswap.paper.schedule import sample
from unswap.sampler.particles import Particles

_USUAL_SAMPLES = 1000  # draws of each chain, as in the paper's experiments


def draw(problem: Problem, streams: Streams, claims: Claims, samples: int | None, progress: Progress) -> State:
    """Without a given model, the paper's is fitted to the first tracking."""
    state = first_state(problem, streams, claims.constraints, part_of(progress, 0, 0.1))
    if problem.model is None:
        model = paper.fit_linear_model(_detections(problem.scene), links.track_labels(state.particles.tracking(0)))
        state.problem = replace(problem, model=model)
    return _run(state, claims, samples or _USUAL_SAMPLES, part_of(progress, 0.1, 1))


def revise(state: State, before: Claims, after: Claims, progress: Progress) -> State:
    return _run(state, after, state.particles.links.shape[1], progress)


def _detections(scene: Scene) -> Detections:
    return Detections(frame=scene.frame, position=scene.position, size=scene.size)


def _run(state: State, claims: Claims, samples: int, progress: Progress) -> State:
    """As in the paper, as many draws are discarded as kept."""
    problem, scene, seed = state.problem, state.problem.scene, state.streams()
    model, cap, done = problem.model, int(problem.cap.most[0]), np.zeros(problem.chains)
    assert model
    answers = [replace(given, a=int(scene.index[given.a]), b=int(scene.index[given.b])) for given in claims.answers]

    def run_chain(number: int) -> list[object]:
        def report(share: float) -> None:
            done[number] = share
            progress(float(done.mean()))

        start = links.track_labels(state.particles.tracking(number))
        draws = sample(_detections(scene), model, answers, cap, start, samples, samples, [*seed, number], report)
        return [links.from_labels(labels, scene.frame).astype(np.int32) for labels in draws]

    draws = np.array(in_parallel(run_chain, range(problem.chains)))
    state.particles = Particles(
        problem.weights(None), np.full(len(scene), NONE), state.suspects[:0], problem.cap, len(draws)
    )
    state.particles.links = draws
    return state
