"""Any table with a row per detection: the plain CSV, trackpy's tables, supervision's CSV and the rest.

In `frame,x,y[,z][,w,h][,score]`, x and y are the centre. Boxes may also be given by their edges.
"""

import numpy as np

from unswap.arrays import Floats
from unswap.errors import InputError
from unswap.formats import columns, times
from unswap.formats.columns import Roles
from unswap.formats.containers.grid import Cells, Grid, length_unit, normalise
from unswap.formats.found import Found, centre_of, tidy
from unswap.formats.labels import is_number, printable
from unswap.formats.options import OptionNeeded, ReadOptions
from unswap.formats.report import Column
from unswap.formats.table_identities import settle_identities, settle_lineage
from unswap.formats.table_output import IdentityColumn
from unswap.formats.upload import Upload

_OWN_TRACKS = ["detection", "frame", "track"]


def recognise(upload: Upload) -> bool:
    return True


def recognise_trackpy(upload: Upload) -> bool:
    def fits(names: list[str]) -> bool:
        return {"x", "y", "frame"} <= set(names) and ("particle" in names or {"mass", "ecc"} <= set(names))

    return upload.grid.find(fits) is not None


def recognise_supervision(upload: Upload) -> bool:
    return upload.grid.find(lambda names: {"x_min", "y_max", "class_id", "tracker_id"} <= set(names)) is not None


def read_trackpy(upload: Upload) -> Found:
    found = read(upload, identity_name="particle")
    found.first_frame, found.units = 0, "pixels"
    return found


def read_supervision(upload: Upload) -> Found:
    found = read(upload)
    found.units = "pixels"
    return found


def read(upload: Upload, identity_name: str = "track") -> Found:
    options = upload.options
    cells = find_cells(upload.grid, options)
    names = [normalise(cell) for cell in cells.names]
    recognised = columns.recognise(names)
    if not cells.header and not cells.is_text and len(names) == 3:
        recognised = {"frame": 0, "x": 1, "y": 2}
    # In Unswap's own export, the confidence is not a detector's score, and track 0 is clutter.
    is_own = names[:3] == _OWN_TRACKS
    if is_own:
        recognised.pop("score", None)
    found = from_roles(cells, recognised, options, identity_name, "0" if is_own else "")
    if embedding := [index for index in columns.embedding_columns(names) if not found.columns[index].role]:
        found.embedding = cells.matrix(embedding)
        for index in embedding:
            found.set_role(index, "appearance")
    if not is_own:
        settle_identities(found, cells, options, identity_name)
    elif found.identity:
        found.identity.codes[found.identity.among(["0"])] = -1
        index = [column.role for column in found.columns].index("identity")
        settle_lineage(found, cells, index, identity_name, "0")
    if is_own and "seen" in names:
        found.excluded["a gap that Unswap filled in"] = cells.numbers(names.index("seen")) == 0
    return found


def from_roles(cells: Cells, roles: Roles, options: ReadOptions, identity_name: str, no_identity: str) -> Found:
    """Read the columns in the roles that their format gives them, or that the option `columns` does."""
    header = cells.names
    roles = columns.assign(header, roles, options.columns or {})
    if not columns.has_position(roles):
        raise columns.ask(header, "no columns were recognised as x and y" if cells.header else "it has no header")
    found = Found(
        frame=np.zeros(0),
        area=_area(cells, roles, options),
        score=cells.numbers(roles["score"], required=False) if "score" in roles else None,
        category=cells.labels(roles["class"]) if "class" in roles else None,
        tag=cells.labels(roles["tag"]) if "tag" in roles else None,
        video=cells.labels(roles["video"]) if "video" in roles else None,
        units=units(cells, roles["x" if "x" in roles else "left"]),
        where=cells.where,
        rewrite=lambda corrected: column.rewrite(corrected),
    )
    set_frames(found, cells, roles, options)
    _place(found, cells, roles, header, options)
    if "identity" in roles:
        found.identity = cells.identities(roles["identity"], found.frame)
    column = IdentityColumn(cells, roles.get("identity"), found.identity, identity_name, no_identity)
    role_of = {index: role for role, index in roles.items()}
    found.columns = [Column(printable(name.strip()), role_of.get(index)) for index, name in enumerate(header)]
    return found


def find_cells(grid: Grid, options: ReadOptions) -> Cells:
    mapped = {normalise(name) for name in (options.columns or {}).values() if name and not is_number(name)}
    data = grid.first_data_row()
    start = grid.find(lambda names: mapped <= set(names)) if mapped else None
    if start is None:
        start = grid.find(lambda names: columns.has_position(columns.recognise(names)))
    if start is None:
        has_title = data is not None and 0 < data < len(grid.head) and not could_be_header(*grid.head[data - 1 :][:2])
        if data is not None and (data == 0 or has_title):
            return grid.body(data, header_rows=0)
        widths = [sum(bool(cell.strip()) for cell in row) for row in grid.head]
        start = data - 1 if data else widths.index(max(widths))
    return grid.body(start)


def could_be_header(row: list[str], data: list[str]) -> bool:
    """Whether a row has about as many cells as the data below it, which a title seldom has."""
    named = sum(bool(cell.strip()) for cell in row)
    return named >= max(3, sum(bool(cell.strip()) for cell in data) - 1) and named <= len(data)


def units(cells: Cells, x: int) -> str:
    unit = next(filter(None, (length_unit(row[x]) for row in cells.header)), "the file's own units")
    return "pixels" if unit in ("px", "pixel") else unit


def _area(cells: Cells, roles: Roles, options: ReadOptions) -> Floats | None:
    try:
        return cells.numbers(roles["area"], required=False) if "area" in roles else None
    except InputError:
        if "area" in (options.columns or {}):
            raise
        del roles["area"]  # a size may also be small or large
        return None


def set_frames(found: Found, cells: Cells, roles: Roles, options: ReadOptions) -> None:
    """Set the frames of `found`, a row each, and leave the role "frame" or "seconds" as the column was read."""
    index = roles.get("frame", roles.get("seconds"))
    if index is None:
        raise columns.ask(cells.names, "no column was recognised as the frame", f"frame:{cells.width}")
    found.frame, title = cells.numbers(index), cells.names[index].strip()
    is_frame = "frame" in roles and "seconds" not in columns.recognise([normalise(title)]) and normalise(title) != "t"
    unit = times.unit_of([row[index] for row in cells.header])
    if "seconds" in (options.columns or {}) and "frame" not in roles:
        unit = unit or 1.0
    elif "frame" in (options.columns or {}) and not options.fps and not _has_fractions(found.frame):
        is_frame = True
    _drop(roles, "frame", "seconds")
    roles["frame"] = index
    if is_frame:
        return
    if not (options.fps or unit or _has_fractions(found.frame)):
        if 1 < np.diff(np.unique(found.frame)).min(initial=np.inf) < np.inf:
            found.notes.append(f"The column {title!r} was read as frame numbers, with gaps between them.")
        return
    found.frame, found.fps = times.frames_at(found.frame * (unit or 1.0), options.fps)
    roles["seconds"], found.first_frame = roles.pop("frame"), None if options.fps else 0
    if not (unit or options.fps or (found.fps or 0) > 1):
        message = f"the column {title!r} holds times, not frames. Set the option fps to the frame rate"
        raise OptionNeeded(f"{message}, or columns=seconds:{index + 1} if they are seconds", "fps")
    if found.fps and not options.fps:
        found.notes.append(f"The times in {title!r} show {found.fps:g} frames a second; the option fps changes that.")


def _has_fractions(values: Floats) -> bool:
    return bool((np.nan_to_num(values, posinf=0, neginf=0) % 1).any())


def _place(found: Found, cells: Cells, roles: Roles, header: list[str], options: ReadOptions) -> None:
    """Set the positions and sizes of `found`, and drop the roles that play no part in them."""

    def pair(*wanted: str) -> Floats | None:
        return cells.matrix([roles[role] for role in wanted]) if roles.keys() >= set(wanted) else None

    if ("w" in roles) != ("h" in roles):
        found.notes.append("A width or a height was ignored, since a box needs both.")
    position, size = pair("x", "y"), pair("w", "h")
    if position is not None and "z" in roles and not _is_flat(z := cells.numbers(roles["z"]), size is not None):
        found.position = np.column_stack([position, z])
        if size is not None:
            found.notes.append("The widths and heights were ignored, since the positions are 3D.")
        _drop(roles, "w", "h", "left", "top", "right", "bottom")
        return
    _drop(roles, "z", *(("w", "h") if size is None else ()))
    corner, far_corner = pair("left", "top"), pair("right", "bottom")
    if corner is not None and far_corner is not None:
        size = tidy(far_corner - corner)
        _drop(roles, "w", "h")
    if corner is not None and size is not None:
        position = centre_of(corner, size)
        _drop(roles, "x", "y")
    elif position is None:
        raise columns.ask(header, "a box needs w and h, or right and bottom, beside left and top", "x:2,y:3")
    elif size is not None and _anchor(header, roles, options) == "corner":
        position = centre_of(position, size)
    found.position, found.size = position, size
    if options.image_size and not (np.abs(position) > 1.5).any():
        found.position, found.units = tidy(position * options.image_size), "pixels"
        found.size = None if size is None else tidy(size * options.image_size)
        found.notes.append("The coordinates run from 0 to 1, and were scaled by the image size.")


def _drop(roles: Roles, *unused: str) -> None:
    for role in unused:
        roles.pop(role, None)


def _is_flat(z: Floats, has_boxes: bool) -> bool:
    """Whether the column is only a placeholder."""
    return bool(np.isnan(z).all() or (has_boxes and np.nanmin(z) == np.nanmax(z)))


def _anchor(header: list[str], roles: Roles, options: ReadOptions) -> str:
    x, w = normalise(header[roles["x"]]), normalise(header[roles["w"]])
    if options.anchor:
        return options.anchor
    if (x, w) == ("x", "w") or "cent" in x or x.replace("_", "") in ("cx", "xc", "xm"):
        return "centre"
    message = "x and y may be a box's centre or its top-left corner. Set the option anchor=centre or anchor=corner"
    raise OptionNeeded(message, "anchor", ("centre", "corner"))
