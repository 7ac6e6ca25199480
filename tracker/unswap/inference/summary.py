"""Everything that is read off one set of draws, each part worked out when first needed. In scene order."""

from collections.abc import Iterator
from functools import cached_property
from heapq import merge
from itertools import chain, islice, tee

import numpy as np

from unswap.answers import contradictions
from unswap.answers.claims import USUAL_RELIABILITY, Claims, Pair
from unswap.arrays import Floats, Ints
from unswap.inference import reporting
from unswap.inference.state import State
from unswap.posterior import changes, sanity
from unswap.posterior.consensus import Consensus
from unswap.posterior.doubts import Junctions
from unswap.posterior.segments import Segments
from unswap.posterior.traces import convergence_of
from unswap.questions import checks, returns, second_looks
from unswap.questions.hazards import Hazards
from unswap.questions.planner import Planner, Strategy
from unswap.results import Change, Convergence, Doubt, Outlook, Question
from unswap.sampler.sites import LINK
from unswap.target.evidence import poses
from unswap.target.pairs import PairFactors

_RANDOM_TRIES = 5000
_NEXT_FEW = 3  # questions, the best of which gives the gain: the very first may settle a contradiction


class Summary:
    """The consensus of a state's draws, and its doubts and questions.

    The consensus is `tracks`, if they are given, and otherwise is numbered like `previous`.
    """

    def __init__(self, state: State, claims: Claims, previous: Ints | None, tracks: Ints | None = None) -> None:
        self._state, self._claims, problem = state, claims, state.problem
        segments, self._cap = Segments.from_draws(state.particles), state.particles.cap.total
        # With the paper's model, answers count for their stated odds and no more.
        self._binding = PairFactors() if problem.model else claims.undisputed()
        self.tracks = reporting.tracks(state, segments, self._binding, previous) if tracks is None else tracks
        self.consensus = Consensus.of(segments, self.tracks, self._cap)
        self.segments = self.consensus.segments
        self._plans: dict[tuple[Strategy, int | None], Iterator[Question]] = {}

    @cached_property
    def confidence(self) -> Floats:
        return self.consensus.confidence()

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
                    returns.checks(planner, self._hazards, state.particles.weights, problem.returns),
                    second_looks.checks(planner, state.first_tracklet, state.forecast),
                ]
            fresh = (question for _, question in merge(*streams, key=lambda entry: -entry[0]))
        return _distinct(chain(again, fresh))

    def outlook(self) -> Outlook:
        impact = max((question.impact for question in self.questions(_NEXT_FEW, "impact", None)), default=0.0)
        tracked = self.consensus.tracks > 0
        accuracy = float(self.confidence[tracked].mean()) if tracked.any() else 1.0
        gain = min(impact / max(int(tracked.sum()), 1), 1 - accuracy)
        locked = float(self._claims.constraints.locked[tracked].mean()) if tracked.any() else 0.0
        return Outlook(float((1 - self.junctions.p_right).sum()), accuracy, gain, locked)

    def doubts(self) -> list[Doubt]:
        scene, found = self._state.problem.scene, self.junctions.doubts(self._state.problem.scene)
        for row in poses.mixed(scene):
            if self.tracks[row] and not self._claims.constraints.locked[row]:
                frame = int(scene.frame[row]) + scene.first_frame
                found.append(Doubt(int(self.tracks[row]), int(scene.rows[row]), frame, frame, (), "mixed_pose"))
        return sorted(found, key=lambda doubt: (doubt.first_frame, doubt.track))

    def changes(self) -> list[Change]:
        scene, claims = self._state.problem.scene, self._claims
        return changes.against_file(scene, self.tracks, claims.undisputed(), claims.constraints)

    def warnings(self) -> list[str]:
        state, problem = self._state, self._state.problem
        set_aside = state.factors_of(self._claims).rejected | self._claims.constraints.removed
        if problem.witness and state.parameters and state.parameters.trust:
            set_aside |= ~problem.witness.named & ~problem.witness.left_out(state.parameters.trust.rejects)
        return sanity.warnings(problem.scene, problem.features, state.particles.cap, self.tracks, set_aside)

    def contradictions(self) -> list[tuple[int, ...]]:
        return contradictions.answers_in(self._claims, self._clashes)


def _distinct(questions: Iterator[Question]) -> Iterator[Question]:
    seen = set()
    for question in questions:
        if (question.a, question.b) not in seen:
            seen.add((question.a, question.b))
            yield question
