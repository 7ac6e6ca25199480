"""The tracker: sample the posterior, ask, take in the answer, repeat."""

import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import astuple, replace
from types import ModuleType
from typing import IO, Any, Literal, get_args

import numpy as np

from unswap._core.scene import Scene
from unswap.analysis.estimates import LEVEL, Estimate
from unswap.analysis.posterior import Posterior
from unswap.answers import Answer, Verdict
from unswap.answers.claims import Claims
from unswap.answers.edit import Edit, EditKind
from unswap.answers.replaying import replay, replay_lineage
from unswap.arrays import Floats, Ints
from unswap.detections import Detections
from unswap.draws import Draws
from unswap.edits import make, overridden
from unswap.errors import InputError
from unswap.formats.source import Source
from unswap.formats.tracking import Result, posterior
from unswap.inference import default, saving
from unswap.inference.lineage import schedule as lineage
from unswap.inference.lineage.state import LineageState
from unswap.inference.lineage.summary import LineageSummary
from unswap.inference.state import Problem, State, Streams
from unswap.inference.summary import Summary, TrackSummary, Wishes
from unswap.model import Model
from unswap.questions.planner import Strategy
from unswap.results import TARGET, Change, Convergence, Division, Doubt, Outlook, Question

Schedule = Literal["default", "paper"]
_Lineage = tuple[Ints, Ints]  # tracks, and their parents


class Tracker:
    """The posterior over one video's tracks. Use it from one thread at a time.

    Args:
        detections: What to track. Everything else refers to detections by their rows.
        objects: The most identities in the whole video, each of which may go unseen for any length of time.
            A mapping gives that for each of some classes, by their values in `detections.category`.
        returns: Whether an object that leaves the view and comes back keeps its identity.
        model: The paper's model, to use as it is. By default, a richer one is fitted to the detections.
        chains: How many chains to run.
        seed: The same seed and the same calls give the same results.
        answers: Answers that were given already.
        edits: Edits that were made already, oldest first.
        previous_tracks: Track numbers from an earlier run, to keep where possible.
        schedule: "paper" runs the paper's four moves alone, on the paper's model.
        fps: Frames a second, which the cost of a question depends on. By default, 30 images pass in a second.
        target: The accuracy that is wanted: `outlook().done` says whether its lower bound has reached that.
        divisions: Whether a track may end in two daughters. By default, it may if `detections.parent` names a mother.
    """

    def __init__(
        self,
        detections: Detections,
        *,
        objects: int | Mapping[int, int] | None = None,
        returns: bool = True,
        model: Model | None = None,
        chains: int = 4,
        seed: int = 0,
        answers: Iterable[Answer] = (),
        edits: Iterable[Edit] = (),
        previous_tracks: Ints | None = None,
        schedule: Schedule = "default",
        fps: float | None = None,
        target: float = TARGET,
        divisions: bool | None = None,
    ) -> None:
        if len(detections) == 0:
            raise InputError("there are no detections to track")
        if schedule not in get_args(Schedule):
            raise InputError(f"schedule is one of {', '.join(get_args(Schedule))}, not {schedule!r}")
        if previous_tracks is not None and np.shape(previous_tracks) != (len(detections),):
            raise InputError("previous_tracks needs one track number for each detection")
        if isinstance(objects, Mapping) and (detections.category is None or schedule == "paper"):
            raise InputError("objects by class need detections with classes, and the default schedule")
        usual = objects is None and model is None and schedule == "default"
        if divisions and not usual:
            raise InputError("divisions need the fitted model and the default schedule, and no number of objects")
        named = detections.parent is not None and bool((detections.parent > 0).any())
        dividing = named and usual if divisions is None else bool(divisions)
        self._detections, self._scene, self._schedule = detections, Scene(detections), schedule
        parent = None if detections.parent is None else detections.parent[self._scene.rows]
        self._problem = Problem(
            self._scene,
            model,
            _counts(objects),
            bool(returns),
            _whole("chains", chains, 1),
            _whole("seed", seed, 0),
            dividing,
            parent,
        )
        self.fps, self.target = fps, target
        self._wishes()
        self._streams = Streams(self._problem.seed)
        self._claims = self._checked(answers, edits)
        self._previous = None if previous_tracks is None else np.maximum(previous_tracks, 0)[self._scene.rows]
        self._latest: Summary[Any] | None = None
        self._state: State | LineageState
        self._overridden: dict[Edit, list[Answer]] = {}

    def sample(self, samples: int | None = None, progress: Callable[[float], None] | None = None) -> None:
        """Fit the model and draw from the posterior. Any other method does this first, if it has not been done.

        `samples` is the number of draws to keep per chain. By default, sampling goes on until the chains agree or a
        budget ends. `progress` is called with the share done; an exception from it stops the work.
        """
        samples = None if samples is None else _whole("samples", samples, 1)
        draw = self._steps.draw
        self._update(lambda: draw(self._problem, self._streams, self._claims, samples, progress or _ignore))
        (progress or _ignore)(1.0)

    def answer(self, a: int, b: int, answer: Verdict, seconds: float | None = None) -> None:
        """Add an answer about two detections, and resample. `seconds`, the time it took, teaches what to ask."""
        self.set_answers([*self._claims.answers, Answer(a, b, answer, seconds=seconds)])

    def set_answers(
        self,
        answers: Iterable[Answer],
        progress: Callable[[float], None] | None = None,
        *,
        edits: Iterable[Edit] | None = None,
    ) -> None:
        """Replace all the answers, and the edits if they are given, and resample where that changes anything."""
        before, after = self._claims, self._checked(answers, self.edits if edits is None else edits)
        self._claims, exact = after, None
        if not self._latest or (before.answers, before.edits) == (after.answers, after.edits):
            return
        logs = before.constraints.edits, after.constraints.edits
        edited = replay_lineage(self._scene.frame, self._latest.tracks, self._latest.parents, *logs)
        in_rows = [each[self._scene.index] for each in edited[: 1 + self.dividing]]
        known = {astuple(given)[:3] for given in before.answers}
        fresh = [given for given in after.answers if astuple(given)[:3] not in known]
        # An edit changes what it names and nothing else, so the draws do not vote again.
        if before.edits != after.edits and all(given.holds_in(*in_rows) for given in fresh):
            exact = edited
        self._update(lambda: self._steps.revise(self._state, before, after, progress or _ignore), edited[0], exact)

    def edit(
        self,
        kind: EditKind,
        track: int,
        other: int | None = None,
        *,
        first_frame: int | None = None,
        last_frame: int | None = None,
        detection: int | None = None,
    ) -> list[Answer]:
        """Change exactly these tracks in these frames. Returns the answers that this overrides, which are withdrawn.

        swap: `track` and `other` trade their detections. give: `other` takes those of `track`.
        split: a new track starts at `first_frame`. end: the object is never seen after `last_frame`.
        join: the two become one. remove: they become clutter. lock: they stay together, and are not asked about.
        restore: what was removed from `track` goes back on it, or else the clutter `detection` does.
        parent: `track` becomes a daughter of `other`; see `Edit` for her sister. orphan: `track` has no mother.
        """
        before, answers = self.tracks(), self._claims.answers
        frames = {"first_frame": first_frame, "last_frame": last_frame}
        parents, frame = self.parents() if self.dividing else None, self._detections.frame
        made = make(
            self._detections,
            before,
            kind,
            track,
            other,
            **frames,
            detection=detection,
            earlier=self.edits,
            parents=parents,
        )
        if parents is None:
            lost = overridden(answers, before, replay(frame, before, [], [made]))
        else:
            after, new_parents = replay_lineage(frame, before, parents, [], [made])
            lost = overridden(answers, before, after, (parents, new_parents))
        self.set_answers([given for at, given in enumerate(answers) if at not in lost], edits=[*self.edits, made])
        self._overridden[made] = [answers[at] for at in lost]
        return self._overridden[made]

    def undo_edit(self) -> None:
        """Take back the last edit, and bring back the answers that it overrode."""
        if not self.edits:
            raise InputError("there is no edit to undo")
        self.set_answers([*self._claims.answers, *self._overridden.pop(self.edits[-1], [])], edits=self.edits[:-1])

    @property
    def answers(self) -> tuple[Answer, ...]:
        """Those that stand, oldest first."""
        return self._claims.answers

    @property
    def edits(self) -> tuple[Edit, ...]:
        """Those that stand, oldest first."""
        return self._claims.edits

    def questions(self, count: int = 10, strategy: Strategy = "impact", max_gap: int | None = None) -> list[Question]:
        """Up to `count` questions, best first, each about a different ambiguity and at most `max_gap` frames long."""
        if strategy not in get_args(Strategy):
            raise InputError(f"strategy is one of {', '.join(get_args(Strategy))}, not {strategy!r}")
        if strategy == "trajectories" and not self._problem.model and self._schedule != "paper":
            raise InputError("the strategy trajectories needs the paper's model: give a model, or the schedule paper")
        max_gap = None if max_gap is None else _whole("max_gap", max_gap, 1)
        rows = self._scene.rows
        found = self._summary.questions(_whole("count", count, 0), strategy, max_gap, self._wishes())
        return [replace(question, a=int(rows[question.a]), b=int(rows[question.b])) for question in found]

    def tracks(self) -> Ints:
        """Each detection's track in the consensus of the draws; 0 for clutter. Numbers stay put between answers."""
        return self._summary.tracks[self._scene.index].astype(np.int64)

    @property
    def dividing(self) -> bool:
        """Whether divisions are on."""
        return self._problem.dividing

    def parents(self) -> Ints:
        """The number of the mother of each detection's track; 0 for none."""
        return self._summary.parents[self._scene.index].astype(np.int64)

    def divisions(self) -> list[Division]:
        """In order of time. A mother has exactly two daughters, which start after she ends."""
        return self._summary.divisions()

    def confidence(self) -> Floats:
        """The chance that each detection has the identity that `tracks` gives it."""
        return self._summary.confidence[self._scene.index]

    @property
    def draws(self) -> Draws:
        """The posterior draws, with an allowance for errors that the fitted model is wrongly sure of."""
        consensus = self._summary.widened
        number, shape = consensus.number.astype(np.int32), (self._problem.chains, -1, len(consensus.aligned))
        drawn = (each for each in (consensus.aligned, self._summary.mothers) if each is not None)
        return Draws(consensus.segments.of[self._scene.index], *(number[each.T].reshape(shape) for each in drawn))

    def posterior(self, source: Source | None = None) -> Posterior:
        """The result as it is now, for analysis. The detections' `source` adds its names, units and frame rate."""
        tracks, draws, confidence = self.tracks(), self.draws, self.confidence()
        more: dict[str, Any] = {"parents": self.parents(), "divisions": self.divisions()} if self.dividing else {}
        if source is None:
            more |= {"ids": np.arange(len(tracks)), "confidence": confidence}
            return Posterior(detections=self._detections, tracks=tracks, draws=draws, **more)
        if len(source.ids) != len(tracks):
            raise InputError("these detections are not those of that source")
        return posterior(source, Result(tracks, confidence, draws=draws, **more))

    def summarise(self, function: Callable[[Ints], Any], level: float = LEVEL) -> Estimate:
        """`function(tracks)`, a statistic of each detection's track, with its interval over the draws."""
        return self.posterior().summarise(function, level)

    @property
    def model(self) -> Model | None:
        """The paper's model, if the draws are of it: the one given, or the one that the paper's schedule fitted."""
        if self._latest is None:
            self.sample()
        return self._state.problem.model

    @property
    def schedule(self) -> Schedule:
        return self._schedule

    @property
    def outdated(self) -> bool:
        """Whether it was loaded from draws of an earlier fitted model, so that new answers will take a whole fit."""
        return self._latest is not None and self._state.outdated

    def doubts(self) -> list[Doubt]:
        """Where identities are uncertain, in order of time."""
        return self._summary.doubts()

    def changes(self) -> list[Change]:
        """Every way in which the tracks differ from the identities that the detections came with, in order of time."""
        return self._summary.changes()

    def warnings(self) -> list[str]:
        """Reasons to think that the result is plainly wrong, as sentences."""
        return list(self._summary.warnings)

    def outlook(self) -> Outlook:
        """How much is left to fix."""
        return self._summary.outlook(self._wishes())

    def recognition(self) -> float | None:
        """The chance that looks alone name a stretch of track rightly; None if they tell nothing, or with no count."""
        by_looks = self._summary.by_looks
        return None if np.isnan(by_looks) else by_looks

    def convergence(self) -> Convergence:
        """Whether the chains agree."""
        return self._summary.convergence

    def contradictions(self) -> list[tuple[int, ...]]:
        """Groups of answers that cannot all hold, by their places in the list. `questions` asks those pairs again."""
        return self._summary.contradictions()

    def save(self, file: IO[bytes]) -> None:
        """Write everything but the detections to a binary file."""
        tracks, problem = self._summary.tracks, self._state.problem
        settings = {
            "objects": list(problem.objects.items()) if isinstance(problem.objects, dict) else problem.objects,
            "returns": problem.returns,
            "chains": problem.chains,
            "seed": problem.seed,
            "schedule": self._schedule,
            "fps": self.fps and float(self.fps),
            "target": float(self.target),
            "divisions": self.dividing,
        }
        answers = [astuple(replace(given, a=int(given.a), b=int(given.b))) for given in self._claims.answers]
        header: dict[str, object] = {
            "settings": settings,
            "model": problem.model and problem.model.to_dict(),
            "answers": answers,
        }
        header["edits"] = [edit.to_dict() for edit in self.edits]
        saving.write(file, header, self._state, tracks, self._summary.parents)

    @classmethod
    def load(cls, file: IO[bytes], detections: Detections) -> "Tracker":
        """Go on from what `save` wrote for the same detections.

        If the fitted model has changed since, all is as it was until the answers change; then it samples afresh.
        """
        saved = saving.read(file)
        model = saved.header["model"] and Model(**saved.header["model"])
        answers = [Answer(*fields) for fields in saved.header["answers"]]
        settings, edits = saved.header["settings"], map(Edit.from_dict, saved.header.get("edits", ()))
        if isinstance(settings["objects"], list):
            settings["objects"] = dict(settings["objects"])
        tracker = cls(detections, model=model, answers=answers, edits=edits, **{"divisions": False} | settings)
        tracker._state = saved.state(tracker._problem, tracker._streams, tracker._claims.constraints)
        tracks = saved.arrays["tracks"].astype(np.int64)
        tracker._summarise((tracks, saved.arrays.get("parents", 0 * tracks).astype(np.int64)))
        return tracker

    @property
    def _steps(self) -> ModuleType:
        if self._schedule == "paper":
            from unswap.inference import paper  # its kernels are rarely needed

            return paper
        # Where objects divide, a model that knows it tracks them better, even if nobody wants the lineage.
        return lineage if self.dividing or self._problem.looks_dividing else default

    @property
    def _summary(self) -> Summary[Any]:
        if self._latest is None:
            self.sample()
        assert self._latest
        return self._latest

    def _wishes(self) -> Wishes:
        """`fps` and `target` can be changed at any time."""
        if self.fps is not None and not 0 < self.fps < np.inf:
            raise InputError(f"fps must be positive, not {self.fps}")
        if not 0 < self.target < 1:
            raise InputError(f"target must be between 0 and 1, not {self.target}")
        return Wishes(self.fps, self.target)

    def _update(
        self, work: Callable[[], State | LineageState], previous: Ints | None = None, exact: _Lineage | None = None
    ) -> None:
        """If `work` is interrupted, the draws are dropped and the next call samples afresh."""
        if self._latest:
            self._previous, self._latest = self._latest.tracks if previous is None else previous, None
        self._state = work()
        self._summarise(exact)

    def _summarise(self, exact: _Lineage | None) -> None:
        """The tracks and parents that are reported are those given, or else the draws' consensus."""
        if isinstance(self._state, LineageState):
            self._latest = LineageSummary(self._state, self._claims, self._previous, *exact or ())
        else:
            self._latest = TrackSummary(self._state, self._claims, self._previous, exact and exact[0])

    def _checked(self, answers: Iterable[Answer], edits: Iterable[Edit]) -> Claims:
        answers, edits = list(answers), list(edits)
        if edits and self._schedule == "paper":
            raise InputError("edits need the default schedule")
        if any(max(edit.after.detections()) >= len(self._scene) for edit in edits):
            raise InputError("an edit was made on other detections")
        for row in (row for answer in answers for row in (answer.a, answer.b)):
            if _whole("a detection", row, 0) >= len(self._scene):
                raise InputError(f"an answer names detection {row}, but the last is {len(self._scene) - 1}")
        for answer in (answer for answer in answers if answer.answer == "descendant"):
            if not self.dividing:
                raise InputError("the answer 'descendant' needs divisions to be on")
            if self._detections.frame[answer.b] <= self._detections.frame[answer.a]:
                raise InputError(f"detection {answer.b} is no later than {answer.a}, so it cannot descend from it")
        model = self._problem.model
        return Claims(self._scene, answers, model.p_answer if model else None, edits)


def _counts(objects: int | Mapping[int, int] | None) -> int | dict[int, int] | None:
    if isinstance(objects, Mapping):
        return {_whole("a class", key, 0): _whole("objects", most, 1) for key, most in objects.items()} or None
    return None if objects is None else _whole("objects", objects, 1)


def _whole(name: str, value: int, least: int) -> int:
    try:
        if operator.index(value) >= least:
            return operator.index(value)
    except TypeError:
        pass
    raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}")


def _ignore(_done: float) -> None:
    pass
