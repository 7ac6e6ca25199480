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
from unswap.formats.tools import sleap_tables
from unswap.formats.upload import Upload

USER, PREDICTED = 0, 1
BODY_EDGE = 1  # the other kind of link is a symmetry

# Annotations other than poses. They refer to tracks by their place in the list.
_OTHER_ANNOTATIONS = ("centroids", "bboxes", "rois", "masks", "label_images", "events")


def recognise(upload: Upload) -> bool:
    return "instances" in upload.tree and "frames" in upload.tree


def read(upload: Upload) -> Found:
    tree = upload.tree
    instances, frames = sleap_tables.columns(tree, "instances"), sleap_tables.columns(tree, "frames")
    if len(instances["track"]) == 0:
        raise InputError("it has no detections: there are no poses in it")
    in_frame = _frame_rows(frames, len(instances["track"]))
    skeleton = int(np.argmax(np.bincount(instances["skeleton"].astype(np.uint16))))
    names, edges = _skeleton(parse_json(tree.text("metadata@json").encode()), skeleton)
    usable = (instances["skeleton"] == skeleton) & (in_frame >= 0)
    keypoints, scores = _points(tree, instances, usable, len(names))
    listed = [parse_json(row.encode()) for row in tree.texts("tracks_json")]
    track_names = [str(entry[1]) for entry in listed]
    track = np.maximum(instances["track"].astype(np.int64), -1)
    if track.max() >= len(track_names):
        raise InputError(f"an instance is on track {track.max()}, but the file has {len(track_names)} tracks")
    replacement = _replacements(instances, in_frame)
    merged = _namesakes(track_names, track, in_frame)
    track, firsts = np.append(np.unique(merged, return_inverse=True)[1], -1)[track], np.unique(merged).tolist()
    labels = dict(zip(distinct([track_names[k] for k in firsts]), (listed[k] for k in firsts), strict=True))
    others = [name for name in _OTHER_ANNOTATIONS if any(re.match(f"{name}(/|$)", path) for path in tree.values)]
    return Found(
        frame=frames["frame_idx"][in_frame].astype(np.float64),
        score=np.where(instances["instance_type"] == USER, np.nan, instances["score"]).astype(np.float64),
        embedding=_embedding(tree, len(track)),
        keypoints=keypoints,
        keypoint_scores=scores,
        keypoint_names=names,
        skeleton=edges,
        identity=Labels(track, list(labels)),
        checked=instances["instance_type"] == USER,
        video=_videos(tree, frames["video"][in_frame]),
        excluded={
            "in no frame": in_frame < 0,
            "a prediction that a user's instance replaces": replacement >= 0,
            "of another skeleton": ~usable,
        },
        first_frame=0,
        notes=[f"Only poses were read, not its {', '.join(others)}."] * bool(others)
        + ["Tracks that have the same name and never share a frame were read as one."] * (len(firsts) < len(listed)),
        needs_rewriting=len(firsts) < len(listed),
        where="instance {}".format,
        rewrite=partial(_rewrite, upload, labels, listed if others else None, replacement),
    )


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
            points, places = sleap_tables.columns(tree, name), start[rows, None] + np.arange(nodes)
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


def _namesakes(names: list[str], track: Ints, in_frame: Ints) -> Ints:
    """For each track, the first of its name if they never share a frame, as merging projects leaves them."""
    merged = np.arange(len(names))
    groups: dict[str, list[int]] = {}
    for index, name in enumerate(names):
        groups.setdefault(name.strip(), []).append(index)
    for name, group in groups.items():
        if name and len(group) > 1:
            frames = np.concatenate([np.unique(in_frame[track == index]) for index in group])
            merged[group] = group[0] if len(np.unique(frames)) == len(frames) else group
    return merged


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


def track_rows(tracks: list[Any]) -> Any:
    """From each track's first frame and name."""
    return hdf5.strings([json.dumps(track, separators=(",", ":")) for track in tracks])


def _rewrite(
    upload: Upload, old: dict[str, Any], fixed: list[Any] | None, replacement: Ints, corrected: Corrected
) -> bytes:
    """`fixed` is the file's list of tracks, if other annotations refer to their places in it."""
    listed, places = list(fixed or []), []
    place_of = {id(track): place for place, track in enumerate(listed)}
    for label, name in zip(corrected.ids, corrected.given, strict=True):
        track = old.get(label, [0, label])
        places.append(place_of.get(id(track), len(listed)))
        listed[places[-1] : places[-1] + 1] = [[track[0], name or track[1], *track[2:]]]
    # A replaced prediction stays hidden in SLEAP only while it shares the track of the user's instance.
    corrected = corrected.at(np.where(replacement >= 0, replacement, np.arange(len(replacement))))
    buffer = io.BytesIO(upload.data)
    with hdf5.editing(buffer) as file:
        with sleap_tables.edited(file, upload.tree, "instances") as instances:
            instances["track"][:] = np.array([*places, -1])[corrected.codes]
        hdf5.replace(file, "tracks_json", track_rows(listed))
        if corrected.removed.any():
            sleap_tables.remove_instances(file, upload.tree, corrected.removed)
    return buffer.getvalue()
