"""Acts that make several answers at once: fixing a swap, and importing a file."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from sqlalchemy.orm import Session

import unswap
from unswap.arrays import Ints
from unswap.formats import Source
from unswap_server.answers import schemas
from unswap_store import answers
from unswap_store.tables import Answer, User, Video


def swap_pairs(source: Source, tracks: Ints, swap: schemas.Swap) -> list[unswap.Answer]:
    """Join each track's last detection before the frame to the other's first from that frame on."""
    if swap.track_a == swap.track_b:
        raise unswap.InputError("A swap needs two different tracks.")
    frame = source.detections.frame
    for track in (swap.track_a, swap.track_b):
        if not (tracks == track).any():
            raise unswap.InputError(f"There is no track {track}.")
    pairs = []
    for one, other in ((swap.track_a, swap.track_b), (swap.track_b, swap.track_a)):
        before = np.flatnonzero((tracks == one) & (frame < swap.frame))
        after = np.flatnonzero((tracks == other) & (frame >= swap.frame))
        if len(before) and len(after):
            pairs.append(unswap.Answer(int(before[frame[before].argmax()]), int(after[frame[after].argmin()]), "same"))
    if not pairs:
        raise unswap.InputError(f"One of the tracks must be seen before frame {swap.frame}, and the other from it on.")
    return pairs


def as_batch(source: Source, user: User, given: Sequence[unswap.Answer], origin: str) -> list[Answer]:
    """From rows to detection ids."""
    ids = source.ids
    return [
        Answer(a=int(ids[each.a]), b=int(ids[each.b]), answer=each.answer, source=origin, user_id=user.id)
        for each in given
    ]


def not_yet_given(db: Session, video: Video, batch: Sequence[Answer]) -> list[Answer]:
    """So that importing a file twice adds nothing, while a file that repeats an answer keeps its weight."""
    present = Counter(meaning(answer) for answer in db.scalars(answers.standing(video.id)))
    fresh = []
    for answer in batch:
        present[meaning(answer)] -= 1
        if present[meaning(answer)] < 0:
            fresh.append(answer)
    return fresh


def meaning(answer: Answer) -> tuple[str, object]:
    """Equal for answers that say the same, whichever way round they name the pair."""
    not_object = {"a_not_object": answer.a, "b_not_object": answer.b}
    return answers.pair_key(answer.a, answer.b), not_object.get(answer.answer, answer.answer)
