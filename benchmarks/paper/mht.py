"""A track-oriented multiple hypothesis tracker, on Stone Soup's multi-frame assignment and N-scan pruning.

Stone Soup chooses among the branches. They are grown here, since its own hypothesiser has neither births nor
departures. They get the same weights as in the paper's model, and the same gates as MCMCDA.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from stonesoup.dataassociator.mfa import MFADataAssociator
from stonesoup.types.hypothesis import SingleHypothesis

from benchmarks.paper.mcmcda import Gates
from unswap import Detections, Model
from unswap.arrays import Floats, Ints
from unswap.paper.moves.kalman import log_step, new_beliefs
from unswap.paper.moves.target import make_target

SCANS = 3
_MOST_CHILDREN = 3


@dataclass(frozen=True, eq=False)
class _Branch:
    """`tag` holds the detection taken in each of the last scans, as its row plus one; 0 for none."""

    tag: tuple[int, ...]
    log_weight: float
    last: int
    belief: Floats

    @property
    def weight(self) -> float:
        return float(np.exp(max(self.log_weight, -600)))


@dataclass(eq=False)
class _Tree:
    number: int
    branches: list[_Branch]


class _Forest:
    """Every track's tree of branches. It is the hypothesiser that Stone Soup calls."""

    def __init__(self, detections: Detections, model: Model, gates: Gates) -> None:
        self.scene, self.order = make_target(detections, model, (), None)
        self.position, self.frame, self.gates = detections.position[self.order], self.scene.motion.frame, gates
        self.trees: list[_Tree] = []

    def grow(self, rows: Ints) -> None:
        """Add a scan. A detection that is no track's first choice also starts a tree, which may come to nothing."""
        claimed = set()
        for tree in self.trees:
            children = [child for branch in tree.branches for child in self._children(branch, rows)]
            best = max(children, key=lambda child: child.log_weight)
            tree.branches = [replace(child, log_weight=child.log_weight - best.log_weight) for child in children]
            claimed.add(best.last)
        root = _Branch((0,) * SCANS, 0.0, -1, new_beliefs(self.scene.motion, 1)[0])
        self.trees += [_Tree(row + 1, [root, self._take(root, row)]) for row in rows if row not in claimed]

    def hypothesise(self, tree: _Tree, *_: Any, **__: Any) -> list[SingleHypothesis]:
        return [SingleHypothesis(prediction=branch, measurement=None) for branch in tree.branches]

    def is_open(self, branch: _Branch, frame: int) -> bool:
        return branch.last >= 0 and frame - self.frame[branch.last] <= self.gates.max_gap

    def _children(self, branch: _Branch, rows: Ints) -> list[_Branch]:
        missed = replace(branch, tag=(*branch.tag[1:], 0))
        if len(rows) == 0 or not self.is_open(branch, self.frame[rows[0]]):
            return [missed]
        reach = self.gates.max_speed * (self.frame[rows[0]] - self.frame[branch.last])
        near = rows[np.linalg.norm(self.position[rows] - self.position[branch.last], axis=1) <= reach]
        taken = sorted((self._take(branch, row) for row in near), key=lambda child: -child.log_weight)
        return [missed, *taken[:_MOST_CHILDREN]]

    def _take(self, branch: _Branch, row: int) -> _Branch:
        belief = np.empty_like(branch.belief)
        gain = log_step(self.scene.motion, branch.belief, branch.last, row, belief) - self.scene.log_clutter[row]
        return _Branch((*branch.tag[1:], row + 1), branch.log_weight + gain, row, belief)


def track(detections: Detections, model: Model, gates: Gates) -> Ints:
    forest = _Forest(detections, model, gates)
    associator = MFADataAssociator(hypothesiser=forest, slide_window=SCANS)
    labels = np.zeros(len(detections), dtype=np.int64)
    for frame in range(forest.frame[0], forest.frame[-1] + SCANS):
        forest.grow(np.arange(*np.searchsorted(forest.frame, [frame, frame + 1])))
        with np.errstate(invalid="ignore"):  # its stopping rule divides by the best cost, which may be 0
            pruned = associator.associate(forest.trees, (), None)
        for tree, kept in pruned.items():
            tree.branches = [hypothesis.prediction for hypothesis in kept]
            # After pruning, a tree's branches agree on the oldest scan.
            if settled := tree.branches[0].tag[0]:
                labels[forest.order[settled - 1]] = tree.number
        forest.trees = [
            tree
            for tree in forest.trees
            if any(any(branch.tag[1:]) or forest.is_open(branch, frame + 1) for branch in tree.branches)
        ]
    return np.where(np.bincount(labels)[labels] > 1, labels, 0)
