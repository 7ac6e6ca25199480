"""One list of questions from all the sources, best first by gain for each second."""

from collections.abc import Iterator
from heapq import merge
from itertools import chain

import numpy as np

from unswap.answers import contradictions
from unswap.answers.claims import Pair
from unswap.inference.state import Findings
from unswap.posterior.hazards import Hazards
from unswap.posterior.returns import Returns
from unswap.questions import checks, narrowing, second_looks
from unswap.questions.planner import Planner, Strategy
from unswap.results import Question

_RANDOM_TRIES = 5000
Ranked = Iterator[tuple[float, Question]]


def plan(
    state: Findings, planner: Planner, strategy: Strategy, clashes: list[list[Pair]], more: list[Ranked]
) -> Iterator[Question]:
    """Conflicts, and then the strategy's own questions among `more`."""
    disputed = contradictions.to_ask_again(planner.claims, clashes, state.forecast)
    again = (planner.describe(a, b, "conflict") for a, b in disputed)
    if strategy == "random":
        rng = np.random.default_rng([state.problem.seed, len(planner.claims.answers), 0, 0, 0])
        return _distinct(chain(again, planner.at_random(rng, _RANDOM_TRIES)))
    model = state.problem.model
    own = planner.by_trajectories(model) if strategy == "trajectories" and model else planner.planned(strategy)
    ranked = merge(own, *more, key=lambda entry: -entry[0])
    return _distinct(chain(again, (question for _, question in ranked)))


def beyond_the_draws(
    state: Findings, planner: Planner, hazards: Hazards, returns: Returns | None = None
) -> list[Ranked]:
    """The questions about errors that no draw shows, but for the audit."""
    return [
        checks.along_tracks(planner, hazards),
        checks.across_ends(planner, hazards, returns) if returns else iter(()),
        checks.of_faint_tracks(planner, state.first_track, state.problem.features.strength),
        narrowing.halves(planner, state.refuted),
        second_looks.checks(planner, state.first_tracklet, state.forecast),
    ]


def _distinct(questions: Iterator[Question]) -> Iterator[Question]:
    seen = set()
    for question in questions:
        if (question.a, question.b) not in seen:
            seen.add((question.a, question.b))
            yield question
