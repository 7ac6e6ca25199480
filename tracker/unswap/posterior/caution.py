"""Changing little: the tracks depart from the file only where the draws are sure, or where an answer needs it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from unswap._core import links
from unswap._core.differences import Differences, grouped
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.answers.enforcing import holds
from unswap.arrays import Bools, Ints
from unswap.posterior.segments import Segments
from unswap.target.cap import Cap
from unswap.target.pairs import PairFactors

_SURE = 0.9  # the share of draws that must back a change
_REACH = 12  # detections along a track, within which changes stand or fall together


class Given(NamedTuple):
    """The file's tracks.

    Attributes:
        successor: (n,) its links, with the edits made.
        free: (n,) the rows of which it says nothing.
        suspect: (2, n) whether what it says comes after, and before, each detection looks wrong by itself.
    """

    successor: Ints
    free: Bools
    suspect: Bools


def close_to_file(scene: Scene, segments: Segments, voted: Ints, file: Given, answers: PairFactors, cap: Cap) -> Ints:
    """The tracks `voted`, less each doubtful change to the file's."""
    given, free, suspect = file
    proposed = links.from_labels(voted, scene.frame)
    found = Differences.between(given, proposed)
    if not found.count:
        return voted
    group = _groups(found, given)
    needed = _backed(found, group, segments, voted, given)
    # Many small steps can add up to a certainty that none of them shows, and the model is least right about those.
    needed &= _any(group, found.any_of(suspect[0, found.head] | suspect[1, found.tail]))
    needed &= ~_any(group, found.any_of(scene.checked[found.head] & scene.checked[found.tail]))
    needed |= _any(group, found.any_of(free[found.head] | free[found.tail]))
    fault = _judge(found, group[found.change], np.where(given == proposed, given, NONE), voted, answers, cap)
    kept = _fewest(np.ones(len(needed), bool), np.flatnonzero(~needed), fault)
    chosen = found.is_new == kept[group[found.change]]
    successor = np.where(given == proposed, given, NONE)
    successor[found.head[chosen]] = found.tail[chosen]
    return links.track_labels(successor)


def joined_as_voted(scene: Scene, given: Ints, voted: Ints) -> Ints:
    """The links `given`, with each fragment whole on the track that has most of it. Of two at once, the longer is."""
    fragment = links.components(given)
    (owner, track), count = np.unique([fragment, voted], axis=1, return_counts=True)
    home, last = np.zeros((2, fragment.max() + 1), np.int64)
    by_count = np.argsort(count, kind="stable")
    home[owner[by_count]], last[fragment] = track[by_count], np.arange(len(given))  # the last value is kept
    first, size = np.unique(fragment, return_index=True)[1], np.bincount(fragment)
    row: list[int] = []
    for one in np.argsort(home, kind="stable")[np.count_nonzero(home == 0) :].tolist():
        if not row or home[row[-1]] != home[one] or scene.frame[last[row[-1]]] < scene.frame[first[one]]:
            row.append(one)
        elif size[one] > size[row[-1]]:
            row[-1] = one
    earlier, later = np.array(row[:-1], np.int64), np.array(row[1:], np.int64)
    joins = (home[earlier] == home[later]) & ~(scene.checked[last[earlier]] & scene.checked[first[later]])
    joined = given.copy()
    joined[last[earlier[joins]]] = first[later[joins]]
    return joined


def _any(group: Ints, marked: Bools) -> Bools:
    return np.bincount(group, marked) > 0


def _along(successor: Ints, rows: Ints) -> Ints:
    """_REACH links on from each of `rows`, or as far as its track goes."""
    for _ in range(_REACH):
        rows = np.where(successor[rows] != NONE, successor[rows], rows)
    return rows


def _groups(found: Differences, given: Ints) -> Ints:
    """(changes,) those close together on a track share a group: half of a swap and its reversal would be a swap."""
    rows, change = np.r_[found.head, found.tail], np.tile(found.change, 2)
    owner = np.full(len(given), NONE)
    owner[rows] = change
    edges = [(np.arange(found.count),) * 2]
    for _ in range(_REACH):
        edges.append((change[owner[rows] != NONE], owner[rows][owner[rows] != NONE]))
        rows, change = given[rows][given[rows] != NONE], change[given[rows] != NONE]
    return grouped(*np.hstack(edges))[: found.count]


def _backed(found: Differences, group: Ints, segments: Segments, voted: Ints, given: Ints) -> Bools:
    """(groups,) whether the draws are sure of every one of its changes, or that identities differ beyond it."""

    def sure(heads: Ints, tails: Ints) -> Bools:
        p_same = segments.together(segments.of[heads], segments.of[tails]).mean(axis=1)
        as_voted = ((voted[heads] == voted[tails]) & (voted[heads] > 0)) == found.is_new
        return as_voted & (np.where(found.is_new, p_same, 1 - p_same) >= _SURE) & telling

    # A change that cuts none of the file's links is judged by those that it makes.
    telling = ~found.is_new | ~found.any_of(~found.is_new)[found.change]
    earlier, later = _along(links.predecessors(given), found.head), _along(given, found.tail)
    beyond = sure(earlier, later) & (voted[earlier] > 0) & (voted[later] > 0)
    return ~_any(group, ~found.any_of(sure(found.head, found.tail))) | _any(group, found.any_of(beyond))


def _judge(
    found: Differences, group: Ints, common: Ints, voted: Ints, answers: PairFactors, cap: Cap
) -> Callable[[Bools], bool]:
    """A test of whether keeping only some groups breaks the cap, or an answer that `voted` obeys.

    It works on the tracklets that the links `common` make, so its cost does not grow with the video.
    """
    tracklet, obeyed = links.components(common), holds(voted, answers)
    long = np.bincount(tracklet) > 1
    limits = Cap(cap.group[np.unique(tracklet, return_index=True)[1]], cap.most)
    most = limits.at_least(cap.counts(voted)).most
    asked = PairFactors(tracklet[answers.a[obeyed]], tracklet[answers.b[obeyed]], answers.log_same[obeyed])

    def fault(kept: Bools) -> bool:
        chosen, successor = found.is_new == kept[group], np.full(len(long), NONE)
        successor[tracklet[found.head[chosen]]] = tracklet[found.tail[chosen]]
        track = links.components(successor)
        labels = np.where(long | (np.bincount(track)[track] > 1), track + 1, 0)
        return not holds(labels, asked).all() or bool((limits.counts(labels) > most).any())

    return fault


def _fewest(kept: Bools, doubtful: Ints, fault: Callable[[Bools], bool]) -> Bools:
    """Drop as many of the `doubtful` groups as can go, trying all at once and then by halves."""
    trial = kept.copy()
    trial[doubtful] = False
    if not fault(trial):
        return trial
    for half in np.array_split(doubtful, 2) if len(doubtful) > 1 else []:
        kept = _fewest(kept, half, fault)
    return kept
