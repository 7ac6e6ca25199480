"""Track labels, and the factors that depend on them: answers, and appearance between distant tracklets."""

from unswap._core.compiling import lean, lean_inlined
from unswap._core.links import NONE
from unswap.sampler.state import Chain, Target


@lean_inlined
def relabel(target: Target, chain: Chain) -> float:
    """Bring labels up to date with the applied proposal, and return the change in the pair factors' log weight."""
    nodes, tally = chain.nodes, chain.tally[0]
    tally.relabelled, change = 0, 0.0
    # In order of time, a label stops spreading where the proposal rejoins its old track.
    tail = _next_tail(chain, NONE)
    while tail != NONE:
        if nodes[tail].previous == NONE:
            label = tally.unused_label
            tally.unused_label += 1
        else:
            label = nodes[nodes[tail].previous].label
        tracklet = tail
        while tracklet != NONE and nodes[tracklet].label != label:
            change += _set_label(target, chain, tracklet, label)
            tracklet = nodes[tracklet].next
        tail = _next_tail(chain, tail)
    return change


@lean_inlined
def restore_labels(chain: Chain) -> None:
    for row in range(chain.tally[0].relabelled - 1, -1, -1):
        chain.nodes[chain.relabelled[row, 0]].label = chain.relabelled[row, 1]


@lean
def log_unmet(target: Target, chain: Chain) -> float:
    """The total weight of the pair factors that the state goes against."""
    total = 0.0
    for pair in target.pairs:
        if (chain.nodes[pair.owner].label == chain.nodes[pair.other].label) != (pair.log_same > 0):
            total += abs(pair.log_same)
    return total / 2


@lean_inlined
def _next_tail(chain: Chain, after: int) -> int:
    earliest = NONE
    for at in range(chain.tally[0].steps):
        tail = chain.proposal[at].tail
        if tail > after and (earliest == NONE or tail < earliest):
            earliest = tail
    return earliest


@lean_inlined
def _set_label(target: Target, chain: Chain, tracklet: int, label: int) -> float:
    old, row = chain.nodes[tracklet].label, chain.tally[0].relabelled
    chain.relabelled[row, 0], chain.relabelled[row, 1] = tracklet, old
    chain.tally[0].relabelled = row + 1
    chain.nodes[tracklet].label = label
    change = 0.0
    for at in range(target.pairs_from[tracklet], target.pairs_from[tracklet + 1]):
        other = chain.nodes[target.pairs[at].other].label
        change += target.pairs[at].log_same * (int(other == label) - int(other == old))
    return change
