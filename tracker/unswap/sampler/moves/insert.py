"""Insert: a piece of clutter joins a track, or leaves it. It is the paper's Extend in a window."""

from typing import Any

from unswap.compiling import lean_inlined
from unswap.sampler.edits import plan_cut, plan_join
from unswap.sampler.moves.swap import first_from, last_until
from unswap.sampler.state import Chain, is_clutter


@lean_inlined
def plan_insert(segments: Any, chain: Chain, anchor: int, piece: int) -> None:
    """Put `piece` on the track of `anchor`, or take it off."""
    nodes = chain.nodes
    if nodes[anchor].label == nodes[piece].label:
        head, tail = nodes[piece].previous, nodes[piece].next
        plan_cut(chain, head, piece)
        plan_cut(chain, piece, tail)
        plan_join(chain, head, tail)
    elif is_clutter(nodes, piece):
        if anchor < piece:
            head = last_until(segments, nodes, anchor, segments[piece].start)
            tail = nodes[head].next
        else:
            tail = first_from(segments, nodes, anchor, segments[piece].end)
            head = nodes[tail].previous
        plan_cut(chain, head, tail)
        plan_join(chain, head, piece)
        plan_join(chain, piece, tail)
