"""How often each person is right, estimated from the pairs that several people have answered.

This is the one-coin form of Dawid and Skene's model (1979): a person gives the true verdict with a chance of their own.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from sqlalchemy import select, tuple_
from sqlalchemy.orm import Session

from unswap_store.answers import DECISIVE, STANDING
from unswap_store.tables import Answer, Video

# Before any evidence, a person counts as having been right on 9.7 of 10 pairs.
PRIOR_RELIABILITY = 0.97
PRIOR_PAIRS = 10
# Only the latest second opinions count, which bounds the cost and follows people as they learn.
RECENT_PAIRS = 2000
ROUNDS = 30


@dataclass(frozen=True)
class Record:
    """One person's showing on `compared` pairs that someone else also answered."""

    compared: int
    agreement: float
    reliability: float


def in_project(db: Session, project_id: str) -> dict[str, Record]:
    """By user id. People who have not been compared with anyone are left out."""
    repeated = (
        select(Answer.video_id, Answer.pair)
        .join(Video)
        .where(Video.project_id == project_id, Answer.is_second_opinion)
        .order_by(Answer.created_at.desc())
        .limit(RECENT_PAIRS)
        .correlate(None)
    )
    rows = db.execute(
        select(Answer.video_id, Answer.pair, Answer.user_id, Answer.answer)
        .where(tuple_(Answer.video_id, Answer.pair).in_(repeated), Answer.answer.in_(DECISIVE), STANDING)
        .where(Answer.source != "import")
        .order_by(Answer.revision)
    )
    pairs: dict[tuple[str, str], dict[str, bool]] = defaultdict(dict)
    for video_id, pair, user_id, verdict in rows:
        pairs[video_id, pair][user_id] = verdict != "different"
    return estimate(pairs.values())


def estimate(pairs: Iterable[Mapping[str, bool]]) -> dict[str, Record]:
    """Expectation-maximisation over pairs, each a mapping from a person to whether they linked the two."""
    shared = [verdicts for verdicts in pairs if len(verdicts) > 1]
    if not shared:
        return {}
    pair = np.array([index for index, verdicts in enumerate(shared) for _ in verdicts])
    people, person = np.unique([user for verdicts in shared for user in verdicts], return_inverse=True)
    sign = np.array([1.0 if same else -1.0 for verdicts in shared for same in verdicts.values()])
    compared = np.bincount(person)

    reliability = np.full(len(people), PRIOR_RELIABILITY)
    for _ in range(ROUNDS):
        log_odds_same = np.bincount(pair, sign * np.log(reliability / (1 - reliability))[person])
        right = np.bincount(person, (1 + np.tanh(sign * log_odds_same[pair] / 2)) / 2)
        reliability = np.clip((right + PRIOR_RELIABILITY * PRIOR_PAIRS) / (compared + PRIOR_PAIRS), 0.5, 0.99)

    others = np.bincount(pair)[pair] - 1
    agreeing = (others + sign * np.bincount(pair, sign)[pair] - 1) / 2
    agreement = np.bincount(person, agreeing / others) / compared
    # Rounded, so that one more comparison seldom changes the weight of every answer that a person has given.
    return {
        str(user): Record(int(compared[index]), float(agreement[index]), round(float(reliability[index]), 2))
        for index, user in enumerate(people)
    }
