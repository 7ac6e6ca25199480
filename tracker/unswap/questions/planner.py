"""From scored pairs of segments to a short list of questions that a person can answer, each on its own ambiguity."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal

import numpy as np

from unswap._core.scene import Scene
from unswap.answers.claims import Claims, Pair
from unswap.arrays import Bools, Floats, Ints
from unswap.model import Model
from unswap.posterior.consensus import Consensus
from unswap.posterior.segments import Segments
from unswap.questions import scoring, trajectories
from unswap.questions.candidates import candidate_pairs
from unswap.questions.effort import Effort
from unswap.results import Question, QuestionKind

Strategy = Literal["impact", "information", "trajectories", "random"]
_MOST_DRAWS = 256
_MOST_ESTIMATED = 128  # pairs that the paper's estimator is run on
_SAME_AMBIGUITY = 0.5  # squared correlation between two questions' answers
_EASY_GAP, _GAP_AVERSION = 50, 0.1  # worth falls as (1 + gap / _EASY_GAP) ** -_GAP_AVERSION
_BESIDE_REJECTED = 10  # ticks
_AFTER_REJECTION = 0.3  # what is left of a segment's ease for each detection beside it that was no object
_CLARITY_PER_DOUBLING = 0.04  # what a detection must gain in clarity to be worth twice the gap
_CLARITY_PER_COST = 0.5  # and twice the time


@dataclass
class Planner:
    """Works in scene order. `clarity` (n,) says how well each detection can be seen; `probes` are left to the audit."""

    scene: Scene
    segments: Segments
    consensus: Consensus
    claims: Claims
    clarity: Floats
    p_answer: float
    max_gap: int | None
    effort: Effort
    probes: Ints

    def __post_init__(self) -> None:
        step = -(-self.segments.labels.shape[1] // _MOST_DRAWS)
        if step > 1:
            self.segments = Segments(self.segments.of, np.ascontiguousarray(self.segments.labels[:, ::step]))
            self.consensus = replace(self.consensus, aligned=np.ascontiguousarray(self.consensus.aligned[:, ::step]))
        self.clarity = self.clarity.copy()
        for a, b in self.claims.unsure:
            self.clarity[self._around(a, 20)] *= 0.3
            self.clarity[self._around(b, 20)] *= 0.3
        # A box beside one that was no object is probably no better, even where all are equally hard to see.
        rejected = np.array([a for a, b in self.claims.by_pair if a == b], np.int64)
        self._shunned = np.zeros(len(self.scene) + 1)  # the extra entry absorbs NONE
        for offset in range(-_BESIDE_REJECTED, _BESIDE_REJECTED + 1) if len(rejected) else ():
            np.add.at(self._shunned, self.scene.nearest(rejected, offset, 1)[0], 1)
        self.legibility = (0.1 + 0.9 * np.sqrt(self.clarity)) * _AFTER_REJECTION ** self._shunned[:-1]
        self._reserved = np.isin(np.arange(len(self.scene)), self.probes)

    def cost(self, a: int, b: int) -> float:
        """The seconds for each answer that can be relied on."""
        return float(self.effort.cost(a, b) / (self.legibility[a] * self.legibility[b]))

    def merit(self, detections: Ints, clarity_share: Floats | float = 1.0) -> Floats:
        """How fit each is to be shown."""
        return self.clarity[detections] * clarity_share - self._shunned[detections] - self._reserved[detections]

    def p_same(self, a: int, b: int) -> float:
        """The share of draws that put two detections on one track."""
        return float(self.segments.together(self.segments.of[[a]], self.segments.of[[b]]).mean())

    def describe(
        self, a: int, b: int, kind: QuestionKind = "doubt", impact: float = 0.0, correction: float = 0.0
    ) -> Question:
        """`correction` is added to the draws' chance of "same", for errors that they do not show."""
        p_same = np.clip(self.p_same(a, b) + correction, 0, 1)
        information = float(scoring.information(p_same, self.p_answer))
        return Question(a, b, float(p_same), information, impact, float(self.effort.seconds(a, b)), kind)

    def planned(self, strategy: Strategy) -> Iterator[tuple[float, Question]]:
        """Questions with their worth, best first."""
        segments, (first, second) = self.segments, self._candidates()
        if not len(first):
            return
        together = segments.together(first, second)
        gain = scoring.impact(segments, self.consensus, first, second, together)
        worth: Floats = gain * self._ease(first, second, together)
        worth /= self.effort.cost(segments.last[first], segments.first[second])
        if strategy == "information":
            worth = scoring.information(together.mean(axis=1), self.p_answer)
        for left, best, pair in _in_turn(worth, together, lambda at: self._shown(first[at], second[at])):
            yield left, self.describe(*pair, "doubt", float(gain[best]))

    def by_trajectories(self, model: Model) -> Iterator[tuple[float, Question]]:
        """The same, by what an answer tells of the trajectories, which is then the question's `information`."""
        segments, (first, second) = self.segments, self._candidates()
        shown = ((at, pair) for at in range(len(first)) if (pair := self._shown(first[at], second[at])))
        pairs = dict(islice(shown, _MOST_ESTIMATED))
        if not pairs:
            return
        first, second, asked = first[list(pairs)], second[list(pairs)], list(pairs.values())
        together = segments.together(first, second)
        gain = scoring.impact(segments, self.consensus, first, second, together)
        bits = trajectories.bits(self.scene, segments, model, np.array(asked))
        for left, best, pair in _in_turn(bits, together, asked.__getitem__):
            yield left, replace(self.describe(*pair, "doubt", float(gain[best])), information=float(bits[best]))

    def at_random(self, rng: np.random.Generator, tries: int) -> Iterator[Question]:
        """The paper's baseline: any two detections in different frames."""
        frame = self.scene.frame
        reach = frame[-1] if self.max_gap is None else min(self.max_gap, frame[-1])
        for one in rng.integers(len(frame), size=tries):
            low, high = np.searchsorted(frame, [frame[one] - reach, frame[one] + reach + 1])
            a, b = sorted((int(one), int(rng.integers(low, high))))
            if frame[a] != frame[b] and not self.claims.settles(a, b):
                yield self.describe(a, b)

    def clearest_pair(self, earlier: Ints, later: Ints) -> Pair | None:
        """One detection from each stretch: easy to see, not far apart, and not settled by the answers."""
        frame, tick = self.scene.frame, self.scene.tick
        gap = tick[later[0]] - tick[earlier[-1]]
        room = np.inf if self.max_gap is None else (self.max_gap - frame[later[0]] + frame[earlier[-1]]) / 2
        options = []
        for stretch, end, far in ((earlier, earlier[-1], later[0]), (later, later[0], earlier[-1])):
            depth, near = np.abs(tick[stretch] - tick[end]), np.abs(frame[stretch] - frame[end]) <= room
            # The very end of a stretch is where the trouble starts.
            merit = self.merit(stretch, 1 - 0.4 / (1 + depth)) - _CLARITY_PER_DOUBLING * np.log2(gap + 20 + depth)
            merit -= _CLARITY_PER_COST * np.log2(self.effort.cost(stretch, far))
            options.append(stretch[near][np.argsort(-merit[near], kind="stable")[:3]].tolist())
        pairs = sorted(((i + j, a, b) for i, a in enumerate(options[0]) for j, b in enumerate(options[1])))
        return next(((a, b) for _, a, b in pairs if frame[a] < frame[b] and not self.claims.settles(a, b)), None)

    def _candidates(self) -> tuple[Ints, Ints]:
        """Pairs of segments, the most promising first."""
        doubt = (self.consensus.aligned != self.consensus.of_segment[:, None]).mean(axis=1)
        stake = np.sqrt(self.segments.size) * (doubt + 0.05)
        return candidate_pairs(self.segments, self.scene.frame, stake, self.max_gap, self.effort)

    def _shown(self, first: int, second: int) -> Pair | None:
        return self.clearest_pair(self.segments.detections(first), self.segments.detections(second))

    def _ease(self, first: Ints, second: Ints, together: Bools) -> Floats:
        """The chance of getting a useful answer, roughly."""
        segments, tick = self.segments, self.scene.tick
        visible = np.maximum.reduceat(self.legibility[segments.members], segments.offset[:-1])
        visible *= (1 - 0.5 / np.sqrt(segments.size)) * _AFTER_REJECTION ** np.maximum.reduceat(
            self._shunned[segments.members], segments.offset[:-1]
        )
        gap = tick[segments.first[second]] - tick[segments.last[first]]
        ease = visible[first] * visible[second] * (1 + gap / _EASY_GAP) ** -_GAP_AVERSION
        signs = _standardised(together)
        for a, b in self.claims.unsure:
            hard = _standardised(segments.together(segments.of[[a]], segments.of[[b]]))[0]
            related = (signs @ hard) ** 2 > _SAME_AMBIGUITY
            ease *= np.where(related, np.where(gap < tick[b] - tick[a], 0.6, 0.2), 1)
        return ease

    def _around(self, detection: int, ticks: int) -> Ints:
        stretch = self.segments.detections(self.segments.of[detection])
        return stretch[np.abs(self.scene.tick[stretch] - self.scene.tick[detection]) <= ticks]


def _in_turn(worth: Floats, together: Bools, shown: Callable[[int], Pair | None]) -> Iterator[tuple[float, int, Pair]]:
    """Each best candidate that can be shown, with the worth that those before it have left it, and its place."""
    worth, signs = worth.copy(), _standardised(together)
    while worth[best := int(np.argmax(worth))] > 0:
        if (pair := shown(best)) is not None:
            yield float(worth[best]), best, pair
            overlap = (signs @ signs[best]) ** 2
            worth = np.where(overlap < _SAME_AMBIGUITY, worth * (1 - overlap), 0)
        worth[best] = 0


def _standardised(together: Bools) -> Floats:
    """Rows whose dot products are correlations."""
    centred = together - together.mean(axis=1, keepdims=True, dtype=np.float32)
    return centred / np.maximum(np.linalg.norm(centred, axis=1, keepdims=True), 1e-6)
