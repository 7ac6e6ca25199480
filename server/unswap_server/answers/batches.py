"""Acts that make several answers at once: a swap, and importing a file."""

from collections import Counter
from collections.abc import Sequence

from sqlalchemy.orm import Session

import unswap
from unswap.formats import Source
from unswap_store import answers
from unswap_store.tables import Answer, User, Video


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
