"""What a list of answers says as a whole: the net verdict on each pair, what follows from it, and what clashes."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from unswap._core.scene import Scene
from unswap.answers import Answer
from unswap.answers.constraints import Constraints
from unswap.answers.edit import Edit
from unswap.target.pairs import PairFactors

Pair = tuple[int, int]  # detections in scene order, the earlier first; (d, d) stands for "d is an object"

USUAL_RELIABILITY = 0.99
TRUSTED = math.log(9) - 1e-9  # the net log odds, those of a reliability of 0.9, from which a claim must hold
_IS_OBJECT = 0.5  # the share of an answer's weight that says its two detections are objects


@dataclass
class Claim:
    """The answers about one pair: their indices, and their net log odds for "same"."""

    answers: list[int] = field(default_factory=list)
    log_same: float = 0.0


class Claims:
    """A list of answers, netted into one claim about each pair.

    `p_answer` is the paper's model of answers, taken literally; None suits the fitted model.

    Attributes:
        constraints: What the `edits` that go with the answers require.
        by_pair: The claim about each pair.
        asked: How often each pair was put, whatever the answer.
        pair_of: The pair that each answer was given on.
        unsure: The pairs that someone could not tell.
        clashes: Groups of pairs whose claims cannot all hold.
    """

    def __init__(
        self, scene: Scene, answers: Sequence[Answer], p_answer: float | None, edits: Sequence[Edit] = ()
    ) -> None:
        self.edits = tuple(edits)
        self.constraints = Constraints(len(scene), [edit.mapped(scene.index.__getitem__) for edit in edits])
        self.answers, self._frame, self._p_answer = tuple(answers), scene.frame, p_answer
        self.by_pair: dict[Pair, Claim] = defaultdict(Claim)
        self.asked: dict[Pair, int] = defaultdict(int)
        self.unsure: list[Pair] = []
        self.pair_of: list[Pair] = []
        self._objects: dict[int, float] = {}
        for number, answer in enumerate(answers):
            self._enter(number, answer, int(scene.index[answer.a]), int(scene.index[answer.b]))
        self.by_pair, self.asked = dict(self.by_pair), dict(self.asked)
        self._same = DisjointSet({detection for pair in self.by_pair for detection in pair})
        self._joined: dict[int, list[int]] = defaultdict(list)
        self.clashes = self._find_clashes()
        self._apart = {frozenset((self._same[a], self._same[b])) for a, b in self._pairs(same=False)}

    def evidence(self) -> PairFactors:
        """One factor per claim, in the order of `by_pair`."""
        return as_factors({pair: claim.log_same for pair, claim in self.by_pair.items()})

    def vouching(self) -> PairFactors:
        """Whoever compares two detections also says that they are objects."""
        return as_factors({(d, d): odds for d, odds in self._objects.items() if (d, d) not in self.by_pair})

    def undisputed(self) -> PairFactors:
        """The trusted claims that no others contradict, which the consensus must show."""
        disputed = {pair for clash in self.clashes for pair in clash}
        return as_factors({p: c.log_same for p, c in self.by_pair.items() if p not in disputed and self.trusts(c)})

    def trusts(self, claim: Claim) -> bool:
        """With the paper's model, no claim is forced, and any can be reasoned from."""
        return abs(claim.log_same) > (_TIED if self._p_answer else TRUSTED)

    def implies(self, a: int, b: int) -> bool | None:
        """Whether the trusted answers make the two one object; None if they do not say."""
        first, second = (self._same.subset(d) if d in self._same else {d} for d in (a, b))
        if b in first or {self._frame[d] for d in first} & {self._frame[d] for d in second}:
            return b in first
        apart = a in self._same and b in self._same and frozenset((self._same[a], self._same[b])) in self._apart
        return False if apart else None

    def settles(self, a: int, b: int) -> bool:
        """Whether the pair was asked, or its answer follows from the others or from the edits."""
        if (a, b) in self.asked or (a, a) in self.by_pair or (b, b) in self.by_pair:
            return True
        fixed = self.constraints
        if fixed.edits and (fixed.chain[a] == fixed.chain[b] or fixed.removed[a] or fixed.removed[b]):
            return True
        return self.implies(a, b) is not None

    def log_odds(self, answer: Answer) -> float:
        """That it is right."""
        right = min(answer.reliability or self._p_answer or USUAL_RELIABILITY, 1 - 1e-12)
        return math.log(right / (1 - right))

    def _enter(self, number: int, answer: Answer, a: int, b: int) -> None:
        pair = (min(a, b), max(a, b))
        self.pair_of.append(pair)
        self.asked[pair] += 1 + answer.replaces
        if answer.answer == "unsure":
            self.unsure.append(pair)
            return
        log_odds = self.log_odds(answer)
        subject = {"a_not_object": (a, a), "b_not_object": (b, b)}.get(answer.answer, pair)
        self.by_pair[subject].answers.append(number)
        self.by_pair[subject].log_same += log_odds if answer.answer == "same" else -log_odds
        if subject == pair and log_odds > TRUSTED:
            self._objects |= dict.fromkeys(pair, log_odds * _IS_OBJECT)

    def _pairs(self, same: bool) -> list[Pair]:
        sign = 1 if same else -1
        return [
            (a, b)
            for (a, b), claim in self.by_pair.items()
            if a != b and sign * claim.log_same > 0 and self.trusts(claim)
        ]

    def _find_clashes(self) -> list[list[Pair]]:
        split = (p for p, c in self.by_pair.items() if len({self.answers[n].answer == "same" for n in c.answers}) > 1)
        clashes = [[pair] for pair in split if not self.trusts(self.by_pair[pair])]
        clashes += [[pair] for pair, claim in self.by_pair.items() if self._split_on_descent(claim)]
        for a, b in self._pairs(same=True):
            if self._same.merge(a, b):
                self._joined[a].append(b)
                self._joined[b].append(a)
        clashes += [[*self._path(a, b), (a, b)] for a, b in self._pairs(same=False) if self._same.connected(a, b)]
        for group in map(sorted, self._same.subsets()):
            twins = [(a, b) for a, b in pairwise(group) if self._frame[a] == self._frame[b]]
            clashes += [self._path(a, b) for a, b in twins]
        for a, b in self.by_pair:
            if a == b and self.trusts(self.by_pair[a, b]):
                clashes += [[(min(a, other), max(a, other)), (a, a)] for other in self._joined.get(a, [])]
        return clashes

    def _split_on_descent(self, claim: Claim) -> bool:
        said = [self.answers[number] for number in claim.answers]
        net = [self.log_odds(each) * {"descendant": 1, "different": -1}.get(each.answer, 0) for each in said]
        return min(net) < 0 < max(net) and abs(sum(net)) <= TRUSTED

    def _path(self, start: int, goal: int) -> list[Pair]:
        """The "same" claims that lead from one detection to another."""
        came_from, frontier = {start: start}, [start]
        for here in frontier:
            ahead = [there for there in self._joined[here] if there not in came_from]
            came_from |= dict.fromkeys(ahead, here)
            frontier += ahead
        path = []
        while goal != start:
            path.append((min(goal, came_from[goal]), max(goal, came_from[goal])))
            goal = came_from[goal]
        return path


_TIED = 1e-6


def as_factors(factors: dict[Pair, float]) -> PairFactors:
    a, b = np.array(list(factors), np.int64).reshape(-1, 2).T
    return PairFactors(a, b, np.array(list(factors.values()), np.float64))
