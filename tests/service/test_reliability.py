import numpy as np
import pytest

from unswap_store.reliability import estimate


def test_each_persons_chance_of_being_right_is_recovered_without_the_truth():
    rng = np.random.default_rng(0)
    chances = {"careful": 0.98, "steady": 0.95, "hasty": 0.8, "guessing": 0.5}
    pairs = []
    for truth in rng.random(6000) < 0.5:
        people = rng.choice(list(chances), 2, replace=False)
        pairs.append({str(person): truth == (rng.random() < chances[person]) for person in people})
    records = estimate(pairs)
    assert {person: record.reliability for person, record in records.items()} == pytest.approx(chances, abs=0.04)


def test_agreement_counts_only_pairs_that_someone_else_answered():
    records = estimate([{"a": True, "b": True, "c": False}, {"a": False, "b": False}, {"a": True}, {"d": True}])
    assert {person: (each.compared, each.agreement) for person, each in records.items()} == {
        "a": (2, 0.75),
        "b": (2, 0.75),
        "c": (1, 0.0),
    }


def test_one_disagreement_discredits_nobody():
    records = estimate([{"a": True, "b": False}])
    assert records["a"].reliability == records["b"].reliability > 0.9
