"""From a Source and its tracks to a file."""

import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from typing import IO, TYPE_CHECKING

import numpy as np

from unswap.answers import Answer
from unswap.arrays import Ints
from unswap.errors import InputError
from unswap.formats.catalogue import EXPORTERS, exporters_for, writer
from unswap.formats.correction import correct
from unswap.formats.found import Found
from unswap.formats.gaps import fill
from unswap.formats.grouping import first_rows
from unswap.formats.reading import blaming, find_detections
from unswap.formats.source import File, Source
from unswap.formats.tracking import Result

if TYPE_CHECKING:
    from unswap.formats.upload import Upload

_IN_MEMORY_BYTES = 2**24


def export(
    key: str, file: File, source: Source, result: Result, original: File | None = None, *, fill_gaps: int = 0
) -> None:
    """Write one of `EXPORTERS` to a path or a binary file. `original` is the file that `source` was read from.

    `fill_gaps` fills each track's gaps of up to that many frames, in an export that `fills_gaps`.
    """
    suited = {exporter.key: exporter for exporter in exporters_for(source, result.parents is not None)}
    if key not in suited:
        problem = f"there is no export {key!r}"
        if key in EXPORTERS:
            reason = "needs divisions to be on" if EXPORTERS[key].is_of_lineage else "does not suit these detections"
            problem = f"the export {key} {reason}"
        raise InputError(f"{problem}; choose from {', '.join(suited)}")
    exporter = suited[key]
    if exporter.needs and (original if exporter.needs == "original" else getattr(result, exporter.needs)) is None:
        raise InputError(f"the export {key} needs the {exporter.needs}")
    result = _checked(source, result)
    if not isinstance(fill_gaps, int | np.integer) or fill_gaps < 0:
        raise InputError(f"fill_gaps must be a whole number of frames, 0 or more, not {fill_gaps!r}")
    if fill_gaps and not exporter.fills_gaps:
        able = ", ".join(each.key for each in suited.values() if each.fills_gaps)
        raise InputError(f"the export {key} cannot mark rows as filled in; to fill gaps, choose from {able}")
    if fill_gaps:
        source, result = fill(source, result, fill_gaps)
    with _writing(file) as output:
        if original is None or exporter.needs != "original":
            writer(exporter)(output, source, result)
            return
        with blaming("the original file"):
            upload, found = _reopened(original, source)
            if key == "original":
                output.write(_corrected(upload, found, source, result))
            else:
                writer(exporter)(output, source, result, found.masks)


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
    removed = np.zeros(len(tracks), dtype=bool) if result.removed is None else np.asarray(result.removed)
    if removed.shape != tracks.shape or removed.dtype != bool:
        raise InputError(f"removed must be {len(source.ids):,} booleans: one for each detection")
    confidence = None if result.confidence is None else np.asarray(result.confidence, dtype=np.float64)
    tracks = np.where(removed, 0, tracks).astype(np.int64)
    parents = None if result.parents is None else _checked_parents(source, tracks, np.asarray(result.parents))
    return replace(result, tracks=tracks, confidence=confidence, removed=removed, parents=parents)


def _checked_parents(source: Source, tracks: Ints, parents: Ints) -> Ints:
    if parents.shape != tracks.shape or parents.dtype.kind not in "iu" or parents.min() < 0:
        raise InputError(f"parents must be {len(tracks):,} whole numbers, 0 or more: one for each detection")
    parents = np.where((tracks > 0) & np.isin(parents, tracks), parents, 0).astype(np.int64)
    frame, (numbers, codes) = source.detections.frame, np.unique(tracks, return_inverse=True)
    first, last = (first_rows(codes, len(numbers), time) for time in (frame, -frame))
    if (mixed := parents != parents[first[codes]]).any():
        raise InputError(f"parents gives track {tracks[mixed][0]} more than one mother")
    if (early := (parents > 0) & (frame <= frame[last[np.searchsorted(numbers, parents)]])).any():
        raise InputError(f"track {tracks[early][0]} starts before her mother, track {parents[early][0]}, has ended")
    return parents


def _reopened(original: File, source: Source) -> tuple["Upload", Found]:
    from unswap.formats.upload import open_upload

    upload = open_upload(original, replace(source.options, format=source.report.format))
    _, found = find_detections(upload)
    if not _is_origin(found, source):
        raise InputError("it is not the file that these detections were read from")
    return upload, found


def _corrected(upload: "Upload", found: Found, source: Source, result: Result) -> bytes:
    corrected, differs = correct(found, source, result)
    if differs or upload.folder or (found.needs_rewriting and source.options.identities != "trust"):
        return upload.repack(found.rewrite(corrected))
    return upload.repack(upload.data)


def _is_origin(found: Found, source: Source) -> bool:
    """Stored detections may have been read when frames were counted otherwise, and then their positions tell."""
    if len(found.frame) != source.report.rows:
        return False
    detections = source.detections
    pairs = (
        (found.frame, detections.frame),
        (found.position, detections.position),
        (found.keypoints, detections.keypoints),
    )
    return any(
        now is not None and then is not None and np.array_equal(now[source.ids], then, equal_nan=True)
        for now, then in pairs
    )


@contextmanager
def _writing(file: File) -> Iterator[IO[bytes]]:
    """A path is written only once all of its content is ready, so a failed export spoils no earlier one."""
    if not isinstance(file, str | PathLike):
        yield file
        return
    with tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES) as content:
        try:
            yield content
            content.seek(0)
            with open(file, "wb") as output:
                shutil.copyfileobj(content, output)
        except OSError as error:
            raise InputError(f"{file} cannot be written: {error.strerror}") from error
