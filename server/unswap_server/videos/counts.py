"""The number of objects, which is given for the whole video or for some of its classes."""

from typing import Any

from pydantic import TypeAdapter, ValidationError

from unswap.errors import InputError
from unswap.formats import Source, classes
from unswap_server.videos.schemas import ObjectsByClass

_BY_CLASS: TypeAdapter[dict[str, int]] = TypeAdapter(ObjectsByClass)


def parse(text: str | None) -> dict[str, int] | None:
    """`objects_by_class`, as a form gives it."""
    try:
        return _BY_CLASS.validate_json(text or "{}") or None
    except ValidationError as error:
        raise InputError("objects_by_class must be a JSON object of whole numbers from 1 to 1,000,000") from error


def check(source: Source, objects: int | None, by_class: dict[str, int] | None) -> None:
    if objects and by_class:
        raise InputError("Give the number of objects for the whole video or for each class, not both.")
    classes.by_index(source, by_class or {})


def exclusive(given: dict[str, Any]) -> dict[str, Any]:
    """Settings in which the kind of count that is given clears the other."""
    if given.get("objects_by_class"):
        return given | {"objects": None}
    return given | {"objects_by_class": None} if given.get("objects") or "objects_by_class" in given else given
