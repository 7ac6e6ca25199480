"""Carrying edits out on tracks, and taking them back."""

from collections.abc import Sequence

import numpy as np

from unswap._core import families, links
from unswap._core.links import NONE
from unswap.answers.edit import EDGE, Edit, Layout
from unswap.arrays import Ints


def steps(done: Sequence[Edit], wanted: Sequence[Edit]) -> list[tuple[Layout, Layout]]:
    """From one log to another, as pairs of old and new layouts: back to where they part, and then forwards."""
    shared = next((at for at, pair in enumerate(zip(done, wanted, strict=False)) if pair[0] != pair[1]), None)
    shared = min(len(done), len(wanted)) if shared is None else shared
    back = [(edit.after, edit.before) for edit in reversed(done[shared:])]
    return back + [(edit.before, edit.after) for edit in wanted[shared:]]


def replay(frame: Ints, tracks: Ints, done: Sequence[Edit], wanted: Sequence[Edit]) -> Ints:
    """`tracks`, which show the edits `done`, changed to show those `wanted`."""
    tracks = tracks.astype(np.int64)
    for old, new in steps(done, wanted):
        _arrange(frame, tracks, old, new)
    return tracks


def replay_lineage(
    frame: Ints, tracks: Ints, parents: Ints, done: Sequence[Edit], wanted: Sequence[Edit]
) -> tuple[Ints, Ints]:
    """Like `replay`, for tracks and their `parents`."""
    if not parents.any() and not any(edit.before.divisions or edit.after.divisions for edit in (*done, *wanted)):
        return replay(frame, tracks, done, wanted), parents
    tracks = tracks.astype(np.int64)
    for old, new in steps(done, wanted):
        before, divisions = tracks.copy(), families.divisions_of(frame, tracks, parents)
        unmade, made = (np.array(layout.divisions, np.int64).reshape(-1, 3) for layout in (old, new))
        _arrange(frame, tracks, old, new)
        kept = divisions[~np.isin(before[divisions[:, 1:]], before[unmade[:, 1:]]).any(axis=1)]
        parents = families.parents_of(frame, tracks, np.vstack([made, families.carried(frame, before, tracks, kept)]))
    return tracks, parents


def _arrange(frame: Ints, tracks: Ints, old: Layout, new: Layout) -> None:
    """On the tracks that the edit was made on, that is exact; on others, it is the least change that obeys it."""
    named = np.zeros(len(tracks), bool)
    named[new.detections()] = True
    rows = np.flatnonzero(named | np.isin(tracks, np.setdiff1d(tracks[named], 0)))
    rows = rows[np.argsort(frame[rows], kind="stable")]
    place = np.full(len(tracks) + 1, NONE)  # the extra entry stands for EDGE
    place[rows] = np.arange(len(rows))
    before, removed = tracks[rows], place[list(new.clutter)]
    before[removed] = 0
    successor = links.from_labels(before, frame[rows])
    # A track's old ends are no part of the order: it may have been continued since.
    ends = {link for link in old.links() if EDGE in link}
    ends -= {link for mother, a, b in new.divisions for link in ((mother, EDGE), (EDGE, a), (EDGE, b))}
    wanted = np.array([link for link in new.links() if link not in ends], np.int64).reshape(-1, 2)
    links.force(successor, frame[rows], frame[rows], *place[wanted].T)
    starts, old_starts = _starts(new), _starts(old)
    # A number stays with the earlier part, even if that has been renumbered since the edit was made.
    pinned = {place[row]: number for row, number in starts.items() if old_starts.get(row) != number}
    tracks[rows] = 0
    tracks[rows] = _numbered(links.components(successor), before, pinned, removed, np.unique(tracks))


def _starts(layout: Layout) -> dict[int, int]:
    """The number of each track that starts in it, by its first detection."""
    return {path[1]: number for path, number in zip(layout.paths, layout.numbers, strict=True) if path[0] == EDGE}


def _numbered(track: Ints, before: Ints, pinned: dict[int, int], removed: Ints, elsewhere: Ints) -> Ints:
    """Each `track` takes the number that is `pinned` on a detection, or else that which its first had `before`."""
    first = np.unique(track, return_index=True)[1]
    number, taken = np.zeros(len(first), np.int64), {0, *elsewhere.tolist()}
    number[track[removed]] = NONE
    for at, choice in [*((track[row], choice) for row, choice in pinned.items()), *enumerate(before[first].tolist())]:
        if not number[at] and choice not in taken:
            number[at] = choice
            taken.add(choice)
    number[number == 0] = max(*taken, before.max()) + 1 + np.arange(np.count_nonzero(number == 0))
    return number.clip(0)[track]
