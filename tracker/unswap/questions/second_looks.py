"""Questions that test an earlier answer on other frames, when it was surprising and much rests on it.

Answers overrule the model, so one slip of a finger could otherwise undo a whole track for good.
"""

from collections.abc import Iterator

import numpy as np
from scipy.special import expit, logit

from unswap.answers.claims import Claims, Pair
from unswap.answers.votes import NEARBY, Poll, polls
from unswap.arrays import Ints
from unswap.questions.checks import LEAST_GAIN
from unswap.questions.planner import Planner
from unswap.results import Question

_PRIOR_SLIPS, _PRIOR_ANSWERS = 0.5, 20.0
_SUREST = 0.8  # the most that the draws' own forecast of an answer is believed
_MOST_LOOKS = 5


def checks(planner: Planner, tracklet: Ints, forecast: dict[Pair, float]) -> Iterator[tuple[float, Question]]:
    """Best first, with their worth. `forecast` is each pair's chance of "same" just before it was answered."""
    claims, tick, tracks = planner.claims, planner.scene.tick, planner.consensus.tracks
    held = polls(claims, tick, tracklet)
    slip_odds = _slip_log_odds(claims, held)
    order = np.argsort(tracks, kind="stable")
    bounds = np.searchsorted(tracks[order], np.arange(tracks.max() + 2))
    ranked = []
    for poll in held:
        a, b = poll.pairs[0]
        prior = logit(np.clip(forecast.get((a, b), 0.5), 1 - _SUREST, _SUREST))
        p_same = float(expit(prior + sum(_weighed(claims, poll, slip_odds))))
        before, after = (order[bounds[tracks[d]] : bounds[tracks[d] + 1]] for d in (a, b))
        at_stake = min(np.searchsorted(before, b), len(after) - np.searchsorted(after, a))
        gain = p_same * (1 - p_same) * int(at_stake)
        ranked.append((gain / planner.cost(a, b), gain, p_same, a, b, len(poll.pairs)))
    for worth, gain, p_same, a, b, looks in sorted(ranked, reverse=True):
        if gain > LEAST_GAIN and looks < _MOST_LOOKS:
            pair = planner.clearest_pair(*(_unasked_near(claims, tick, tracklet, d) for d in (a, b)))
            if pair:
                yield worth, planner.describe(*pair, "second_look", gain, p_same - planner.p_same(*pair))


def _votes(claims: Claims, poll: Poll) -> list[int]:
    numbers = (number for pair in poll.pairs for number in claims.by_pair[pair].answers)
    return [1 if claims.answers[number].answer == "same" else -1 for number in numbers]


def _weighed(claims: Claims, poll: Poll, slip_odds: float) -> list[float]:
    """Each vote's log odds for "same": its giver's, or less if slips have been common."""
    answers = [claims.answers[number] for pair in poll.pairs for number in claims.by_pair[pair].answers]
    odds = [min(logit(answer.reliability or 1), -slip_odds) for answer in answers]
    return [vote * weight for vote, weight in zip(_votes(claims, poll), odds, strict=True)]


def _slip_log_odds(claims: Claims, held: list[Poll]) -> float:
    """How often answers are wrong, judging by the questions that were put more than once."""
    repeated = [votes for poll in held if len(votes := _votes(claims, poll)) > 1]
    slips = sum(min(votes.count(1), votes.count(-1)) for votes in repeated)
    return float(logit((_PRIOR_SLIPS + slips) / (_PRIOR_ANSWERS + sum(map(len, repeated)))))


def _unasked_near(claims: Claims, tick: Ints, tracklet: Ints, detection: int) -> Ints:
    """Other detections of the same tracklet close by, or the detection itself if there are none."""
    low, high = np.searchsorted(tick, [tick[detection] - NEARBY, tick[detection] + NEARBY + 1])
    near = low + np.flatnonzero(tracklet[low:high] == tracklet[detection])
    fresh = np.setdiff1d(near, [d for pair in claims.asked for d in pair])
    return fresh if len(fresh) else np.array([detection])
