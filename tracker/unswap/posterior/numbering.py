"""The numbers that tracks are known by: the file's where it has any, and otherwise those that they had before."""

import numpy as np

from unswap._core.scene import Scene
from unswap.arrays import Ints, compact
from unswap.posterior import align


def numbers(scene: Scene, labels: Ints, previous: Ints | None, cap: int) -> Ints:
    """The number of each of the consecutive `labels` (n,), and 0 for 0. New ones stay within `cap`, unless it is 0."""
    number, highest = np.zeros(labels.max() + 1, np.int64), 0
    if scene.number.any():
        highest, cap = int(scene.number.max()), 0
        _continue_identities(number, scene, labels, previous)
    if previous is not None:
        highest = max(highest, int(previous.max()))
        _match(number, labels, np.where(np.isin(previous, number), 0, previous))
        if cap:
            number[number > cap] = 0
    present, first = np.unique(labels, return_index=True)
    new = present[np.argsort(first)]
    new = new[(new > 0) & (number[new] == 0)]
    number[new] = spare(number, len(new), highest, cap)
    return number


def spare(taken: Ints, count: int, highest: int, cap: int) -> Ints:
    """`count` unused numbers: the lowest if there is a `cap`, and otherwise those above `highest`."""
    return np.setdiff1d(np.arange(1, len(taken) + count + 1), taken)[:count] if cap else highest + 1 + np.arange(count)


def _continue_identities(number: Ints, scene: Scene, labels: Ints, previous: Ints | None) -> None:
    """An identity's number stays with the track that had it first. One that `previous` renumbered stays so."""
    known_as = {} if previous is None else _first_holders(scene, previous)
    in_use = set(known_as.values())
    for identity, label in _first_holders(scene, labels).items():
        number[label] = known_as.get(identity, 0 if identity in in_use else identity)


def _first_holders(scene: Scene, labels: Ints) -> dict[int, int]:
    """Identities paired one to one with tracks, in the order in which they meet; checked detections come first."""
    rows = np.flatnonzero((scene.number > 0) & (labels > 0))
    rows = rows[np.argsort(~scene.checked[rows], kind="stable")]
    met = rows[np.sort(np.unique((scene.number[rows] << 32) + labels[rows], return_index=True)[1])]
    holders: dict[int, int] = {}
    taken = set()
    for identity, label in zip(scene.number[met].tolist(), labels[met].tolist(), strict=True):
        if identity not in holders and label not in taken:
            holders[identity] = label
            taken.add(label)
    return holders


def _match(number: Ints, labels: Ints, previous: Ints) -> None:
    """Give the labels that have no number that of the `previous` track which they overlap most."""
    known, places = compact(previous)
    open_labels = np.where(number[labels] == 0, labels, 0).astype(np.int32)
    matched = align.match(open_labels, np.ones(len(labels), np.int64), places)
    number[: len(matched)] += known[matched]
