"""Swap: two tracks trade everything after a moment. It is the paper's Switch at a single cut.

Either part may be empty, so a swap also hands one track's tail to a track that had ended.
"""

from typing import Any

from unswap.compiling import lean_inlined
from unswap.sampler.edits import plan_cut, plan_join
from unswap.sampler.state import Chain
from unswap.scene import NONE


@lean_inlined
def plan_swap_after(segments: Any, chain: Chain, u: int, v: int) -> None:
    """Cut the tracks of `u` and `v` once both have ended."""
    nodes = chain.nodes
    if nodes[u].label != nodes[v].label:
        moment = max(segments[u].end, segments[v].end)
        u, v = last_until(segments, nodes, u, moment), last_until(segments, nodes, v, moment)
        _plan_crossing(chain, u, nodes[u].next, v, nodes[v].next)


@lean_inlined
def plan_swap_before(segments: Any, chain: Chain, u: int, v: int) -> None:
    """Cut the tracks of `u` and `v` before either starts."""
    nodes = chain.nodes
    if nodes[u].label != nodes[v].label:
        moment = min(segments[u].start, segments[v].start)
        u, v = first_from(segments, nodes, u, moment), first_from(segments, nodes, v, moment)
        _plan_crossing(chain, nodes[u].previous, u, nodes[v].previous, v)


@lean_inlined
def last_until(segments: Any, nodes: Any, segment: int, moment: int) -> int:
    """Follow a track forward for as long as its segments end by `moment`."""
    while nodes[segment].next != NONE and segments[nodes[segment].next].end <= moment:
        segment = nodes[segment].next
    return segment


@lean_inlined
def first_from(segments: Any, nodes: Any, segment: int, moment: int) -> int:
    """Follow a track back for as long as its segments start at `moment` or later."""
    while nodes[segment].previous != NONE and segments[nodes[segment].previous].start >= moment:
        segment = nodes[segment].previous
    return segment


@lean_inlined
def _plan_crossing(chain: Chain, head: int, tail: int, other_head: int, other_tail: int) -> None:
    plan_cut(chain, head, tail)
    plan_cut(chain, other_head, other_tail)
    plan_join(chain, head, other_tail)
    plan_join(chain, other_head, tail)
