"""Tools' tables that differ from a plain one only in where their columns are, or what they are called."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from unswap.errors import InputError
from unswap.formats import columns, table
from unswap.formats.containers.grid import Cells
from unswap.formats.found import Found
from unswap.formats.upload import Upload

_MOST_ROWS = 0.9  # so that a bad cell is reported by its line, and does not change the format


@dataclass(frozen=True, kw_only=True)
class Placed:
    """A table of boxes in pixels with no header.

    Attributes:
        roles: each role's column, from 0. A table may end before the last of them.
        row: a pattern that the rows fit, written with a space after each cell, as `_plain` spells it.
        varying: columns of which one must vary, where other formats fill them with constants.
        left_out: by the reason to report, the column and the label of rows that are not detections.
    """

    roles: Mapping[str, int]
    row: str
    first_frame: int
    varying: tuple[int, ...] = ()
    left_out: Mapping[str, tuple[int, str]] = field(default_factory=dict)

    def recognise(self, upload: Upload) -> bool:
        rows = [
            " ".join(map(_plain, row)).rstrip() + " " for row in headerless_rows(upload) if row[0].strip()[:1] != "#"
        ]
        if sum(bool(re.fullmatch(self.row, row)) for row in rows) <= _MOST_ROWS * len(rows):
            return False
        cells = headerless_cells(upload, 0) if self.varying else None
        return cells is None or any(len(cells.labels(index).names) > 1 for index in self.varying)

    def read(self, upload: Upload) -> Found:
        cells = headerless_cells(upload, self.roles["bottom" if "bottom" in self.roles else "h"] + 1)
        roles = {role: index for role, index in self.roles.items() if index < cells.width}
        found = table.from_roles(cells, roles, upload.options, "id", "-1")
        found.units, found.first_frame = "pixels", 0 if (found.frame == 0).any() else self.first_frame
        for reason, (index, label) in self.left_out.items():
            found.excluded[reason] = cells.labels(index).among([label])
        return found


@dataclass(frozen=True, kw_only=True)
class Named:
    """A table with a header.

    Attributes:
        roles: for each role, patterns of its normalised name; an earlier one wins.
        marks: patterns of the names that a header must have.
        finish: whatever else the tool's table needs.
    """

    roles: Mapping[str, str]
    marks: str
    first_frame: int | None
    units: str | None = None
    finish: Callable[[Found, Cells, Upload], None] | None = None

    def is_header(self, names: list[str]) -> bool:
        return all(_find(mark, names) is not None for mark in self.marks.split())

    def recognise(self, upload: Upload) -> bool:
        return not upload.options.columns and upload.grid.find(self.is_header) is not None

    def cells(self, upload: Upload) -> tuple[Cells, list[str]]:
        """With the columns' normalised names."""
        start = upload.grid.find(self.is_header)
        if start is None:
            raise InputError("it lacks the header of that format")
        return upload.grid.body(start), upload.grid.names(start)

    def read(self, upload: Upload) -> Found:
        return self.read_cells(*self.cells(upload), upload)

    def read_cells(self, cells: Cells, names: list[str], upload: Upload) -> Found:
        roles = {role: index for role, name in self.roles.items() if (index := _find(name, names)) is not None}
        if "z" in roles and len(set(cells.numbers(roles["z"]).tolist())) == 1:
            del roles["z"]
        found = table.from_roles(cells, roles, upload.options, "track", "")
        found.units = self.units or found.units
        if self.first_frame is not None:
            found.first_frame = 0 if (found.frame == 0).any() else self.first_frame
        if self.finish:
            self.finish(found, cells, upload)
        return found


def headerless_rows(upload: Upload) -> list[list[str]]:
    """The first rows of a table that has no header and no mapping of its columns; none of any other table."""
    grid = upload.grid
    start = grid.first_data_row()
    if start is None or start >= len(grid.head) or upload.options.columns:
        return []
    if start and table.could_be_header(grid.head[start - 1], grid.head[start]):
        return []
    has_names = grid.find(lambda names: columns.has_position(columns.recognise(names))) is not None
    return [] if has_names else grid.head[start:]


def headerless_cells(upload: Upload, least: int) -> Cells:
    start = upload.grid.first_data_row()
    if start is None:
        raise InputError("it has no rows of numbers")
    cells = upload.grid.body(start, header_rows=0)
    if cells.width < least:
        raise InputError(f"rows of that format have {least} columns or more, but these have {cells.width}")
    return cells


def _plain(cell: str) -> str:
    """A number as "n", unless it is a small whole one; any other text as "t"."""
    try:
        number = float(cell.strip().replace(",", ".").replace("\N{MINUS SIGN}", "-")) if cell.strip() else None
    except ValueError:
        return "t"
    return "" if number is None else str(int(number)) if number in range(-1, 12) else "n"


def _find(patterns: str, names: list[str]) -> int | None:
    matches = (index for pattern in patterns.split() for index, name in enumerate(names) if re.fullmatch(pattern, name))
    return next(matches, None)
