"""Everything that is read off one set of draws, each part worked out when first needed. In scene order."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, tee

import numpy as np

from unswap.answers import contradictions
from unswap.answers.claims import USUAL_RELIABILITY, Claims, Pair
from unswap.arrays import Floats, Ints
from unswap.inference import asking, reporting, stopping
from unswap.inference.state import State
from unswap.inference.stopping import Accuracy
from unswap.posterior import changes, returns, sanity, widening
from unswap.posterior.consensus import Consensus
from unswap.posterior.doubts import Junctions
from unswap.posterior.hazards import Hazards
from unswap.posterior.segments import Segments
from unswap.posterior.traces import convergence_of
from unswap.questions import audits
from unswap.questions.effort import Effort
from unswap.questions.planner import Planner, Strategy
from unswap.results import Change, Convergence, Doubt, Outlook, Question
from unswap.sampler.sites import LINK
from unswap.target.evidence import poses
from unswap.target.pairs import PairFactors

_NEXT_FEW = 5  # questions, from which the gain and the time are judged
_ONLY_UNPROVEN = 10.0  # how much more an audit is worth when the tracks seem good enough, and only proof is missing


@dataclass(frozen=True)
class Wishes:
    """What bears on the questions and the outlook, but not on the draws."""

    fps: float | None
    target: float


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
        self.segments, self.by_looks = self.consensus.segments, state.recognition.by_looks
        self._plans: dict[tuple[Strategy, int | None, Wishes], Iterator[Question]] = {}

    @cached_property
    def widened(self) -> Consensus:
        """With the confident errors. A given model is taken at its word, and so are an earlier release's draws."""
        state, problem = self._state, self._state.problem
        if problem.model or state.outdated:
            return self.consensus
        firm = self._binding + self._claims.constraints.apart + problem.checked
        return widening.widened(
            problem.scene, self.consensus, self._hazards, self._returns, firm, state.particles.cap, problem.seed
        )

    @cached_property
    def confidence(self) -> Floats:
        return self.widened.confidence()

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
        state, tracks = self._state, self.consensus.tracks
        return Hazards(
            state.problem.scene, tracks, sites, self._claims, state.forecast, state.recognition.support(tracks)
        )

    @cached_property
    def _returns(self) -> returns.Returns:
        problem, weights = self._state.problem, self._state.particles.weights
        return returns.find(
            problem.scene,
            self.consensus.tracks,
            self._hazards,
            self._claims,
            self._state.forecast,
            weights,
            problem.returns,
        )

    @cached_property
    def _accuracy(self) -> Accuracy:
        problem, tracked = self._state.problem, self.consensus.tracks > 0
        audit = None if problem.model else audits.Audit.of(problem.probes, self._hazards, self._claims)
        unwatched = 1 - float(self._claims.constraints.locked[tracked].mean()) if tracked.any() else 1.0
        open_to_doubt = tracked & ~self._claims.constraints.locked & ~problem.scene.checked
        blurred = (
            0.0 if problem.model else stopping.blurred(problem.features.crowding[open_to_doubt]) / max(tracked.sum(), 1)
        )
        return Accuracy(Accuracy.in_draws(self.widened) * (1 - blurred), audit, unwatched)

    def questions(self, count: int, strategy: Strategy, max_gap: int | None, wishes: Wishes) -> list[Question]:
        # Out of the store while it is read, since an interrupted plan would look like one that had run out.
        plan = self._plans.pop((strategy, max_gap, wishes), None)
        kept, from_the_top = tee(plan or self._plan(strategy, max_gap, wishes))
        found = list(islice(from_the_top, count))
        self._plans[strategy, max_gap, wishes] = kept
        return found

    def _planner(self, max_gap: int | None, fps: float | None) -> Planner:
        problem, claims = self._state.problem, self._claims
        p_answer = problem.model.p_answer if problem.model else USUAL_RELIABILITY
        clarity, effort = problem.features.clarity, Effort(problem.scene, problem.features.crowding, fps, claims)
        return Planner(
            problem.scene, self.segments, self.consensus, claims, clarity, p_answer, max_gap, effort, problem.probes
        )

    def _plan(self, strategy: Strategy, max_gap: int | None, wishes: Wishes) -> Iterator[Question]:
        planner, more = self._planner(max_gap, wishes.fps), []
        if strategy == "impact" and not self._state.problem.model:
            more = asking.beyond_the_draws(self._state, planner, self._hazards, self._returns)
            more.append(self._audits(planner, wishes.target))
        return asking.plan(self._state, planner, strategy, self._clashes, more)

    def _audits(self, planner: Planner, target: float) -> asking.Ranked:
        accuracy = self._accuracy
        urgency = _ONLY_UNPROVEN if accuracy.low < target <= accuracy.low_in_draws else 1.0
        for worth, question in audits.in_turn(planner, self._hazards, accuracy.audit.share) if accuracy.audit else ():
            yield urgency * worth, question

    def outlook(self, wishes: Wishes) -> Outlook:
        accuracy, tracked = self._accuracy, max(int((self.consensus.tracks > 0).sum()), 1)
        errors = float((1 - self.junctions.p_right).sum())
        if self.warnings():  # the draws all share the fault, so their agreement vouches for nothing
            return Outlook(errors, 0.0, 0.0, 1 - accuracy.unwatched, 0.0)
        upcoming = self.questions(2 * _NEXT_FEW, "impact", None, wishes)
        ranked = [question for question in upcoming if question.kind != "audit"][:_NEXT_FEW]
        unasked = [q for _, q in islice(self._audits(self._planner(None, wishes.fps), wishes.target), _NEXT_FEW)]
        done = accuracy.low >= wishes.target and not self._clashes
        return Outlook(
            errors=errors,
            accuracy=accuracy.expected,
            next_gain=min(max((question.impact for question in ranked), default=0) / tracked, 1 - accuracy.expected),
            locked=1 - accuracy.unwatched,
            accuracy_low=accuracy.low,
            done=done,
            seconds_left=0.0 if done else accuracy.seconds_left(wishes.target, ranked, unasked, tracked),
            audits=accuracy.audit.answered if accuracy.audit else 0,
            audits_failed=accuracy.audit.failed if accuracy.audit else 0,
        )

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
