"""A folder of YOLO labels: a text file for each frame that has detections, numbered from 1.

A line is a class and then a box (centre and size), a box and keypoints, or a polygon, all as shares of the image's
width and height. A score may follow, and then a track's id. JDE and FairMOT put the id straight after the class, and
some evaluators the score.
"""

import re
from dataclasses import dataclass
from functools import partial

import numpy as np

from unswap.arrays import Bools, Floats, Ints
from unswap.errors import InputError
from unswap.formats import limits
from unswap.formats.containers.archive import Archive
from unswap.formats.containers.text import decode
from unswap.formats.found import Corrected, Found, tidy
from unswap.formats.labels import Labels, last_number, listing, stem
from unswap.formats.options import OptionNeeded
from unswap.formats.upload import Upload, is_label_file


@dataclass(frozen=True, slots=True)
class _Line:
    file: str
    number: int
    words: list[str]

    @property
    def where(self) -> str:
        return f"{self.file}, line {self.number}"


def recognise(upload: Upload) -> bool:
    """A zip or a folder is only kept whole if it holds labels."""
    return True


def read(upload: Upload) -> Found:
    folder = upload.folder
    assert folder is not None
    files = sorted(filter(is_label_file, folder.names), key=last_number)
    lines = _lines(folder, files, upload.options.encoding)
    if not lines:
        raise InputError("it has no detections")
    if upload.options.image_size is None:
        message = "YOLO's coordinates run from 0 to 1. Set the option image_size to the video's, such as 1920x1080"
        raise OptionNeeded(message, "image_size")
    values = _values(lines)
    lengths = np.array([len(line.words) for line in lines])
    is_id_second = _is_id_second(values, lengths)
    if is_id_second:
        values[:, 1:] = np.roll(values[:, 1:], -1, axis=1)
    if (beyond := np.flatnonzero((values[:, 1:5] > 2).any(axis=1))).size:
        line, largest = lines[beyond[0]], values[beyond[0], 1:5].max()
        raise InputError(f"{line.where}: YOLO's coordinates run from 0 to 1, but one is {largest:g}")
    has_id = np.ones(len(lines), dtype=bool) if is_id_second else _has_id(lines, values)
    if is_score_second := _is_score_second(values, lengths - has_id):
        values[:, 1:6] = np.roll(values[:, 1:6], -1, axis=1)
    frame_of = {name: last_number(name) for name in files}
    video_of = {name: re.sub(r"_?[0-9]+[^0-9]*$", "", stem(name)) or "labels" for name in files}
    found = Found(
        frame=np.array([frame_of[line.file] for line in lines]),
        identity=Labels.from_numbers(np.where(has_id, values[np.arange(len(lines)), lengths - 1], np.nan)),
        category=Labels.from_numbers(values[:, 0]),
        video=Labels.from_values(video_of[line.file] for line in lines),
        first_frame=int(frame_of[files[0]] > 0),
        where=lambda entry: lines[entry].where,
        rewrite=partial(_rewrite, folder, lines, has_id, is_id_second),
    )
    values[has_id, lengths[has_id] - 1] = np.nan
    _set_geometry(found, values[:, 1:], lengths - has_id - 1, np.array(upload.options.image_size))
    if is_id_second or is_score_second:
        found.notes.append(f"The second column was read as {'a track id' if is_id_second else 'a score'}.")
    elif lengths.max() == 6:
        found.notes.append(f"The sixth column was read as {'a track id' if has_id.any() else 'a score'}.")
    if skipped := [name for name in folder.names if name.lower().endswith(".txt") and name not in frame_of]:
        found.notes.append(f"Skipped {listing(skipped)}: no frame number in the name.")
    return found


def _lines(folder: Archive, files: list[str], encoding: str | None) -> list[_Line]:
    lines: list[_Line] = []
    for name in files:
        text = decode(folder.read(name), encoding).data.decode()
        limits.check(len(lines) + text.count("\n"), limits.MAX_ROWS, "rows")
        lines += [_Line(name, n + 1, words) for n, line in enumerate(text.split("\n")) if (words := line.split())]
    return lines


def _values(lines: list[_Line]) -> Floats:
    """Padded with NaN."""
    width = max(len(line.words) for line in lines)
    limits.check_table(len(lines), width)
    values = np.full((len(lines), width), np.nan)
    for row, line in enumerate(lines):
        try:
            numbers = [float(word.replace(",", ".")) for word in line.words]
        except ValueError:
            numbers = []
        if len(numbers) < 5:
            raise InputError(f"{line.where}: expected a class and 4 or more numbers, not {' '.join(line.words)[:60]!r}")
        values[row, : len(numbers)] = numbers
    return values


def _is_id_second(values: Floats, lengths: Ints) -> bool:
    """A box's centre is never a whole number in every line."""
    return bool(np.ptp(lengths) == 0 and lengths[0] in (6, 7) and (values[:, 1] % 1 == 0).all())


def _is_score_second(values: Floats, lengths: Ints) -> bool:
    """Whether the boxes lie within the picture only if they begin one column later."""
    if (lengths != 6).any():
        return False
    boxes = values[:, 1:5], values[:, 2:6]
    outside = [(np.abs(box[:, :2] - 0.5) + box[:, 2:] / 2 > 0.52).any(axis=1).mean() for box in boxes]
    return bool(outside[0] > 0.3 and outside[1] < 0.02)


def _has_id(lines: list[_Line], values: Floats) -> Bools:
    """Which lines end in an id: a whole number, which unlike a score of 1 or a visibility differs within a frame."""
    lengths = np.array([len(line.words) for line in lines])
    last = values[np.arange(len(lines)), lengths - 1]
    whole = (lengths > 5) & (last == np.round(last))
    if lengths.max() == 7 and whole[lengths == 7].all():
        return lengths == 7
    if lengths.max() == 6 and not whole[lengths == 6].all():
        return np.zeros(len(lines), dtype=bool)
    marked = [(line.file, label) for line, label, keep in zip(lines, last.tolist(), whole, strict=True) if keep]
    is_visibility = (lengths > 7).all() and ((lengths - 5) % 3 == 0).all() and last.max() <= 2 and np.ptp(lengths) == 0
    differ = len(set(marked)) == len(marked) and not is_visibility
    return whole & (differ and (whole.mean() > 0.5 or last.max() > 1 or lengths.max() == 6))


def _set_geometry(found: Found, values: Floats, lengths: Ints, scale: Floats) -> None:
    """From each line's numbers between its class and its id."""
    stride = _keypoint_stride(values, lengths)
    if lengths.max() > 5 and stride is None:
        used = lengths // 2 * 2
        corners = np.where(np.arange(values.shape[1]) < used[:, None], values, np.nan)[:, : used.max()]
        corners = corners.reshape(len(values), -1, 2)
        low, high = np.fmin.reduce(corners, axis=1), np.fmax.reduce(corners, axis=1)
        centre, size = (low + high) / 2, high - low
        found.notes.append("The lines were read as polygons, and each is tracked as its box.")
    else:
        centre, size, used = values[:, :2], values[:, 2:4], np.full(len(values), 4)
    if stride:
        count = (lengths[0] - 4) // stride
        points = values[:, 4 : 4 + count * stride].reshape(len(values), count, stride)
        found.keypoints = np.where(points[..., :2].any(axis=2, keepdims=True), tidy(points[..., :2] * scale), np.nan)
        found.keypoint_names, used = [str(index + 1) for index in range(count)], used + count * stride
        found.notes.append(f"The lines were read as boxes with {count} keypoints.")
    found.position, found.size = tidy(centre * scale), tidy(size * scale)
    found.score = np.where(lengths > used, values[np.arange(len(values)), lengths - 1], np.nan)


def _keypoint_stride(values: Floats, lengths: Ints) -> int | None:
    """How many numbers each keypoint has, if the lines are boxes followed by points that lie in them."""
    if lengths.max() <= 5 or np.ptp(lengths):
        return None
    if lengths[0] in (8, 9) and np.allclose(values[:, :2] + values[:, 4:6], values[:, 2:4] + values[:, 6:8], atol=1e-2):
        return None  # the four corners of a rotated box
    for stride in (3, 2):
        count, left_over = divmod(int(lengths[0]) - 4, stride)
        points = values[:, 4 : 4 + count * stride].reshape(len(values), count, stride)[..., :2]
        inside = (np.abs(points - values[:, None, :2]) <= 0.6 * values[:, None, 2:4]).all(axis=2)
        placed = points.any(axis=2)
        if left_over <= 1 and np.sum(inside & placed) > 0.9 * placed.sum():
            return stride
    return None


def _rewrite(folder: Archive, lines: list[_Line], has_id: Bools, is_id_second: bool, corrected: Corrected) -> bytes:
    """A line with no track has no id, as in Ultralytics, or -1, as in JDE."""
    texts: dict[str, list[str]] = {}
    for line, had_id, code, removed in zip(lines, has_id, corrected.codes.tolist(), corrected.removed, strict=True):
        words = line.words[: -1 if had_id else None] + ([corrected.ids[code]] if code >= 0 else [])
        if is_id_second:
            words = [line.words[0], corrected.ids[code] if code >= 0 else "-1", *line.words[2:]]
        texts.setdefault(line.file, []).append("" if removed else " ".join(words) + "\n")
    return folder.rewrite({name: "".join(text).encode() for name, text in texts.items()})
