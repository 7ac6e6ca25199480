"""The two arguments of napari's Tracks layer, for which it has no file of its own.

`data` is a table of `track_id,t,(z),y,x`. `graph` is JSON beside it, which gives each track's parents.
"""

import io
import json
from dataclasses import replace
from functools import partial
from typing import IO, Any

import numpy as np

from unswap.errors import InputError
from unswap.formats import lineage, table
from unswap.formats.containers import archive
from unswap.formats.containers.csv_output import write_columns
from unswap.formats.found import Corrected, Found
from unswap.formats.grouping import first_rows
from unswap.formats.labels import Labels, is_number, spell
from unswap.formats.source import Source
from unswap.formats.tracking import Result, frames_from_zero, tracked_rows
from unswap.formats.upload import Upload, inner_upload, napari_files

_BY_WIDTH = {4: "identity:1,frame:2,y:3,x:4", 5: "identity:1,frame:2,z:3,y:4,x:5"}


def recognise(upload: Upload) -> bool:
    return upload.folder_format == "napari"


def read(upload: Upload) -> Found:
    members, options = upload.folder, replace(upload.options, format=None)
    if members is None or (names := napari_files(members)) is None:
        raise InputError("expected one table of tracks, and graph.json")
    inner = inner_upload(members.read(names[0]), options)
    cells = table.find_cells(inner.grid, options)
    if not cells.header and not options.columns and cells.width in _BY_WIDTH:
        inner.options = replace(options, columns=_BY_WIDTH[cells.width])  # type: ignore[arg-type]
    found = table.read(inner)
    if found.identity is None:
        raise InputError(f"{names[0]} has no column track_id")
    links = _links(inner_upload(members.read(names[1]), options).json, found.identity, found.frame, names[1])
    found.mother, found.first_frame = lineage.mother_entries(links, found.identity.codes), 0
    found.notes += inner.notes + inner.grid.notes
    found.rewrite = partial(_rewrite, members, names, replace(found), links)
    return found


def _links(graph: Any, identity: Labels, frame: Any, name: str) -> list[lineage.Link]:
    if not isinstance(graph, dict):
        raise InputError(f'{name} must give each track its parents, as in {{"2": [1], "3": [1]}}')
    first, last = (
        dict(zip(identity.names, first_rows(identity.codes, len(identity.names), time).tolist(), strict=False))
        for time in (frame, -frame)
    )
    pairs = [(a, b) for b, parents in graph.items() for a in (parents if isinstance(parents, list) else [parents])]
    for track in (track for pair in pairs for track in pair):
        if spell(track) not in first:
            raise InputError(f"{name} names the track {str(track)[:40]}, which the table does not have")
    return list(dict.fromkeys((last[spell(a)], first[spell(b)]) for a, b in pairs))


def _rewrite(
    members: archive.Archive, names: tuple[str, str], found: Found, old: list[lineage.Link], corrected: Corrected
) -> bytes:
    assert found.identity is not None
    codes, graph = corrected.codes, dict[str, list[int | str]]()
    labels = corrected.ids if all(map(is_number, corrected.ids)) else corrected.names
    for a, b in lineage.relinked(old, found.identity.codes, found.frame, corrected):
        if codes[a] != codes[b] and min(codes[a], codes[b]) >= 0:
            parent = labels[codes[a]]
            graph.setdefault(labels[codes[b]], []).append(int(parent) if is_number(parent) else parent)
    # The graph holds the lineage, so the table gains no column for it.
    has_parents = any(column.role == "parent" for column in found.columns)
    tracks = found.rewrite(corrected if has_parents else replace(corrected, descent=None))
    return members.rewrite({names[0]: tracks, names[1]: json.dumps(graph).encode()})


def write(file: IO[bytes], source: Source, result: Result) -> None:
    """The table alone, by track and then by time."""
    axes = list(zip("xyz", source.detections.position.T, strict=False))
    columns = {"track_id": result.tracks, "t": frames_from_zero(source)} | dict(reversed(axes))
    rows = tracked_rows(source, result)
    write_columns(file, {name: column[rows] for name, column in columns.items()})


def write_with_graph(file: IO[bytes], source: Source, result: Result) -> None:
    assert result.parents is not None
    write(tracks := io.BytesIO(), source, result)
    pairs = np.unique(np.column_stack([result.tracks, result.parents])[result.parents > 0], axis=0)
    graph = {str(track): [mother] for track, mother in pairs.tolist()}
    file.write(archive.pack({"tracks.csv": tracks.getvalue(), "graph.json": json.dumps(graph).encode()}))
