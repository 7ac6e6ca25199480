"""What the sampler's kernels read (`Target`) and what they change (`Chain`)."""

from typing import NamedTuple

import numpy as np

from unswap._core.compiling import inlined, lean, lean_inlined
from unswap._core.scene import NONE
from unswap.arrays import Floats, Ints, Records
from unswap.sampler.memo import Memo
from unswap.sampler.tracklets import Tracklets, TrackletTable
from unswap.target.pairs import PairFactors
from unswap.target.weights import Weights, new_belief

# A tracklet's neighbours on its track, or NONE, and a label that only that track's tracklets share.
NODE = np.dtype([("next", np.int32), ("previous", np.int32), ("label", np.int64)])
Nodes = Records
# One step of a proposal: link `head` to `tail`, or unlink them.
STEP = np.dtype([("head", np.int64), ("tail", np.int64), ("joins", np.int64)])
TALLY = np.dtype(
    [
        ("tracks", np.int64),
        ("unused_label", np.int64),
        ("steps", np.int64),  # in the proposal
        ("relabelled", np.int64),  # rows of `Chain.relabelled` in use
        ("log_unmet", np.float64),  # the most that the pair factors could still gain
    ]
)
# A factor on two tracklets, stored under both: the weight gains exp(log_same) when they share a track.
PAIR = np.dtype([("owner", np.int32), ("other", np.int32), ("log_same", np.float64)])


class Target(NamedTuple):
    """The posterior, over links between tracklets.

    Attributes:
        tracklets, members: See `Tracklets`.
        log_tracked: (tracklets,) what answers add to a tracklet's weight when it is not clutter.
        pairs: PAIR factors; those of tracklet s are pairs[pairs_from[s]:pairs_from[s + 1]].
        most_tracks: The cap on objects.
    """

    weights: Weights
    tracklets: TrackletTable
    members: Ints
    log_tracked: Floats
    pairs: Records
    pairs_from: Ints
    most_tracks: int


def build_target(weights: Weights, tracklets: Tracklets, evidence: PairFactors, most_tracks: int) -> Target:
    a, b, count = tracklets.of[evidence.a], tracklets.of[evidence.b], len(tracklets.table)
    inside = a == b
    log_tracked = np.bincount(a[inside], evidence.log_same[inside], minlength=count).astype(np.float64)
    owners = np.concatenate([a[~inside], b[~inside]])
    pairs = np.zeros(len(owners), PAIR)
    pairs["owner"] = owners
    pairs["other"], pairs["log_same"] = np.r_[b[~inside], a[~inside]], np.tile(evidence.log_same[~inside], 2)
    pairs_from = np.concatenate([[0], np.cumsum(np.bincount(owners, minlength=count))])
    pairs = pairs[np.argsort(owners, kind="stable")]
    return Target(weights, tracklets.table, tracklets.members, log_tracked, pairs, pairs_from, most_tracks)


class Stages(NamedTuple):
    """Versions of a target's `log_tracked` and `pairs`, one to a row, that a chain goes through in turn."""

    log_tracked: Floats
    pairs: Records


@inlined
def at_stage(target: Target, stages: Stages, stage: int) -> Target:
    log_tracked, pairs = stages.log_tracked[stage], stages.pairs[stage]
    return Target(
        target.weights, target.tracklets, target.members, log_tracked, pairs, target.pairs_from, target.most_tracks
    )


class Chain(NamedTuple):
    """One Markov chain: its state, its proposal and its scratch space.

    Attributes:
        nodes: (tracklets,) NODE, the state itself.
        tally: (1,) TALLY.
        proposal: STEP, the proposal.
        relabelled: (rows, 2) tracklets and their labels before the proposal.
        window, belief: Scratch space for the weight of a link.
    """

    nodes: Nodes
    tally: Records
    proposal: Records
    relabelled: Ints
    memo: Memo
    window: Ints
    belief: Floats


def new_chain(target: Target, memo: Memo) -> Chain:
    """A chain with no state yet: see `load`."""
    count, window = len(target.tracklets), np.zeros(target.weights.memory, np.int32)
    relabelled = np.empty((8 * count, 2), np.int64)
    nodes, tally, proposal = np.zeros(count, NODE), np.zeros(1, TALLY), np.zeros(8, STEP)
    return Chain(nodes, tally, proposal, relabelled, memo, window, new_belief(target.weights))


@lean
def load(chain: Chain, successor: Ints) -> None:
    """Put the chain in the state that the links `successor` describe."""
    nodes, tally = chain.nodes, chain.tally[0]
    for tracklet in range(len(nodes)):
        nodes[tracklet].next, nodes[tracklet].previous, nodes[tracklet].label = successor[tracklet], NONE, tracklet
    tally.tracks, tally.unused_label = 0, len(nodes)
    for tracklet in range(len(nodes)):
        tail = successor[tracklet]
        if tail != NONE:
            nodes[tail].previous, nodes[tail].label = tracklet, nodes[tracklet].label
            tally.tracks += nodes[tracklet].previous == NONE


@lean
def store(chain: Chain, successor: Ints) -> None:
    for tracklet in range(len(chain.nodes)):
        successor[tracklet] = chain.nodes[tracklet].next


@lean_inlined
def is_clutter(nodes: Nodes, tracklet: int) -> bool:
    return nodes[tracklet].next == NONE and nodes[tracklet].previous == NONE
