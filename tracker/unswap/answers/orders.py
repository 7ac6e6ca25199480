"""What each kind of edit does to the tracks, and the record of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from unswap._core import families
from unswap._core.scene import HIGHEST_NUMBER
from unswap.answers import parentage
from unswap.answers.edit import EDGE, Edit, EditKind, Layout
from unswap.arrays import Bools, Ints
from unswap.detections import Detections
from unswap.errors import InputError

# Detections on each side of a change that are held with it. With fewer, the sampler could undo it just beside it.
_HELD = 15
_HELD_AT_DIVISION = 3  # a time-lapse has few frames, and more would hold what nobody has looked at
_LONGEST_CONTACT = 150  # detections on each side that are held too, while two swapped tracks stay in contact
_CONTACT_STEPS = 10  # usual steps, within which two points are in contact


@dataclass
class Order:
    """A person's request, with the tracks that they were looking at. Frames that were not given are infinite."""

    detections: Detections
    tracks: Ints
    earlier: Sequence[Edit]
    track: int
    other: int | None
    first_frame: float
    last_frame: float
    detection: int | None
    parents: Ints | None = None

    @cached_property
    def divisions(self) -> Ints:
        if self.parents is None:
            raise InputError("this edit needs divisions to be on")
        return families.divisions_of(self.detections.frame, self.tracks, self.parents)

    @cached_property
    def in_range(self) -> Bools:
        return (self.detections.frame >= self.first_frame) & (self.detections.frame <= self.last_frame)

    def stretch(self) -> Bools:
        """The track's detections in the frames."""
        if not (chosen := self.rows_of(self.track) & self.in_range).any():
            raise InputError(f"track {self.track} has no detection in those frames")
        return chosen

    def rows_of(self, track: int | None) -> Bools:
        if track is None:
            raise InputError("this edit needs a second track")
        if track < 1 or not (rows := self.tracks == track).any():
            raise InputError(f"there is no track {track}")
        return rows

    def second(self) -> Bools:
        if self.other == self.track:
            raise InputError("this edit needs two different tracks")
        return self.rows_of(self.other)

    def beside(self, rows: Bools, others: Bools) -> Bools:
        """Those of `others` that share a frame with any of `rows`."""
        return others & np.isin(self.detections.frame, self.detections.frame[rows])

    def new_number(self) -> int:
        given = self.detections.identity if self.detections.identity_number is None else self.detections.identity_number
        return (
            max(int(self.tracks.max()), 0 if given is None else int(given[given <= HIGHEST_NUMBER].max(initial=0))) + 1
        )


def _swap(order: Order) -> Ints:
    first, second = order.rows_of(order.track) & order.in_range, order.second() & order.in_range
    return np.select([first, second], [order.other or 0, order.track], order.tracks)


def _split(order: Order) -> Ints:
    """The frame given is the first of the new track."""
    later = order.rows_of(order.track) & (order.detections.frame >= order.first_frame)
    if not 0 < later.sum() < order.rows_of(order.track).sum():
        raise InputError(f"track {order.track} has no detections on both sides of that frame")
    return np.where(later, order.new_number(), order.tracks)


def _end(order: Order) -> Ints:
    """The frame given is the object's last. Whatever followed on its track is another object."""
    order.stretch()
    return np.where(order.rows_of(order.track) & ~order.in_range, order.new_number(), order.tracks)


def _join(order: Order) -> Ints:
    first, second, frame = order.rows_of(order.track), order.second(), order.detections.frame
    if (shared := order.beside(first, second)).any():
        raise InputError(
            f"tracks {order.track} and {order.other} are both in frame {frame[shared].min()}, so they cannot be one "
            "object; remove one of them there first"
        )
    earlier = order.track if frame[first].min() < frame[second].min() else order.other
    return np.where(first | second, earlier or 0, order.tracks)


def _give(order: Order) -> Ints:
    """Where the other track has a detection in the same frame, the two trade places."""
    given = order.stretch()
    return np.select([given, order.beside(given, order.second())], [order.other or 0, order.track], order.tracks)


def _remove(order: Order) -> Ints:
    return np.where(order.stretch(), 0, order.tracks)


def _restore(order: Order) -> Ints:
    """One detection of clutter, or what was removed from the track in those frames."""
    rows = np.zeros(len(order.tracks), bool)
    if order.detection is not None:
        order.rows_of(order.track)
        rows[order.detection] = True
    for edit in order.earlier if order.detection is None else ():
        if edit.kind == "remove" and edit.tracks[0] == order.track:
            rows[list(edit.after.clutter)] = True
    rows &= order.in_range & (order.tracks == 0)
    if not rows.any():
        raise InputError(f"there is nothing to restore to track {order.track} there")
    frames = np.sort(order.detections.frame[rows | (order.tracks == order.track)])
    if len(twice := frames[1:][np.diff(frames) == 0]):
        raise InputError(f"track {order.track} would have two detections in frame {twice[0]}")
    return np.where(rows, order.track, order.tracks)


def _lock(order: Order) -> Ints:
    return order.tracks


_OUTCOMES: dict[EditKind, Callable[[Order], Ints]] = {
    "swap": _swap,
    "split": _split,
    "end": _end,
    "join": _join,
    "give": _give,
    "remove": _remove,
    "restore": _restore,
    "lock": _lock,
}
_OF_LINEAGE = {"parent": parentage.parent, "orphan": parentage.orphan}


def recorded(kind: EditKind, order: Order) -> Edit:
    if kind not in (*_OUTCOMES, *_OF_LINEAGE):
        raise InputError(f"an edit is one of {', '.join([*_OUTCOMES, *_OF_LINEAGE])}, not {kind!r}")
    frame, at_division = order.detections.frame, np.zeros(len(order.tracks), bool)
    if kind in _OF_LINEAGE:
        after, divisions = _OF_LINEAGE[kind](order)
    else:
        after = _OUTCOMES[kind](order)
        if order.parents is None:
            return _of_tracks(kind, order, after, at_division)
        divisions = families.carried(frame, order.tracks, after, order.divisions)
    divisions = families.divisions_of(frame, after, families.parents_of(frame, after, divisions))
    old, new = (set(map(tuple, each.tolist())) for each in (order.divisions, divisions))
    at_division[[row for rows in old ^ new for row in rows]] = kind in _OF_LINEAGE
    edit = _of_tracks(kind, order, after, at_division)
    unmade, made = tuple(sorted(old - new)), tuple(sorted(new - old))
    return replace(edit, before=replace(edit.before, divisions=unmade), after=replace(edit.after, divisions=made))


def _of_tracks(kind: EditKind, order: Order, after: Ints, at_division: Bools) -> Edit:
    before, frame = order.tracks, order.detections.frame
    subject = (before != after) | at_division
    if kind in ("lock", "end"):
        subject = order.stretch()
        subject &= (frame == frame[subject].max()) | (kind == "lock")
    if not subject.any():
        raise InputError("neither track has a detection in those frames")
    others = np.union1d(after[before != after], before[at_division])
    numbers = dict.fromkeys([order.track, order.other or 0, *others.tolist()])
    named = [number for number in numbers if number]
    rows = np.flatnonzero(np.isin(before, named) | np.isin(after, named))
    rows = rows[np.argsort(frame[rows], kind="stable")]
    near = (
        _near_changes(order.detections, rows, before[rows], after[rows], kind, at_division[rows])
        | (kind in ("lock", "end")) & subject[rows]
    )
    layouts = (_layout(rows, labels[rows], near) for labels in (before, after))
    return Edit(kind, tuple(named), int(frame[subject].min()), int(frame[subject].max()), *layouts)


def _by_track(labels: Ints) -> list[Ints]:
    return [np.flatnonzero(labels == number) for number in np.unique(labels[labels > 0])]


def _near_changes(
    detections: Detections, rows: Ints, before: Ints, after: Ints, kind: EditKind, at_division: Bools
) -> Bools:
    """Which of `rows` to record: those whose neighbours change or that give a track its number, and those around."""
    neighbours = np.full((2, 2, len(rows)), EDGE)
    for side, labels in enumerate((before, after)):
        for members in _by_track(labels):
            neighbours[side, 0, members[1:]], neighbours[side, 1, members[:-1]] = members[:-1], members[1:]
    changed = (neighbours[0] != neighbours[1]).any(axis=0) | ((before != after) & (neighbours[1, 0] == EDGE))
    changed |= ((before == 0) != (after == 0)) | at_division
    if kind in ("remove", "restore"):  # they say nothing of identity
        return changed
    near, apart = changed.copy(), ~_in_contact(detections, rows, after) | at_division.any()
    held = _HELD_AT_DIVISION if at_division.any() else _HELD
    for members in _by_track(after):
        free, at = np.flatnonzero(apart[members]), np.flatnonzero(changed[members])
        following = np.searchsorted(free, at)
        low = np.maximum(np.r_[-1, free][following], at - _LONGEST_CONTACT) + 1 - held
        high = np.minimum(np.r_[free, len(members)][following], at + _LONGEST_CONTACT) + held
        for start, stop in zip(low.clip(0), high, strict=True):
            near[members[start:stop]] = True
    return near


def _in_contact(detections: Detections, rows: Ints, labels: Ints) -> Bools:
    """Whether each of `rows`, in order of time, touches the other track of the edit or may be hiding it."""
    tracks, position = _by_track(labels), detections.position[rows]
    if len(tracks) != 2 or len(rows) < 3:
        return np.zeros(len(rows), bool)
    steps = np.concatenate([np.linalg.norm(np.diff(position[members], axis=0), axis=1) for members in tracks])
    reach = _CONTACT_STEPS * np.median(steps)
    if detections.size is not None:
        reach = np.median(detections.size[rows].max(axis=1))
    elif detections.keypoints is not None:
        offsets = np.nan_to_num(np.linalg.norm(detections.keypoints[rows] - position[:, None], axis=2))
        reach = max(reach, 2 * np.median(offsets.max(axis=1)))
    contact, frame = np.zeros(len(rows), bool), detections.frame[rows]
    for members, others in (tracks, tracks[::-1]):
        if frame[members[0]] <= frame[others[-1]] and frame[others[0]] <= frame[members[-1]]:
            there = np.column_stack([np.interp(frame[members], frame[others], axis) for axis in position[others].T])
            contact[members] = np.linalg.norm(position[members] - there, axis=1) <= reach
    return contact


def _layout(rows: Ints, labels: Ints, near: Bools) -> Layout:
    paths, numbers = [], []
    for members in _by_track(labels):
        places = np.flatnonzero(near[members])
        for part in np.split(places, np.flatnonzero(np.diff(places) > 1) + 1) if len(places) else []:
            starts, ends = int(part[0] == 0), int(part[-1] == len(members) - 1)
            paths.append((EDGE,) * starts + tuple(rows[members[part]].tolist()) + (EDGE,) * ends)
            numbers.append(int(labels[members[0]]))
    return Layout(tuple(paths), tuple(numbers), tuple(rows[near & (labels == 0)].tolist()))
