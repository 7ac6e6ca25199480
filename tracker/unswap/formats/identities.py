"""A file's identities on the way in: which of its labels can be tracks, and their numbers."""

import itertools
from collections import Counter

import numpy as np

from unswap._core.scene import HIGHEST_NUMBER
from unswap.arrays import Bools, Ints
from unswap.formats.found import Found
from unswap.formats.grouping import are_repeated, combined, first_rows, keys
from unswap.formats.labels import Labels, distinct, is_number
from unswap.formats.options import ReadOptions

_GLANCE_ROWS = 10_000
# Ids restart in each class if this share of the entries has its id twice in a frame; fewer are a detector's doubles.
_SHARED_BY_CLASSES = 0.02


def starting_identities(found: Found, ids: Ints, frame: Ints, options: ReadOptions) -> tuple[Labels, Ints]:
    """The identities of the entries `ids`, where they can be tracks, and their numbers. What is set aside is noted."""
    none = Labels(np.broadcast_to(-1, len(ids)), []), ids[:0]
    if found.identity is None or not found.identity.names or options.identities == "ignore":
        return none
    if only_numbers_the_rows(found, options):
        found.notes.append("The ids only number the rows, so they were not taken as identities (identities=use does).")
        return none
    rows = slice(None) if len(ids) == len(found.frame) else ids
    identity = found.identity.take(rows)
    repeated = are_repeated(frame, identity.codes)
    if repeated.any() and found.category is not None:
        identity = by_class(found, found.identity).take(rows)
        repeated = are_repeated(frame, identity.codes)
    if repeated.any():
        found.notes.append(
            f"{np.count_nonzero(repeated):,} detections share their identity with another in the same frame, "
            "so they start with none."
        )
        identity = Labels(np.where(repeated, -1, identity.codes), identity.names).take(slice(None))
    numbers, uses = _numbers_for(identity.names), Counter(identity.names)
    if found.category is not None and len(uses) < len(identity.names):
        found.notes.append("The ids restart in each class, so each class and id is an identity.")
        classes = found.category.codes[ids[first_rows(identity.codes, len(identity.names))[:-1]]].tolist()
        titles = [*found.category.names, ""]
        names = [
            f"{titles[k]} {name}" if uses[name] > 1 else name for k, name in zip(classes, identity.names, strict=True)
        ]
        identity = Labels(identity.codes, distinct(names))
    return identity, numbers


def by_class(found: Found, identity: Labels) -> Labels:
    """Where ids restart in each class, a code for each class and id. Their names then repeat."""
    if found.category is None or len(found.category.names) < 2:
        return identity
    labelled = identity.codes >= 0
    codes = np.full(len(labelled), -1)
    if labelled.any():
        codes[labelled] = combined(identity.codes[labelled], found.category.codes[labelled])
    frame = found.frame if found.video is None else keys(found.frame, found.video.codes)
    before, after = (np.count_nonzero(are_repeated(frame, each)) for each in (identity.codes, codes))
    if before <= _SHARED_BY_CLASSES * np.count_nonzero(labelled) or after > before / 2:
        return identity
    first = first_rows(codes, int(codes.max()) + 1)[:-1]
    return Labels(codes, [identity.names[code] for code in identity.codes[first].tolist()])


def only_numbers_the_rows(found: Found, options: ReadOptions) -> bool:
    doubtful = not found.identity_is_certain and options.identities != "use"
    return doubtful and found.identity is not None and _numbers_the_rows(found, found.identity)


def _numbers_for(names: list[str]) -> Ints:
    """The number of each identity's track: its own id where that can be one, or else the lowest that is spare."""
    owner: dict[int, int] = {}
    for index in sorted(range(len(names)), key=lambda index: len(names[index])):  # 7 comes before 007
        if is_number(names[index]) and 0 < int(names[index]) <= HIGHEST_NUMBER:
            owner.setdefault(int(names[index]), index)
    own = {index: number for number, index in owner.items()}
    spare = (number for number in itertools.count(1) if number not in owner)
    return np.array([own.get(index) or next(spare) for index in range(len(names))], dtype=np.int64)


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
    order = np.argsort(keys(frame, codes), kind="stable")
    within = np.diff(frame[order]) == 0
    counts_up = np.array_equal(codes[order][1:], np.where(within, codes[order][:-1] + 1, 0))
    score_steps = np.diff(found.score[labelled][order])[within]
    # Two steady objects can keep their order of scores by chance, but then the number of rows is steady too.
    varies = np.ptp(np.diff(np.flatnonzero(np.r_[True, ~within, True]))) > 0 or len(identity.names) > 3
    return bool(
        counts_up and varies and len(score_steps) and (score_steps <= 0).all() and np.mean(score_steps < 0) > 0.5
    )


def _may_follow_scores(found: Found, codes: Ints, labelled: Bools) -> bool:
    """A few rows of a tracker's output usually show that they do not, which spares sorting them all."""
    if found.score is None:
        return False
    rows = np.flatnonzero(labelled[:_GLANCE_ROWS])
    rising = np.diff(codes[rows]) * np.diff(found.score[rows]) > 0
    return not (rising & (np.diff(found.frame[rows]) == 0)).any()
