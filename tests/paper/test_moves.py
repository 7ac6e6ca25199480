"""Each move must leave the exact posterior as it is, and together they must reach it."""

from dataclasses import replace
from functools import cache

import numba
import numpy as np
import pytest

from tests import exact
from unswap import Answer, Detections, InputError
from unswap.paper.moves import disperse, extend, gather, switch
from unswap.paper.moves.accept import accept, log_weight_ratio
from unswap.paper.moves.target import make_target
from unswap.paper.schedule import random_window, sample, starting_labels

MOVES = {"switch": 0, "gather-and-disperse": 1, "extend": 2}
STARTS = 20_000


@numba.njit
def apply_move(scene, states, move, ratio_kept, rng):
    for labels in states:
        for _ in range(12):
            window = random_window(len(scene.starts) - 1, rng)
            if move == 0:
                proposed, log_ratio = switch.propose(scene, labels, window, rng)
            elif move == 2:
                proposed, log_ratio = extend.propose(scene, labels, window, rng)
            elif rng.random() < 0.5:
                proposed, log_ratio = gather.propose(scene, labels, window, rng)
            else:
                proposed, log_ratio = disperse.propose(scene, labels, window, rng)
            if log_ratio > -np.inf and ratio_kept < 0:
                # The paper's Switch: whatever is proposed is accepted.
                log_ratio = -log_weight_ratio(scene, labels, proposed)
            elif log_ratio > -np.inf:
                log_ratio *= ratio_kept
            accept(scene, labels, proposed, log_ratio, rng)


@cache
def exact_starts(name):
    given = exact.SCENES[name]
    scene, order = make_target(given.detections, given.model, given.answers, given.objects)
    distinct, which = np.unique(exact.posterior(given).draw(STARTS, seed=1), axis=0, return_inverse=True)
    return scene, order, np.array([starting_labels(scene, labels[order]) for labels in distinct])[which]


def moved(name, move, ratio_kept=1.0):
    """Exact draws after some tries of one move, and the share of them that it changed."""
    scene, order, before = exact_starts(name)
    after = before.copy()
    apply_move(scene, after, MOVES[move], ratio_kept, np.random.default_rng(2))
    return after[:, np.argsort(order)] + 1, (after != before).any(axis=1).mean()


def draw(scene, **options):
    return sample(scene.detections, scene.model, scene.answers, scene.objects, **options)


@pytest.mark.parametrize("name", exact.SCENES)
@pytest.mark.parametrize("move", MOVES)
def test_each_move_keeps_the_posterior(name, move):
    draws, changed = moved(name, move)
    assert changed == 0 if (name, move) == ("one-object", "switch") else changed > 0.01
    exact.assert_matches(draws, exact.posterior(exact.SCENES[name]))


@pytest.mark.parametrize("move", MOVES)
def test_a_slightly_wrong_ratio_fails(move):
    with pytest.raises(AssertionError, match="standard errors off"):
        exact.assert_matches(moved("crossing", move, ratio_kept=0.8)[0], exact.posterior(exact.SCENES["crossing"]))


def test_always_accepting_switch_fails_when_detections_are_missed():
    draws, _ = moved("misses", "switch", ratio_kept=-1.0)
    with pytest.raises(AssertionError, match="standard errors off"):
        exact.assert_matches(draws, exact.posterior(exact.SCENES["misses"]))


@pytest.mark.parametrize("name", exact.SCENES)
def test_weight_ratios_equal_the_plain_formula(name):
    given = exact.SCENES[name]
    scene, order, _ = exact_starts(name)
    for one, other in np.random.default_rng(3).choice(exact.posterior(given).partitions, (200, 2)):
        found = log_weight_ratio(scene, starting_labels(scene, one[order]), starting_labels(scene, other[order]))
        assert found == pytest.approx(exact.log_weight(given, other) - exact.log_weight(given, one), abs=1e-8)


@pytest.mark.parametrize("name", exact.SCENES)
def test_the_schedule_reaches_the_posterior(name):
    scene = exact.SCENES[name]
    exact.assert_matches(draw(scene, samples=12_000, burn_in=100), exact.posterior(scene))


def test_boxes_can_be_observed_with_their_size():
    points = exact.make_scene(8, (2, 2, 1, 2))
    size = np.random.default_rng(0).uniform(0.5, 1.5, (7, 2))
    scene = exact.Scene(replace(points.detections, size=size), exact.make_model(dimensions=4, velocity=False))
    exact.assert_matches(draw(scene, samples=12_000, burn_in=100), exact.posterior(scene))


def test_certain_answers_and_detection_hold_even_from_an_impossible_start():
    plain = exact.SCENES["crossing"]
    a, b = (int(np.flatnonzero(plain.detections.frame == frame)[0]) for frame in (0, 3))
    scene = replace(plain, model=replace(plain.model, p_detect=1.0), answers=(Answer(a, b, "same", 1.0),))
    exact.assert_matches(draw(scene, samples=12_000, burn_in=100), exact.posterior(scene))


def test_units_and_frame_offset_change_nothing():
    scene, scale = exact.SCENES["misses"], 1e6
    names = {"Q": 2, "R": 2, "birth_cov": 2, "clutter_cov": 2, "birth_mean": 1, "clutter_mean": 1}
    model = replace(scene.model, **{name: getattr(scene.model, name) * scale**power for name, power in names.items()})
    detections = Detections(frame=scene.detections.frame - 10**12, position=scene.detections.position * scale)
    exact.assert_matches(sample(detections, model, samples=12_000, burn_in=100), exact.posterior(scene))


def test_a_seed_fixes_the_draws_and_burn_in_drops_the_first():
    scene = exact.SCENES["misses"]
    draws = draw(scene, samples=5000, seed=4)
    assert (draw(scene, samples=2000, burn_in=3000, seed=4) == draws[3000:]).all()
    assert (draw(scene, samples=50, seed=5) != draws[:50]).any()


def test_progress_rises_to_one():
    shares = []
    draw(exact.SCENES["misses"], samples=5000, burn_in=10, progress=shares.append)
    assert len(shares) > 1
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_a_start_with_too_many_tracks_is_brought_under_the_cap():
    scene = exact.SCENES["crossing"]
    start = max(exact.posterior(scene).partitions, key=max)
    assert start.max() == 4
    assert draw(replace(scene, objects=1), start=start, samples=20).max() == 1


@pytest.mark.parametrize("frames", [[], [3], [3, 3, 3], [0, 2**52], [-(2**52), 0, 2**52]])
@pytest.mark.parametrize("growth", [1.0, 2.0])
def test_scenes_with_nothing_to_link_are_all_clutter(frames, growth):
    model = replace(exact.make_model(), F=np.kron([[1, 1], [0, growth]], np.eye(2)))
    draws = sample(Detections(frame=frames, position=np.zeros((len(frames), 2))), model, samples=50)
    assert draws.shape == (50, len(frames))
    assert not draws.any()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"answers": [Answer(0, 8, "same")]}, "only 8"),
        ({"answers": [Answer(-1, 2, "unsure")]}, "only 8"),
        ({"objects": 0}, "at least 1"),
        ({"start": [1] * 8}, "two detections in frame"),
        ({"start": [1, 1]}, "one number for each"),
        ({"samples": -1}, "0 or more"),
    ],
)
def test_bad_input_is_refused(options, cause):
    scene = exact.SCENES["crossing"]
    with pytest.raises(InputError, match=cause):
        sample(scene.detections, scene.model, **options)
