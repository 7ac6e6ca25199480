"""The cheapest assignment on a sparse graph, by shortest augmenting paths (Jonker and Volgenant, 1987).

SciPy's sparse solver sweeps every column for each path, which makes long videos cost the square of their length. Here
a search touches only what it reaches, and in a video that is a short stretch of time.
"""

import heapq
from typing import NamedTuple

import numpy as np

from unswap._core.compiling import kernel
from unswap.arrays import Floats, Ints

_FREE = -1


class Graph(NamedTuple):
    """The edges of row r are at edges_from[r]:edges_from[r + 1] of `columns` and `costs`."""

    edges_from: Ints
    columns: Ints
    costs: Floats


class _Search(NamedTuple):
    """The working arrays of the search for augmenting paths.

    Attributes:
        price: (columns,) keeps every edge's cost, less its column's price, lowest for the column that its row has.
        owner: (columns,) the row that has each column; `edge_of` (rows,) is the edge by which it does.
        distance, came_by, came_from: (columns,) the best path so far, by its last edge and row.
        reached, settled: (columns,) the row whose search last reached, or settled, each column.
    """

    price: Floats
    owner: Ints
    edge_of: Ints
    distance: Floats
    came_by: Ints
    came_from: Ints
    reached: Ints
    settled: Ints


def assign(rows: Ints, columns: Ints, costs: Floats) -> Ints:
    """The column of each row. Columns may stay free; every row needs a column that no other row can take."""
    order = np.argsort(rows, kind="stable")
    graph = Graph(np.r_[0, np.cumsum(np.bincount(rows))], columns[order].astype(np.int64), costs[order])
    price, distance = np.zeros((2, columns.max() + 1))
    owner, came_by, came_from, reached, settled = np.full((5, len(price)), _FREE)
    edge_of = np.full(len(graph.edges_from) - 1, _FREE)
    _assign_all(graph, _Search(price, owner, edge_of, distance, came_by, came_from, reached, settled))
    return graph.columns[edge_of]


@kernel
def _assign_all(graph: Graph, search: _Search) -> None:
    for row in range(len(search.edge_of)):
        passed = _search_from(graph, search, row)
        column = passed[-1]
        for other in passed:
            search.price[other] += search.distance[other] - search.distance[column]
        while column != _FREE:
            taker = search.came_from[column]
            given_up = _FREE if taker == row else graph.columns[search.edge_of[taker]]
            search.owner[column], search.edge_of[taker] = taker, search.came_by[column]
            column = given_up


@kernel
def _search_from(graph: Graph, search: _Search, start: int) -> list[int]:
    """Dijkstra's search. Returns the columns that it settles, of which the last is free."""
    frontier, passed = [(np.inf, _FREE)], [_FREE][:0]
    row, offset = start, 0.0
    while row != _FREE:
        for edge in range(graph.edges_from[row], graph.edges_from[row + 1]):
            column = graph.columns[edge]
            distance = offset + graph.costs[edge] - search.price[column]
            if search.settled[column] != start and (
                search.reached[column] != start or distance < search.distance[column]
            ):
                search.reached[column], search.distance[column] = start, distance
                search.came_by[column], search.came_from[column] = edge, row
                heapq.heappush(frontier, (distance, column))
        distance, column = heapq.heappop(frontier)
        while search.settled[column] == start:
            distance, column = heapq.heappop(frontier)
        search.settled[column], row = start, search.owner[column]
        passed.append(column)
        if row != _FREE:
            offset = distance - graph.costs[search.edge_of[row]] + search.price[column]
    return passed
