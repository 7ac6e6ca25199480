"""DeepLabCut's CSV and HDF5: a row per frame from 0, under the header rows scorer, individuals, bodyparts and coords.

A single animal's file has no row of individuals. The individual `single` holds landmarks and is not an animal.
A gap that DeepLabCut filled has likelihood 0.01, and an animal that it did not find may be all -1.
"""

import io
from dataclasses import dataclass
from functools import partial
from typing import IO, Any

import numpy as np

from unswap.arrays import Floats, Ints
from unswap.errors import InputError
from unswap.formats import limits, wide
from unswap.formats.containers import hdf5, pandas_hdf5
from unswap.formats.containers.csv_output import write_rows
from unswap.formats.containers.grid import Cells, Grid, normalise
from unswap.formats.containers.numbers import looks_numeric
from unswap.formats.found import Corrected, Found
from unswap.formats.labels import Labels, as_spreadsheet_text, distinct, is_number, last_number, listing, spell
from unswap.formats.source import Source
from unswap.formats.tracking import Result, frames_from_zero, named, poses
from unswap.formats.upload import Upload

_LEVELS = ["scorer", "individuals", "bodyparts", "coords"]
_FILLED_LIKELIHOOD = 0.01
_KEY = "df_with_missing"

Column = tuple[str, ...]


@dataclass(frozen=True)
class _Layout:
    """`places[animal, field]` is the index in `columns` of each (bodypart, coord), or -1 if the animal lacks it."""

    columns: list[Column]
    animals: list[str]
    fields: list[tuple[str, str]]
    places: Ints
    landmarks: list[int]

    def header(self, names: list[str]) -> list[Column]:
        """The columns for other animals. A single animal's file stays one while it has one track."""
        columns = _pose_columns(self.columns[0][0], names, self.fields)
        if len(self.columns[0]) == 3 and len(names) == 1:
            return [(scorer, part, coord) for scorer, _, part, coord in columns]
        return columns + [self.columns[index] for index in self.landmarks]


def _pose_columns(scorer: str, names: list[str], fields: list[tuple[str, str]]) -> list[Column]:
    return [(scorer, name + "_" * (name.lower() == "single"), *field) for name in names for field in fields]


def _layout(columns: list[Column]) -> _Layout:
    place: dict[tuple[str, tuple[str, str]], int] = {}
    landmarks = []
    for index, column in enumerate(columns):
        animal = _name(column[1]) if len(column) == 4 else "individual1"
        if animal.lower() == "single":
            landmarks.append(index)
        elif place.setdefault((animal, (_name(column[-2]), column[-1].strip().lower())), index) != index:
            raise InputError(f"it has two columns for {' '.join(column[1:])[:200]}")
    if not place:
        raise InputError("it has no detections: its only individual is `single`, which is not an animal")
    animals = list(dict.fromkeys(animal for animal, _ in place))
    fields = list(dict.fromkeys(field for _, field in place))
    limits.check(len(animals) * len(fields), 10 * limits.MAX_COLUMNS, "columns")
    places = np.array([[place.get((animal, field), -1) for field in fields] for animal in animals])
    return _Layout(columns, distinct(animals), fields, places, landmarks)


def _name(cell: str) -> str:
    return spell(cell) if cell.strip().startswith("'") else cell.strip()


def _pick(values: Floats, places: Ints) -> Floats:
    limits.check(len(values) * places.size, limits.MAX_CELLS, "cells")
    return np.where(places >= 0, values[:, places], np.nan)


def _find(layout: _Layout, frames: Floats, values: Floats, rewrite: Any) -> tuple[Found, wide.Slots]:
    parts = [part for part, coord in layout.fields if coord == "x"]
    if not parts:
        raise InputError("its row of coords has no x")
    field_at = {field: index for index, field in enumerate(layout.fields)}
    padded = np.pad(layout.places, ((0, 0), (0, 1)), constant_values=-1)

    def coordinate(name: str) -> Floats:
        return _pick(values, padded[:, [field_at.get((part, name), -1) for part in parts]])

    points = np.stack([coordinate(axis) for axis in ("xyz" if (parts[0], "z") in field_at else "xy")], axis=-1)
    likelihood = coordinate("likelihood")
    points[likelihood < 0] = np.nan
    slots = wide.Slots.filled(points)
    keypoints, scores = slots.of(points), slots.of(likelihood)
    filled = np.abs(scores - _FILLED_LIKELIHOOD) < 1e-8
    keypoints[filled] = np.nan
    only_filled = filled.any(axis=1) & np.isnan(keypoints).all(axis=(1, 2))
    landmarks = dict.fromkeys(layout.columns[index][-2] for index in layout.landmarks)
    found = Found(
        frame=frames[slots.row],
        keypoints=keypoints,
        keypoint_scores=None if np.isnan(scores).all() else scores,
        keypoint_names=parts,
        identity=Labels(slots.animal, layout.animals),
        excluded={"a gap that DeepLabCut filled in (likelihood 0.01)": only_filled},
        first_frame=0,
        last_frame=float(np.nanmax(frames, initial=-np.inf)),
        units="pixels" if points.shape[-1] == 2 else "the file's own units",
        notes=[f"The individual `single` ({listing(landmarks)}) is not an animal, and is not tracked."]
        * bool(landmarks),
        where=slots.where,
        rewrite=partial(rewrite, layout, slots),
    )
    return found, slots


def _header_rows(grid: Grid) -> tuple[int, int] | None:
    first = [normalise(row[0]) for row in grid.head]
    for start in range(len(first)):
        for levels in (_LEVELS, _LEVELS[:1] + _LEVELS[2:]):
            if first[start : start + len(levels)] == levels:
                return start, len(levels)
    return None


def recognise_csv(upload: Upload) -> bool:
    return _header_rows(upload.grid) is not None


def read_csv(upload: Upload) -> Found:
    rows = _header_rows(upload.grid)
    if rows is None:
        raise InputError("expected header rows that begin with scorer, (individuals,) bodyparts and coords")
    cells = upload.grid.body(*rows)
    data = [index for index, coord in enumerate(cells.header[-1]) if index and coord.strip()]
    if not data or not len(cells):
        raise InputError("it has no detections")
    layout = _layout([tuple(row[index] for row in cells.header) for index in data])
    labels = cells.values[data[0] - 1]  # labelled data names its images here
    is_named = isinstance(first := labels[0].as_py(), str) and "." in first and not looks_numeric(first)
    frames = _image_frames(labels.to_pylist()) if is_named else cells.numbers(data[0] - 1)
    found, slots = _find(layout, frames, cells.matrix(data), partial(_rewrite_csv, cells, data))
    found.where = lambda entry: cells.where(slots.row[entry])
    return found


def _image_frames(names: list[Any]) -> Floats:
    return np.array([last_number(name.decode() if isinstance(name, bytes) else str(name)) for name in names])


def _rewrite_csv(cells: Cells, data: list[int], layout: _Layout, slots: wide.Slots, corrected: Corrected) -> bytes:
    corrected = corrected.in_order_of(layout.animals)
    old = [[cells.columns[data[place]] if place >= 0 else None for place in animal] for animal in layout.places]
    moved = wide.rearranged_columns(old, slots.origins(corrected, len(layout.fields)), "")
    body = cells.columns[: data[0]] + [column for animal in moved for column in animal]
    body += [cells.columns[data[index]] for index in layout.landmarks]
    return cells.write(_csv_header(layout.header(corrected.names), data[0]), body)


def _level_names(columns: list[Column]) -> list[str]:
    return [level for level in _LEVELS if level != "individuals" or len(columns[0]) == 4]


def _csv_header(columns: list[Column], index_width: int) -> list[list[str]]:
    rows = zip(_level_names(columns), zip(*columns, strict=True), strict=True)
    return [[level, *[""] * (index_width - 1), *map(as_spreadsheet_text, row)] for level, row in rows]


def recognise_hdf5(upload: Upload) -> bool:
    return bool(pandas_hdf5.keys(upload.tree))


def read_hdf5(upload: Upload) -> Found:
    keys = pandas_hdf5.keys(upload.tree)
    if not keys:
        raise InputError("it holds no pandas table")
    frame = pandas_hdf5.read(upload.tree, keys[0])
    if {len(column) for column in frame.columns} not in ({3}, {4}):
        raise InputError("its table does not have DeepLabCut's three or four header rows")
    frames = frame.index.astype(np.float64) if frame.index.dtype.kind in "iuf" else _image_frames(frame.index.tolist())
    found, _ = _find(_layout(frame.columns), frames, frame.values, partial(_rewrite_hdf5, upload, keys[0], frame))
    found.notes += [f"Only the table {keys[0]!r} was read, of {len(keys)}."] * (len(keys) > 1)
    return found


def _rewrite_hdf5(
    upload: Upload, key: str, frame: pandas_hdf5.Frame, layout: _Layout, slots: wide.Slots, corrected: Corrected
) -> bytes:
    if frame.index.dtype.kind not in "iuf":
        raise InputError("labelled images cannot be written back as HDF5. Upload the CSV beside it instead")
    corrected = corrected.in_order_of(layout.animals)
    moved = wide.rearranged(_pick(frame.values, layout.places), slots.origins(corrected, len(layout.fields)))
    values = np.hstack([moved.reshape(len(moved), -1), frame.values[:, layout.landmarks]])
    return _as_hdf5(upload.data, key, pandas_hdf5.Frame(frame.index, layout.header(corrected.names), values))


def _as_hdf5(data: bytes, key: str, frame: pandas_hdf5.Frame) -> bytes:
    buffer = io.BytesIO(data)
    with hdf5.editing(buffer) as file:
        pandas_hdf5.write(file, key, frame, _level_names(frame.columns))
    return buffer.getvalue()


def _new_frame(source: Source, result: Result) -> pandas_hdf5.Frame:
    """A row for every frame from the first image on, since DeepLabCut takes a row's place as its frame."""
    parts, keypoints, scores = poses(source)
    tracks, frame = named(source, result), frames_from_zero(source)
    coords = [*"xyz"[: keypoints.shape[2]], "likelihood"]
    rows, tracked = int(frame.max()) + 1, tracks.codes >= 0
    wide.check_size(rows, len(tracks.ids), len(parts) * len(coords))
    values = np.full((rows, len(tracks.ids), len(parts), len(coords)), np.nan)
    values[frame[tracked], tracks.codes[tracked]] = np.dstack([keypoints, scores])[tracked]
    names = distinct([f"individual{name}" if is_number(name) else name for name in tracks.names])
    fields = [(part, coord) for part in distinct(parts) for coord in coords]
    return pandas_hdf5.Frame(np.arange(rows), _pose_columns("Unswap", names, fields), values.reshape(rows, -1))


def write_csv(file: IO[bytes], source: Source, result: Result) -> None:
    frame = _new_frame(source, result)
    write_rows(file, _csv_header(frame.columns, 1), [frame.index, *frame.values.T])


def write_hdf5(file: IO[bytes], source: Source, result: Result) -> None:
    file.write(_as_hdf5(b"", _KEY, _new_frame(source, result)))
