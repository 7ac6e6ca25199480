"""A good first tracking for the chains to start from: obvious tracklets, joined by an optimal assignment."""

import numpy as np

from unswap._core import links
from unswap._core.far_links import far_links
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints
from unswap.sampler import tracklets
from unswap.sampler.warmup.assignment import assign
from unswap.sampler.warmup.neighbourhood import Neighbourhood
from unswap.target.cap import Cap
from unswap.target.weights import IMPOSSIBLE, Weights


def first_tracking(scene: Scene, weights: Weights, neighbourhood: Neighbourhood, obvious: Ints, cap: Cap) -> Ints:
    """Join the tracklets that the links `obvious` make into as many tracks as `cap` allows."""
    neighbourhood.look_at(obvious)
    heads = np.flatnonzero(obvious != NONE)
    obvious = obvious.copy()
    obvious[heads[neighbourhood.link_weights(heads, obvious[heads]) < 0]] = NONE
    neighbourhood.look_at(obvious)
    obvious = _cut_by_loose_ends(scene, obvious)
    joinable = tracklets.build(weights, obvious)
    heads, tails = _possible_joins(scene, weights, joinable)
    log_join = neighbourhood.link_weights(heads, tails, weights.memory)
    heads, tails, group = joinable.of[heads], joinable.of[tails], cap.group[joinable.first]
    joined, used = np.full(len(group), NONE), np.zeros(len(group), bool)
    for number in np.unique(group):
        inside = (group[heads] == number) & (group[tails] == number)
        log_own = np.where(group == number, joinable.table["log_own"], IMPOSSIBLE)
        best = _Assignment(log_own, heads[inside], tails[inside], log_join[inside]).best_within(cap.most[number])
        joined[group == number], used[group == number] = (part[group == number] for part in best)
    successor = np.where(used[joinable.of], obvious, NONE)
    successor[joinable.last] = np.where(joined != NONE, joinable.first[joined], NONE)
    return longest_tracks(successor, cap)


def longest_tracks(successor: Ints, cap: Cap) -> Ints:
    """Turn the shortest tracks into clutter until the cap is met."""
    track = links.components(successor)
    first = np.unique(track, return_index=True)[1]
    longest = np.argsort(-np.bincount(track), kind="stable")
    kept = [longest[cap.group[first[longest]] == number][:most] for number, most in enumerate(cap.most)]
    return np.where(np.isin(track, np.concatenate(kept)), successor, NONE)


def _cut_by_loose_ends(scene: Scene, obvious: Ints) -> Ints:
    """Cut a tracklet where another ends or starts beside it: two of one object can overlap by a few duplicates."""
    track, predecessor = links.components(obvious), links.predecessors(obvious)
    substantial = np.bincount(track)[track] >= 4
    after_ends = scene.following[0][substantial & (obvious == NONE), 0]
    before_starts = scene.preceding[0][substantial & (predecessor == NONE), 0]
    heads = np.r_[predecessor[after_ends[after_ends != NONE]], before_starts]
    obvious = obvious.copy()
    obvious[heads[heads != NONE]] = NONE
    return obvious


def _possible_joins(scene: Scene, weights: Weights, joinable: tracklets.Tracklets) -> tuple[Ints, Ints]:
    heads, tails = joinable.last, joinable.first
    found = [links.pairs(heads, scene.nearest(heads, offset, 3)[0]) for offset in (1, 2, 3)]
    partnered = heads[weights.factors["log_partner"][heads] > 0]
    found.append((partnered, weights.factors["partner"][partnered]))
    # Longer tracklets also look past the shorter ones, which may all be clutter.
    for size in (3, 12, 100):
        long = joinable.table["size"] >= size
        found.append(far_links(scene, np.sort(heads[long]), tails[long]))
    heads, tails = links.distinct(found)
    starts_tracklet = joinable.first[joinable.of[tails]] == tails
    return heads[starts_tracklet], tails[starts_tracklet]


class _Assignment:
    """Each tracklet is clutter, or is followed by one other tracklet or by the end of its track."""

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
        """Each tracklet's successor, and whether it is on a track.

        A tracklet takes its own column to be clutter, another's to be followed by it, or a spare one to end its track.
        """
        count, tracklet = len(self.log_own), np.arange(len(self.log_own))
        worthwhile = self.log_join + toll > 0
        heads, tails = self.heads[worthwhile], self.tails[worthwhile]
        blocks = [
            (tracklet, tracklet, np.zeros(count)),
            (heads, tails, self.log_own[heads] + self.log_join[worthwhile]),
            (tracklet, tracklet + count, self.log_own - toll),
        ]
        rows, columns, gains = (np.concatenate(part) for part in zip(*blocks, strict=True))
        matched = assign(rows, columns, -gains)
        return np.where((matched < count) & (matched != tracklet), matched, NONE), matched != tracklet
