"""The setting `divisions`, which is on by default where the file has divisions of its own."""

from unswap.errors import InputError
from unswap.formats import Source
from unswap_store.tables import Video


def by_default(video: Video, source: Source) -> bool:
    parent = source.detections.parent
    return parent is not None and bool((parent > 0).any()) and _obstacle(video) is None


def check(video: Video) -> None:
    if video.divisions and (obstacle := _obstacle(video)):
        raise InputError(f"Divisions do not go with {obstacle}. Turn them off, or leave that out.")


def _obstacle(video: Video) -> str | None:
    if video.objects or video.objects_by_class:
        return "a number of objects"
    return "the paper's model or schedule" if video.model or video.schedule == "paper" else None
