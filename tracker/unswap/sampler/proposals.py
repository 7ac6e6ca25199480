"""Proposals: short lists of links to cut and to make, applied with their change in weight, and undone."""

from unswap._core.compiling import lean_inlined
from unswap._core.links import NONE
from unswap.sampler.joins import log_link
from unswap.sampler.state import Chain, Target, count_tracks, is_clutter
from unswap.sampler.tracklets import TrackletTable


@lean_inlined
def plan_cut(chain: Chain, head: int, tail: int) -> None:
    _plan(chain, head, tail, False)


@lean_inlined
def plan_join(chain: Chain, head: int, tail: int) -> None:
    _plan(chain, head, tail, True)


@lean_inlined
def _plan(chain: Chain, head: int, tail: int, joins: bool) -> None:
    if head != NONE and tail != NONE:
        step = chain.proposal[chain.tally[0].steps]
        step.head, step.tail, step.joins = head, tail, joins
        chain.tally[0].steps += 1


@lean_inlined
def is_possible(tracklets: TrackletTable, chain: Chain) -> bool:
    """Whether there is a proposal, and all its links go forward in time."""
    for at in range(chain.tally[0].steps):
        if tracklets[chain.proposal[at].head].end >= tracklets[chain.proposal[at].tail].start:
            return False
    return chain.tally[0].steps > 0


@lean_inlined
def apply(target: Target, chain: Chain) -> float:
    """Carry out the proposal, except for labels. Returns the change in log weight, without pair factors."""
    change = 0.0
    for at in range(chain.tally[0].steps):
        head, tail, joins = chain.proposal[at].head, chain.proposal[at].tail, chain.proposal[at].joins
        if not joins:
            _set_link(chain, head, tail, False)
        weight = log_link(target, chain, head, tail, target.weights.memory)
        for tracklet in (head, tail):
            if is_clutter(chain.nodes, tracklet):
                weight += target.tracklets[tracklet].log_own + target.log_tracked[tracklet]
        if joins:
            _set_link(chain, head, tail, True)
        change += weight if joins else -weight
    return change


@lean_inlined
def undo(chain: Chain) -> None:
    for at in range(chain.tally[0].steps - 1, -1, -1):
        _set_link(chain, chain.proposal[at].head, chain.proposal[at].tail, not chain.proposal[at].joins)


@lean_inlined
def _set_link(chain: Chain, head: int, tail: int, joined: bool) -> None:
    nodes = chain.nodes
    nodes[head].next, nodes[tail].previous = (tail, head) if joined else (NONE, NONE)
    # A track counts in the group of its first tracklet.
    sign = 1 if joined else -1
    count_tracks(chain, head, sign * int(nodes[head].previous == NONE))
    count_tracks(chain, tail, -sign * int(nodes[tail].next != NONE))
