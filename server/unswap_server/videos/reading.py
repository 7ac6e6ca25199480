"""Reading an uploaded detections file."""

from typing import BinaryIO

from fastapi import UploadFile

from unswap import formats


def read_detections(
    file: BinaryIO, name: str, options: formats.ReadOptions, media: UploadFile | None
) -> formats.Source:
    file.seek(0)
    return formats.read(file, name, options)
