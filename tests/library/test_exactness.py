"""The default sampler against posteriors found by listing every partition."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import unswap
from tests import exact
from tests.library.scenes import lanes, observe, with_poses
from unswap._core import links
from unswap._core.features import describe
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.answers.claims import Claims
from unswap.answers.constraints import Constraints
from unswap.answers.edit import EDGE, Edit, Layout
from unswap.inference.recognising import recognise
from unswap.inference.state import Problem, Streams
from unswap.inference.warming_up import first_state
from unswap.sampler import sites
from unswap.sampler.particles import Particles
from unswap.sampler.warmup.neighbourhood import Neighbourhood
from unswap.target import cues, given
from unswap.target.cap import Cap
from unswap.target.evidence import poses
from unswap.target.fitted import Fitter
from unswap.target.pairs import PairFactors
from unswap.target.weights import log_track, new_belief

MOVES = {
    "swap after, and exchange": sites.SWAP_AFTER,
    "swap before": sites.SWAP_BEFORE,
    "link": sites.LINK,
    "insert": sites.INSERT,
    "trade": sites.TRADE,
}
NO_PAIRS, NO_CAP = PairFactors(), Cap.of(9)


def tracker_of(scene, **options):
    options = {"answers": scene.answers} | options
    return unswap.Tracker(scene.detections, model=scene.model, objects=scene.objects, **options)


def every_site(count, kinds):
    u, v = np.nonzero(~np.eye(count, dtype=bool))
    return sites.distinct(np.concatenate([sites.make(kind, u, v) for kind in kinds]))


def after_moves(tiny, kind, temperature=1.0):
    """Exact draws before and after sweeps of one move alone, which must leave their law as it is."""
    scene = Scene(tiny.detections)
    unheld, cap = np.full(len(scene), NONE), Cap.of(len(scene), tiny.objects)
    particles = Particles(given.weights_of(tiny.model, scene), unheld, every_site(len(scene), [kind]), cap, 1)
    particles.sites = particles.sites._replace(strays=0)
    before = exact.posterior(tiny).draw(12000, seed=kind)[:, scene.rows]
    starts = np.array([links.from_labels(labels, scene.frame) for labels in before], np.int32)
    particles.links = starts[None].copy()
    evidence = Claims(scene, tiny.answers, tiny.model.p_answer).evidence()
    particles.move([evidence], [1], particles.sites, np.ones(len(starts), bool), 2, temperature)
    return particles.labels()[:, scene.index], (particles.links[0] != starts).any(axis=1).mean()


@pytest.mark.parametrize("name", exact.SCENES)
def test_the_default_schedule_draws_from_the_posterior(name):
    tracker = tracker_of(exact.SCENES[name])
    tracker.sample(4000)
    exact.assert_matches(tracker.draws.to_array(), exact.posterior(exact.SCENES[name]))


@pytest.mark.parametrize("name", exact.SCENES)
@pytest.mark.parametrize("move", MOVES)
def test_each_move_keeps_the_posterior(move, name):
    labels, moved = after_moves(exact.SCENES[name], MOVES[move])
    assert moved > 0.002
    exact.assert_matches(labels, exact.posterior(exact.SCENES[name]))


@pytest.mark.parametrize("move", MOVES)
def test_a_wrong_ratio_is_caught(move):
    tiny = exact.make_scene(3)
    labels, _ = after_moves(tiny, MOVES[move], temperature=2.0)
    with pytest.raises(AssertionError):
        exact.assert_matches(labels, exact.posterior(tiny))


def test_answers_given_one_by_one_lead_to_the_same_posterior():
    tiny = exact.make_scene(5, answers=3)
    tracker = tracker_of(tiny, answers=())
    tracker.sample(2000)
    for count in range(1, len(tiny.answers) + 1):
        tracker.set_answers(tiny.answers[:count])
    exact.assert_matches(tracker.draws.to_array(), exact.posterior(tiny))


def nine_boxes(**known):
    rng = np.random.default_rng(2)
    frame = np.array([0, 0, 1, 1, 2, 4, 4, 5, 5])
    boxes = {"position": rng.normal(0, 1.8, (9, 2)), "size": rng.uniform(18, 24, (9, 2))}
    return Scene(unswap.Detections(frame=frame, score=rng.uniform(0.3, 1, 9), **boxes, **known))


def first_guess(scene):
    fitter = Fitter(scene, describe(scene), capped=False)
    return fitter.weights(fitter.first_guess())


def listed(scene, weights, pairs=NO_PAIRS, cap=NO_CAP):
    belief = new_belief(weights)

    @cache
    def log_of(*track):
        return log_track(weights, belief, np.array(track, np.int32))

    def log_weight(labels):
        if (cap.counts(labels) > cap.most).any():
            return -np.inf
        together = (labels[pairs.a] == labels[pairs.b]) & (labels[pairs.a] > 0)
        return sum(log_of(*np.flatnonzero(labels == k)) for k in set(labels) - {0}) + together @ pairs.log_same

    return exact.enumerate_posterior(scene.frame, log_weight)


def sampled_exactly(scene, weights, pairs=NO_PAIRS, cap=NO_CAP):
    """The posterior, once the draws have been found to follow it."""
    particles = Particles(weights, np.full(9, NONE), every_site(9, range(sites.KINDS)), cap, 4)
    particles.links = particles.extend(pairs, [0], 4000, 3)[:, 100:].copy()
    exact.assert_matches(particles.labels().reshape(4, -1, 9), expected := listed(scene, weights, pairs, cap))
    return expected


def assert_matters(posterior, without):
    """Or the sampler could ignore the factor, and pass."""
    assert np.abs(posterior.p_same - without.p_same).max() > 0.1
    assert posterior.probability.max() < 0.9


def test_the_fitted_model_is_sampled_exactly_too():
    scene = nine_boxes()
    sampled_exactly(scene, first_guess(scene), PairFactors(np.array([0]), np.array([8]), np.array([1.5])))


@pytest.mark.parametrize("identity", [[1, 2, 1, 2, 1, 2, 3, 2, 3], [1, 2, 0, 2, 0, 1, 2, 0, 2]], ids=["all", "blanks"])
def test_with_the_files_links(identity):
    scene = nine_boxes(identity=np.array(identity))
    problem = Problem(scene, model=None, objects=None, returns=True, chains=1, seed=0)
    state = first_state(problem, Streams(0), Constraints(9), lambda _: None)
    assert bool(len(state.evidence.a)) == (0 in identity)
    posterior = sampled_exactly(scene, problem.weights(state.parameters), state.evidence)
    assert_matters(posterior, without=listed(scene, problem.weights(replace(state.parameters, trust=None))))


def test_with_classes_and_a_count_for_one_of_them():
    scene = nine_boxes(category=np.array([1, 0, 0, 0, 0, 0, 0, 0, 0]))
    weights = first_guess(scene)
    posterior = sampled_exactly(scene, weights, cap=Cap.of(9, {0: 1}, scene.category))
    assert not posterior.p_same[scene.category == 0][:, scene.category == 1].any()
    assert_matters(posterior, without=listed(scene, weights))


def test_with_poses():
    """Nine are too few to fit to, so they are the first of a longer video."""
    detections, truth = observe(lanes(2, spacing=20))
    video = Scene(with_poses(detections, heading=truth + np.random.default_rng(0).normal(0, 0.3, len(truth))))
    fitted = poses.cues(video, video.obvious_links)
    scene = nine_boxes()
    weights = first_guess(scene)
    posed = weights._replace(cues=cues.combined([replace(cue, values=cue.values[:9]) for cue in fitted]))
    assert_matters(sampled_exactly(scene, posed), without=listed(scene, weights))


def test_with_tags_and_their_anchors():
    scene, cap = nine_boxes(tag=np.array([0, 1, -1, -1, -1, 1, -1, 0, 1])), Cap.of(9, 2)
    weights, tracking = first_guess(scene), links.from_labels(np.array([1, 2, 1, 2, 1, 1, 2, 1, 2]), scene.frame)
    _, found = recognise(scene, np.ones(9), Neighbourhood(scene, weights, cap), tracking, PairFactors())
    weak = found.factors.weighted(found.factors.log_same.clip(-2, 2))  # so that some doubt is left to compare
    assert_matters(sampled_exactly(scene, weights, weak, cap), listed(scene, weights, cap=cap))


def test_with_edits():
    def edit(kind, before, after, removed=()):
        return Edit(kind, (1,), 0, 5, Layout(before, (1,) * len(before), ()), Layout(after, (1,) * len(after), removed))

    join, remove = edit("join", ((0, EDGE), (EDGE, 3)), ((0, 3),)), edit("remove", ((8,),), (), removed=(8,))
    split = edit("split", ((4, 5),), ((4, EDGE), (EDGE, 5)))
    scene, constraints = nine_boxes(), Constraints(9, [join, split, remove])
    weights = first_guess(scene)
    posterior = sampled_exactly(scene, constraints.on(weights), constraints.apart)
    assert [posterior.p_same[0, 3], posterior.p_same[4, 5], posterior.p_clutter[8]] == pytest.approx([1, 0, 1])
    assert_matters(posterior, without=listed(scene, weights))
