"""A file's identities on the way out. Only they change, and an entry that is on no track keeps its place."""

import itertools
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from unswap.arrays import Bools, Ints
from unswap.formats.descent import corrected_descent
from unswap.formats.found import Corrected, Found
from unswap.formats.grouping import first_rows, keys, nearest_rows
from unswap.formats.identities import by_class
from unswap.formats.labels import Labels, is_number, printable, unused
from unswap.formats.source import Source
from unswap.formats.tracking import Result, name_labels


def correct(found: Found, source: Source, result: Result) -> tuple[Corrected, bool]:
    """The identity of every entry, and whether that differs from what the file has."""
    count = len(found.frame)
    old = by_class(found, found.identity) if found.identity else Labels(np.full(count, -1), [])
    read, removed, track = np.zeros(count, dtype=bool), np.zeros(count, dtype=bool), np.zeros(count, dtype=np.int64)
    read[source.ids], track[source.ids] = True, result.tracks
    removed[source.ids] = False if result.removed is None else result.removed
    here = np.isfinite(found.frame)
    if found.video is not None:
        here &= np.isin(found.video.codes, found.video.codes[source.ids])
    # Ids that were not read as identities mean nothing beside the tracks' numbers.
    own = old.codes if source.identity_names or found.slots else np.where(read, -1, old.codes)
    ids, given = list(old.names), _given(source, result)
    code_of = _continued(source, result.tracks, old.codes[source.ids])
    if found.is_closed and found.slots:
        code_of |= _fitted_in(track, own, found.slots.row, code_of, len(ids), set(given))
    numbers = np.unique(track).tolist()
    reserved = ids if source.identity_names or found.slots else Labels(own, ids).take(slice(None)).names
    new = [number for number in numbers if number and number not in code_of]
    code_of |= {number: len(ids) + offset for offset, number in enumerate(new)}
    ids += _new_labels(new, reserved)
    codes = np.array([code_of.get(number, -1) for number in numbers])[np.searchsorted(numbers, track)]
    placed = codes >= 0
    if found.category is not None and len(set(old.names)) < len(old.names):
        placed &= _keep_their_class(codes, old, found.category)
    codes = np.where(placed, codes, np.where(removed, -1, own))
    _follow_neighbours(codes, own, found, np.flatnonzero(here & ~read & (own >= 0)), np.flatnonzero(placed))
    _displace(codes, own, placed, found.slots.row if found.slots else found.frame, np.flatnonzero(here))
    if found.slots:
        _find_slots(codes, own, found.slots.row, np.flatnonzero((codes < 0) & ~removed), ids)
    descent = None
    if result.parents is not None and found.mother is not None:
        parent = np.zeros(count, dtype=np.int64)
        parent[source.ids] = result.parents
        descent = corrected_descent(found, source.ids, track * placed, parent, old.codes, codes, here, removed)
    # An identity that has lost all of its entries leaves the file, unless the tool expects it.
    kept = np.isin(np.arange(len(ids)), codes) | found.is_closed
    kept[: len(old.names)] |= ~np.isin(np.arange(len(old.names)), old.codes)
    named = {code_of[number]: name for number, name in given.items() if code_of.get(number, -1) >= 0}
    ids = list(itertools.compress(ids, kept))
    names = name_labels(ids, [named.get(code, "") for code in np.flatnonzero(kept).tolist()])
    corrected = Corrected(np.append(np.cumsum(kept) - 1, -1)[codes], ids, names, read, removed, descent)
    return corrected, bool(removed.any() or names != ids or (codes != old.codes).any() or (descent and descent.differs))


def _given(source: Source, result: Result) -> dict[int, str]:
    """The names that are a user's own."""
    inherited = source.track_names(result.tracks)
    return {track: name for track, name in result.names.items() if name.strip() and name != inherited.get(track)}


def _continued(source: Source, tracks: Ints, codes: Ints) -> dict[int, int]:
    """The file's code for each track that continues one of its identities."""
    if source.detections.identity is None:
        return {}
    first = first_rows(source.detections.identity - 1, len(source.identity_names))
    code_by_name = dict(zip(source.identity_names, codes[first].tolist(), strict=False))
    track_of = {code_by_name[name]: track for track, name in source.track_names(tracks).items()}
    return {track: code for code, track in track_of.items() if code >= 0}


def _fitted_in(
    track: Ints, own: Ints, row: Ints, code_of: dict[int, int], count: int, named: set[int]
) -> dict[int, int]:
    """For each other track, one of the `count` individuals that is free throughout it; -1 to stay where it is.

    Only a track that a user has named may become a new individual.
    """
    order = np.argsort(track, kind="stable")
    tracks = {int(track[rows[0]]): rows for rows in np.split(order, np.flatnonzero(np.diff(track[order])) + 1)}
    busy, claimed = np.zeros((row.max() + 1, count), dtype=bool), np.zeros(count, dtype=bool)
    for number, code in code_of.items():
        busy[row[tracks[number]], code] = claimed[code] = True
    fitted = {}
    for number in sorted(tracks.keys() - {0, *code_of}, key=lambda number: (number not in named, -len(tracks[number]))):
        rows = tracks[number]
        if number in named and claimed.all():
            continue
        free = ~busy[row[rows]].any(axis=0) if claimed.all() else ~claimed
        shared = np.bincount(own[rows], minlength=count)
        fitted[number] = code = int(np.argmax(np.where(free, shared, -1))) if free.any() else -1
        if code >= 0:
            busy[row[rows], code] = claimed[code] = True
    return fitted


def _new_labels(tracks: list[int], reserved: list[str]) -> list[str]:
    """In the style of the `reserved` labels and unlike them, and by the track's own number where that is free."""
    if not all(map(is_number, reserved)):
        taken = set(reserved)
        return [unused(f"track_{track}", taken) for track in tracks]
    used = set(map(int, reserved))
    spare = itertools.count(max([0, *used, *tracks]) + 1)
    return [str(next(spare) if track in used else track) for track in tracks]


def _keep_their_class(codes: Ints, old: Labels, category: Labels) -> Bools:
    """Where ids restart in each class, an id from another class would name some other object."""
    first = first_rows(old.codes, len(old.names))
    return (codes >= len(old.names)) | (category.codes[first[np.minimum(codes, len(old.names))]] == category.codes)


def _follow_neighbours(codes: Ints, own: Ints, found: Found, left_out: Ints, placed: Ints) -> None:
    """An entry that was left out goes where the nearest detection of its identity went. Changes `codes`."""
    if len(left_out):
        nearest = nearest_rows(own, found.frame, left_out, placed)
        codes[left_out] = np.where(nearest >= 0, codes[nearest], own[left_out])


def _displace(codes: Ints, own: Ints, placed: Bools, frame: np.ndarray, rows: Ints) -> None:
    """Where an entry has moved in beside another of its identity, one on no track gives way. Changes `codes`."""
    rows = rows[codes[rows] >= 0]
    if len(rows) == 0:
        return
    moved, key = codes != own, keys(frame[rows], codes[rows])
    order = np.lexsort((moved[rows], ~placed[rows], key))
    rows, starts = rows[order], np.r_[True, np.diff(key[order]) != 0]
    holder = rows[starts][np.cumsum(starts) - 1]
    codes[rows[~placed[rows] & (own[rows] != own[holder])]] = -1


def _find_slots(codes: Ints, own: Ints, row: Ints, homeless: Ints, ids: list[str]) -> None:
    """An entry that gave way takes a slot that was vacated in its frame. Changes `codes`, and may add to `ids`."""
    neighbours = defaultdict(list)
    for entry in np.flatnonzero(np.isin(row, row[homeless])).tolist():
        neighbours[int(row[entry])].append(entry)
    first_extra, taken = len(ids), set(map(printable, ids))
    for entry in homeless.tolist():
        entries = neighbours[int(row[entry])]
        candidates: Iterator[int] = itertools.chain(own[entries].tolist(), itertools.count(first_extra))
        codes[entry] = next(code for code in candidates if code >= 0 and code not in codes[entries])
        if codes[entry] == len(ids):
            ids.append(unused("untracked", taken))
