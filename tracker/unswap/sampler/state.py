"""What the sampler's kernels read (`Target`) and what they change (`Chain`)."""

from typing import Any, NamedTuple

import numpy as np

from unswap.arrays import Floats, Ints
from unswap.compiling import inlined, lean, lean_inlined
from unswap.sampler.memo import Memo
from unswap.sampler.weights import Weights, new_belief
from unswap.scene import NONE

# A segment's neighbours on its track, or NONE, and a label that only that track's segments share.
NODE = np.dtype([("next", np.int32), ("previous", np.int32), ("label", np.int64)])
# One step of an edit: link `head` to `tail`, or unlink them.
STEP = np.dtype([("head", np.int64), ("tail", np.int64), ("joins", np.int64)])
TALLY = np.dtype(
    [
        ("tracks", np.int64),
        ("unused_label", np.int64),
        ("steps", np.int64),  # in the planned edit
        ("relabelled", np.int64),  # rows of `Chain.relabelled` in use
        ("log_unmet", np.float64),  # the most that the pair factors could still gain
    ]
)
# A factor on two segments, stored under both: the weight gains exp(log_same) when they share a track.
PAIR = np.dtype([("owner", np.int32), ("other", np.int32), ("log_same", np.float64)])


class Target(NamedTuple):
    """The posterior, over links between segments.

    Attributes:
        segments, members: See `Segments`.
        log_tracked: (segments,) what answers add to a segment's weight when it is not clutter.
        pairs: PAIR factors; those of segment s are pairs[pairs_from[s]:pairs_from[s + 1]].
        most_tracks: The cap on objects.
    """

    weights: Weights
    segments: Any
    members: Ints
    log_tracked: Floats
    pairs: Any
    pairs_from: Ints
    most_tracks: int


class Stages(NamedTuple):
    """Versions of a target's `log_tracked` and `pairs`, one to a row, that a chain goes through in turn."""

    log_tracked: Floats
    pairs: Any


@inlined
def at_stage(target: Target, stages: Stages, stage: int) -> Target:
    log_tracked, pairs = stages.log_tracked[stage], stages.pairs[stage]
    return Target(
        target.weights, target.segments, target.members, log_tracked, pairs, target.pairs_from, target.most_tracks
    )


class Chain(NamedTuple):
    """Attributes:
    nodes: (segments,) NODE, the state itself.
    tally: (1,) TALLY.
    edit: STEP, the planned edit.
    relabelled: (rows, 2) segments and their labels before the edit.
    window, belief: Scratch space for the weight of a link.
    """

    nodes: Any
    tally: Any
    edit: Any
    relabelled: Ints
    memo: Memo
    window: Ints
    belief: Floats


def new_chain(target: Target, memo: Memo) -> Chain:
    """A chain with no state yet: see `load`."""
    count, window = len(target.segments), np.zeros(target.weights.memory, np.int32)
    relabelled = np.empty((8 * count, 2), np.int64)
    nodes, tally, edit = np.zeros(count, NODE), np.zeros(1, TALLY), np.zeros(8, STEP)
    return Chain(nodes, tally, edit, relabelled, memo, window, new_belief(target.weights))


@lean
def load(chain: Chain, successor: Any) -> None:
    """Put the chain in the state that the links `successor` describe."""
    nodes, tally = chain.nodes, chain.tally[0]
    for segment in range(len(nodes)):
        nodes[segment].next, nodes[segment].previous, nodes[segment].label = successor[segment], NONE, segment
    tally.tracks, tally.unused_label = 0, len(nodes)
    for segment in range(len(nodes)):
        tail = successor[segment]
        if tail != NONE:
            nodes[tail].previous, nodes[tail].label = segment, nodes[segment].label
            tally.tracks += nodes[segment].previous == NONE


@lean
def store(chain: Chain, successor: Any) -> None:
    for segment in range(len(chain.nodes)):
        successor[segment] = chain.nodes[segment].next


@lean_inlined
def is_clutter(nodes: Any, segment: int) -> bool:
    return nodes[segment].next == NONE and nodes[segment].previous == NONE
