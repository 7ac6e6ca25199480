"""What a log of edits requires of every draw. Where two edits disagree, the later holds."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from unswap._core import links
from unswap._core.links import NONE
from unswap.answers.edit import EDGE, Edit
from unswap.arrays import Bools, Ints
from unswap.target.cap import Cap
from unswap.target.pairs import PairFactors
from unswap.target.weights import Weights

_BINDING = 1e5  # nats: far more than motion and answers together can weigh against one link
_LEFT_LOOSE = 20.0  # nats for an end that an edit made: motion does not join it to another, and an answer can
_REMOVED = 1e3  # nats for each detection, which add up along a tracklet


class Constraints:
    """For `edits` on `count` detections in order of time.

    Attributes:
        successor: (n,) the links that must be there.
        last: (n,) whether its track must end with it.
        removed: (n,) whether it must be clutter.
        placed: (n,) whether it must be on a track, if only by itself.
        locked: (n,) whether someone has watched it.
    """

    def __init__(self, count: int, edits: Sequence[Edit] = ()) -> None:
        self.edits = tuple(edits)
        self.successor = np.full(count, NONE)
        self.last, self.removed, self.placed, self.locked = np.zeros((4, count), bool)
        self._cut: set[tuple[int, int]] = set()
        for edit in edits:
            self._enter(edit)

    @cached_property
    def chain(self) -> Ints:
        """(n,) equal for detections that the constraints alone put on one track."""
        return links.components(self.successor)

    @cached_property
    def apart(self) -> PairFactors:
        """The two sides of each link that was cut, for as long as nothing else keeps them apart."""
        a, b = np.array(sorted(self._cut), np.int64).reshape(-1, 2).T
        loose = (self.successor[a] == NONE) & ~np.isin(b, self.successor) & ~self.removed[a] & ~self.removed[b]
        return PairFactors(a, b, np.full(len(a), -_BINDING))[loose]

    def on(self, weights: Weights) -> Weights:
        if not self.edits:
            return weights
        factors, heads = weights.factors.copy(), np.flatnonzero(self.successor != NONE)
        factors["partner"][heads], factors["log_partner"][heads] = self.successor[heads], _BINDING
        factors["log_depart"][self.last] += _BINDING
        cut_heads, cut_tails = np.array(sorted(self._cut), np.int64).reshape(-1, 2).T
        factors["log_depart"][cut_heads] += _LEFT_LOOSE
        factors["log_arrive"][cut_tails] += _LEFT_LOOSE
        factors["log_clutter"][self.removed] += _REMOVED
        return weights._replace(factors=factors)

    def widen(self, cap: Cap) -> Cap:
        """An order outranks the number of objects: there is room for each track that the edits have added."""
        added = np.zeros(len(cap.most), np.int64)
        for edit in self.edits:
            for layout, sign in ((edit.before, -1), (edit.after, 1)):
                np.add.at(added, cap.group[[path[1] for path in layout.paths if path[0] == EDGE]], sign)
        return Cap(cap.group, cap.most + np.maximum(added, 0))

    def imposed(self, successor: Ints, frame: Ints) -> Ints:
        """The links `successor`, changed as little as it takes."""
        if not self.edits:
            return successor
        successor = links.from_labels(np.where(self.removed, 0, links.components(successor) + 1), frame)
        heads = np.flatnonzero((self.successor != NONE) | self.last)
        links.force(successor, frame, frame, heads, self.successor[heads])
        track = links.components(successor)
        successor[self.apart.a[track[self.apart.a] == track[self.apart.b]]] = NONE
        return successor

    def _enter(self, edit: Edit) -> None:
        heads, tails = np.array(list(edit.after.links()), np.int64).reshape(-1, 2).T
        inside = (heads != EDGE) & (tails != EDGE)
        cut = set(edit.before.links()) - set(edit.after.links())
        outdone = np.isin(self.successor, [*tails[inside], *edit.after.clutter])
        outdone[[head for head, tail in cut if head != EDGE and self.successor[head] == tail]] = True
        outdone[list(edit.after.clutter)] = True
        self.successor[outdone] = NONE
        self.successor[heads[inside]], self.last[heads[inside]] = tails[inside], False
        rows = edit.after.detections()
        self.removed[rows], self.placed[rows] = False, True
        self._mark(edit.after.clutter, self.removed, self.placed, self.last, self.locked)
        self.locked[rows] |= edit.kind == "lock"
        self._cut -= set(edit.after.links())
        if edit.kind not in ("remove", "restore"):
            self._cut |= {link for link in cut if EDGE not in link}
        if edit.kind == "end":
            ending = (path for path, n in zip(edit.after.paths, edit.after.numbers, strict=True) if n == edit.tracks[0])
            self.last[max(path[-2] for path in ending)] = True

    @staticmethod
    def _mark(rows: tuple[int, ...], marked: Bools, *cleared: Bools) -> None:
        marked[list(rows)] = True
        for flags in cleared:
            flags[list(rows)] = False
