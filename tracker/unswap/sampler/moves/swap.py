"""Swap: two tracks trade everything after a moment. It is the paper's Switch at a single cut.

Either part may be empty, so a swap also hands one track's tail to a track that had ended.
"""

from unswap._core.compiling import lean_inlined
from unswap._core.links import NONE
from unswap.sampler.proposals import plan_cut, plan_join
from unswap.sampler.state import Chain, Nodes
from unswap.sampler.tracklets import TrackletTable


@lean_inlined
def plan_swap_after(tracklets: TrackletTable, chain: Chain, u: int, v: int) -> None:
    """Cut the tracks of `u` and `v` once both have ended."""
    nodes = chain.nodes
    if nodes[u].label != nodes[v].label:
        moment = max(tracklets[u].end, tracklets[v].end)
        u, v = last_until(tracklets, nodes, u, moment), last_until(tracklets, nodes, v, moment)
        _plan_crossing(chain, u, nodes[u].next, v, nodes[v].next)


@lean_inlined
def plan_swap_before(tracklets: TrackletTable, chain: Chain, u: int, v: int) -> None:
    """Cut the tracks of `u` and `v` before either starts."""
    nodes = chain.nodes
    if nodes[u].label != nodes[v].label:
        moment = min(tracklets[u].start, tracklets[v].start)
        u, v = first_from(tracklets, nodes, u, moment), first_from(tracklets, nodes, v, moment)
        _plan_crossing(chain, nodes[u].previous, u, nodes[v].previous, v)


@lean_inlined
def last_until(tracklets: TrackletTable, nodes: Nodes, tracklet: int, moment: int) -> int:
    """Follow a track forward for as long as its tracklets end by `moment`."""
    while nodes[tracklet].next != NONE and tracklets[nodes[tracklet].next].end <= moment:
        tracklet = nodes[tracklet].next
    return tracklet


@lean_inlined
def first_from(tracklets: TrackletTable, nodes: Nodes, tracklet: int, moment: int) -> int:
    """Follow a track back for as long as its tracklets start at `moment` or later."""
    while nodes[tracklet].previous != NONE and tracklets[nodes[tracklet].previous].start >= moment:
        tracklet = nodes[tracklet].previous
    return tracklet


@lean_inlined
def _plan_crossing(chain: Chain, head: int, tail: int, other_head: int, other_tail: int) -> None:
    plan_cut(chain, head, tail)
    plan_cut(chain, other_head, other_tail)
    plan_join(chain, head, other_tail)
    plan_join(chain, other_head, tail)
