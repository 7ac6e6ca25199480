"""Tracks as links: `successor[i]` is the next item on i's track, or NONE. Items are numbered in order of time."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from unswap.arrays import Ints
from unswap.scene import NONE


def predecessors(successor: Ints) -> Ints:
    """The same links, read backwards."""
    heads = np.flatnonzero(successor != NONE)
    predecessor = np.full(len(successor), NONE)
    predecessor[successor[heads]] = heads
    return predecessor


def runs(successor: Ints) -> Ints:
    """The run of linked items that each item is in, numbered from 0 in order of their first items."""
    heads = np.flatnonzero(successor != NONE)
    graph = coo_array((np.ones(len(heads), bool), (heads, successor[heads])), shape=(len(successor),) * 2)
    return connected_components(graph, directed=False)[1].astype(np.int64)


def track_labels(successor: Ints) -> Ints:
    """Track numbers from 1, not consecutive; 0 for an item on its own."""
    run = runs(successor)
    return np.where(np.bincount(run)[run] > 1, run + 1, 0)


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
