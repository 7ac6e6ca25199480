"""MOTChallenge text: `frame,id,left,top,width,height,...` with no header, and frames from 1.

Detections and results go on with a score. Ground truth goes on with a flag (0 for an entry to ignore), a class and
a visibility, or in MOT15 a place in the world. Some detectors put a row number in the place of the id, and some add
an embedding after column 10.
"""

import io
import re
from typing import IO

import numpy as np

from unswap.formats import table
from unswap.formats.containers.archive import pack
from unswap.formats.containers.csv_output import write_rows
from unswap.formats.containers.grid import Cells
from unswap.formats.containers.numbers import looks_numeric
from unswap.formats.found import Found, corner_of, tidy
from unswap.formats.labels import spell
from unswap.formats.layouts import headerless_cells, headerless_rows
from unswap.formats.source import Source
from unswap.formats.tracking import Result, boxes, frames_from_zero
from unswap.formats.upload import Upload

_ROLES = {"frame": 0, "identity": 1, "left": 2, "top": 3, "w": 4, "h": 5}
_MIN_EMBEDDING = 8
_SHARE = re.compile(r"0?[.,][0-9]+|[01]([.,]0*)?")


def recognise(upload: Upload) -> bool:
    rows = headerless_rows(upload)
    if not rows or len(rows[0]) < 6:
        return False
    if all(len(row) == 6 and _SHARE.fullmatch(row[5].strip()) for row in rows):  # frame,x,y,w,h,score
        return False
    ids = [spell(row[1]) for row in rows if len(row) > 1 and looks_numeric(row[1])]
    return sum(label.isdigit() or not label for label in ids) > 0.9 * len(ids)


def read(upload: Upload) -> Found:
    cells = headerless_cells(upload, 6)
    is_truth = _is_ground_truth(cells)
    roles = _ROLES | (
        {"score": 6} if cells.width > 6 and not is_truth else {"class": 7} if cells.width in (8, 9) else {}
    )
    found = table.from_roles(cells, roles, upload.options, "id", "-1")
    found.units, found.identity_is_certain = "pixels", is_truth
    found.first_frame = 0 if (found.frame == 0).any() else 1
    if found.first_frame == 0:
        found.notes.append("MOTChallenge counts frames from 1, but this file has a frame 0, taken as the first image.")
    if is_truth:
        if upload.options.identities is None and cells.width < 10:  # results have ten columns too
            found.checked = np.ones(len(cells), dtype=bool)
            found.notes.append("It is ground truth, so only an answer changes an identity (identities=use lifts that).")
        found.excluded["marked to be ignored in the ground truth"] = cells.numbers(6, required=False) == 0
    if found.score is not None and (found.score == -1).all():
        found.score = None
    if cells.width >= 10 + _MIN_EMBEDDING:
        found.embedding = cells.matrix(range(10, cells.width))
    return found


def _is_ground_truth(cells: Cells) -> bool:
    if cells.width not in (8, 9, 10):
        return False
    flags = cells.numbers(6, required=False)
    if not (np.isin(flags[~np.isnan(flags)], (0, 1)).all() and (flags == 1).any()):
        return False
    return bool((flags == 0).any() and cells.labels(1).names if cells.width == 10 else cells.labels(7).names)


def write_results(file: IO[bytes], source: Source, result: Result) -> None:
    score = source.detections.score
    scores = np.ones(len(result.tracks)) if score is None else np.nan_to_num(score, nan=1.0)
    _write(file, source, result, [scores, *np.full((3, len(scores)), -1)])


def write_ground_truth(file: IO[bytes], source: Source, result: Result) -> None:
    """The zip that CVAT imports as MOT 1.1."""
    ones = np.ones(len(result.tracks), dtype=np.int64)
    classes = ones if source.category is None else np.maximum(source.category, 0) + 1
    text = io.BytesIO()
    _write(text, source, result, [ones, classes, ones])
    labels = "".join(f"{name}\n" for name in source.class_names or ["object"])
    file.write(pack({"gt/gt.txt": text.getvalue(), "gt/labels.txt": labels.encode()}))


def _write(file: IO[bytes], source: Source, result: Result, rest: list[np.ndarray]) -> None:
    """Clutter is left out, since evaluators refuse an id that repeats within a frame."""
    frame, (centre, size) = frames_from_zero(source) + 1, boxes(source)
    order = np.lexsort((result.tracks, frame))
    rows = order[result.tracks[order] > 0]
    values = [frame, result.tracks, *corner_of(centre, size).T, *tidy(size).T, *rest]
    write_rows(file, [], [column[rows] for column in values])
