"""The last resort that makes every undisputed answer hold in the tracks: moving the answered detections themselves."""

from collections import Counter, defaultdict

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from unswap.arrays import Bools, Ints
from unswap.draws import on_one_track
from unswap.target.pairs import PairFactors


def holds(tracks: Ints, answers: PairFactors) -> Bools:
    return on_one_track(tracks[answers.a], tracks[answers.b]) == (answers.log_same > 0)


def enforce(frame: Ints, tracks: Ints, answers: PairFactors, cap: int) -> Ints:
    """`tracks`, changed as little as it takes. Only the cap on objects can leave an answer unmet."""
    if holds(tracks, answers).all():
        return tracks
    tracks = tracks.copy()
    tracks[answers.a[answers.a == answers.b]] = 0
    groups, rivals = _groups(frame, tracks, answers)
    chosen: dict[int, int] = {}
    # Groups that already agree choose first, so that they stay as they are.
    for root in sorted(groups, key=lambda root: (len(set(tracks[groups[root]])), -len(groups[root]))):
        liked = [track for track, _ in Counter(tracks[groups[root]]).most_common() if track > 0]
        spare = range(1, cap + 1) if cap else [max([tracks.max(), *chosen.values()]) + 1]
        taken = {chosen.get(rival) for rival in rivals[root]}
        chosen[root] = next((track for track in [*liked, *spare] if track not in taken), 0)
    for root, track in chosen.items():
        for detection in groups[root]:
            mates = tracks[np.searchsorted(frame, frame[detection]) : np.searchsorted(frame, frame[detection], "right")]
            if track:
                mates[mates == track] = tracks[detection]
            tracks[detection] = track
    return tracks


def _groups(frame: Ints, tracks: Ints, answers: PairFactors) -> tuple[dict[int, list[int]], dict[int, set[int]]]:
    """The detections said to be one object, by a root detection, and the roots that each must differ from."""
    same = answers.log_same > 0
    sets = DisjointSet(np.r_[answers.a[same], answers.b[same]].tolist())
    for a, b in zip(answers.a[same].tolist(), answers.b[same].tolist(), strict=True):
        sets.merge(a, b)
    apart = [(a, b) for a, b in zip(answers.a[~same].tolist(), answers.b[~same].tolist(), strict=True) if a != b]
    for detection in (d for pair in apart for d in pair if tracks[d] > 0):
        sets.add(detection)
    by_frame = defaultdict(list)
    for detection in sets:
        by_frame[frame[detection]].append(detection)
    apart += [(a, b) for mates in by_frame.values() for a in mates for b in mates if a < b]
    rivals = defaultdict(set)
    for a, b in apart:
        if a in sets and b in sets:
            rivals[sets[a]].add(sets[b])
            rivals[sets[b]].add(sets[a])
    return {sets[min(group)]: sorted(group) for group in sets.subsets()}, rivals
