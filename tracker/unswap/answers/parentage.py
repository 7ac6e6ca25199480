"""What edits do to the lineage. Divisions are rows of detections: the mother's last, and her daughters' first."""

from typing import TYPE_CHECKING

import numpy as np

from unswap._core import families
from unswap.arrays import Ints
from unswap.errors import InputError

if TYPE_CHECKING:
    from unswap.answers.orders import Order


def parent(order: "Order") -> tuple[Ints, Ints]:
    """The tracks and divisions once `track` is a daughter of `other`."""
    frame, divisions = order.detections.frame, order.divisions
    order.rows_of(order.track)
    mother, first = order.second(), families.ends(frame, order.tracks)[0]
    born, sister = first[order.track], None
    if order.detection is not None:
        if order.tracks[order.detection] in (0, order.track, order.other):
            raise InputError("the other daughter's detection must be on a third track")
        sister = first[order.tracks[order.detection]]
    rest = mother & (frame >= min(frame[row] for row in (born, sister) if row is not None))
    if (rest == mother).all():
        raise InputError(f"track {order.other} does not start before its daughters, so it cannot be their mother")
    tracks = np.where(rest, order.new_number(), order.tracks)
    first, last = families.ends(frame, tracks)
    end = last[order.other or 0]
    if sister is None:
        sister = first[order.new_number()] if rest.any() else _sister(order, born, end)
    made = np.array([end, *sorted((born, sister))])
    if (divisions == made).all(axis=1).any():
        raise InputError(f"track {order.track} is already a daughter of track {order.other}")
    tracks, kept = _without(tracks, divisions[divisions[:, 0] != end], made[1:])
    return tracks, np.vstack([made, kept])


def orphan(order: "Order") -> tuple[Ints, Ints]:
    """The tracks and divisions once `track` has no mother."""
    order.rows_of(order.track)
    daughters = order.divisions[:, 1:]
    if not len(born := daughters[order.tracks[daughters] == order.track]):
        raise InputError(f"track {order.track} has no mother")
    return _without(order.tracks, order.divisions, born)


def _sister(order: "Order", born: int, end: int) -> int:
    divisions = order.divisions
    for mother, *daughters in divisions.tolist():
        if born in daughters and (mother == end or end not in divisions[:, 0]):
            return sum(daughters) - born
    if end in divisions[:, 0]:
        raise InputError(f"track {order.other} has two daughters already; name a detection of the one that stays")
    raise InputError(f"track {order.other} needs two daughters; name a detection of the other one")


def _without(tracks: Ints, divisions: Ints, taken: Ints) -> tuple[Ints, Ints]:
    """Nothing divides into one, so a mother who loses one of the daughters `taken` goes on as the other."""
    lost = np.isin(divisions[:, 1:], taken)
    for (mother, *daughters), gone in zip(divisions.tolist(), lost.tolist(), strict=True):
        if sum(gone) == 1:
            tracks = np.where(tracks == tracks[daughters[gone[0]]], tracks[mother], tracks)
    return tracks, divisions[~lost.any(axis=1)]
