"""SLEAP's .slp: HDF5 tables of frames, instances and points, with frames from 0.

A user's instance replaces the prediction that it was made from, or that has its track in its frame. Files older than
format 1.1 put (0, 0) at the first pixel's corner, and later ones at its centre.
"""

import io
import json
import re
from functools import partial
from typing import Any

import numpy as np

from unswap.arrays import Bools, Floats, Ints
from unswap.errors import InputError
from unswap.formats import limits
from unswap.formats.containers import hdf5
from unswap.formats.containers.documents import parse_json
from unswap.formats.found import Corrected, Found
from unswap.formats.labels import Labels, distinct
from unswap.formats.upload import Upload

USER, PREDICTED = 0, 1
BODY_EDGE = 1  # the other kind of link is a symmetry

# Annotations other than poses. They refer to tracks by their place in the list.
_OTHER_ANNOTATIONS = ("centroids", "bboxes", "rois", "masks", "label_images", "events")


def recognise(upload: Upload) -> bool:
    return "instances" in upload.tree and "frames" in upload.tree


def read(upload: Upload) -> Found:
    tree = upload.tree
    instances, frames = _table(tree, "instances"), _table(tree, "frames")
    if len(instances["track"]) == 0:
        raise InputError("it has no detections: there are no poses in it")
    in_frame = _frame_rows(frames, len(instances["track"]))
    skeleton = int(np.argmax(np.bincount(instances["skeleton"].astype(np.uint16))))
    names, edges = _skeleton(parse_json(tree.text("metadata@json").encode()), skeleton)
    usable = (instances["skeleton"] == skeleton) & (in_frame >= 0)
    keypoints, scores = _points(tree, instances, usable, len(names))
    track_names = distinct([str(parse_json(row.encode())[1]) for row in tree.texts("tracks_json")])
    track = np.maximum(instances["track"].astype(np.int64), -1)
    if track.max() >= len(track_names):
        raise InputError(f"an instance is on track {track.max()}, but the file has {len(track_names)} tracks")
    replacement = _replacements(instances, in_frame)
    others = [name for name in _OTHER_ANNOTATIONS if any(re.match(f"{name}(/|$)", path) for path in tree.values)]
    return Found(
        frame=frames["frame_idx"][in_frame].astype(np.float64),
        score=np.where(instances["instance_type"] == USER, np.nan, instances["score"]).astype(np.float64),
        embedding=_embedding(tree, len(track)),
        keypoints=keypoints,
        keypoint_scores=scores,
        keypoint_names=names,
        skeleton=edges,
        identity=Labels(track, track_names),
        checked=instances["instance_type"] == USER,
        video=_videos(tree, frames["video"][in_frame]),
        excluded={
            "in no frame": in_frame < 0,
            "a prediction that a user's instance replaces": replacement >= 0,
            "of another skeleton": ~usable,
        },
        first_frame=0,
        notes=[f"Only poses were read, not its {', '.join(others)}."] if others else [],
        where="instance {}".format,
        rewrite=partial(_rewrite, upload, track_names, replacement, bool(others)),
    )


def _table(tree: hdf5.Tree, name: str) -> dict[str, Any]:
    """Columns by name. SLEAP's JavaScript library stores a matrix and names its columns in an attribute."""
    rows = tree[name]
    if rows.dtype.names:
        return {field: rows[field] for field in rows.dtype.names}
    return dict(zip(parse_json(tree.text(f"{name}@field_names").encode()), rows.T, strict=True))


def _frame_rows(frames: dict[str, Any], count: int) -> Ints:
    """Each instance's row in the table of frames, or -1."""
    start, end = frames["instance_id_start"].astype(np.int64), frames["instance_id_end"].astype(np.int64)
    if ((start < 0) | (end < start) | (end > count)).any() or (end - start).sum() > count:
        raise InputError("its frames refer to instances that it does not have")
    rows = np.repeat(np.arange(len(start)), end - start)
    in_frame = np.full(count, -1)
    in_frame[start[rows] + np.arange(len(rows)) - np.searchsorted(rows, rows)] = rows
    return in_frame


def _skeleton(metadata: Any, index: int) -> tuple[list[str], list[tuple[int, int]]]:
    """A link's kind is spelled out the first time, and afterwards referred to by its order of appearance."""
    graph = metadata["skeletons"][index]
    graph = graph.get("nx_graph", graph)
    place = {node["id"]: order for order, node in enumerate(graph["nodes"])}
    kinds: dict[int, int] = {}
    edges = []
    for link in graph["links"]:
        if "py/reduce" in link["type"]:
            kind = kinds[len(kinds) + 1] = link["type"]["py/reduce"][1]["py/tuple"][0]
        else:
            kind = kinds.get(link["type"]["py/id"], link["type"]["py/id"])
        if kind == BODY_EDGE:
            edges.append((place[link["source"]], place[link["target"]]))
    return [str(metadata["nodes"][node]["name"]) for node in place], edges


def _points(tree: hdf5.Tree, instances: dict[str, Any], usable: Bools, nodes: int) -> tuple[Floats, Floats]:
    limits.check(len(usable) * nodes * 3, limits.MAX_CELLS, "cells")
    keypoints, scores = np.full((len(usable), nodes, 2), np.nan), np.ones((len(usable), nodes))
    start = instances["point_id_start"].astype(np.int64)
    if (usable & ((instances["point_id_end"].astype(np.int64) - start != nodes) | (start < 0))).any():
        raise InputError(f"an instance does not have the {nodes} points of its skeleton")
    for kind, name in ((USER, "points"), (PREDICTED, "pred_points")):
        rows = np.flatnonzero(usable & (instances["instance_type"] == kind))
        if len(rows):
            points, places = _table(tree, name), start[rows, None] + np.arange(nodes)
            xy = np.stack([points["x"][places], points["y"][places]], axis=-1)
            keypoints[rows] = np.where(points["visible"][places, None], xy, np.nan)
            scores[rows] = points["score"][places] if kind == PREDICTED else 1.0
    return keypoints - (0.5 if (tree.number("metadata@format_id") or 1.0) < 1.1 else 0.0), scores


def _replacements(instances: dict[str, Any], in_frame: Ints) -> Ints:
    """For each prediction, the user's instance that replaces it, or -1."""
    is_user, track = instances["instance_type"] == USER, instances["track"].astype(np.int64)
    users = np.flatnonzero(is_user)
    replacement = np.full(len(track), -1)
    if len(users) == 0:
        return replacement
    keys = (in_frame * (track.max() + 2) + track).tolist()
    by_track = {keys[user]: user for user in users.tolist() if track[user] >= 0}
    by_origin = dict(zip(instances["from_predicted"][users].tolist(), users.tolist(), strict=True))
    for row in np.flatnonzero(~is_user & np.isin(in_frame, in_frame[users])).tolist():
        replacement[row] = by_origin.get(instances["instance_id"][row], by_track.get(keys[row], -1))
    return replacement


def _videos(tree: hdf5.Tree, index: Ints) -> Labels:
    """Named by their files, or else by their numbers."""
    used, codes = np.unique(index.astype(np.int64), return_inverse=True)
    paths = [parse_json(row.encode()).get("backend", {}).get("filename", "") for row in tree.texts("videos_json")]
    names = [re.split(r"[/\\]", str(paths[video]))[-1] if 0 <= video < len(paths) else "" for video in used]
    return Labels(codes, names if len(set(names)) == len(names) and all(names) else [str(video) for video in used])


def _embedding(tree: hdf5.Tree, count: int) -> Floats | None:
    if "embeddings/vectors" not in tree:
        return None
    of_instances = tree["embeddings/owner_type"] == 0
    vectors = tree["embeddings/vectors"][of_instances]
    limits.check(count * vectors.shape[1], limits.MAX_CELLS, "cells")
    embedding = np.full((count, vectors.shape[1]), np.nan, dtype=np.float32)
    embedding[tree["embeddings/owner_id"][of_instances]] = vectors
    return embedding if len(vectors) else None


def track_rows(names: list[str]) -> Any:
    return hdf5.strings([json.dumps([0, name], separators=(",", ":")) for name in names])


def _rewrite(upload: Upload, old: list[str], replacement: Ints, keep_unused: bool, corrected: Corrected) -> bytes:
    corrected = corrected.in_order_of(old, keep_unused)
    # A replaced prediction stays hidden in SLEAP only while it shares the track of the user's instance.
    tracks = np.where(replacement >= 0, corrected.codes[replacement], corrected.codes)
    buffer = io.BytesIO(upload.data)
    with hdf5.editing(buffer) as file:
        instances = file["instances"][()]
        if instances.dtype.names:
            instances["track"] = tracks
        else:
            instances[:, list(_table(upload.tree, "instances")).index("track")] = tracks
        file["instances"][...] = instances
        hdf5.replace(file, "tracks_json", track_rows(corrected.names))
    return buffer.getvalue()
