"""A file's classes by name, as people give them."""

from collections.abc import Mapping

from unswap.errors import InputError
from unswap.formats.labels import listing
from unswap.formats.source import Source


def countable(source: Source) -> tuple[str, ...]:
    """The classes that a number of objects can be given for."""
    return () if source.detections.category is None else source.class_names


def by_index(source: Source, objects: Mapping[str, int]) -> dict[int, int]:
    """Numbers of objects by the names of classes, as `Tracker` takes them."""
    names = countable(source)
    for name in objects:
        if name not in names:
            known = f"its classes are {listing(names)}" if names else "it has no classes, so give one number"
            raise InputError(f"objects are given for the class {name!r}, which the file does not have: {known}")
    return {names.index(name): count for name, count in objects.items()}
