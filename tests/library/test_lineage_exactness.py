"""The lineage sampler against posteriors found by listing every lineage."""

from collections import Counter
from functools import cache
from itertools import product

import numpy as np
import pytest
from scipy.special import softmax

import unswap
from unswap._core import forest
from unswap._core.features import describe
from unswap._core.scene import Scene
from unswap.sampler.lineage import candidates
from unswap.sampler.lineage.chain import Kinship, Sampler
from unswap.target.lineage import fitting, weights
from unswap.target.lineage.tissue import Tissue

pytestmark = pytest.mark.slow

FRAME = np.array([0, 0, 1, 1, 2, 2, 2])
POSITION = np.array([[0, 0], [3, 1], [-1, 1], [2, -1], [-2, 0], [0.5, 2], [3, 0]])
DETECTIONS = unswap.Detections(frame=FRAME, position=POSITION, area=[8, 7, 5, 6, 3, 4, 5])
NO_ANSWERS = Kinship(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros((0, 3)))


@cache
def lineages():
    found = product(*([-1, *np.flatnonzero(frame > FRAME).tolist()] for frame in FRAME))
    return [each for each in found if all(each.count(head) <= 2 for head in range(len(FRAME)))]


def relation(origin, a, b):
    divided = False
    while b not in (a, -1):
        b = origin[b]
        divided |= origin.count(b) == 2
    return 2 if b == -1 else int(divided)


def posterior(target, kinship=NO_ANSWERS):
    """Each lineage is weighed afresh, with the cycles and the answers worked out here."""
    logs = []
    for origin in lineages():
        following = [[tail for tail, head in enumerate(origin) if head == d] for d in range(len(origin))]
        table = np.array([[head, *tails, -1, -1][:3] for head, tails in zip(origin, following, strict=True)])
        total = sum(weights.log_weight(target, table, d) for d in range(len(origin)))
        cycles = sum(head >= 0 and len(following[d]) == len(following[head]) == 2 for d, head in enumerate(origin))
        total += cycles * target.power * target.log_cycle[1]  # in three frames, a whole cycle can only last one
        logs.append(total + sum(row[relation(origin, a, b)] for a, b, row in zip(*kinship, strict=True)))
    return softmax(logs)


def distance(draws, exact):
    """Total variation, beyond that of as many independent draws."""
    counts, rng = Counter(map(tuple, np.asarray(draws).tolist())), np.random.default_rng(0)
    drawn, ideal = np.array([counts[each] for each in lineages()]), rng.multinomial(len(draws), exact)
    assert drawn.sum() == len(draws)
    return (np.abs(drawn / len(draws) - exact).sum() - np.abs(ideal / len(draws) - exact).sum()) / 2


@pytest.fixture(scope="module")
def flat():
    """A target that spreads over many lineages, with uneven proposals so that their ratios matter."""
    scene = Scene(DETECTIONS)
    tissue = Tissue(scene, describe(scene))
    fitted = fitting.fit(tissue, tissue.obvious, guess=True)
    target = fitting.weights(tissue, fitted)[0]._replace(power=0.3, log_fate=np.tile([0, 0, 1.5], (len(scene), 1)))
    found = candidates.nearby(tissue, fitted.flow)
    found.promise[:] = np.random.default_rng(0).uniform(0.05, 0.5, len(found.tail))
    return target, found.broadly(len(scene), 6)


def draws_of(target, kinship, proposals):
    sampler = Sampler(target, kinship, np.full(len(FRAME), -1), np.random.default_rng(0))
    return [sampler.run(proposals, 2) for _ in range(20_000)]


@pytest.mark.parametrize("adopting", [0.0, 0.85])
def test_the_moves_keep_the_posterior_with_answers_and_cycles(flat, adopting):
    target, proposals = flat
    kinship = Kinship(np.array([0, 1, 2]), np.array([4, 6, 5]), np.array([[-2, 0, -1], [0, -1, -1.5], [-1, -0.5, 0]]))
    exact = posterior(target, kinship)
    draws = draws_of(target, kinship, proposals._replace(adopting=adopting))
    divisions = np.array([len(forest.divisions(np.array(each))) for each in lineages()])
    assert 0.3 < exact @ (divisions > 0) < 0.99
    assert distance(draws, exact) < 0.02
    # The same measure tells it from a target without the answers, or without the cycles.
    assert distance(draws, posterior(target)) > 0.1
    assert distance(draws, posterior(target._replace(log_cycle=0 * target.log_cycle), kinship)) > 0.03


def test_a_wrong_hastings_ratio_would_be_caught(flat):
    target, proposals = flat
    unaware = proposals._replace(rate=np.array([1, 1, 5, 1, 5, 1, 1]) * proposals.rate)
    assert distance(draws_of(target, NO_ANSWERS, unaware), posterior(target)) > 0.04


@pytest.mark.parametrize("verdict", ["unsure", "same", "descendant", "different"])
def test_the_schedule_draws_the_posterior_given_an_answer(verdict, monkeypatch):
    monkeypatch.setattr(fitting, "_POWER", 0.3)
    tracker = unswap.Tracker(DETECTIONS, divisions=True)
    tracker.sample(300)
    tracker.answer(0, 5, verdict)
    state, (a, b) = tracker._state, tracker._scene.index[[0, 5]]
    allowed = {"unsure": [0, 1, 2], "same": [0], "descendant": [1], "different": [2]}[verdict]
    exact = posterior(state.weights, Kinship([a], [b], [np.where(np.isin(range(3), allowed), 0, -np.inf)]))
    drawn = np.array([state.forests[draw] for draw in range(len(state.forests))])
    for head in range(-1, 4):
        assert np.abs((drawn == head).mean(axis=0) - exact @ (np.array(lineages()) == head)).max() < 0.06
