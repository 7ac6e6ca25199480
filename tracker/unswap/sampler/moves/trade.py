"""Trade: two tracklets take each other's places, on two tracks or on a track and in the clutter."""

from unswap._core.compiling import lean_inlined
from unswap.sampler.proposals import plan_cut, plan_join
from unswap.sampler.state import Chain


@lean_inlined
def plan_trade(chain: Chain, u: int, v: int) -> None:
    nodes = chain.nodes
    if nodes[u].label != nodes[v].label:
        for tracklet in (u, v):
            plan_cut(chain, nodes[tracklet].previous, tracklet)
            plan_cut(chain, tracklet, nodes[tracklet].next)
        for leaving, coming in ((u, v), (v, u)):
            plan_join(chain, nodes[leaving].previous, coming)
            plan_join(chain, coming, nodes[leaving].next)
