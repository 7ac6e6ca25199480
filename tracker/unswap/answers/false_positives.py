"""How far "not an object" reaches: a reflection or a poster is detected for many frames, and nobody should be asked
about each."""

from itertools import groupby, pairwise

import numpy as np

from unswap._core.features import Features
from unswap.answers.claims import Claims
from unswap.arrays import Bools, Ints

FAINT = 0.7  # the mean strength under which a whole track may well be no object
_NEAR = 50  # ticks between two rejected detections that are surely the same thing
_CONVINCING = 3  # rejections in a row on one track


def false_positives(features: Features, track: Ints, claims: Claims) -> Bools:
    """The rejected detections, and those between rejections on one `track` with none vouched for among them.

    A faint track goes whole when one of its better detections does, unless any is vouched for.
    """
    marked = np.zeros(len(track), bool)
    verdicts = {d: True for (a, b), claim in claims.by_pair.items() if a != b for d in (a, b)}
    rejected = [a for (a, b), claim in claims.by_pair.items() if a == b and claim.log_same < 0 and claims.trusts(claim)]
    verdicts = dict.fromkeys(rejected, False) | verdicts
    marked[[d for d in rejected if not verdicts[d]]] = True
    for number in {track[d] for d in rejected} - {0}:
        members = np.flatnonzero(track == number)
        judged = sorted(d for d in verdicts if track[d] == number)
        strength, vouched = features.strength[members], any(verdicts[d] for d in judged)
        if strength.mean() < FAINT and not vouched and features.strength[judged].max() >= np.median(strength):
            marked[members] = True
        for is_object, group in groupby(judged, verdicts.__getitem__):
            if not is_object:
                for first, last in _spans(features.tick, list(group), judged, members):
                    marked[members[(members >= first) & (members <= last)]] = True
    return marked


def _spans(tick: Ints, group: list[int], judged: list[int], members: Ints) -> list[tuple[int, int]]:
    if len(group) < _CONVINCING:
        return [(a, b) for a, b in pairwise(group) if tick[b] - tick[a] <= _NEAR]
    # It goes on to an end of the track, if that is near and nothing on the way was vouched for.
    reach = max(tick[group[-1]] - tick[group[0]], _NEAR)
    to_start = group[0] == judged[0] and tick[group[0]] - tick[members[0]] <= reach
    to_end = group[-1] == judged[-1] and tick[members[-1]] - tick[group[-1]] <= reach
    return [(members[0] if to_start else group[0], members[-1] if to_end else group[-1])]
