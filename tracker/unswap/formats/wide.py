"""Formats with a slot for each animal in each frame. Their entries are the filled slots, frame by frame."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from unswap.arrays import Floats, Ints
from unswap.errors import InputError
from unswap.formats import limits
from unswap.formats.found import Corrected, Found
from unswap.formats.labels import Labels


@dataclass(frozen=True, eq=False)
class Slots:
    """The `row` (of `rows`) and the `animal` of each entry."""

    row: Ints
    animal: Ints
    rows: int

    @classmethod
    def filled(cls, coordinates: Floats) -> Self:
        """From an array of shape (rows, animals, ...)."""
        row, animal = np.nonzero(~np.isnan(coordinates).all(axis=tuple(range(2, coordinates.ndim))))
        return cls(row, animal, len(coordinates))

    def of(self, values: Any) -> Any:
        return values[self.row, self.animal]

    def where(self, entry: int) -> str:
        return f"frame {self.row[entry]}, animal {self.animal[entry] + 1}"

    def origins(self, corrected: Corrected, cells_per_slot: int, old: Sequence[str] = ()) -> Ints:
        """(rows, new animals): the old animal whose slot each new one takes, or -1.

        An empty slot of one of the `old` animals stays as the file spelled it.
        """
        check_size(self.rows, len(corrected.ids), cells_per_slot)
        place = {label: animal for animal, label in enumerate(old)}
        same = np.array([place.get(label, -1) for label in corrected.ids])
        filled = np.zeros((self.rows, max(len(old), self.animal.max() + 1) + 1), dtype=bool)
        filled[self.row, self.animal] = True
        origins = np.where(filled[:, same], -1, same)
        kept = corrected.codes >= 0
        origins[self.row[kept], corrected.codes[kept]] = self.animal[kept]
        return origins


def check_size(frames: int, tracks: int, cells_per_slot: int) -> None:
    if tracks == 0:
        raise InputError("every detection is clutter, and this format can only hold tracks")
    if frames > limits.MAX_ROWS:
        raise InputError(
            f"{frames:,} frames are too many for a format with columns for every track and a row for every frame. "
            "Set the number of the video's first frame, or export another format"
        )
    if frames * tracks * cells_per_slot > limits.MAX_CELLS or tracks * cells_per_slot > limits.MAX_COLUMNS:
        raise InputError(
            f"{tracks:,} tracks over {frames:,} frames are too many for a format with columns for every track. "
            "Set the number of objects, or export another format"
        )


def extended(places: Ints, origins: Ints, width: int) -> Ints:
    """`places[animal, field]` is a table's column, or -1. Adds columns after its `width` for cells with no place."""
    has = np.pad(places >= 0, ((0, 1), (0, 0)))
    needed = np.array([has[np.unique(origin)].any(axis=0) for origin in origins.T])
    places = np.pad(places, ((0, len(needed) - len(places)), (0, 0)), constant_values=-1)
    new = needed & (places < 0)
    places[new] = width + np.arange(np.count_nonzero(new))
    return places


def rearranged_table(columns: list[Any], old: Ints, new: Ints, origins: Ints, blank: str) -> list[Any]:
    """A table's columns with their slots moved, from the places `old` to those of `extended`. The rest stay."""
    moved = rearranged_columns([[columns[at] if at >= 0 else None for at in animal] for animal in old], origins, blank)
    body = columns + [None] * (int(new.max()) + 1 - len(columns))
    for animal, field in np.argwhere(new >= 0).tolist():
        body[new[animal, field]] = moved[animal][field]
    return body


def rearranged(values: Any, origins: Ints, fill: float = np.nan) -> Any:
    """An array of shape (rows, animals, ...) with its slots moved."""
    moved = values[np.arange(len(origins))[:, None], np.maximum(origins, 0)]
    moved[origins < 0] = fill if moved.dtype.kind == "f" else 0
    return moved


def rearranged_columns(columns: list[list[Any]], origins: Ints, blank: str) -> list[list[Any]]:
    """The same for a table's cells, given as `columns[animal][field]` or None. The cells keep their spelling."""
    import pyarrow as pa

    rows = len(origins)
    moved: list[list[Any]] = [[] for _ in origins.T]
    for field in zip(*columns, strict=True):
        is_text = all(column is None or pa.types.is_string(column.type) for column in field)
        empty = pa.array([blank]) if is_text else pa.nulls(1, pa.float64())
        parts = [pa.repeat(empty[0], rows) if old is None else old.cast(empty.type).combine_chunks() for old in field]
        stacked = pa.concat_arrays([*parts, empty])
        for animal, origin in zip(moved, origins.T, strict=True):
            places = np.where(origin < 0, len(stacked) - 1, origin * rows + np.arange(rows))
            animal.append(pa.chunked_array([stacked.take(places)]))
    return moved


def from_array(array: Any) -> Found:
    if array.ndim > 4 or array.shape[-1] not in (2, 3):
        raise InputError(f"expected shape (frames, animals[, keypoints], 2 or 3), not {array.shape}")
    array = np.asarray(array, dtype=np.float64)
    slots = Slots.filled(array)
    identity = Labels(slots.animal, [str(animal + 1) for animal in range(array.shape[1])])
    found = Found(frame=slots.row, identity=identity, first_frame=0, units="the array's own units", rewrite=_no_file)
    if array.ndim == 3:
        found.position = slots.of(array)
    else:
        found.keypoints, found.keypoint_names = slots.of(array), [str(k + 1) for k in range(array.shape[2])]
    return found


def _no_file(corrected: Corrected) -> bytes:
    raise InputError("an array has no file to correct")
