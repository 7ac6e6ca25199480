"""Exact edits of tracks. A question invites inference; an edit is an order, and changes only what it names.

These functions need no sampling, so a service can show an edit at once. `Tracker.edit` is the simpler way.
"""

from collections.abc import Sequence

import numpy as np

from unswap.answers import Answer, orders, replaying
from unswap.answers.edit import EDGE, Edit, EditKind
from unswap.arrays import Ints
from unswap.detections import Detections
from unswap.errors import InputError

__all__ = ["Edit", "EditKind", "make", "overridden", "replay", "replay_lineage"]


def make(
    detections: Detections,
    tracks: Ints,
    kind: EditKind,
    track: int,
    other: int | None = None,
    *,
    first_frame: int | None = None,
    last_frame: int | None = None,
    detection: int | None = None,
    earlier: Sequence[Edit] = (),
    parents: Ints | None = None,
) -> Edit:
    """An edit of `tracks`, which already show the edits `earlier`. See `Tracker.edit` for the kinds.

    Where objects divide, give the tracks' `parents` with every kind, so that undoing it restores them too.
    """
    if first_frame is not None and last_frame is not None and first_frame > last_frame:
        raise InputError(f"the first frame, {first_frame}, is after the last, {last_frame}")
    if detection is not None and not 0 <= detection < len(detections):
        raise InputError(f"there is no detection {detection}")
    takes = {"other": ("swap", "join", "give", "parent"), "detection": ("restore", "parent")}
    takes["first_frame"] = ("swap", "split", "give", "remove", "restore", "lock")
    takes["last_frame"] = ("swap", "end", "give", "remove", "restore", "lock")
    for name, value in zip(takes, (other, detection, first_frame, last_frame), strict=True):
        if value is not None and kind not in takes[name]:
            raise InputError(f"{name} has no meaning for the edit {kind!r}")
    frames = -np.inf if first_frame is None else first_frame, np.inf if last_frame is None else last_frame
    other = None if other is None else int(other)
    order = orders.Order(detections, tracks, earlier, int(track), other, *frames, detection, parents)
    return orders.recorded(kind, order)


def replay(detections: Detections, tracks: Ints, done: Sequence[Edit], wanted: Sequence[Edit]) -> Ints:
    """`tracks`, which show the edits `done`, changed to show those `wanted`: more of them, or fewer."""
    return replaying.replay(detections.frame, tracks, done, wanted)


def replay_lineage(
    detections: Detections, tracks: Ints, parents: Ints, done: Sequence[Edit], wanted: Sequence[Edit]
) -> tuple[Ints, Ints]:
    """Like `replay`, where objects divide: returns the tracks and their parents."""
    return replaying.replay_lineage(detections.frame, tracks, parents, done, wanted)


def overridden(
    earlier: Sequence[Answer | Edit], before: Ints, after: Ints, parents: tuple[Ints, Ints] | None = None
) -> list[int]:
    """The places of the answers and edits that the tracks `before` an edit obey, and those `after` it do not.

    Where objects divide, `parents` are those before and those after.
    """
    old, new = parents or (None, None)
    return [at for at, said in enumerate(earlier) if _obeys(before, old, said) and not _obeys(after, new, said)]


def _obeys(tracks: Ints, parents: Ints | None, said: Answer | Edit) -> bool:
    if isinstance(said, Answer):
        return said.holds_in(tracks, parents)
    if parents is not None and said.kind in ("parent", "orphan"):
        for layout, wanted in ((said.after, True), (said.before, False)):
            if any((parents[a] == parents[b] == tracks[mother] > 0) != wanted for mother, a, b in layout.divisions):
                return False
    old, new = set(said.before.links()), set(said.after.links())
    made = [link for link in (new if said.kind == "lock" else new - old) if EDGE not in link]
    cut = [link for link in old - new if EDGE not in link] if said.kind in ("split", "end") else []
    heads, tails = tracks[np.array(made + cut, np.int64).reshape(-1, 2).T]
    together = (heads == tails) & (heads > 0)
    return (
        together[: len(made)].all() and not together[len(made) :].any() and not tracks[list(said.after.clutter)].any()
    )
