"""A file's identities on the way in, and the corrected ones on the way out."""

import itertools
from collections.abc import Mapping

import numpy as np

from unswap.arrays import Bools, Ints
from unswap.formats.found import Corrected, Found
from unswap.formats.labels import Labels, is_number, printable
from unswap.formats.options import ReadOptions
from unswap.formats.source import Source

_GLANCE_ROWS = 10_000
_MAX_NUMBER = 2**31 - 1


def starting_identities(found: Found, ids: Ints, frame: Ints, options: ReadOptions) -> Labels:
    """The identities of the entries `ids`, in `frame`, where they can be tracks. What is set aside is noted."""
    none = Labels(np.broadcast_to(-1, len(ids)), [])
    if found.identity is None or not found.identity.names or options.identities == "ignore":
        return none
    if not found.identity_is_certain and options.identities is None and _numbers_the_rows(found, found.identity):
        found.notes.append("The ids only number the rows, so they were not taken as identities (identities=use does).")
        return none
    identity = found.identity.take(slice(None) if len(ids) == len(found.frame) else ids)
    repeated = _repeated(frame, identity.codes)
    if not repeated.any():
        return identity
    found.notes.append(
        f"{np.count_nonzero(repeated):,} detections share their identity with another in the same frame, "
        "so they start with none."
    )
    return Labels(np.where(repeated, -1, identity.codes), identity.names).take(slice(None))


def numbers_for(names: list[str]) -> Ints:
    """The number of each identity's track: its own id where that can be one, or else the lowest that is spare."""
    owner: dict[int, int] = {}
    for index in sorted(range(len(names)), key=lambda index: len(names[index])):  # 7 comes before 007
        if is_number(names[index]) and 0 < int(names[index]) <= _MAX_NUMBER:
            owner.setdefault(int(names[index]), index)
    own = {index: number for number, index in owner.items()}
    spare = (number for number in itertools.count(1) if number not in owner)
    return np.array([own.get(index) or next(spare) for index in range(len(names))], dtype=np.int64)


def _keys(frame: Ints, codes: Ints) -> Ints:
    """One number per pair of frame and code, ordered by frame and then by code."""
    base = int(codes.max()) + 2
    if (int(frame.max()) - int(frame.min()) + 1) * base >= 2**63:
        frame = np.unique(frame, return_inverse=True)[1]
    keys = frame - frame.min()
    keys *= base
    keys += codes
    return keys


def _repeated(frame: Ints, codes: Ints) -> Bools:
    keys = _keys(frame, codes)
    if (keys[1:] > keys[:-1]).all():
        return np.zeros(len(keys), dtype=bool)
    ordered = keys[codes >= 0]
    ordered.sort()
    return np.isin(keys, ordered[1:][ordered[1:] == ordered[:-1]])


def _numbers_the_rows(found: Found, identity: Labels) -> bool:
    """Whether the labels count through the file, or count each frame's rows from the best score down."""
    labelled = (identity.codes >= 0) & (found.frame > -(2**62)) & (found.frame < 2**62)
    counts_through = len(identity.names) == int(np.count_nonzero(labelled))
    if not counts_through and not _may_follow_scores(found, identity.codes, labelled):
        return False
    frame, codes = found.frame[labelled].astype(np.int64), identity.codes[labelled]
    if len(frame) == 0 or frame.min() == frame.max() or not all(map(is_number, identity.names[:100])):
        return False
    if counts_through or found.score is None:
        return counts_through
    order = np.argsort(_keys(frame, codes), kind="stable")
    within = np.diff(frame[order]) == 0
    counts_up = np.array_equal(codes[order][1:], np.where(within, codes[order][:-1] + 1, 0))
    score_steps = np.diff(found.score[labelled][order])[within]
    # Two steady objects can keep their order of scores by chance, but then the number of rows is steady too.
    varies = np.ptp(np.diff(np.flatnonzero(np.r_[True, ~within, True]))) > 0 or len(identity.names) > 3
    return bool(counts_up and varies and (score_steps <= 0).all() and (score_steps < 0).any())


def _may_follow_scores(found: Found, codes: Ints, labelled: Bools) -> bool:
    """A few rows of a tracker's output usually show that they do not, which spares sorting them all."""
    if found.score is None:
        return False
    rows = np.flatnonzero(labelled[:_GLANCE_ROWS])
    rising = np.diff(codes[rows]) * np.diff(found.score[rows]) > 0
    return not (rising & (np.diff(found.frame[rows]) == 0)).any()


def name_tracks(tracks: Ints, continued: Mapping[int, str], given: Mapping[int, str], reserved: list[str]) -> Corrected:
    """Label the tracks, in rising order: as the identity that each continues, or else unlike any of `reserved`."""
    numbers = np.unique(tracks[tracks > 0]).tolist()
    numeric = all(map(is_number, reserved))
    used = {int(name) for name in reserved if is_number(name)}
    spare = itertools.count(max([0, *used, *numbers]) + 1)
    taken = set(reserved)
    ids: list[str] = []
    for track in numbers:
        if track in continued:
            ids.append(continued[track])
        elif numeric:
            ids.append(str(next(spare) if track in used else track))
        else:
            ids.append(_distinct(f"track_{track}", taken))
    chosen = [printable(given.get(track, "")).strip() for track in numbers]
    taken = {label for name, label in zip(chosen, ids, strict=True) if not name}
    names = [_distinct(name, taken) if name else label for name, label in zip(chosen, ids, strict=True)]
    return Corrected(
        np.where(tracks > 0, np.searchsorted(numbers, tracks), -1), ids, names, np.ones(len(tracks), dtype=bool)
    )


def _distinct(name: str, taken: set[str]) -> str:
    """Formats that know a track by its name would merge two of the same name."""
    candidates = itertools.chain([name], (f"{name}_{count}" for count in itertools.count(2)))
    free = next(candidate for candidate in candidates if candidate not in taken)
    taken.add(free)
    return free


def correct(found: Found, source: Source, tracks: Ints, given: Mapping[int, str], elsewhere: Bools) -> Corrected:
    """The identity of every entry. One that was left out keeps its own, unless that is gone or now taken."""
    old = found.identity or Labels(np.full(len(found.frame), -1), [])
    untracked = np.ones(len(found.frame), dtype=bool)
    untracked[source.ids] = False
    reserved = old.names if source.identity_names else old.take(untracked).names
    new = name_tracks(tracks, source.track_names(tracks), given, reserved)
    gone = set(old.take(source.ids).names) - set(old.take(elsewhere).names)
    code_of = {label: code for code, label in enumerate(new.ids)}
    kept = [name for name in old.take(untracked).names if name not in code_of and name not in gone]
    code_of |= {label: len(new.ids) + offset for offset, label in enumerate(kept)}
    codes = np.array([code_of.get(printable(name), -1) for name in old.names] + [-1])[old.codes]
    codes[source.ids] = new.codes
    here = ~elsewhere & (np.abs(found.frame) < 2**62)
    clashes = np.flatnonzero(here)[_repeated(found.frame[here].astype(np.int64), codes[here])]
    codes[clashes[untracked[clashes]]] = -1
    taken = set(new.names)
    return Corrected(codes, new.ids + kept, new.names + [_distinct(name, taken) for name in kept], ~untracked)
