"""The tables of a SLEAP .slp file, which refer to an instance by its row."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from unswap.arrays import Bools
from unswap.errors import InputError
from unswap.formats.containers import hdf5
from unswap.formats.containers.documents import parse_json

_OF_INSTANCE = 0  # the `owner_type` of a pose


def columns(tree: hdf5.Tree, name: str, rows: Any = None) -> dict[str, Any]:
    """Columns by name. SLEAP's JavaScript library stores a matrix and names its columns in an attribute."""
    rows = tree[name] if rows is None else rows
    if rows.dtype.names:
        return {field: rows[field] for field in rows.dtype.names}
    return dict(zip(parse_json(tree.text(f"{name}@field_names").encode()), rows.T, strict=True))


@contextmanager
def edited(file: Any, tree: hdf5.Tree, name: str) -> Iterator[dict[str, Any]]:
    """A table's columns, to be changed in place."""
    rows = file[name][()]
    yield columns(tree, name, rows)
    file[name][...] = rows


def remove_instances(file: Any, tree: hdf5.Tree, removed: Bools) -> None:
    """Delete their rows and what belongs to them, and renumber the references to the rest."""
    if tree.texts("sessions_json"):
        raise InputError("poses cannot be removed from a project of several cameras. Restore them, and export again")
    before = np.append(0, np.cumsum(~removed))

    def renumbered(rows: Any) -> Any:
        rows = np.clip(rows.astype(np.int64), -1, len(removed))
        return np.where(np.append(removed, True)[rows], -1, before[rows])

    with edited(file, tree, "frames") as frames:
        for end in ("instance_id_start", "instance_id_end"):
            frames[end][:] = before[frames[end].astype(np.int64)]
    with edited(file, tree, "instances") as instances:
        instances["instance_id"][:] = before[:-1]
        instances["from_predicted"][:] = renumbered(instances["from_predicted"])
    hdf5.replace(file, "instances", file["instances"][()][~removed])
    for path in [path for path in tree.values if "@" not in path]:
        rows, fields = tree[path].copy(), tree[path].dtype.names or ()
        if path.endswith("/instance") or "instance" in fields:
            file[path]["instance" if fields else ...] = renumbered(rows["instance"] if fields else rows)
        elif path.endswith("owner_id") or "owner_id" in fields:
            prefix = path.removesuffix("owner_id")
            owner, kind = (rows["owner_id"], rows["owner_type"]) if fields else (rows, tree[f"{prefix}owner_type"])
            owner[kind == _OF_INSTANCE] = renumbered(owner[kind == _OF_INSTANCE])
            hdf5.replace(file, path, rows[owner >= 0])
            for name in () if fields else (f"{prefix}owner_type", f"{prefix}vectors"):
                hdf5.replace(file, name, tree[name][owner >= 0])
