"""Who descends from whom: a file's divisions on the way in, and the result's on the way out.

A division is a mother with exactly two daughters, which start after she ends. A file may have other links between its
identities, such as merges. The tracker has no say in those, so they stay in the corrected file where they still fit.
"""

import numpy as np

from unswap.arrays import Bools, Floats, Ints
from unswap.formats.found import Descent, Found
from unswap.formats.grouping import first_rows
from unswap.formats.identities import by_class
from unswap.formats.labels import Labels


def starting_parents(found: Found, ids: Ints, identity: Labels) -> Ints | None:
    """`Detections.parent` of the entries `ids`, which have `identity`. Notes what was taken and what was not."""
    if found.mother is None or found.identity is None or not identity.names or not (found.mother >= 0).any():
        return None
    old, labelled = by_class(found, found.identity), identity.codes >= 0
    now = np.full(len(old.names) + 1, -1)
    now[old.codes[ids][labelled]] = identity.codes[labelled]
    stated = _stated(identity.codes, found.frame[ids], now[np.append(old.codes, -1)[found.mother[ids]]])
    mothers = _of_divisions(identity.codes, found.frame[ids], stated)
    if count := np.count_nonzero(mothers >= 0) // 2:
        found.notes.append(f"It has {count:,} {'division' if count == 1 else 'divisions'}.")
    if others := np.count_nonzero(stated != mothers):
        found.notes.append(
            f"{others:,} {'identity has' if others == 1 else 'identities have'} a parent that does not end in exactly "
            "two daughters. Those links are not read as divisions."
        )
    return mothers[identity.codes] + 1 if count else None


def _stated(codes: Ints, frame: Floats | Ints, mother: Ints) -> Ints:
    """By code, and last for no code: the first other code that its rows give as their `mother`, or -1."""
    count = int(codes.max()) + 1
    first = first_rows(np.where((mother >= 0) & (mother < count) & (mother != codes), codes, -1), count, frame)
    return np.append(np.append(mother, -1)[first[:-1]], -1)


def _of_divisions(codes: Ints, frame: Floats | Ints, stated: Ints) -> Ints:
    """`stated`, with -1 for each mother that does not end in exactly two daughters."""
    count, daughters = len(stated) - 1, np.flatnonzero(stated >= 0)
    first, last = (first_rows(codes, count, time) for time in (frame, -frame))
    mothers = stated[daughters]
    follows = (last[mothers] >= 0) & (frame[last[mothers]] < frame[first[daughters]])
    divides = (np.bincount(mothers, minlength=count) == 2) & (np.bincount(mothers, follows, count) == 2)
    return np.where(np.append(divides, False)[stated], stated, -1)


def corrected_descent(
    found: Found, ids: Ints, track: Ints, parent: Ints, old: Ints, codes: Ints, here: Bools, removed: Bools
) -> Descent:
    """The lineage of a result, which gives `track` and `parent` for each entry. May take entries out of `codes`.

    `ids` are the entries that were read, `here` those of their video, and `old` and `codes` the identities of each
    before and after.
    """
    assert found.mother is not None
    frame, count, placed = found.frame, int(codes.max()) + 1, (track > 0) & (codes >= 0)
    numbers, first = np.unique(track[placed], return_index=True)
    code_of = dict(zip(numbers.tolist(), codes[placed][first].tolist(), strict=True))
    mothers = np.full(count + 1, -1)
    mothers[list(code_of.values())] = [code_of.get(number, -1) for number in parent[placed][first].tolist()]
    _drop_strays(codes, frame, mothers, placed, here)
    own = np.where(here, codes, -1)
    last = np.append(first_rows(own, count, -frame)[:-1], -1)

    before = _of_divisions(old[ids], frame[ids], _stated(old[ids], frame[ids], np.append(old, -1)[found.mother[ids]]))
    was = np.full(len(old), -1)
    rows = np.flatnonzero(here & (old < len(before) - 1))
    was[rows] = before[old[rows]]
    # Clutter stays as the file has it, and so does the division of a cell that is wholly clutter.
    is_clutter = ~np.isin(old, old[placed | removed])
    spared = np.union1d(was[is_clutter & (was >= 0)], old[is_clutter & here])
    judged = (was >= 0) & ~np.isin(was, spared)
    differs = bool(((mothers[own] != was) & (judged | (mothers[own] >= 0))).any())
    return Descent(last[mothers[own]], judged, differs)


def _drop_strays(codes: Ints, frame: Floats | Ints, mothers: Ints, placed: Bools, here: Bools) -> None:
    """Clutter keeps its identity, unless a mother would then outlive her division, or a daughter come before it."""
    count, strays = len(mothers) - 1, here & ~placed
    daughters = np.flatnonzero(mothers >= 0)
    born = np.full(count + 1, np.inf)
    np.minimum.at(born, mothers[daughters], frame[first_rows(np.where(placed, codes, -1), count, frame)[daughters]])
    codes[strays & (frame >= born[codes])] = -1
    ended = np.full(count + 1, -np.inf)
    ended[daughters] = frame[first_rows(np.where(here, codes, -1), count, -frame)[mothers[daughters]]]
    codes[strays & (frame <= ended[codes])] = -1
