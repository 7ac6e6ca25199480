"""Insert: a tracklet of clutter joins a track, or leaves it. It is the paper's Extend in a window."""

from unswap._core.compiling import lean_inlined
from unswap.sampler.moves.swap import first_from, last_until
from unswap.sampler.proposals import plan_cut, plan_join
from unswap.sampler.state import Chain, is_clutter
from unswap.sampler.tracklets import TrackletTable


@lean_inlined
def plan_insert(tracklets: TrackletTable, chain: Chain, anchor: int, guest: int) -> None:
    """Put `guest` on the track of `anchor`, or take it off."""
    nodes = chain.nodes
    if nodes[anchor].label == nodes[guest].label:
        head, tail = nodes[guest].previous, nodes[guest].next
        plan_cut(chain, head, guest)
        plan_cut(chain, guest, tail)
        plan_join(chain, head, tail)
    elif is_clutter(nodes, guest):
        if anchor < guest:
            head = last_until(tracklets, nodes, anchor, tracklets[guest].start)
            tail = nodes[head].next
        else:
            tail = first_from(tracklets, nodes, anchor, tracklets[guest].end)
            head = nodes[tail].previous
        plan_cut(chain, head, tail)
        plan_join(chain, head, guest)
        plan_join(chain, guest, tail)
