"""Which column of a table holds its identities.

Names are not enough: an id may only number the rows, and an unknown column may hold identities or tell videos apart.
"""

import numpy as np

from unswap.formats import clues, columns, parents
from unswap.formats.containers.grid import Cells, normalise
from unswap.formats.found import Found
from unswap.formats.grouping import are_repeated, keys
from unswap.formats.identities import by_class, only_numbers_the_rows
from unswap.formats.labels import Labels
from unswap.formats.options import ReadOptions
from unswap.formats.table_output import IdentityColumn


def settle_identities(found: Found, cells: Cells, options: ReadOptions, title: str) -> None:
    """Set the identities of `found`, and how they are written back: to a new column `title`, if they had none."""
    mapping, names = options.columns or {}, [normalise(name) for name in cells.names]
    links, trees = parents.Table(cells, found.frame, found.video), None
    index = next(iter(_with_role(found, "identity")), None)
    if index is not None and "identity" not in mapping:
        found.identity_is_certain = names[index] != "id"
        if (links.graph and links.graph[0] == index) or only_numbers_the_rows(found, options):
            name = found.columns[index].name
            found.notes.append(f"The ids in {name!r} only number the rows, so they were not taken as identities.")
            others = [at for at in _unused(found) if columns.may_name_an_identity(names[at])]
            index = _choose(found, cells, index, others[0] if others else None)
        found.identity_is_certain = True
    if index is not None and found.identity and "identity" not in mapping and links.numbers_trees(found.identity):
        found.notes.append(f"The ids in {found.columns[index].name!r} are those of whole lineages, not of identities.")
        others = [at for at in _unused(found) if columns.may_name_an_identity(names[at])]
        trees, title, index = index, "tracklet_id", _choose(found, cells, index, others[0] if others else None)
        found.set_role(trees, "parent")
    if found.identity and found.video is None and "video" not in mapping:
        _split(found, cells, by_class(found, found.identity), "class" not in mapping)
    if "identity" not in mapping and cells.header:
        if index is not None and columns.may_name_an_identity(names[index]) and _mostly_repeat(found):
            index = _choose(found, cells, index, None)
        # A column named tag that labels most rows, with no misreads, is a tracker's output.
        candidates = _unused(found) + ([] if "tag" in mapping else _with_role(found, "tag"))
        if index is None and (index := clues.identity_column(cells, found, candidates)) is not None:
            found.tag = None if found.columns[index].role == "tag" else found.tag
            _choose(found, cells, None, index)
            found.notes.append(f"The column {found.columns[index].name!r} behaves as identities, and was read so.")
    if index is None and (branches := links.branches()):
        found.identity, found.needs_rewriting = branches, True
        found.notes.append("Rows name their parents, so each unbranched stretch of them is an identity.")
    settle_lineage(found, cells, index, title, "", trees)


def settle_lineage(
    found: Found, cells: Cells, index: int | None, title: str, no_identity: str, trees: int | None = None
) -> None:
    """Read the columns of parents, and have them written back with the identities, which are in column `index`."""
    links = parents.Table(cells, found.frame, found.video, found.identity, index)
    for at, role in links.roles().items() if found.identity else ():
        found.set_role(at, found.columns[at].role or role)
    found.mother = links.mother_entries() if cells.header else None
    found.rewrite = IdentityColumn(
        cells, index, found.identity, title, no_identity, found.frame, found.video, trees
    ).rewrite


def _unused(found: Found) -> list[int]:
    return [index for index, column in enumerate(found.columns) if not column.role]


def _with_role(found: Found, role: str) -> list[int]:
    return [index for index, column in enumerate(found.columns) if column.role == role]


def _choose(found: Found, cells: Cells, old: int | None, new: int | None) -> int | None:
    for index, role in ((old, None), (new, "identity")):
        if index is not None:
            found.set_role(index, role)
    found.identity = None if new is None else cells.identities(new, found.frame)
    return new


def _mostly_repeat(found: Found) -> bool:
    assert found.identity is not None
    frame = found.frame if found.video is None else keys(found.frame, found.video.codes)
    return bool(2 * np.count_nonzero(are_repeated(frame, by_class(found, found.identity).codes)) > len(frame))


def _split(found: Found, cells: Cells, identity: Labels, may_be_class: bool) -> None:
    """A column that makes the ids unique names videos if its rows are stacked, and otherwise classes."""
    index = clues.splitting_column(cells, found.frame, identity, _unused(found)) if len(identity.names) > 1 else None
    if index is None:
        return
    labels, name = cells.labels(index), found.columns[index].name or index + 1
    if may_be_class and found.category is None and not clues.are_stacked(labels):
        found.category = labels
        found.notes.append(f"The column {name!r} makes the ids unique, so it was read as classes, which stay apart.")
    else:
        found.video, found.videos_shown_by = labels, f", since the column {name!r} makes its ids unique"
    found.set_role(index, "class" if found.category is labels else "video")
