"""The weight of a link: log_track of the two stretches joined, less log_track of each alone.

Moves pair the same few heads and tails in many ways, so the filter along each is remembered as well as the result.
"""

from unswap._core.compiling import lean, lean_inlined
from unswap._core.links import NONE
from unswap.arrays import Ints
from unswap.sampler.state import Chain, Target
from unswap.target.weights import IMPOSSIBLE, advance, begin, log_bridge

_MIX = 0x2545F4914F6CDD1D
_QUIET_STEPS = 3  # in a row within the tolerance, after which the rest of a tail is left out


@lean_inlined
def log_link(target: Target, chain: Chain, head: int, tail: int, memory: int) -> float:
    """The weight of joining the track up to `head` to the track from `tail`, seeing `memory` detections each way."""
    head_key, tracklet, seen = memory, head, 0
    while tracklet != NONE and seen < memory:
        head_key, seen = _mix(head_key, target.tracklets[tracklet].key), seen + target.tracklets[tracklet].size
        tracklet = chain.nodes[tracklet].previous
    tail_key, tracklet, seen = -memory, tail, 0
    while tracklet != NONE and seen < memory:
        tail_key, seen = _mix(tail_key, target.tracklets[tracklet].key), seen + target.tracklets[tracklet].size
        tracklet = chain.nodes[tracklet].next
    key = _mix(head_key, _mix(tail_key, 1))
    entry = chain.memo.joins[key & (len(chain.memo.joins) - 1)]
    if entry.key != key:
        entry.key, entry.log_join = key, _compute(target, chain, head, tail, head_key, tail_key, memory)
    return entry.log_join


@lean_inlined
def _mix(key: int, value: int) -> int:
    key = (key + value) * _MIX
    return key ^ (key >> 29 & 0x7FFFFFFFF)


@lean
def _compute(target: Target, chain: Chain, head: int, tail: int, head_key: int, tail_key: int, memory: int) -> float:
    weights, joined, memo = target.weights, chain.belief, chain.memo
    at_head = memo.head_beliefs[_filter_head(target, chain, head, head_key, memory)]
    for at in range(len(joined)):
        joined[at] = at_head[at]
    slot = tail_key & (len(memo.tails) - 1)
    if memo.tails[slot].key != tail_key:
        memo.tails[slot].key, memo.tails[slot].filtered = tail_key, 0
    previous = target.members[target.tracklets[head].offset + target.tracklets[head].size - 1]
    detections = chain.window[: _read_forwards(target, chain, tail, memory)]
    total, quiet = log_bridge(weights, previous, detections[0]), 0
    for at in range(len(detections)):
        change = advance(weights, joined, previous, detections[at]) - _density_apart(
            target, chain, slot, detections, at
        )
        total, previous = total + change, detections[at]
        quiet = quiet + 1 if at > 0 and abs(change) < weights.tolerance else 0
        if quiet == _QUIET_STEPS:
            break
    return weights.power * total if total > IMPOSSIBLE else IMPOSSIBLE


@lean_inlined
def _filter_head(target: Target, chain: Chain, head: int, key: int, memory: int) -> int:
    """Returns the slot of the memo that holds the belief."""
    slot = key & (len(chain.memo.heads) - 1)
    belief = chain.memo.head_beliefs[slot]
    if chain.memo.heads[slot].key != key:
        chain.memo.heads[slot].key = key
        detections = chain.window[_read_backwards(target, chain, head, memory) : memory]
        begin(target.weights, belief, detections[0])
        for at in range(1, len(detections)):
            advance(target.weights, belief, detections[at - 1], detections[at])
    return slot


@lean_inlined
def _density_apart(target: Target, chain: Chain, slot: int, detections: Ints, at: int) -> float:
    """The log density of detections[at] on a track that begins with the tail. Asked for in order of `at`."""
    side, belief, densities = chain.memo.tails[slot], chain.memo.tail_beliefs[slot], chain.memo.tail_densities[slot]
    if at == side.filtered:
        side.filtered += 1
        if at == 0:
            densities[at] = begin(target.weights, belief, detections[0])
        else:
            densities[at] = advance(target.weights, belief, detections[at - 1], detections[at])
    return densities[at]


@lean_inlined
def _read_backwards(target: Target, chain: Chain, head: int, most: int) -> int:
    """Put the detections up to `head` in the window, ending at `most`. Returns where they start."""
    start = most
    while head != NONE and start > 0:
        tracklet = target.tracklets[head]
        for back in range(min(tracklet.size, start)):
            start -= 1
            chain.window[start] = target.members[tracklet.offset + tracklet.size - 1 - back]
        head = chain.nodes[head].previous
    return start


@lean_inlined
def _read_forwards(target: Target, chain: Chain, tail: int, most: int) -> int:
    """Put the detections from `tail` in the window. Returns how many there are."""
    end = 0
    while tail != NONE and end < most:
        tracklet = target.tracklets[tail]
        for ahead in range(min(tracklet.size, most - end)):
            chain.window[end] = target.members[tracklet.offset + ahead]
            end += 1
        tail = chain.nodes[tail].next
    return end
