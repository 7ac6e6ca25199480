"""Where the answer `descendant` can be given."""

from collections.abc import Iterable

from unswap.errors import InputError
from unswap.formats import Source
from unswap_store.tables import Answer, Video


def check(video: Video, source: Source, given: Iterable[Answer]) -> None:
    for answer in (answer for answer in given if answer.answer == "descendant"):
        if not video.divisions:
            raise InputError("The answer descendant needs divisions, which are off in this video's settings.")
        first, second = source.detections.frame[source.rows([answer.a, answer.b])]
        if second <= first:
            raise InputError(f"Detection {answer.b} is no later than {answer.a}, so it cannot descend from it.")
