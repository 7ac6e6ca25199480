"""Edits: short lists of links to cut and to make, applied with their change in weight, and undone."""

from typing import Any

from unswap.compiling import lean, lean_inlined
from unswap.sampler.state import Chain, Target, is_clutter
from unswap.sampler.weights import log_join
from unswap.scene import NONE

_MIX = 0x2545F4914F6CDD1D


@lean_inlined
def plan_cut(chain: Chain, head: int, tail: int) -> None:
    _plan(chain, head, tail, False)


@lean_inlined
def plan_join(chain: Chain, head: int, tail: int) -> None:
    _plan(chain, head, tail, True)


@lean_inlined
def _plan(chain: Chain, head: int, tail: int, joins: bool) -> None:
    if head != NONE and tail != NONE:
        step = chain.edit[chain.tally[0].steps]
        step.head, step.tail, step.joins = head, tail, joins
        chain.tally[0].steps += 1


@lean_inlined
def is_possible(segments: Any, chain: Chain) -> bool:
    """Whether there is an edit, and all its links go forward in time."""
    for at in range(chain.tally[0].steps):
        if segments[chain.edit[at].head].end >= segments[chain.edit[at].tail].start:
            return False
    return chain.tally[0].steps > 0


@lean_inlined
def apply(target: Target, chain: Chain) -> float:
    """Carry out the planned edit, except for labels. Returns the change in log weight, without pair factors."""
    change = 0.0
    for at in range(chain.tally[0].steps):
        head, tail, joins = chain.edit[at].head, chain.edit[at].tail, chain.edit[at].joins
        if not joins:
            _set_link(chain, head, tail, False)
        weight = log_link(target, chain, head, tail, target.weights.memory)
        for segment in (head, tail):
            if is_clutter(chain.nodes, segment):
                weight += target.segments[segment].log_own + target.log_tracked[segment]
        if joins:
            _set_link(chain, head, tail, True)
        change += weight if joins else -weight
    return change


@lean_inlined
def undo(chain: Chain) -> None:
    for at in range(chain.tally[0].steps - 1, -1, -1):
        _set_link(chain, chain.edit[at].head, chain.edit[at].tail, not chain.edit[at].joins)


@lean_inlined
def _set_link(chain: Chain, head: int, tail: int, joined: bool) -> None:
    nodes = chain.nodes
    nodes[head].next, nodes[tail].previous = (tail, head) if joined else (NONE, NONE)
    tracks_made = int(nodes[head].previous == NONE) + int(nodes[tail].next == NONE) - 1
    chain.tally[0].tracks += tracks_made if joined else -tracks_made


@lean_inlined
def log_link(target: Target, chain: Chain, head: int, tail: int, memory: int) -> float:
    """The weight of joining the track up to `head` to the track from `tail`, seeing `memory` detections each way."""
    key, segment, seen = memory, head, 0
    while segment != NONE and seen < memory:
        key, seen = _mix(key, target.segments[segment].key), seen + target.segments[segment].size
        segment = chain.nodes[segment].previous
    key, segment, seen = _mix(key, -1), tail, 0
    while segment != NONE and seen < memory:
        key, seen = _mix(key, target.segments[segment].key), seen + target.segments[segment].size
        segment = chain.nodes[segment].next
    entry = chain.memo[key & (len(chain.memo) - 1)]
    if entry.key != key:
        entry.key, entry.log_join = key, _compute_link(target, chain, head, tail, memory)
    return entry.log_join


@lean_inlined
def _mix(key: int, value: int) -> int:
    key = (key + value) * _MIX
    return key ^ (key >> 29 & 0x7FFFFFFFF)


@lean
def _compute_link(target: Target, chain: Chain, head: int, tail: int, memory: int) -> float:
    window, begin, end = chain.window, memory, memory
    while head != NONE and begin > 0:
        segment = target.segments[head]
        for back in range(min(segment.size, begin)):
            begin -= 1
            window[begin] = target.members[segment.offset + segment.size - 1 - back]
        head = chain.nodes[head].previous
    while tail != NONE and end < 2 * memory:
        segment = target.segments[tail]
        for ahead in range(min(segment.size, 2 * memory - end)):
            window[end] = target.members[segment.offset + ahead]
            end += 1
        tail = chain.nodes[tail].next
    return log_join(target.weights, chain.beliefs, window[begin:end], memory - begin)
