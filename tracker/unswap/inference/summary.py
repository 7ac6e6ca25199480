"""Everything that is read off one set of draws, each part worked out when first needed. In scene order."""

from collections.abc import Iterator
from functools import cached_property
from heapq import merge
from itertools import chain, islice, tee

import numpy as np

from unswap.answers import contradictions
from unswap.answers.claims import USUAL_RELIABILITY, Claims, Pair
from unswap.arrays import Floats, Ints
from unswap.inference.state import State
from unswap.posterior import consensus
from unswap.posterior.doubts import Junctions
from unswap.posterior.segments import Segments
from unswap.posterior.traces import convergence_of
from unswap.questions import checks, returns, second_looks
from unswap.questions.hazards import Hazards
from unswap.questions.planner import Planner, Strategy
from unswap.results import Convergence, Outlook, Question
from unswap.sampler.sites import LINK
from unswap.target.pairs import PairFactors

_RANDOM_TRIES = 5000
_NEXT_FEW = 3  # questions, the best of which gives the gain: the very first may settle a contradiction


class Summary:
    """The consensus of a state's draws, and its doubts and questions.

    The consensus is numbered like `previous`; or, when a saved tracker is loaded, is `tracks` itself.
    """

    def __init__(self, state: State, claims: Claims, previous: Ints | None, tracks: Ints | None = None) -> None:
        self._state, self._claims, problem = state, claims, state.problem
        self.segments = Segments.from_draws(state.particles)
        self._cap = cap = problem.most_tracks if problem.most_tracks < len(problem.scene) else 0
        # With the paper's model, answers count for their stated odds and no more.
        self._binding = PairFactors() if problem.model else claims.undisputed()
        if tracks is None:
            self.consensus = consensus.find(problem.scene, self.segments, self._binding, cap, previous)
        else:
            self.consensus = consensus.from_tracks(self.segments, tracks, cap)
        self._plans: dict[tuple[Strategy, int | None], Iterator[Question]] = {}

    @cached_property
    def confidence(self) -> Floats:
        return self.consensus.confidence(self.segments)

    @cached_property
    def junctions(self) -> Junctions:
        return Junctions(self.segments, self.consensus)

    @cached_property
    def convergence(self) -> Convergence:
        return convergence_of(self.segments, self._state.problem.chains)

    @cached_property
    def _clashes(self) -> list[list[Pair]]:
        return contradictions.clashes(self._claims, self._binding, self.consensus.tracks, bool(self._cap))

    @cached_property
    def _hazards(self) -> Hazards:
        known = self._state.particles.known_sites
        sites = np.concatenate([self._state.suspects, known[known["kind"] <= LINK]])
        return Hazards(self._state.problem.scene, self.consensus.tracks, sites, self._claims)

    def questions(self, count: int, strategy: Strategy, max_gap: int | None) -> list[Question]:
        # Out of the store while it is read, since an interrupted plan would look like one that had run out.
        plan = self._plans.pop((strategy, max_gap), None)
        kept, from_the_top = tee(plan or self._plan(strategy, max_gap))
        found = list(islice(from_the_top, count))
        self._plans[strategy, max_gap] = kept
        return found

    def _plan(self, strategy: Strategy, max_gap: int | None) -> Iterator[Question]:
        state, problem = self._state, self._state.problem
        p_answer = problem.model.p_answer if problem.model else USUAL_RELIABILITY
        clarity = problem.features.clarity
        planner = Planner(problem.scene, self.segments, self.consensus, self._claims, clarity, p_answer, max_gap)
        disputed = contradictions.to_ask_again(self._claims, self._clashes, state.forecast)
        again = (planner.describe(a, b) for a, b in disputed)
        if strategy == "random":
            rng = np.random.default_rng([problem.seed, len(self._claims.answers), 0, 0, 0])
            fresh = planner.at_random(rng, _RANDOM_TRIES)
        else:
            streams = [planner.planned(strategy)]
            if strategy == "impact" and not problem.model:
                streams += [
                    checks.along_tracks(planner, self._hazards),
                    returns.checks(planner, self._hazards, state.particles.weights),
                    second_looks.checks(planner, state.first_tracklet, state.forecast),
                ]
            fresh = (question for _, question in merge(*streams, key=lambda entry: -entry[0]))
        return _distinct(chain(again, fresh))

    def outlook(self) -> Outlook:
        impact = max((question.impact for question in self.questions(_NEXT_FEW, "impact", None)), default=0.0)
        tracked = self.consensus.tracks > 0
        accuracy = float(self.confidence[tracked].mean()) if tracked.any() else 1.0
        gain = min(impact / max(int(tracked.sum()), 1), 1 - accuracy)
        return Outlook(float((1 - self.junctions.p_right).sum()), accuracy, gain)

    def contradictions(self) -> list[tuple[int, ...]]:
        return contradictions.answers_in(self._claims, self._clashes)


def _distinct(questions: Iterator[Question]) -> Iterator[Question]:
    seen = set()
    for question in questions:
        if (question.a, question.b) not in seen:
            seen.add((question.a, question.b))
            yield question
