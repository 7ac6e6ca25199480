"""A lineage in its two forms.

`parents` (n,) gives each detection the number of its track's mother, or 0. `divisions` (k, 3) lists each mother's last
detection and her two daughters' first, and so outlasts a change of numbers.
"""

import numpy as np

from unswap.arrays import Ints


def ends(frame: Ints, tracks: Ints) -> tuple[dict[int, int], dict[int, int]]:
    """The first and the last detection of each track, by its number."""
    order = np.argsort(frame, kind="stable")
    order = order[tracks[order] > 0]
    found = []
    for rows in (order, order[::-1]):
        numbers, at = np.unique(tracks[rows], return_index=True)
        found.append(dict(zip(numbers.tolist(), rows[at].tolist(), strict=True)))
    return found[0], found[1]


def divisions_of(frame: Ints, tracks: Ints, parents: Ints) -> Ints:
    """Of the mothers that have exactly two daughters. The lower row of the two comes first."""
    (first, last), daughters = ends(frame, tracks), dict[int, list[int]]()
    for row in sorted(first.values()):
        daughters.setdefault(int(parents[row]), []).append(row)
    found = [(last[mother], *rows) for mother, rows in daughters.items() if mother in last and len(rows) == 2]
    return np.array(sorted(found), np.int64).reshape(-1, 3)


def parents_of(frame: Ints, tracks: Ints, divisions: Ints) -> Ints:
    """Any detection may stand for its track. A division that the tracks or an earlier one rule out is left out."""
    (first, last), mother_of, mothers = ends(frame, tracks), dict[int, int](), set()
    for mother, *daughters in tracks[divisions].tolist():
        if len({0, mother, *daughters}) < 4 or mother in mothers:
            continue
        if all(each not in mother_of and frame[first[each]] > frame[last[mother]] for each in daughters):
            mothers.add(mother)
            mother_of |= dict.fromkeys(daughters, mother)
    numbers, place = np.unique(tracks, return_inverse=True)
    return np.array([mother_of.get(number, 0) for number in numbers.tolist()], np.int64)[place]


def carried(frame: Ints, before: Ints, after: Ints, divisions: Ints) -> Ints:
    """The `divisions` of the tracks `before`, moved off any detections that are clutter `after`."""
    first, last = ends(frame, np.where(after > 0, before, 0))
    moved = [(last.get(mother), first.get(a), first.get(b)) for mother, a, b in before[divisions].tolist()]
    return np.array([rows for rows in moved if None not in rows], np.int64).reshape(-1, 3)


def descends(tracks: Ints, parents: Ints, a: int, b: int) -> bool:
    """Whether detection `b` is on a daughter, or a later descendant, of the track of `a`."""
    mother, seen = parents[b], set()
    while mother and mother != tracks[a] and mother not in seen:
        seen.add(mother)
        mother = parents[np.argmax(tracks == mother)]
    return bool(mother and mother == tracks[a])
