"""Every way in which the tracks differ from the file's, and what made each."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from unswap._core import forest, links
from unswap._core.differences import Differences
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.answers.constraints import Constraints
from unswap.answers.enforcing import holds
from unswap.arrays import Bools, Ints
from unswap.results import Cause, Change, ChangeKind
from unswap.target.pairs import PairFactors

_NEAR = 10  # ticks beyond an answer's two detections, within which a change can be its doing


def against_file(scene: Scene, tracks: Ints, answers: PairFactors, constraints: Constraints) -> list[Change]:
    """In order of time. Without identities in the file there is nothing to differ from."""
    if not scene.number.any():
        return []
    telling = answers[~holds(scene.number, answers) & holds(tracks, answers)]
    places = (*_relinked(scene, tracks), *_stretches(scene, tracks))
    found = [_change(scene, tracks, telling, constraints, kind, rows) for kind, rows in places]
    return sorted(found, key=lambda change: (change.first_frame, change.last_frame, change.identities))


def of_births(
    scene: Scene, tracks: Ints, given: Ints, origin: Ints, answers: PairFactors, constraints: Constraints
) -> list[Change]:
    """Where a detection follows another than in the file's lineage, and is a daughter in either."""
    was_born, born, groups = forest.newborn(given), forest.newborn(origin), defaultdict(list)
    for tail in np.flatnonzero((given != origin) & (was_born | born)).tolist():
        groups[int(given[tail]), int(origin[tail])].append(tail)
    found = []
    for (old, new), tails in groups.items():
        kind: ChangeKind = "join" if old == NONE else "split" if new == NONE else "swap"
        found.append(_change(scene, tracks, answers, constraints, kind, np.setdiff1d([old, new, *tails], NONE)))
    return found


def _change(
    scene: Scene, tracks: Ints, answers: PairFactors, constraints: Constraints, kind: ChangeKind, rows: Ints
) -> Change:
    edited = (constraints.placed[rows] | constraints.removed[rows]).all()
    cause: Cause = "edit" if edited else "answer" if _answered(scene, tracks, answers, rows) else "model"
    frames = scene.frame[rows] + scene.first_frame
    numbers, identities = (tuple(dict.fromkeys(n[rows][n[rows] > 0].tolist())) for n in (tracks, scene.number))
    first, last = (int(scene.rows[row]) for row in rows[[0, -1]])
    return Change(kind, int(frames[0]), int(frames[-1]), numbers, identities, first, last, cause)


def _relinked(scene: Scene, tracks: Ints) -> Iterator[tuple[ChangeKind, Ints]]:
    """Among the detections that both track."""
    both = (scene.number > 0) & (tracks > 0)
    found = Differences.between(*(links.from_labels(labels * both, scene.frame) for labels in (scene.number, tracks)))
    order = np.argsort(found.change, kind="stable")
    for members in np.split(order, np.flatnonzero(np.diff(found.change[order])) + 1) if found.count else []:
        is_new = found.is_new[members]
        kind: ChangeKind = "join" if is_new.all() else "swap" if is_new.any() else "split"
        yield kind, np.union1d(found.head[members], found.tail[members])


def _stretches(scene: Scene, tracks: Ints) -> Iterator[tuple[ChangeKind, Ints]]:
    """Successive detections that only one of the two tracks."""
    kinds: list[tuple[ChangeKind, Ints, Bools]] = [
        ("removal", scene.number, tracks == 0),
        ("addition", tracks, scene.number == 0),
    ]
    for kind, labels, missing in kinds:
        order = np.argsort(labels, kind="stable")
        places = np.flatnonzero((labels[order] > 0) & missing[order])
        breaks = np.flatnonzero((np.diff(places) > 1) | (np.diff(labels[order[places]]) != 0)) + 1
        yield from ((kind, order[part]) for part in np.split(places, breaks) if len(part))


def _answered(scene: Scene, tracks: Ints, answers: PairFactors, rows: Ints) -> bool:
    """Whether an answer that the file goes against spans `rows`, on their tracks or identities."""
    tick, ends = scene.tick, np.array([answers.a, answers.b])
    involved = np.zeros(len(answers.a), bool)
    for labels in (tracks, scene.number):
        involved |= (np.isin(labels[ends], labels[rows]) & (labels[ends] > 0)).any(axis=0)
    spans = (tick[answers.a] - _NEAR <= tick[rows[-1]]) & (tick[rows[0]] <= tick[answers.b] + _NEAR)
    return bool((involved & spans).any())
