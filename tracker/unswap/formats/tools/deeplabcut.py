"""DeepLabCut's CSV and HDF5: a row per frame from 0, under the header rows scorer, individuals, bodyparts and coords.

A single animal's file has no row of individuals. The individual `single` holds landmarks and is not an animal.
A gap that DeepLabCut filled has likelihood 0.01, and an animal that it did not find may be all -1.
"""

import io
from dataclasses import dataclass
from functools import partial
from itertools import zip_longest
from typing import Any

import numpy as np

from unswap.arrays import Floats, Ints
from unswap.errors import InputError
from unswap.formats import limits, wide
from unswap.formats.containers import hdf5, pandas_hdf5
from unswap.formats.containers.grid import Cells, Grid, normalise
from unswap.formats.containers.numbers import looks_numeric
from unswap.formats.found import Corrected, Found
from unswap.formats.labels import Labels, as_spreadsheet_text, distinct, last_number, listing, spell
from unswap.formats.upload import Upload

LEVELS = ["scorer", "individuals", "bodyparts", "coords"]
FILLED_LIKELIHOOD = 0.01

Column = tuple[str, ...]


@dataclass(frozen=True)
class _Layout:
    """`places[animal, field]` is the index in `columns` of each (bodypart, coord), or -1 if the animal lacks it."""

    columns: list[Column]
    animals: list[str]
    fields: list[tuple[str, str]]
    places: Ints
    landmarks: list[int]

    def rearranged(self, slots: wide.Slots, corrected: Corrected) -> tuple[list[Column], Ints, Ints]:
        """The corrected file's columns, which keep their order; the animals' places in them; and the slots' origins."""
        origins = slots.origins(corrected, len(self.fields), self.animals)
        places = wide.extended(self.places, origins, len(self.columns))
        columns = dict(enumerate(self.columns))
        for animal, field in np.argwhere(places >= 0).tolist():
            place, name = int(places[animal, field]), individual(corrected.names[animal])
            if place not in columns:
                columns[place] = (self.columns[0][0], name, *self.fields[field])
            elif corrected.given[animal] or len(columns[place]) < 4:
                columns[place] = (columns[place][0], name, *columns[place][-2:])
        is_single = len(self.columns[0]) == 3 and len(places) == 1
        return self.columns if is_single else [columns[place] for place in sorted(columns)], places, origins


def individual(name: str) -> str:
    return name + "_" * (name.lower() == "single")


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
    filled = np.abs(scores - FILLED_LIKELIHOOD) < 1e-8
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
        slots=slots,
        is_closed=True,
        rewrite=partial(rewrite, layout, slots),
    )
    return found, slots


def _header_rows(grid: Grid) -> tuple[int, int] | None:
    first = [normalise(row[0]) for row in grid.head]
    for start in range(len(first)):
        for levels in (LEVELS, LEVELS[:1] + LEVELS[2:]):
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
    columns, places, origins = layout.rearranged(slots, corrected)
    at = np.array([*data, *range(cells.width, cells.width + len(columns) - len(data)), -1])
    body = wide.rearranged_table(cells.columns, at[layout.places], at[places], origins, "")
    header = [row + [""] * (len(body) - len(row)) for row in cells.header]
    if len(columns[0]) > len(header):
        header.insert(1, ["individuals"] + [""] * (len(body) - 1))
    for place, (column, old) in enumerate(zip_longest(columns, layout.columns)):
        for row, cell in zip(header, column, strict=True):
            row[at[place]] = cell if column == old else as_spreadsheet_text(cell)
    return cells.write(header, body)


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
    columns, places, origins = layout.rearranged(slots, corrected)
    values = np.pad(frame.values, ((0, 0), (0, len(columns) - len(frame.columns))))
    values[:, places[places >= 0]] = wide.rearranged(_pick(frame.values, layout.places), origins)[:, places >= 0]
    buffer = io.BytesIO(upload.data)
    with hdf5.editing(buffer) as file:
        levels = [level for level in LEVELS if level != "individuals" or len(columns[0]) == 4]
        pandas_hdf5.write(file, key, pandas_hdf5.Frame(frame.index, columns, values), levels)
    return buffer.getvalue()
