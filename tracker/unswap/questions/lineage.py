"""Questions with three answers, ranked by what they put right in the tree."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import entr

from unswap._core import forest, links
from unswap._core.forest import DESCENDANT, SAME, UNRELATED
from unswap._core.links import NONE
from unswap.arrays import Bools, Floats, Ints
from unswap.posterior.lineage import Pedigrees
from unswap.questions.planner import Planner, Strategy
from unswap.results import Question

_MOST_PAIRS = 400
_NEAR = 2.5  # times the spacing of cells, within which one answer may bear on another link
_DIVISION = 0.25  # what each daughter of a division is worth, in tracks of the mean length
_PER_DOUBLING = 0.25  # a link matters this much more for each doubling of the tracks that descend through it
_SAME_AMBIGUITY = 0.5  # squared correlation between two questions' answers


@dataclass
class LineagePlanner(Planner):
    """`origin` is the reported lineage. `place` (n, axes) and `spacing` (n,) say which cells are neighbours."""

    pedigrees: Pedigrees
    origin: Ints
    place: Floats
    spacing: Floats
    dividing: bool

    def planned(self, strategy: Strategy) -> Iterator[tuple[float, Question]]:
        segments, pedigrees = self.pedigrees.segments, self.pedigrees
        row, code, shown = _events(pedigrees.beginnings)
        tail, head = segments.first[pedigrees.doubtful[row]], code >> 1
        moved, stake = self._stakes(tail, head, code % 2 == 1)
        first, second = self._pairs(tail, head, stake * shown.var(axis=1))
        if not len(first):
            return
        relation = pedigrees.relations(first, second)
        relation[(relation == DESCENDANT) & (not self.dividing)] = UNRELATED
        outcomes = np.array([relation == each for each in (SAME, DESCENDANT, UNRELATED)])
        chances, (a, b) = outcomes.mean(axis=2), (segments.last[first], segments.first[second])
        pair, event = self._bearing(a, b, tail)
        explained = _explained(outcomes, shown, pair, event)
        impact, gain = (np.bincount(pair, explained * each[event], len(first)) for each in (moved, stake))
        worth: Floats = gain * self._legible(first) * self._legible(second) / self.effort.cost(a, b)
        if strategy == "information":
            worth = entr(chances).sum(axis=0)
        while worth[best := int(np.argmax(worth))] > 1e-9:
            if found := self.clearest_pair(segments.detections(first[best]), segments.detections(second[best])):
                yield float(worth[best]), self.describe(*found, "doubt", float(impact[best]))
                joint = np.einsum("opd,qd->oqp", outcomes.astype(np.float32), outcomes[:, best]) / relation.shape[1]
                left = 1 - (joint**2 / np.maximum(chances[:, best, None], 1e-9)).sum(axis=(0, 1))
                kept = left / np.maximum(1 - (chances**2).sum(axis=0), 1e-9)
                worth = np.where(kept > 1 - _SAME_AMBIGUITY, worth * kept, 0)
            worth[best] = 0

    def _stakes(self, tail: Ints, head: Ints, born: Bools) -> tuple[Floats, Floats]:
        """For getting each link wrong: the detections that it misplaces, and that with the harm to the tree."""
        track = links.components(forest.successors(self.origin))
        size, order, before = np.bincount(track), np.argsort(track, kind="stable"), np.empty(len(track), np.int64)
        before[order] = np.arange(len(track)) - (np.cumsum(size) - size)[track[order]]
        moved = np.where(head != NONE, np.minimum(before[head] + 1, size[track[tail]] - before[tail]), 0.0)
        below, found = np.ones(len(size)), forest.divisions(self.origin)
        for mother, a, b in track[found[::-1]].tolist():
            below[mother] += below[a] + below[b]
        if not self.dividing:
            return moved, moved
        return moved, (moved + born * _DIVISION * size.mean()) * (1 + _PER_DOUBLING * np.log2(below[track[tail]]))

    def _pairs(self, tail: Ints, head: Ints, promise: Floats) -> tuple[Ints, Ints]:
        """The segments on either side of each doubtful link, and those beyond them, which may settle two at once."""
        segments, frame = self.pedigrees.segments, self.scene.frame
        order = np.argsort(-promise, kind="stable")[: np.count_nonzero(promise)]
        first, second = segments.of[head[order]], segments.of[tail[order]]
        earlier, later = self.origin[segments.first[first]], links.predecessors(self.origin)[segments.last[second]]
        earlier, later = (
            np.where(earlier != NONE, segments.of[earlier], first),
            np.where(later != NONE, segments.of[later], second),
        )
        first, second = (
            np.column_stack([first, earlier, first]).ravel(),
            np.column_stack([second, second, later]).ravel(),
        )
        at = np.sort(np.unique((first << 32) + second, return_index=True)[1])
        if self.max_gap is not None:
            at = at[frame[segments.first[second[at]]] - frame[segments.last[first[at]]] <= self.max_gap]
        return first[at[:_MOST_PAIRS]], second[at[:_MOST_PAIRS]]

    def _bearing(self, a: Ints, b: Ints, tail: Ints) -> tuple[Ints, Ints]:
        """Each pair with the `tail`s, which are in order, that its answer may bear on. Others would add only noise."""
        frame = self.scene.frame
        low, high = (np.searchsorted(frame[tail], frame[each], side="right") for each in (a, b))
        pair = np.repeat(np.arange(len(a)), high - low)
        event = np.arange(len(pair)) + np.repeat(high - np.cumsum(high - low), high - low)
        apart = np.minimum(
            *(np.linalg.norm(self.place[tail[event]] - self.place[each[pair]], axis=1) for each in (a, b))
        )
        near = apart <= _NEAR * self.spacing[b[pair]]
        return pair[near], event[near]

    def _legible(self, chosen: Ints) -> Floats:
        segments = self.pedigrees.segments
        return np.maximum.reduceat(self.legibility[segments.members], segments.offset[:-1])[chosen]


def _events(beginnings: Ints) -> tuple[Ints, Ints, Bools]:
    """Each code that a row has in some draw: the row, the code, and (events, draws) whether it has."""
    ordered = np.sort(beginnings, axis=1)
    row, draw = np.nonzero(np.diff(ordered, axis=1, prepend=ordered[:, :1] - 1))
    return row, ordered[row, draw], beginnings[row] == ordered[row, draw, None]


def _explained(outcomes: Bools, shown: Bools, pair: Ints, event: Ints) -> Floats:
    """How much of each event's variance the pair's answer explains, beyond what it would by chance."""
    draws, chance = shown.shape[1], shown.mean(axis=1)[event]
    both = np.bitwise_count(np.packbits(outcomes, axis=2)[:, pair] & np.packbits(shown, axis=1)[event]).sum(axis=2)
    chances = outcomes.mean(axis=2)[:, pair]
    explained = ((both / draws - chances * chance) ** 2 / np.maximum(chances, 1e-9)).sum(axis=0)
    return np.maximum(explained - 2 * chance * (1 - chance) * ((chances > 0).sum(axis=0) - 1) / draws, 0)
