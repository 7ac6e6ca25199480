"""The tracker: sample the posterior, ask, take in the answer, repeat."""

import operator
from collections.abc import Callable, Iterable
from dataclasses import astuple, replace
from types import ModuleType
from typing import IO, Literal, get_args

import numpy as np

from unswap._core.scene import Scene
from unswap.answers import Answer, Verdict
from unswap.answers.claims import Claims
from unswap.arrays import Floats, Ints
from unswap.detections import Detections
from unswap.draws import Draws
from unswap.errors import InputError
from unswap.inference import default, saving
from unswap.inference.state import Problem, State, Streams
from unswap.inference.summary import Summary
from unswap.model import Model
from unswap.questions.planner import Strategy
from unswap.results import Convergence, Doubt, Outlook, Question

Schedule = Literal["default", "paper"]


class Tracker:
    """The posterior over one video's tracks. Use it from one thread at a time.

    Args:
        detections: What to track. Everything else refers to detections by their rows.
        objects: The most identities in the whole video, each of which may go unseen for any length of time.
        model: The paper's model, to use as it is. By default, a richer one is fitted to the detections.
        chains: How many chains to run.
        seed: The same seed and the same calls give the same results.
        answers: Answers that were given already.
        previous_tracks: Track numbers from an earlier run, to keep where possible.
        schedule: "paper" runs the paper's four moves alone, on the paper's model.
    """

    def __init__(
        self,
        detections: Detections,
        *,
        objects: int | None = None,
        model: Model | None = None,
        chains: int = 4,
        seed: int = 0,
        answers: Iterable[Answer] = (),
        previous_tracks: Ints | None = None,
        schedule: Schedule = "default",
    ) -> None:
        if len(detections) == 0:
            raise InputError("there are no detections to track")
        if schedule not in get_args(Schedule):
            raise InputError(f"schedule is one of {', '.join(get_args(Schedule))}, not {schedule!r}")
        if previous_tracks is not None and np.shape(previous_tracks) != (len(detections),):
            raise InputError("previous_tracks needs one track number for each detection")
        objects = None if objects is None else _whole("objects", objects, 1)
        self._scene, self._schedule = Scene(detections), schedule
        self._problem = Problem(self._scene, model, objects, _whole("chains", chains, 1), _whole("seed", seed, 0))
        self._streams = Streams(self._problem.seed)
        self._claims = self._checked(answers)
        self._previous = None if previous_tracks is None else np.maximum(previous_tracks, 0)[self._scene.rows]
        self._latest: Summary | None = None
        self._state: State

    def sample(self, samples: int | None = None, progress: Callable[[float], None] | None = None) -> None:
        """Fit the model and draw from the posterior. Any other method does this first, if it has not been done.

        `samples` is the number of draws to keep per chain. By default, sampling goes on until the chains agree or a
        budget ends. `progress` is called with the share done; an exception from it stops the work.
        """
        samples = None if samples is None else _whole("samples", samples, 1)
        draw = self._steps.draw
        self._update(lambda: draw(self._problem, self._streams, self._claims, samples, progress or _ignore))
        (progress or _ignore)(1.0)

    def answer(self, a: int, b: int, answer: Verdict) -> None:
        """Add an answer about two detections, and resample."""
        self.set_answers([*self._claims.answers, Answer(a, b, answer)])

    def set_answers(self, answers: Iterable[Answer], progress: Callable[[float], None] | None = None) -> None:
        """Replace all the answers, and resample where that changes anything."""
        before, self._claims = self._claims, self._checked(answers)
        if self._latest and before.answers != self._claims.answers:
            self._update(lambda: self._steps.revise(self._state, before, self._claims, progress or _ignore))

    def questions(self, count: int = 10, strategy: Strategy = "impact", max_gap: int | None = None) -> list[Question]:
        """Up to `count` questions, best first, each about a different ambiguity and at most `max_gap` frames long."""
        if strategy not in get_args(Strategy):
            raise InputError(f"strategy is one of {', '.join(get_args(Strategy))}, not {strategy!r}")
        max_gap = None if max_gap is None else _whole("max_gap", max_gap, 1)
        rows = self._scene.rows
        found = self._summary.questions(_whole("count", count, 0), strategy, max_gap)
        return [replace(question, a=int(rows[question.a]), b=int(rows[question.b])) for question in found]

    def tracks(self) -> Ints:
        """Each detection's track in the consensus of the draws; 0 for clutter. Numbers stay put between answers."""
        return self._summary.consensus.tracks[self._scene.index].astype(np.int64)

    def confidence(self) -> Floats:
        """The chance that each detection has the identity that `tracks` gives it."""
        return self._summary.confidence[self._scene.index]

    @property
    def draws(self) -> Draws:
        """The posterior draws."""
        aligned = self._summary.consensus.aligned
        return Draws(
            self._summary.segments.of[self._scene.index], aligned.T.reshape(self._problem.chains, -1, len(aligned))
        )

    @property
    def outdated(self) -> bool:
        """Whether it was loaded from draws of an earlier fitted model, so that new answers will take a whole fit."""
        return self._latest is not None and self._state.outdated

    def doubts(self) -> list[Doubt]:
        """Where identities are uncertain, in order of time."""
        return self._summary.junctions.doubts(self._scene)

    def outlook(self) -> Outlook:
        """How much is left to fix."""
        return self._summary.outlook()

    def convergence(self) -> Convergence:
        """Whether the chains agree."""
        return self._summary.convergence

    def contradictions(self) -> list[tuple[int, ...]]:
        """Groups of answers that cannot all hold, by their places in the list. `questions` asks those pairs again."""
        return self._summary.contradictions()

    def save(self, file: IO[bytes]) -> None:
        """Write everything but the detections to a binary file."""
        tracks, problem = self._summary.consensus.tracks, self._state.problem
        settings = {
            "objects": problem.objects,
            "chains": problem.chains,
            "seed": problem.seed,
            "schedule": self._schedule,
        }
        answers = [astuple(replace(given, a=int(given.a), b=int(given.b))) for given in self._claims.answers]
        header = {"settings": settings, "model": problem.model and problem.model.to_dict(), "answers": answers}
        saving.write(file, header, self._state, tracks)

    @classmethod
    def load(cls, file: IO[bytes], detections: Detections) -> "Tracker":
        """Go on from what `save` wrote for the same detections.

        If the fitted model has changed since, all is as it was until the answers change; then it samples afresh.
        """
        saved = saving.read(file)
        model = saved.header["model"] and Model(**saved.header["model"])
        answers = [Answer(*fields) for fields in saved.header["answers"]]
        tracker = cls(detections, model=model, answers=answers, **saved.header["settings"])
        tracker._state = saved.state(tracker._problem, tracker._streams)
        tracker._latest = Summary(tracker._state, tracker._claims, None, saved.arrays["tracks"])
        return tracker

    @property
    def _steps(self) -> ModuleType:
        if self._schedule == "paper":
            from unswap.inference import paper  # its kernels are rarely needed

            return paper
        return default

    @property
    def _summary(self) -> Summary:
        if self._latest is None:
            self.sample()
        assert self._latest
        return self._latest

    def _update(self, work: Callable[[], State]) -> None:
        """If `work` is interrupted, the draws are dropped and the next call samples afresh."""
        if self._latest:
            self._previous, self._latest = self._latest.consensus.tracks, None
        self._state = work()
        self._latest = Summary(self._state, self._claims, self._previous)

    def _checked(self, answers: Iterable[Answer]) -> Claims:
        answers = list(answers)
        for row in (row for answer in answers for row in (answer.a, answer.b)):
            if _whole("a detection", row, 0) >= len(self._scene):
                raise InputError(f"an answer names detection {row}, but the last is {len(self._scene) - 1}")
        model = self._problem.model
        return Claims(self._scene, answers, model.p_answer if model else None)


def _whole(name: str, value: int, least: int) -> int:
    try:
        if operator.index(value) >= least:
            return operator.index(value)
    except TypeError:
        pass
    raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}")


def _ignore(_done: float) -> None:
    pass
