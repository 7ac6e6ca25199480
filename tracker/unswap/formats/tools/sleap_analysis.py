"""SLEAP's analysis exports, with frames from 0.

The HDF5 file holds dense arrays, whose axes are in the order that each one's `dims` attribute gives, or else in
MATLAB's. The CSV has a row per instance: `track,frame_idx,instance.score`, then `node.x,node.y,node.score`.
"""

import io
import re
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from unswap.errors import InputError
from unswap.formats import wide
from unswap.formats.containers import hdf5
from unswap.formats.containers.documents import parse_json
from unswap.formats.found import Corrected, Found
from unswap.formats.labels import Labels, distinct, spell
from unswap.formats.table_output import IdentityColumn
from unswap.formats.upload import Upload

_AXES = ("frame", "track", "node", "xy")
_ARRAYS = {"tracks": 4, "point_scores": 3, "instance_scores": 2, "tracking_scores": 2, "track_occupancy": 2}
_NODE_COLUMN = re.compile(r"(.+)\.(x|y|score)", re.IGNORECASE)


def recognise_hdf5(upload: Upload) -> bool:
    return "tracks" in upload.tree and "node_names" in upload.tree


def read_hdf5(upload: Upload) -> Found:
    tree = upload.tree
    poses, nodes = _by_frame(tree, "tracks").astype(np.float64), tree.texts("node_names")
    if poses.shape[2:] != (len(nodes), 2):
        raise InputError(f"its tracks have shape {tree['tracks'].shape}, which does not fit {len(nodes)} nodes")
    slots, names = wide.Slots.filled(poses), tree.texts("track_names")
    has_tracks = len(names) == poses.shape[1]
    names = distinct(names) if has_tracks else []
    edges = tree["edge_inds"].reshape(-1, 2).astype(np.int64).tolist() if "edge_inds" in tree else []
    point_scores, score = (
        slots.of(_by_frame(tree, name)).astype(np.float64) if name in tree else None
        for name in ("point_scores", "instance_scores")
    )
    return Found(
        frame=slots.row,
        score=score,
        keypoints=slots.of(poses),
        keypoint_scores=point_scores,
        keypoint_names=nodes,
        skeleton=[(a, b) for a, b in edges if 0 <= min(a, b) <= max(a, b) < len(nodes)],
        identity=Labels(slots.animal, names) if has_tracks else None,
        first_frame=0,
        last_frame=slots.rows - 1,
        where=slots.where,
        slots=slots,
        rewrite=partial(_rewrite_hdf5, upload, slots, names),
    )


def _order(tree: hdf5.Tree, name: str) -> list[int]:
    """Where the stored array has its frame, track, node and xy axes."""
    wanted = _AXES[: _ARRAYS[name]]
    if f"{name}@dims" in tree:
        dims = tree.texts(f"{name}@dims")
        stored = parse_json(dims[0].encode()) if len(dims) == 1 else dims
    else:
        tracks = tree["tracks"]
        is_matlab = tracks.shape[1:3] == (2, len(tree.texts("node_names"))) and tree.number("@transpose") != 0
        stored = [axis for axis in ("track", "xy", "node", "frame") if axis in wanted]
        if not is_matlab:
            stored = [axis for axis in ("frame", "node", "xy", "track") if axis in wanted]
        if name == "track_occupancy":  # stored the other way round from the rest
            frames = tracks.shape[-1 if is_matlab else 0]
            stored = ["frame", "track"] if len(tree[name]) == frames else ["track", "frame"]
    return [stored.index(axis) for axis in wanted]


def _by_frame(tree: hdf5.Tree, name: str) -> Any:
    return tree[name].transpose(_order(tree, name))


def _rewrite_hdf5(upload: Upload, slots: wide.Slots, old: list[str], corrected: Corrected) -> bytes:
    tree = upload.tree
    origins = slots.origins(corrected, 3 * len(tree.texts("node_names")), old)
    buffer = io.BytesIO(upload.data)
    with hdf5.editing(buffer) as file:
        for name in filter(tree.__contains__, _ARRAYS):
            moved = wide.rearranged(_by_frame(tree, name), origins)
            hdf5.replace(file, name, moved.transpose(np.argsort(_order(tree, name))))
        hdf5.replace(file, "track_names", hdf5.strings(corrected.names))
    return buffer.getvalue()


def _is_header(names: list[str]) -> bool:
    return "frame_idx" in names and "x" not in names and any(name.endswith("_x") for name in names)


def recognise_csv(upload: Upload) -> bool:
    start = upload.grid.find(_is_header)
    return start is not None and not upload.options.columns and bool(_node_columns(upload.grid.head[start]))


def _node_columns(header: list[str]) -> dict[str, dict[str, int]]:
    nodes: dict[str, dict[str, int]] = {}
    for index, cell in enumerate(header):
        if match := _NODE_COLUMN.fullmatch(cell.strip()):
            nodes.setdefault(spell(match[1]) or match[1], {})[match[2].lower()] = index
    return {node: fields for node, fields in nodes.items() if fields.keys() >= {"x", "y"}}


def read_csv(upload: Upload) -> Found:
    start = upload.grid.find(_is_header)
    nodes = {} if start is None else _node_columns(upload.grid.head[start])
    if start is None or not nodes:
        raise InputError("expected a header with frame_idx and columns such as head.x and head.y")
    names = upload.grid.names(start)
    if "track" not in names and all("." in node for node in nodes):
        raise InputError("it has several instances in each row. Export SLEAP's analysis CSV, or use the .slp file")
    cells = upload.grid.body(start)
    keypoints = cells.matrix([fields[axis] for fields in nodes.values() for axis in "xy"])
    has_scores = all("score" in fields for fields in nodes.values())
    track, score, video = (
        next((names.index(name) for name in choices if name in names), None)
        for choices in (["track"], ["instance_score", "score"], ["video_path", "video_idx", "video"])
    )
    frame = cells.numbers(names.index("frame_idx"))
    identity = None if track is None else cells.identities(track, frame)
    return Found(
        frame=frame,
        score=None if score is None else cells.numbers(score),
        keypoints=keypoints.reshape(len(cells), len(nodes), 2),
        keypoint_scores=cells.matrix([fields["score"] for fields in nodes.values()], False) if has_scores else None,
        keypoint_names=list(nodes),
        identity=identity,
        video=None if video is None else cells.labels(video),
        first_frame=0,
        where=cells.where,
        rewrite=partial(_rewrite_csv, IdentityColumn(cells, track, identity)),
    )


def _rewrite_csv(column: IdentityColumn, corrected: Corrected) -> bytes:
    """SLEAP knows a track by its name alone."""
    return column.rewrite(replace(corrected, ids=corrected.names))
