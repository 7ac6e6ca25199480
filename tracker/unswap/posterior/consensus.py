"""One tracking that stands for the draws: each piece goes to the identity that most draws give it."""

from dataclasses import dataclass

import numpy as np

from unswap.arrays import Floats, Ints
from unswap.posterior import align
from unswap.posterior.honour import honour
from unswap.posterior.pieces import Pieces
from unswap.posterior.placing import Ballot, place
from unswap.sampler.evidence import Evidence
from unswap.scene import Scene

_MOST_DRAWS = 512  # that vote
_ROUNDS, _STARTS = 3, 12  # where several swaps are in doubt, voting settles near wherever it starts


@dataclass(frozen=True)
class Consensus:
    """Attributes:
    tracks: (n,) each detection's track; 0 for clutter.
    of_piece: (pieces,) each piece's track. An answer that the draws doubt can set a detection apart from its piece.
    aligned: (pieces, draws) the draws, numbered after the consensus.
    """

    tracks: Ints
    of_piece: Ints
    aligned: Ints

    def confidence(self, pieces: Pieces) -> Floats:
        """(n,) the share of draws that agree with each detection's track."""
        confidence = (self.aligned == self.of_piece[:, None]).mean(axis=1)[pieces.of]
        apart = np.flatnonzero(self.tracks != self.of_piece[pieces.of])
        confidence[apart] = (self.aligned[pieces.of[apart]] == self.tracks[apart, None]).mean(axis=1)
        return confidence


def find(scene: Scene, pieces: Pieces, answers: Evidence, cap: int, previous: Ints | None) -> Consensus:
    """The consensus that honours `answers`, numbered like `previous`. `cap` is the most tracks, or 0."""
    voters = np.ascontiguousarray(pieces.labels[:, :: -(-pieces.labels.shape[1] // _MOST_DRAWS)])
    starts = [] if previous is None else [_compact(_by_piece(pieces, previous))]
    if not starts or 0 < cap < starts[0].max():
        starts = list(voters[:, :: -(-voters.shape[1] // _STARTS)].T.copy())
    _, votes = max((_settle(voters, pieces.size, start, cap) for start in starts), key=lambda found: found[0])
    placed = _place(scene, pieces, _compact(votes), answers, cap)
    of_piece = _renumber(_compact(placed), pieces, previous, cap)
    tracks = honour(scene.frame, of_piece[pieces.of], answers, cap)
    return Consensus(tracks, of_piece, align.align(pieces.labels, pieces.size, of_piece, cap))


def from_tracks(pieces: Pieces, tracks: Ints, cap: int) -> Consensus:
    """A consensus that was found earlier."""
    of_piece = _by_piece(pieces, tracks)
    return Consensus(tracks, of_piece, align.align(pieces.labels, pieces.size, of_piece, cap))


def _settle(voters: Ints, size: Ints, reference: Ints, cap: int) -> tuple[int, Ints]:
    """Align and vote in turn. Returns how many votes agree with the outcome, and the aligned draws."""
    for _ in range(_ROUNDS):
        votes = align.align(voters, size, reference, cap)
        best, count, _ = align.most_common(votes)
        reference = _compact(best)
    return int(size @ count), votes


def _place(scene: Scene, pieces: Pieces, votes: Ints, answers: Evidence, cap: int) -> Ints:
    a, b = pieces.of[answers.a], pieces.of[answers.b]
    believed = (a != b) & ((pieces.together(a, b).mean(axis=1) > 0.5) == (answers.log_same > 0))
    pairs = np.column_stack([a, b, np.sign(answers.log_same).astype(np.int64)])[believed]
    priority = pieces.size * (align.most_common(votes)[1] / votes.shape[1])
    priority[pairs[:, :2]] += len(scene)
    order = np.argsort(-priority, kind="stable")
    order = order[(votes[order] > 0).mean(axis=1) >= 0.5]
    placed = place(Ballot(votes, pieces.offset, scene.slot[pieces.members], pairs, cap), order)
    return np.where(np.bincount(placed, pieces.size)[placed] > 1, placed, 0)


def _renumber(labels: Ints, pieces: Pieces, previous: Ints | None, cap: int) -> Ints:
    """Keep the previous number of each track that has one. The others get new ones, in order of appearance."""
    number, highest = np.zeros(labels.max() + 1, np.int32), 0
    if previous is not None:
        highest = int(previous.max())
        number = align.match(labels[pieces.of], np.ones(len(previous), np.int64), previous.astype(np.int32))
        if cap:
            number[number > cap] = 0
    present, first = np.unique(labels, return_index=True)
    new = present[np.argsort(first)]
    new = new[(new > 0) & (number[new] == 0)]
    free = np.setdiff1d(np.arange(1, cap + 1), number) if cap else highest + 1 + np.arange(len(new))
    number[new] = free[: len(new)]
    return number[labels]


def _by_piece(pieces: Pieces, tracks: Ints) -> Ints:
    """The track of each piece's middle detection."""
    middle = pieces.members[pieces.offset[:-1] + pieces.size // 2]
    return np.where(pieces.labels.any(axis=1), tracks[middle], 0).astype(np.int32)


def _compact(labels: Ints) -> Ints:
    """Consecutive numbers, in the same order; 0 stays 0."""
    present = np.zeros(labels.max() + 1, bool)
    present[labels] = present[0] = True
    return (np.cumsum(present, dtype=np.int32) - 1)[labels]
