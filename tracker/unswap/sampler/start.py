"""A good first tracking for the chains to start from: obvious runs, joined by an optimal assignment."""

import numpy as np

from unswap import links
from unswap.arrays import Floats, Ints
from unswap.sampler import rivals, segments
from unswap.sampler.assignment import assign
from unswap.sampler.survey import Surveyor
from unswap.sampler.weights import Weights
from unswap.scene import NONE, Scene

_CLEAR_LEAD = 0.6  # the nearest detection is obvious when it is this share of the way to the second nearest


def obvious_links(scene: Scene) -> Ints:
    """Link detections in neighbouring frames that are clearly each other's nearest."""
    (tails, ahead), (heads, behind) = scene.following, scene.preceding
    tail = tails[:, 0]
    clear = ahead[:, 0] < _CLEAR_LEAD * np.minimum(ahead[:, 1], behind[tail, 1])
    return np.where((tail != NONE) & (heads[tail, 0] == np.arange(len(scene))) & clear, tail, NONE)


def first_tracking(scene: Scene, weights: Weights, surveyor: Surveyor, runs: Ints, most_tracks: int) -> Ints:
    """Join the runs that the links `runs` make into at most `most_tracks` tracks."""
    surveyor.look_at(runs)
    heads = np.flatnonzero(runs != NONE)
    runs = runs.copy()
    runs[heads[surveyor.link_weights(heads, runs[heads]) < 0]] = NONE
    surveyor.look_at(runs)
    runs = _cut_by_loose_ends(scene, runs)
    pieces = segments.build(weights, runs)
    heads, tails = _possible_joins(scene, pieces)
    log_join = surveyor.link_weights(heads, tails, weights.memory)
    assignment = _Assignment(pieces.table["log_own"], pieces.of[heads], pieces.of[tails], log_join)
    joined, used = assignment.best_within(most_tracks)
    successor = np.where(used[pieces.of], runs, NONE)
    successor[pieces.last] = np.where(joined != NONE, pieces.first[joined], NONE)
    return longest_tracks(successor, most_tracks)


def longest_tracks(successor: Ints, most_tracks: int) -> Ints:
    """Turn the shortest tracks into clutter until the cap is met."""
    run = links.runs(successor)
    return np.where(np.isin(run, np.argsort(-np.bincount(run), kind="stable")[:most_tracks]), successor, NONE)


def _cut_by_loose_ends(scene: Scene, runs: Ints) -> Ints:
    """Cut a run where another ends or starts beside it: two runs of one object can overlap by a few duplicates."""
    run, predecessor = links.runs(runs), links.predecessors(runs)
    substantial = np.bincount(run)[run] >= 4
    after_ends = scene.following[0][substantial & (runs == NONE), 0]
    before_starts = scene.preceding[0][substantial & (predecessor == NONE), 0]
    heads = np.r_[predecessor[after_ends[after_ends != NONE]], before_starts]
    runs = runs.copy()
    runs[heads[heads != NONE]] = NONE
    return runs


def _possible_joins(scene: Scene, pieces: segments.Segments) -> tuple[Ints, Ints]:
    heads, tails = pieces.last, pieces.first
    found = [rivals.pairs(heads, scene.nearest(heads, offset, 3)[0]) for offset in (1, 2, 3)]
    # Longer pieces also look past the shorter ones, which may all be clutter.
    for size in (3, 12, 100):
        long = pieces.table["size"] >= size
        found.append(rivals.far_links(scene, np.sort(heads[long]), tails[long]))
    heads, tails = rivals.unique_links(found)
    starts_piece = pieces.first[pieces.of[tails]] == tails
    return heads[starts_piece], tails[starts_piece]


class _Assignment:
    """Each piece is clutter, or is followed by one other piece or by the end of its track."""

    def __init__(self, log_own: Floats, heads: Ints, tails: Ints, log_join: Floats) -> None:
        self.log_own, self.heads, self.tails, self.log_join = log_own, heads, tails, log_join

    def best_within(self, most_tracks: int) -> tuple[Ints, Ints]:
        """Raise a toll on each track until they are few enough, without going below `most_tracks`."""
        best = self._solve(0.0)
        too_low, too_high = 0.0, np.inf
        for _ in range(10):
            if self._count(*best) <= most_tracks:
                break
            toll = max(4 * too_low, 20.0) if too_high == np.inf else (too_low + too_high) / 2
            attempt = self._solve(toll)
            if self._count(*attempt) >= most_tracks:
                best, too_low = attempt, toll
            else:
                too_high = toll
        return best

    @staticmethod
    def _count(joined: Ints, used: Ints) -> int:
        return int(used.sum() - (joined != NONE).sum())

    def _solve(self, toll: float) -> tuple[Ints, Ints]:
        """Each piece's successor, and whether it is on a track.

        A piece takes its own column to be clutter, another's to be followed by it, or a spare one to end its track.
        """
        count, piece = len(self.log_own), np.arange(len(self.log_own))
        worthwhile = self.log_join + toll > 0
        heads, tails = self.heads[worthwhile], self.tails[worthwhile]
        blocks = [
            (piece, piece, np.zeros(count)),
            (heads, tails, self.log_own[heads] + self.log_join[worthwhile]),
            (piece, piece + count, self.log_own - toll),
        ]
        rows, columns, gains = (np.concatenate(part) for part in zip(*blocks, strict=True))
        matched = assign(rows, columns, -gains)
        return np.where((matched < count) & (matched != piece), matched, NONE), matched != piece
