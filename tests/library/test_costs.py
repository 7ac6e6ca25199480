"""The shortcuts that keep work small give the same results as the long way, and the budget binds."""

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import unswap
from tests.library.scenes import meetings, observe
from unswap.posterior import align
from unswap.questions import scoring
from unswap.sampler import chain, memo, pacing, particles
from unswap.sampler.warmup.assignment import assign


@pytest.mark.parametrize("seed", range(20))
def test_the_sparse_assignment_is_as_cheap_as_the_dense_one(seed):
    rng, count = np.random.default_rng(seed), 40
    costs = np.where(rng.random((count, count)) < 0.15, rng.integers(-6, 3, (count, count)), np.inf)
    costs = np.hstack([costs, np.where(np.eye(count), rng.normal(0, 2, count), np.inf)])
    rows, columns = np.nonzero(np.isfinite(costs))
    chosen = assign(rows, columns, costs[rows, columns])
    assert len(set(chosen)) == count
    assert costs[np.arange(count), chosen].sum() == pytest.approx(costs[linear_sum_assignment(costs)].sum())


@pytest.mark.slow
def test_the_draws_do_not_depend_on_what_the_memo_holds(monkeypatch):
    detections, _ = observe(meetings(), missed=0.1, clutter=10)
    usual = unswap.Tracker(detections).draws.to_array()
    monkeypatch.setattr(memo, "_JOINS", 2)
    monkeypatch.setattr(memo, "_SIDES", 2)
    assert np.array_equal(unswap.Tracker(detections).draws.to_array(), usual)


def test_impact_is_the_rise_in_agreement_between_draws():
    rng = np.random.default_rng(0)
    labels, size, together = rng.integers(3, size=(6, 32)), rng.integers(1, 9, 6), rng.random((5, 32)) < 0.3
    agreement = scoring._agreement(labels.astype(np.int32), size, np.arange(6))
    centred = together - together.mean(axis=1, keepdims=True)
    expected = ((centred @ agreement) * centred).sum(axis=1)
    assert scoring._covariation(agreement, together, np.arange(5)) == pytest.approx(expected)


def test_alignment_undoes_any_renumbering():
    rng = np.random.default_rng(0)
    reference = rng.integers(6, size=70).astype(np.int32)
    labels = np.column_stack([np.r_[0, 1 + rng.permutation(5)][reference] for _ in range(9)]).astype(np.int32)
    assert (align.align(labels, np.ones(70, np.int64), reference, 0) == reference[:, None]).all()


def test_a_video_that_is_all_doubt_keeps_to_the_budget(monkeypatch):
    tries = []

    def counting(target, stages, sites, state, rng, draws, rows, pace, run=chain.run):
        tries.append(len(rows) * len(stages.pairs) * pace.sweeps * sites.tries)
        run(target, stages, sites, state, rng, draws, rows, pace)

    monkeypatch.setattr(particles.chain, "run", counting)
    monkeypatch.setattr(pacing, "_LEAST_BUDGET", 0)
    detections, _ = observe(np.zeros((5, 200, 2)))
    unswap.Tracker(detections, objects=5).sample()
    assert 60 * len(detections) < sum(tries) < 3 * 60 * len(detections)
