"""One tracking that stands for the draws: each segment goes to the identity that most draws give it."""

from dataclasses import dataclass

import numpy as np

from unswap._core.scene import Scene
from unswap.answers.enforcing import enforce
from unswap.arrays import Floats, Ints
from unswap.posterior import align
from unswap.posterior.placing import Ballot, place
from unswap.posterior.segments import Segments
from unswap.target.pairs import PairFactors

_MOST_DRAWS = 512  # that vote
_ROUNDS, _STARTS = 3, 12  # where several swaps are in doubt, voting settles near wherever it starts


@dataclass(frozen=True)
class Consensus:
    """The tracks that are reported, and the draws numbered after them.

    Attributes:
        tracks: (n,) each detection's track; 0 for clutter.
        of_segment: (segments,) each segment's track. An answer can set a detection apart from its segment.
        aligned: (segments, draws) the draws, numbered after the consensus.
    """

    tracks: Ints
    of_segment: Ints
    aligned: Ints

    def confidence(self, segments: Segments) -> Floats:
        """(n,) the share of draws that agree with each detection's track."""
        confidence = (self.aligned == self.of_segment[:, None]).mean(axis=1)[segments.of]
        apart = np.flatnonzero(self.tracks != self.of_segment[segments.of])
        confidence[apart] = (self.aligned[segments.of[apart]] == self.tracks[apart, None]).mean(axis=1)
        return confidence


def find(scene: Scene, segments: Segments, answers: PairFactors, cap: int, previous: Ints | None) -> Consensus:
    """The consensus that obeys `answers`, numbered like `previous`. `cap` is the most tracks, or 0."""
    voters = np.ascontiguousarray(segments.labels[:, :: -(-segments.labels.shape[1] // _MOST_DRAWS)])
    starts = [] if previous is None else [_compact(_by_segment(segments, previous))]
    if not starts or 0 < cap < starts[0].max():
        starts = list(voters[:, :: -(-voters.shape[1] // _STARTS)].T.copy())
    _, votes = max((_settle(voters, segments.size, start, cap) for start in starts), key=lambda found: found[0])
    placed = _place(scene, segments, _compact(votes), answers, cap)
    of_segment = _renumber(_compact(placed), segments, previous, cap)
    tracks = enforce(scene.frame, of_segment[segments.of], answers, cap)
    return Consensus(tracks, of_segment, align.align(segments.labels, segments.size, of_segment, cap))


def from_tracks(segments: Segments, tracks: Ints, cap: int) -> Consensus:
    """A consensus that was found earlier."""
    of_segment = _by_segment(segments, tracks)
    return Consensus(tracks, of_segment, align.align(segments.labels, segments.size, of_segment, cap))


def _settle(voters: Ints, size: Ints, reference: Ints, cap: int) -> tuple[int, Ints]:
    """Align and vote in turn. Returns how many votes agree with the outcome, and the aligned draws."""
    for _ in range(_ROUNDS):
        votes = align.align(voters, size, reference, cap)
        best, count, _ = align.most_common(votes)
        reference = _compact(best)
    return int(size @ count), votes


def _place(scene: Scene, segments: Segments, votes: Ints, answers: PairFactors, cap: int) -> Ints:
    a, b = segments.of[answers.a], segments.of[answers.b]
    believed = (a != b) & ((segments.together(a, b).mean(axis=1) > 0.5) == (answers.log_same > 0))
    pairs = np.column_stack([a, b, np.sign(answers.log_same).astype(np.int64)])[believed]
    priority = segments.size * (align.most_common(votes)[1] / votes.shape[1])
    priority[pairs[:, :2]] += len(scene)
    order = np.argsort(-priority, kind="stable")
    order = order[(votes[order] > 0).mean(axis=1) >= 0.5]
    placed = place(Ballot(votes, segments.offset, scene.slot[segments.members], pairs, cap), order)
    return np.where(np.bincount(placed, segments.size)[placed] > 1, placed, 0)


def _renumber(labels: Ints, segments: Segments, previous: Ints | None, cap: int) -> Ints:
    """Keep the previous number of each track that has one. The others get new ones, in order of appearance."""
    number, highest = np.zeros(labels.max() + 1, np.int32), 0
    if previous is not None:
        highest = int(previous.max())
        number = align.match(labels[segments.of], np.ones(len(previous), np.int64), previous.astype(np.int32))
        if cap:
            number[number > cap] = 0
    present, first = np.unique(labels, return_index=True)
    new = present[np.argsort(first)]
    new = new[(new > 0) & (number[new] == 0)]
    free = np.setdiff1d(np.arange(1, cap + 1), number) if cap else highest + 1 + np.arange(len(new))
    number[new] = free[: len(new)]
    return number[labels]


def _by_segment(segments: Segments, tracks: Ints) -> Ints:
    """The track of each segment's middle detection."""
    middle = segments.members[segments.offset[:-1] + segments.size // 2]
    return np.where(segments.labels.any(axis=1), tracks[middle], 0).astype(np.int32)


def _compact(labels: Ints) -> Ints:
    """Consecutive numbers, in the same order; 0 stays 0."""
    present = np.zeros(labels.max() + 1, bool)
    present[labels] = present[0] = True
    return (np.cumsum(present, dtype=np.int32) - 1)[labels]
