"""One tracking that stands for the draws: each segment goes to the identity that most draws give it."""

from dataclasses import dataclass

import numpy as np

from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints, compact
from unswap.posterior import align, numbering
from unswap.posterior.placing import Ballot, place
from unswap.posterior.segments import Segments
from unswap.target.pairs import PairFactors

_MOST_DRAWS = 512  # that vote
_ROUNDS, _STARTS = 3, 12  # where several swaps are in doubt, voting settles near wherever it starts


@dataclass(frozen=True)
class Consensus:
    """The tracks that are reported, and the draws labelled after them. Labels are consecutive; numbers need not be.

    Attributes:
        segments: The draws' own, divided further where the tracks divide them.
        tracks: (n,) each detection's label; 0 for clutter.
        of_segment: (segments,) each segment's label.
        aligned: (segments, draws) the draws. A track that matches none of the consensus has a label above them all.
        number: The number by which users know each label.
    """

    segments: Segments
    tracks: Ints
    of_segment: Ints
    aligned: Ints
    number: Ints

    @classmethod
    def of(cls, segments: Segments, numbered: Ints, cap: int) -> "Consensus":
        """With the tracks `numbered` (n,). `cap` is the most tracks, or 0."""
        number, tracks = compact(numbered)
        segments = segments.divided_by(tracks)
        of_segment = tracks[segments.first]
        aligned = align.align(segments.labels, segments.size, of_segment, cap)
        # No draw can hold a track of one detection, which a file or an edit can.
        lone = np.flatnonzero((np.bincount(tracks)[of_segment] == 1) & ~aligned.any(axis=1))
        aligned[lone] = of_segment[lone, None] * (cap == 0)
        highest, missing = int(number[-1]), max(int(aligned.max()) + 1 - len(number), 0)
        number = np.r_[number, numbering.spare(number, missing, highest, cap if highest <= cap else 0)]
        return cls(segments, tracks, of_segment, aligned, number)

    def confidence(self) -> Floats:
        """(n,) the share of draws that agree with each detection's track."""
        return (self.aligned == self.of_segment[:, None]).mean(axis=1)[self.segments.of]


def vote(scene: Scene, segments: Segments, answers: PairFactors, cap: int, previous: Ints | None) -> Ints:
    """(n,) labels that most draws agree with, sought from `previous`. `cap` is the most tracks, or 0."""
    voters = np.ascontiguousarray(segments.labels[:, :: -(-segments.labels.shape[1] // _MOST_DRAWS)])
    starts = [] if previous is None else [compact(_by_segment(segments, previous))[1]]
    if not starts or 0 < cap < starts[0].max():
        starts = list(voters[:, :: -(-voters.shape[1] // _STARTS)].T.copy())
    _, votes = max((_settle(voters, segments.size, start, cap) for start in starts), key=lambda found: found[0])
    return _place(scene, segments, compact(votes)[1], answers, cap)[segments.of]


def most_typical(segments: Segments, labels: Ints) -> Ints:
    """(n,) the draw that agrees most with `labels`."""
    reference = compact(_by_segment(segments, labels))[1]
    agreement = segments.size @ (align.align(segments.labels, segments.size, reference, 0) == reference[:, None])
    return segments.labels[segments.of, np.argmax(agreement)]


def _settle(voters: Ints, size: Ints, reference: Ints, cap: int) -> tuple[int, Ints]:
    """Align and vote in turn. Returns how many votes agree with the outcome, and the aligned draws."""
    for _ in range(_ROUNDS):
        votes = align.align(voters, size, reference, cap)
        best, count, _ = align.most_common(votes)
        reference = compact(best)[1]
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


def _by_segment(segments: Segments, tracks: Ints) -> Ints:
    """The track of each segment's middle detection."""
    middle = segments.members[segments.offset[:-1] + segments.size // 2]
    return np.where(segments.labels.any(axis=1), tracks[middle], 0)
