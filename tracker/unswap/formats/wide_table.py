"""A table with a row for each frame and columns for each object: `ball_x,ball_y`, `x_ball,y_ball` or `x1,y1`.

An object's other columns, such as `ball_speed`, move with its position.
"""

import re
from dataclasses import dataclass
from functools import partial

import numpy as np

from unswap.arrays import Ints
from unswap.errors import InputError
from unswap.formats import clues, columns, limits, table, wide
from unswap.formats.containers.grid import UNIT, Cells, normalise
from unswap.formats.found import Corrected, Found
from unswap.formats.labels import Labels, as_spreadsheet_text, distinct, is_number, spell
from unswap.formats.options import OptionNeeded
from unswap.formats.upload import Upload

# A column's object and field, with the field last, first, or before a number.
_STYLES = (
    re.compile(r"(?P<name>.+?)[\s_.:-]+(?P<field>[^\W\d_]+)"),
    re.compile(r"(?P<field>[^\W\d_]+)[\s_.:-]+(?P<name>.+)"),
    re.compile(r"(?P<field>[^\W\d_]+)(?P<name>[0-9]+)"),
)
_SCORES = ("score", "likelihood", "confidence", "conf", "p")
# Pairs of columns that describe one object.
_ONE_OBJECT = re.compile(
    r"(.*_)?(nose|snout|head|neck|ear|eye|thorax|abdomen|body|spine|tail(base)?|hip|shoulder|paw|wing|leg|knee|wrist"
    r"|min|max|cent(er|re|roid)|vel(ocity)?|acc|pos(ition)?|left|right|top|bottom|start|end)"
)


@dataclass(frozen=True, eq=False)
class _Layout:
    """`places[object, field]` is a column, or -1; `spans` are where each column's title has its object's name."""

    objects: list[str]
    fields: list[str]
    places: Ints
    spans: dict[int, tuple[int, int]]


def _layout(header: list[str]) -> _Layout | None:
    for style in _STYLES:
        found: dict[str, dict[str, int]] = {}
        spans = {}
        for index, cell in enumerate(header):
            title = UNIT.sub("", cell[:200]).rstrip()
            if match := style.fullmatch(title, len(title) - len(title.lstrip())):
                name = spell(match["name"]) if match["name"].startswith("'") else match["name"]
                found.setdefault(name, {}).setdefault(match["field"].lower(), index)
                spans[index] = match.span("name")
        found = {name: fields for name, fields in found.items() if fields.keys() >= {"x", "y"}}
        if len(found) > 1:
            fields = list(dict.fromkeys(field for fields in found.values() for field in fields))
            limits.check(len(found) * len(fields), 10 * limits.MAX_COLUMNS, "columns")
            places = np.array([[own.get(field, -1) for field in fields] for own in found.values()])
            return _Layout(distinct(list(found)), fields, places, spans)
    return None


def _header(upload: Upload) -> tuple[int, _Layout] | None:
    data = upload.grid.first_data_row()
    for start, row in enumerate(upload.grid.head[: None if data is None else data + 1]):
        if layout := _layout(row):
            return start, layout
    return None


def _other_roles(header: list[str], layout: _Layout) -> columns.Roles:
    own = set(layout.places.ravel().tolist())
    return columns.recognise(["" if index in own else normalise(cell) for index, cell in enumerate(header)])


def recognise(upload: Upload) -> bool:
    header = None if upload.options.columns else _header(upload)
    if header is None:
        return False
    start, layout = header
    roles = _other_roles(upload.grid.head[start], layout)
    if not roles.keys() & {"frame", "seconds"} or roles.keys() & {"x", "y", "identity", "class", "score", "w"}:
        return False
    if 2 * sum(bool(_ONE_OBJECT.fullmatch(normalise(name))) for name in layout.objects) >= len(layout.objects):
        return False
    notes = list(upload.grid.notes)
    cells = upload.grid.body(start)
    upload.grid.notes[:] = notes
    when = cells.numbers(roles.get("frame", roles.get("seconds", 0)))
    if len(np.unique(when)) < len(when):
        return False
    if not columns.has_position(columns.recognise(upload.grid.names(start))) or len(layout.objects) > 2:
        return True
    if _are_two_objects(cells, layout, np.argsort(when)):
        return True
    if len(when) > 1:
        upload.notes.append("x1, y1, x2, y2 were read as a box. They may be two animals' positions: format=wide-table.")
    return False


def _are_two_objects(cells: Cells, layout: _Layout, order: Ints) -> bool:
    """x1, y1, x2, y2 are also a box's corners, but those keep their order and move together."""
    axes = [layout.fields.index(axis) for axis in "xy"]
    first, second = (cells.matrix(place[axes].tolist())[order] for place in layout.places)
    if np.count_nonzero((second < first).any(axis=1)) > max(1, len(order) / 20):
        return True
    if clues.move_apart(first, second):
        message = "x1, y1, x2, y2 may be two animals' positions or a box's corners"
        hint = "Set the option format=wide-table for two animals, or format=table for a box"
        raise OptionNeeded(f"{message}. {hint}", "format", ("wide-table", "table"))
    return False


def read(upload: Upload) -> Found:
    header = _header(upload)
    if header is None:
        raise InputError("expected a header with a pair of columns for each object, such as ball_x and ball_y")
    start, layout = header
    cells, place = upload.grid.body(start), dict(zip(layout.fields, layout.places.T, strict=True))
    axes = "xyz" if "z" in place and (place["z"] >= 0).all() else "xy"
    positions = np.stack([cells.matrix(place[axis].tolist()) for axis in axes], axis=-1)
    slots = wide.Slots.filled(positions)
    score = next((place[name] for name in _SCORES if name in place and (place[name] >= 0).all()), None)
    found = Found(
        frame=np.zeros(0),
        position=slots.of(positions),
        score=None if score is None else slots.of(cells.matrix(score.tolist())),
        identity=Labels(slots.animal, layout.objects),
        units=table.units(cells, int(place["x"][0])),
        notes=[f"Each pair of columns was read as an object: {len(layout.objects):,} in all."],
        where=lambda entry: cells.where(slots.row[entry]),
        slots=slots,
        is_closed=True,
        rewrite=partial(_rewrite, cells, layout, slots),
    )
    table.set_frames(found, cells, _other_roles(cells.names, layout), upload.options)
    if len(slots.row):
        found.first_frame = int(np.nanmin(found.frame) > 0) if found.first_frame is None else found.first_frame
        found.last_frame = float(np.nanmax(found.frame))
    found.frame = found.frame[slots.row]
    return found


def _rewrite(cells: Cells, layout: _Layout, slots: wide.Slots, corrected: Corrected) -> bytes:
    origins = slots.origins(corrected, len(layout.fields), layout.objects)
    places = wide.extended(layout.places, origins, cells.width)
    body = wide.rearranged_table(cells.columns, layout.places, places, origins, "")
    header = [row + [""] * (len(body) - len(row)) for row in cells.header]
    for animal, field in np.argwhere(places >= 0).tolist():
        place, name = int(places[animal, field]), corrected.names[animal]
        if place >= cells.width or corrected.given[animal]:
            model = place if place < cells.width else int(layout.places[:, field].max())
            title, (start, end) = cells.names[model], layout.spans[model]
            if title[:start][-1:].isalpha() and not is_number(name):  # x1 takes only numbers
                name = corrected.ids[animal]
            header[0][place] = as_spreadsheet_text(title[:start] + name + title[end:])
    return cells.write(header, body)
