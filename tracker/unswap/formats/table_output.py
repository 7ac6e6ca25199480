"""A table with corrected identities: their column, and the others that refer to them."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from unswap.arrays import Floats, Ints
from unswap.formats import columns, parents
from unswap.formats.containers.grid import Cells, normalise
from unswap.formats.containers.numbers import looks_numeric
from unswap.formats.found import Corrected
from unswap.formats.grouping import first_rows
from unswap.formats.labels import Labels, as_spreadsheet_text, is_number


@dataclass(frozen=True, eq=False)
class IdentityColumn:
    """Where a table keeps its identities.

    Attributes:
        index: the column, or None if one called `title` is to be added.
        old: each row's identity as it was read.
        none: the cell of a row with no identity, if the table shows none.
        frame: each row's frame, if columns of parents are to be kept true.
        trees: the column that numbers whole lineages, in a table whose rows name their parents.
    """

    cells: Cells
    index: int | None
    old: Labels | None
    title: str = "track"
    none: str = ""
    frame: Floats | Ints | None = None
    video: Labels | None = None
    trees: int | None = None

    def rewrite(self, corrected: Corrected) -> bytes:
        """Numbers stay numbers, and then names get a column of their own."""
        cells, names = self.cells, [normalise(cell) for cell in self.cells.names]
        header, body = [list(row) for row in cells.header], list(cells.columns)

        def put(index: int | None, title: str, origins: Ints, texts: list[str]) -> None:
            if cells.is_text:
                texts = [text if looks_numeric(text) else as_spreadsheet_text(text) for text in texts]
            if index is not None:
                body[index] = _taken(body[index], origins, texts)
                return
            body.append(pa.chunked_array([pa.array(texts, pa.string()).take(~origins)]))
            for row in header:
                row.append(title if row is header[0] else "")

        numeric = all(map(is_number, corrected.ids))
        labels = corrected.ids if numeric else corrected.names
        text_of = ~np.where(corrected.codes < 0, len(labels), corrected.codes)
        if self.index is None or self.old is None:
            put(self.index, self.title, text_of, [*labels, self.none])
        else:
            like = _rows_with(self.old, labels, corrected.codes)
            put(self.index, "", np.where(like >= 0, like, text_of), [*labels, self.none])
        if self.index is not None and self.old is not None:
            like = _rows_with(self.old, corrected.ids, corrected.codes)
            for index in _aliases(cells, names, self.index, self.old):
                texts = [*corrected.names, ""] if names[index] != "track_name" else [*corrected.given, ""]
                put(index, "", np.where(like >= 0, like, text_of), texts)
        if header and numeric and corrected.names != corrected.ids:
            titled = names.index("track_name") if "track_name" in names else None
            is_given = np.array([*map(bool, corrected.given), False])[corrected.codes] | (titled is None)
            put(titled, "track_name", np.where(is_given, text_of, np.arange(len(cells))), [*corrected.given, ""])
        if self.frame is not None:
            links = parents.Table(cells, self.frame, self.video, self.old, self.index)
            mother = corrected.descent.mother if corrected.descent else None
            if mother is not None and (mother >= 0).any() and not (links.graph or links.of_tracks):
                none = "0" if numeric and "0" not in labels else ""
                origins = np.where(mother < 0, ~len(labels), text_of[mother])
                put(None, "parent_track" if "parent" in names else "parent", origins, [*labels, none])
            for index, changes in links.corrected(replace(corrected, names=labels)).items() if self.old else ():
                rows = np.fromiter(changes, dtype=np.int64)
                origins = np.arange(len(cells))
                origins[rows] = ~np.arange(len(rows))
                put(index, "", origins, list(changes.values()))
            if self.trees is not None:
                put(self.trees, "", links.roots(corrected), [])
        return cells.write(header, body, corrected.removed)


def _rows_with(old: Labels, labels: list[str], codes: Ints) -> Ints:
    """For each row, one that had the label that it now gets: itself if it can be, and -1 if there is none."""
    code_of = {name: code for code, name in enumerate(old.names)}
    unknown = len(old.names)
    wanted = np.array([*(code_of.get(label, unknown) for label in labels), -1])[codes]
    return np.where(wanted == old.codes, np.arange(len(codes)), first_rows(old.codes, unknown + 1)[wanted])


def _aliases(cells: Cells, names: list[str], index: int, old: Labels) -> list[int]:
    """The columns that only name the identities in another way."""
    aliases, labelled = [], old.codes >= 0
    first = first_rows(old.codes, len(old.names))[old.codes]
    for other, name in enumerate(names):
        if other != index and (name == "name" or columns.names_an_identity(name)):
            codes = cells.labels(other).codes
            used = np.unique(old.codes[labelled & (codes >= 0)])
            if (codes == codes[first])[labelled].all() and len(np.unique(codes[labelled & (codes >= 0)])) == len(
                used
            ) > 0:
                aliases.append(other)
    return aliases


def _taken(column: pa.ChunkedArray, origins: Ints, texts: list[str]) -> pa.ChunkedArray:
    """Each row's cell from the row at its origin, or for an origin of ~k from `texts[k]`. Types stay if they can."""
    used, places = np.unique(~origins[origins < 0], return_inverse=True)
    extra = pa.array([texts[k] or None for k in used.tolist()], pa.string())
    try:
        extra = pc.cast(extra, column.type)
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        column = pc.cast(column, pa.string())
    origins = origins.copy()
    origins[origins < 0] = len(column) + places
    return pa.chunked_array([*column.chunks, extra], column.type).take(origins)
