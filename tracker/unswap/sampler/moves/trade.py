"""Trade: two segments take each other's places, on two tracks or on a track and in the clutter."""

from unswap.compiling import lean_inlined
from unswap.sampler.edits import plan_cut, plan_join
from unswap.sampler.state import Chain


@lean_inlined
def plan_trade(chain: Chain, u: int, v: int) -> None:
    nodes = chain.nodes
    if nodes[u].label != nodes[v].label:
        for segment in (u, v):
            plan_cut(chain, nodes[segment].previous, segment)
            plan_cut(chain, segment, nodes[segment].next)
        for leaving, coming in ((u, v), (v, u)):
            plan_join(chain, nodes[leaving].previous, coming)
            plan_join(chain, coming, nodes[leaving].next)
