"""Exchange: two tracks swap at one moment and swap back at a later one.

It moves a crossing from one encounter to another without breaking the answers on either side. The second moment is
found by counting along the tracklets of both tracks together, which the exchange leaves as they were.
"""

from unswap._core.compiling import lean_inlined
from unswap._core.links import NONE
from unswap.sampler.moves.swap import last_until
from unswap.sampler.proposals import plan_cut, plan_join
from unswap.sampler.sites import Sites
from unswap.sampler.state import Chain, Nodes
from unswap.sampler.tracklets import TrackletTable

_FURTHEST = 600  # tracklets walked in search of the second moment


@lean_inlined
def plan_exchange(
    tracklets: TrackletTable, sites: Sites, chain: Chain, u: int, v: int, reach: float, by_sites: bool
) -> None:
    """Swap after `u` and `v`, and back once `reach` is used up: by tracklets, or by the rates of their swap sites."""
    nodes = chain.nodes
    if nodes[u].label == nodes[v].label:
        return
    moment = max(tracklets[u].end, tracklets[v].end)
    u, v = last_until(tracklets, nodes, u, moment), last_until(tracklets, nodes, v, moment)
    until = _second_moment(tracklets, sites, nodes, u, v, reach, by_sites)
    u_last, v_last = last_until(tracklets, nodes, u, until), last_until(tracklets, nodes, v, until)
    if u_last != u or v_last != v:
        _plan_removal(chain, u, u_last)
        _plan_removal(chain, v, v_last)
        _plan_filling(chain, u, nodes[u_last].next, v, v_last)
        _plan_filling(chain, v, nodes[v_last].next, u, u_last)


@lean_inlined
def _second_moment(
    tracklets: TrackletTable, sites: Sites, nodes: Nodes, u: int, v: int, reach: float, by_sites: bool
) -> int:
    labels = nodes[u].label, nodes[v].label
    ahead, behind = nodes[u].next, nodes[v].next
    for _ in range(_FURTHEST):
        if ahead == NONE or (behind != NONE and (tracklets[behind].end, behind) < (tracklets[ahead].end, ahead)):
            ahead, behind = behind, ahead
        if ahead == NONE:
            break
        if by_sites:
            for at in range(sites.swaps_from[ahead], sites.swaps_from[ahead + 1]):
                label = nodes[sites.swaps[at].u].label
                if label == labels[0] or label == labels[1]:
                    reach -= sites.swaps[at].rate
        else:
            reach -= 1
        if reach <= 0:
            return tracklets[ahead].end
        ahead = nodes[ahead].next
    return NONE


@lean_inlined
def _plan_removal(chain: Chain, head: int, last: int) -> None:
    plan_cut(chain, head, chain.nodes[head].next)
    if last != head:
        plan_cut(chain, last, chain.nodes[last].next)


@lean_inlined
def _plan_filling(chain: Chain, head: int, tail: int, other_head: int, other_last: int) -> None:
    if other_last == other_head:
        plan_join(chain, head, tail)
    else:
        plan_join(chain, head, chain.nodes[other_head].next)
        plan_join(chain, other_last, tail)
