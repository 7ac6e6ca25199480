"""What the sampler's kernels read (`Target`) and what they change (`Chain`)."""

from typing import NamedTuple

import numpy as np

from unswap._core.compiling import inlined, lean, lean_inlined
from unswap._core.links import NONE
from unswap.arrays import Floats, Ints, Records
from unswap.sampler.memo import Memo
from unswap.sampler.tracklets import Tracklets, TrackletTable
from unswap.target.cap import Cap
from unswap.target.pairs import PairFactors
from unswap.target.weights import Weights, new_belief

# A tracklet's neighbours on its track, or NONE, its group under the cap, and a label that only that track has.
NODE = np.dtype([("next", np.int32), ("previous", np.int32), ("group", np.int64), ("label", np.int64)])
Nodes = Records
# One step of a proposal: link `head` to `tail`, or unlink them.
STEP = np.dtype([("head", np.int64), ("tail", np.int64), ("joins", np.int64)])
TALLY = np.dtype(
    [
        ("excess", np.int64),  # tracks beyond the cap, which only an edit can cause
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
    """

    weights: Weights
    tracklets: TrackletTable
    members: Ints
    log_tracked: Floats
    pairs: Records
    pairs_from: Ints


def build_target(weights: Weights, tracklets: Tracklets, evidence: PairFactors) -> Target:
    a, b, count = tracklets.of[evidence.a], tracklets.of[evidence.b], len(tracklets.table)
    inside = a == b
    log_tracked = np.bincount(a[inside], evidence.log_same[inside], minlength=count).astype(np.float64)
    owners = np.concatenate([a[~inside], b[~inside]])
    pairs = np.zeros(len(owners), PAIR)
    pairs["owner"] = owners
    pairs["other"], pairs["log_same"] = np.r_[b[~inside], a[~inside]], np.tile(evidence.log_same[~inside], 2)
    pairs_from = np.concatenate([[0], np.cumsum(np.bincount(owners, minlength=count))])
    pairs = pairs[np.argsort(owners, kind="stable")]
    return Target(weights, tracklets.table, tracklets.members, log_tracked, pairs, pairs_from)


class Stages(NamedTuple):
    """Versions of a target's `log_tracked` and `pairs`, one to a row, that a chain goes through in turn."""

    log_tracked: Floats
    pairs: Records


@inlined
def at_stage(target: Target, stages: Stages, stage: int) -> Target:
    log_tracked, pairs = stages.log_tracked[stage], stages.pairs[stage]
    return Target(target.weights, target.tracklets, target.members, log_tracked, pairs, target.pairs_from)


class Chain(NamedTuple):
    """One Markov chain: its state, its proposal and its scratch space.

    Attributes:
        nodes: (tracklets,) NODE, the state itself.
        tally: (1,) TALLY.
        most, tracks: (groups,) how many tracks the cap allows, and how many there are.
        proposal: STEP, the proposal.
        relabelled: (rows, 2) tracklets and their labels before the proposal.
        window, belief: Scratch space for the weight of a link.
    """

    nodes: Nodes
    tally: Records
    most: Ints
    tracks: Ints
    proposal: Records
    relabelled: Ints
    memo: Memo
    window: Ints
    belief: Floats


def new_chain(target: Target, memo: Memo, cap: Cap) -> Chain:
    """A chain with no state yet: see `load`."""
    count, window = len(target.tracklets), np.zeros(target.weights.memory, np.int32)
    relabelled = np.empty((8 * count, 2), np.int64)
    nodes, tally, proposal = np.zeros(count, NODE), np.zeros(1, TALLY), np.zeros(8, STEP)
    nodes["group"] = cap.group[target.members[target.tracklets["offset"]]]
    return Chain(
        nodes, tally, cap.most, np.zeros_like(cap.most), proposal, relabelled, memo, window, new_belief(target.weights)
    )


@lean
def load(chain: Chain, successor: Ints) -> None:
    """Put the chain in the state that the links `successor` describe."""
    nodes, tally = chain.nodes, chain.tally[0]
    for tracklet in range(len(nodes)):
        nodes[tracklet].next, nodes[tracklet].previous, nodes[tracklet].label = successor[tracklet], NONE, tracklet
    tally.excess, tally.unused_label = 0, len(nodes)
    for group in range(len(chain.tracks)):
        chain.tracks[group] = 0
    for tracklet in range(len(nodes)):
        tail = successor[tracklet]
        if tail != NONE:
            nodes[tail].previous, nodes[tail].label = tracklet, nodes[tracklet].label
            if nodes[tracklet].previous == NONE:
                count_tracks(chain, tracklet, 1)


@lean_inlined
def count_tracks(chain: Chain, tracklet: int, more: int) -> None:
    """Count `more` tracks in the group of `tracklet`."""
    group = chain.nodes[tracklet].group
    over = chain.tracks[group] - chain.most[group]
    chain.tracks[group] += more
    chain.tally[0].excess += max(over + more, 0) - max(over, 0)


@lean
def store(chain: Chain, successor: Ints) -> None:
    for tracklet in range(len(chain.nodes)):
        successor[tracklet] = chain.nodes[tracklet].next


@lean_inlined
def is_clutter(nodes: Nodes, tracklet: int) -> bool:
    return nodes[tracklet].next == NONE and nodes[tracklet].previous == NONE
