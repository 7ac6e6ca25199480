"""Tracks as links: `successor[i]` is the next item on i's track, or NONE. Items are numbered in order of time."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from unswap.arrays import Ints, distinct_values

NONE = -1


def predecessors(successor: Ints) -> Ints:
    """The same links, read backwards."""
    heads = np.flatnonzero(successor != NONE)
    predecessor = np.full(len(successor), NONE)
    predecessor[successor[heads]] = heads
    return predecessor


def components(successor: Ints) -> Ints:
    """The connected component that each item is in, numbered from 0 in order of their first items."""
    heads = np.flatnonzero(successor != NONE)
    graph = coo_array((np.ones(len(heads), bool), (heads, successor[heads])), shape=(len(successor),) * 2)
    return connected_components(graph, directed=False)[1].astype(np.int64)


def track_labels(successor: Ints) -> Ints:
    """Track numbers from 1, not consecutive; 0 for an item on its own."""
    track = components(successor)
    return np.where(np.bincount(track)[track] > 1, track + 1, 0)


def from_labels(labels: Ints, frame: Ints) -> Ints:
    """Link detections that share a positive label. Of several in one frame, only the first is linked."""
    order = np.argsort(labels, kind="stable")
    order = order[labels[order] > 0]
    repeated = np.zeros(len(order), bool)
    repeated[1:] = (np.diff(labels[order]) == 0) & (np.diff(frame[order]) == 0)
    order = order[~repeated]
    linked = np.diff(labels[order]) == 0
    successor = np.full(len(labels), NONE)
    successor[order[:-1][linked]] = order[1:][linked]
    return successor


def pairs(detections: Ints, found: Ints) -> tuple[Ints, Ints]:
    """Each detection beside each entry of its row of `found`, leaving out NONE."""
    row, column = np.nonzero(found != NONE)
    return detections[row], found[row, column]


def distinct(found: list[tuple[Ints, Ints]]) -> tuple[Ints, Ints]:
    """The heads and tails of several lists of links, each link once."""
    keys = distinct_values(np.concatenate([(heads.astype(np.int64) << 32) + tails for heads, tails in found]))
    return keys >> 32, keys & 0xFFFFFFFF


def force(successor: Ints, start: Ints, end: Ints, heads: Ints, tails: Ints) -> None:
    """Make each link in place; the two ends that it frees are joined if time allows. NONE cuts a track there.

    `start` and `end` are each item's first and last frame.
    """
    predecessor = np.append(predecessors(successor), NONE)  # the extra entry absorbs what is written for NONE
    for head, tail in zip(heads.tolist(), tails.tolist(), strict=True):
        old_head, old_tail = predecessor[tail] if tail != NONE else NONE, successor[head] if head != NONE else NONE
        if head != NONE and old_tail == tail:
            continue
        joined = old_head != NONE and old_tail != NONE and end[old_head] < start[old_tail]
        predecessor[old_tail], predecessor[tail] = old_head if joined else NONE, head
        if old_head != NONE:
            successor[old_head] = old_tail if joined else NONE
        if head != NONE:
            successor[head] = tail
