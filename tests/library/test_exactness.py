"""The default sampler against posteriors found by listing every partition."""

import numpy as np
import pytest

import unswap
from tests import exact
from unswap._core import links
from unswap._core.features import describe
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.answers.claims import Claims
from unswap.sampler import sites
from unswap.sampler.particles import Particles
from unswap.target import given
from unswap.target.cap import Cap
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


def test_the_fitted_model_is_sampled_exactly_too():
    rng = np.random.default_rng(2)
    frame = np.array([0, 0, 1, 1, 2, 4, 4, 5, 5])
    boxes = {"position": rng.normal(0, 6, (9, 2)), "size": rng.uniform(18, 24, (9, 2))}
    scene = Scene(unswap.Detections(frame=frame, score=rng.uniform(0.3, 1, 9), **boxes))
    fitter = Fitter(scene, describe(scene), capped=False)
    weights = fitter.weights(fitter.first_guess())
    belief, looks_alike = new_belief(weights), PairFactors(np.array([0]), np.array([8]), np.array([1.5]))

    def log_weight(labels):
        tracks = (np.flatnonzero(labels == k).astype(np.int32) for k in set(labels) - {0})
        return sum(log_track(weights, belief, track) for track in tracks) + 1.5 * (labels[0] == labels[8] > 0)

    particles = Particles(weights, np.full(9, NONE), every_site(9, range(sites.KINDS)), Cap.of(9), 4)
    particles.links = particles.extend(looks_alike, [0], 4000, 3)[:, 100:].copy()
    expected = exact.enumerate_posterior(scene.frame, log_weight)
    exact.assert_matches(particles.labels().reshape(4, -1, 9), expected)
