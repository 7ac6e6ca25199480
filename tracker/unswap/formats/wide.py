"""Formats with a slot for each animal in each frame. Their entries are the filled slots, frame by frame."""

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

    def origins(self, corrected: Corrected, cells_per_slot: int) -> Ints:
        """(rows, new animals): the old animal whose slot each new one takes, or -1."""
        check_size(self.rows, len(corrected.ids), cells_per_slot)
        origins = np.full((self.rows, len(corrected.ids)), -1)
        tracked = corrected.codes >= 0
        origins[self.row[tracked], corrected.codes[tracked]] = self.animal[tracked]
        return origins


def check_size(frames: int, tracks: int, cells_per_slot: int) -> None:
    if tracks == 0:
        raise InputError("every detection is clutter, and this format can only hold tracks")
    if frames * tracks * cells_per_slot > limits.MAX_CELLS or tracks * cells_per_slot > limits.MAX_COLUMNS:
        raise InputError(
            f"{tracks:,} tracks over {frames:,} frames are too many for a format with columns for every track. "
            "Set the number of objects, or export another format"
        )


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
