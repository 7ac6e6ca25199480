"""Reading a stored detections file. A large one is read by a child process."""

import threading
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from unswap import formats
from unswap.errors import InputError
from unswap_store import isolated

LARGE_BYTES = 4 * 2**20
# A zip, workbook, gzip, Parquet or TIFF file unpacks to many times its size.
LARGE_PACKED_BYTES = 64 * 2**10
_PACKED = (b"PK", b"\x1f\x8b", b"PAR1", b"II", b"MM")

_children = threading.BoundedSemaphore(2)


def read_detections(
    path: Path, name: str, options: formats.ReadOptions, footage: Callable[[], Path] | None
) -> formats.Source:
    """Coordinates from 0 to 1 take their scale from the footage, if there is any."""
    read = _read_in_child if is_large(path) else formats.read
    try:
        return read(path, name, options)
    except formats.OptionNeeded as needed:
        if needed.option != "image_size" or footage is None:
            raise
    from unswap.video.reader import picture_size

    return read(path, name, replace(options, image_size=picture_size(footage())))


def is_large(path: Path) -> bool:
    with path.open("rb") as file:
        packed = file.read(4).startswith(_PACKED)
    return path.stat().st_size > (LARGE_PACKED_BYTES if packed else LARGE_BYTES)


def _read_in_child(path: Path, name: str, options: formats.ReadOptions) -> formats.Source:
    try:
        with _children:
            return isolated.call(formats.read, path, name, options)
    except MemoryError:  # as an outage, clients would send it again and again
        raise InputError(f"{name}: the server ran out of memory while reading it") from None
