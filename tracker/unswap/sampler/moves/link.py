"""Link: join a track's end to another's start, or cut that link. Between clutter, it is a Gather or a Disperse."""

from unswap._core.compiling import lean_inlined
from unswap._core.links import NONE
from unswap.sampler.proposals import plan_cut, plan_join
from unswap.sampler.state import Chain


@lean_inlined
def plan_link(chain: Chain, head: int, tail: int) -> None:
    if chain.nodes[head].next == tail:
        plan_cut(chain, head, tail)
    elif chain.nodes[head].next == NONE and chain.nodes[tail].previous == NONE:
        plan_join(chain, head, tail)
