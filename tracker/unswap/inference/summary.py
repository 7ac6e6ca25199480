"""Everything that is read off one set of draws, each part worked out when first needed. In scene order."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, tee
from typing import Generic, TypeVar

import numpy as np

from unswap._core.scene import Scene
from unswap.answers import contradictions
from unswap.answers.claims import USUAL_RELIABILITY, Claims, Pair
from unswap.arrays import Bools, Floats, Ints
from unswap.inference import asking, reporting, stopping
from unswap.inference.state import Findings, State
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
from unswap.results import Change, Convergence, Division, Doubt, Outlook, Question
from unswap.sampler.sites import LINK
from unswap.target.cap import Cap
from unswap.target.evidence import poses
from unswap.target.pairs import PairFactors

Found = TypeVar("Found", bound=Findings)
_Planning = tuple[Scene, Segments, Consensus, Claims, Floats, float, int | None, Effort, Ints]
_NEXT_FEW = 5  # questions, from which the gain and the time are judged
_ONLY_UNPROVEN = 10.0  # how much more an audit is worth when the tracks seem good enough, and only proof is missing


@dataclass(frozen=True)
class Wishes:
    """What bears on the questions and the outlook, but not on the draws."""

    fps: float | None
    target: float


class Summary(ABC, Generic[Found]):
    """The consensus `tracks` of a state's draws, and its doubts and questions. `cap` is the most tracks, or 0."""

    by_looks = np.nan

    def __init__(self, state: Found, claims: Claims, segments: Segments, tracks: Ints, cap: Cap) -> None:
        self._state, self._claims, self._cap, self._binding = state, claims, cap, binding(state, claims)
        self.tracks, self.parents = tracks, np.zeros(len(tracks), np.int64)
        self.consensus = Consensus.of(segments, tracks, cap.total)
        self.segments = self.consensus.segments
        self._plans: dict[tuple[Strategy, int | None, Wishes], Iterator[Question]] = {}

    @cached_property
    def widened(self) -> Consensus:
        """With the errors that the model is wrongly sure against, where they can be put in."""
        return self.consensus

    @property
    def mothers(self) -> Ints | None:
        """(segments, draws) like `widened.aligned`, for the mothers."""
        return None

    def divisions(self) -> list[Division]:
        return []

    @cached_property
    @abstractmethod
    def _hazards(self) -> Hazards: ...

    @abstractmethod
    def _beyond_the_draws(self, planner: Planner) -> list[asking.Ranked]: ...

    @abstractmethod
    def _set_aside(self) -> Bools:
        """(n,) what is clutter because an answer or the file says so."""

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
        return contradictions.clashes(self._claims, self._binding, self.consensus.tracks, bool(self._cap.total))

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
        return Planner(*self._planning(max_gap, fps))

    def _planning(self, max_gap: int | None, fps: float | None) -> _Planning:
        problem, claims = self._state.problem, self._claims
        p_answer = problem.model.p_answer if problem.model else USUAL_RELIABILITY
        clarity, effort = problem.features.clarity, Effort(problem.scene, problem.features.crowding, fps, claims)
        return (
            problem.scene,
            self.segments,
            self.consensus,
            claims,
            clarity,
            p_answer,
            max_gap,
            effort,
            problem.probes,
        )

    def _plan(self, strategy: Strategy, max_gap: int | None, wishes: Wishes) -> Iterator[Question]:
        planner, more = self._planner(max_gap, wishes.fps), []
        if strategy == "impact" and not self._state.problem.model:
            more = self._beyond_the_draws(planner)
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
        if self.warnings:  # the draws all share the fault, so their agreement vouches for nothing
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

    @cached_property
    def warnings(self) -> list[str]:
        problem, set_aside = self._state.problem, self._set_aside() | self._claims.constraints.removed
        return sanity.warnings(problem.scene, problem.features, self._cap, self.tracks, set_aside)

    def contradictions(self) -> list[tuple[int, ...]]:
        return contradictions.answers_in(self._claims, self._clashes)


class TrackSummary(Summary[State]):
    """The consensus is `tracks`, if they are given, and otherwise is numbered like `previous`."""

    def __init__(self, state: State, claims: Claims, previous: Ints | None, tracks: Ints | None = None) -> None:
        segments = Segments.from_draws(state.particles)
        tracks = reporting.tracks(state, segments, binding(state, claims), previous) if tracks is None else tracks
        super().__init__(state, claims, segments, tracks, state.particles.cap)
        self.by_looks = state.recognition.by_looks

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

    def _beyond_the_draws(self, planner: Planner) -> list[asking.Ranked]:
        return asking.beyond_the_draws(self._state, planner, self._hazards, self._returns)

    def _set_aside(self) -> Bools:
        state, witness = self._state, self._state.problem.witness
        set_aside = state.factors_of(self._claims).rejected
        if witness and state.parameters and state.parameters.trust:
            return set_aside | (~witness.named & ~witness.left_out(state.parameters.trust.rejects))
        return set_aside


def binding(state: Findings, claims: Claims) -> PairFactors:
    """With the paper's model, answers count for their stated odds and no more."""
    return PairFactors() if state.problem.model else claims.undisputed()
