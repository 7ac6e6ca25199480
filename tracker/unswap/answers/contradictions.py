"""Answers that cannot all hold."""

import numpy as np

from unswap.answers.claims import Claims, Pair
from unswap.answers.enforcing import holds
from unswap.arrays import Ints
from unswap.target.pairs import PairFactors


def clashes(claims: Claims, binding: PairFactors, tracks: Ints, capped: bool) -> list[list[Pair]]:
    """The claims' own clashes, and the `binding` answers for which the cap on objects left no room in `tracks`."""
    found = list(claims.clashes)
    rejected = [a for a, b in claims.by_pair if a == b]
    homeless = ((tracks[[binding.a, binding.b]] == 0) & ~np.isin([binding.a, binding.b], rejected)).any(axis=0)
    for row in np.flatnonzero(~holds(tracks, binding) | (homeless & capped)):
        found.append([pair for pair in claims.by_pair if {binding.a[row], binding.b[row]} & set(pair)])
    return found


def answers_in(claims: Claims, found: list[list[Pair]]) -> list[tuple[int, ...]]:
    """Each clash once, as the places of its answers in the list."""
    return sorted({tuple(sorted(n for pair in clash for n in claims.by_pair[pair].answers)) for clash in found})
