"""From a Source and its tracks to a file."""

import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import IO

import numpy as np

from unswap.answers import Answer
from unswap.errors import InputError
from unswap.formats.assembly import other_videos
from unswap.formats.catalogue import EXPORTERS, exporters_for, writer
from unswap.formats.identities import correct
from unswap.formats.reading import blaming, find_detections
from unswap.formats.source import File, Source
from unswap.formats.tracking import Result


def export(key: str, file: File, source: Source, result: Result, original: File | None = None) -> None:
    """Write one of `EXPORTERS` to a path or a binary file. `original` is the file that `source` was read from."""
    suited = [exporter.key for exporter in exporters_for(source)]
    if key not in suited:
        problem = (
            f"the export {key} does not suit these detections" if key in EXPORTERS else f"there is no export {key!r}"
        )
        raise InputError(f"{problem}; choose from {', '.join(suited)}")
    exporter = EXPORTERS[key]
    if exporter.needs and (original if exporter.needs == "original" else getattr(result, exporter.needs)) is None:
        raise InputError(f"the export {key} needs the {exporter.needs}")
    result = _checked(source, result)
    with _writing(file) as output:
        if original is not None and exporter.needs == "original":
            output.write(_corrected(original, source, result))
        else:
            writer(exporter)(output, source, result)


def write_answers(file: File, answers: Iterable[Answer], source: Source) -> None:
    """Write an answers.csv, which `read_answers` reads again."""
    from unswap.formats.answers import write

    with _writing(file) as output:
        write(output, answers, source)


def _checked(source: Source, result: Result) -> Result:
    tracks = np.asarray(result.tracks)
    if tracks.shape != source.ids.shape or tracks.dtype.kind not in "iu" or tracks.min() < 0:
        raise InputError(f"tracks must be {len(source.ids):,} whole numbers, 0 or more: one for each detection")
    if result.confidence is not None and np.shape(result.confidence) != tracks.shape:
        raise InputError(f"confidence must be {len(source.ids):,} numbers: one for each detection")
    return replace(result, tracks=tracks.astype(np.int64))


def _corrected(original: File, source: Source, result: Result) -> bytes:
    from unswap.formats.upload import open_upload

    with blaming("the original file"):
        upload = open_upload(original, replace(source.options, format=source.report.format))
        _, found = find_detections(upload)
        if len(found.frame) != source.report.rows or (found.frame[source.ids] != source.detections.frame).any():
            raise InputError("it is not the file that these detections were read from")
        corrected = correct(found, source, result.tracks, result.names, other_videos(found, source.options))
        return upload.repack(found.rewrite(corrected))


@contextmanager
def _writing(file: File) -> Iterator[IO[bytes]]:
    """A path is written only once all of its content is ready, so a failed export spoils no earlier one."""
    if not isinstance(file, str | PathLike):
        yield file
        return
    content = io.BytesIO()
    yield content
    try:
        Path(file).write_bytes(content.getbuffer())
    except OSError as error:
        raise InputError(f"{file} cannot be written: {error.strerror}") from error
