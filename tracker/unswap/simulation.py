"""A simulated annotator, who answers from the truth. The tracker sees the truth only through these answers."""

from collections.abc import Iterator, Mapping
from itertools import count, islice
from typing import Literal, get_args

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from unswap.answers import Answer, Verdict
from unswap.arrays import Floats, Ints
from unswap.detections import Detections
from unswap.errors import InputError
from unswap.questions.planner import Strategy
from unswap.results import ASSUMED_FPS
from unswap.tracker import Tracker

__all__ = ["Annotator", "play"]

Person = Literal["follow", "recognise"]
_GLANCE, _RECOGNITION = 2.0, 4.0  # seconds


class Annotator:
    """Matches each frame's detections one to one to true objects: boxes by overlap, points within twice `radius`.

    Args:
        truth: True objects, with their `identity`.
        least_overlap: The intersection over union from which two boxes match.
        error_rate: The chance that a wrong one of "same", "different" and, with a `lineage`, "descendant" is given.
        person: How long an answer takes. To "follow" the object takes 2 s and the gap, at `fps`; to "recognise" it
            takes 4 s. By default, no time is reported.
        lineage: The mother of each true identity that has one. With it, the answer may be "descendant".

    Attributes:
        identity: Each detection's true identity; 0 if it matches none.
    """

    def __init__(
        self,
        detections: Detections,
        truth: Detections,
        radius: float | None = None,
        error_rate: float = 0.0,
        seed: int = 0,
        least_overlap: float = 0.3,
        person: Person | None = None,
        fps: float | None = None,
        lineage: Mapping[int, int] | None = None,
    ) -> None:
        if truth.identity is None:
            raise InputError("the truth needs a column of identities")
        if truth.position.shape[1] != detections.position.shape[1]:
            raise InputError("the truth and the detections must both be 2D or both be 3D")
        if radius is None and (truth.size is None or detections.size is None):
            raise InputError("points need a radius within which they match the truth")
        if (radius is not None and not radius > 0) or not 0 <= error_rate <= 1:
            raise InputError("the radius must be positive, and the error rate from 0 to 1")
        if person not in (None, *get_args(Person)) or (fps is not None and not fps > 0):
            raise InputError("the person must follow or recognise, and fps must be positive")
        self._person, self._time = person, detections.frame / (fps or ASSUMED_FPS)
        self._error_rate, self._rng = error_rate, np.random.default_rng(seed)
        self._lineage = lineage
        self.identity: Ints = np.zeros(len(detections), np.int64)
        true_rows = _by_frame(truth)
        for frame, rows in _by_frame(detections).items():
            if (others := true_rows.get(frame)) is not None:
                cost = _cost(detections, rows, truth, others, radius, least_overlap)
                found, true = linear_sum_assignment(np.where(cost <= 1, cost - len(rows) - 1, 0))
                close = cost[found, true] <= 1
                self.identity[rows[found[close]]] = truth.identity[others[true[close]]]

    def answer(self, a: int, b: int) -> Verdict:
        if not self.identity[a]:
            return "a_not_object"
        if not self.identity[b]:
            return "b_not_object"
        mistaken = self._rng.random() < self._error_rate
        if self._lineage is not None:
            verdicts: list[Verdict] = ["same", "descendant", "different"]
            right = 0 if self.identity[a] == self.identity[b] else 1 if self._descends(a, b) else 2
            return verdicts[(right + self._rng.integers(1, 3)) % 3 if mistaken else right]
        return "same" if (self.identity[a] == self.identity[b]) != mistaken else "different"

    def seconds(self, a: int, b: int) -> float | None:
        if self._person == "follow":
            return _GLANCE + abs(float(self._time[b] - self._time[a]))
        return _RECOGNITION if self._person else None

    def _descends(self, a: int, b: int) -> bool:
        ancestors, who = set(), int(self.identity[b])
        while self._lineage and (who := self._lineage.get(who, 0)) and who not in ancestors:
            ancestors.add(who)
        return self.identity[a] in ancestors


def play(
    tracker: Tracker,
    annotator: Annotator,
    questions: int | None,
    strategy: Strategy = "impact",
    max_gap: int | None = None,
    seconds: float = np.inf,
) -> Iterator[Answer]:
    """Answer the best question, up to `questions` times and within `seconds`, and yield each once it is taken in."""
    for _ in islice(count(), questions):
        best = tracker.questions(1, strategy, max_gap)
        if not best:
            return
        a, b = best[0].a, best[0].b
        seconds -= annotator.seconds(a, b) or 0
        if seconds < 0:
            return
        answer = Answer(a, b, annotator.answer(a, b), seconds=annotator.seconds(a, b))
        tracker.answer(a, b, answer.answer, answer.seconds)
        yield answer


def _by_frame(detections: Detections) -> dict[int, Ints]:
    order = np.argsort(detections.frame, kind="stable")
    frames, starts = np.unique(detections.frame[order], return_index=True)
    return dict(zip(frames.tolist(), np.split(order, starts[1:]), strict=False))


def _cost(
    detections: Detections, rows: Ints, truth: Detections, others: Ints, radius: float | None, least_overlap: float
) -> Floats:
    """Scaled so that a pair can match where it is at most 1."""
    here, there = detections.position[rows], truth.position[others]
    if radius is not None:
        return cdist(here, there) / (2 * radius)
    assert detections.size is not None and truth.size is not None
    size, true_size = detections.size[rows, None], truth.size[None, others]
    reach = (size + true_size) / 2 - np.abs(here[:, None] - there)
    shared = np.clip(reach, 0, np.minimum(size, true_size)).prod(axis=2)
    union = np.maximum(size.prod(axis=2) + true_size.prod(axis=2) - shared, np.finfo(float).tiny)
    return (1 - shared / union) / (1 - least_overlap)
