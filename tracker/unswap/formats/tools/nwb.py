"""Poses in NWB, as the extension ndx-pose holds them: a PoseEstimation for each animal, and in it a series a keypoint.

A series has `timestamps` in seconds, which may be a link to another's, or a `starting_time` with a rate. Those of one
animal may cover different times. SLEAP gives each video a processing module of its own.
"""

import io
import posixpath
import uuid
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from unswap.arrays import Bools, Floats, Ints
from unswap.errors import InputError
from unswap.formats import limits, times, wide
from unswap.formats.containers import hdf5
from unswap.formats.found import Corrected, Found
from unswap.formats.labels import Labels, distinct, listing, printable
from unswap.formats.options import OptionNeeded
from unswap.formats.upload import Upload


@dataclass(frozen=True)
class _Poses:
    """The series of one video, on a common list of times.

    Attributes:
        values: (times, animals, keypoints, coordinates + 1), the last of which is the confidence.
        series: for each path, its animal, its keypoint and the row of each of its samples.
    """

    seconds: Floats
    values: Floats
    series: dict[str, tuple[int, int, Ints]]


def _typed(tree: hdf5.Tree, kind: str) -> list[str]:
    marks = (path for path in tree.values if path.endswith("@neurodata_type") and tree.text(path) == kind)
    return [path.rpartition("@")[0] for path in marks]


def recognise(upload: Upload) -> bool:
    return bool(_typed(upload.tree, "PoseEstimationSeries"))


def read(upload: Upload) -> Found:
    tree = upload.tree
    paths = _of_one_video(_typed(tree, "PoseEstimationSeries"), upload.options.video)
    animals = list(dict.fromkeys(map(posixpath.dirname, paths)))
    nodes, edges = _skeleton(tree, animals[0], list(dict.fromkeys(map(posixpath.basename, paths))))
    poses = _gather(tree, paths, animals, nodes)
    stated = max(tree.number(f"{path}/starting_time@rate") or 0 for path in paths)
    frames, fps = times.frames_at(poses.seconds, upload.options.fps or stated or None)
    slots = wide.Slots.filled(poses.values[..., :-1])
    names = distinct([posixpath.basename(path).removeprefix("track=") for path in animals])
    return Found(
        frame=frames[slots.row],
        keypoints=slots.of(poses.values)[..., :-1],
        keypoint_scores=slots.of(poses.values)[..., -1],
        keypoint_names=nodes,
        skeleton=edges,
        identity=Labels(slots.animal, names),
        first_frame=0,
        fps=fps,
        units=tree.text(f"{paths[0]}/data@unit")[:40] or "pixels",
        slots=slots,
        is_closed=True,
        where=slots.where,
        rewrite=partial(_rewrite, upload, poses, slots, names),
    )


def _of_one_video(paths: list[str], wanted: str | None) -> list[str]:
    if not paths:
        raise InputError("it has no PoseEstimationSeries")
    module_of = {path: posixpath.basename(posixpath.dirname(posixpath.dirname(path))) for path in paths}
    modules = list(dict.fromkeys(module_of.values()))
    if len(modules) > 1 and wanted not in modules:
        message = f"it holds poses in {len(modules):,} modules. Set the option video to one of {listing(modules)}"
        raise OptionNeeded(message, "video", map(printable, modules))
    return [path for path in paths if len(modules) == 1 or module_of[path] == wanted]


def _followed(tree: hdf5.Tree, path: str) -> str:
    """Where a link leads, or else the path itself."""
    if f"{path}@link" not in tree:
        return path
    return posixpath.normpath(posixpath.join("/", posixpath.dirname(path), tree.text(f"{path}@link"))).lstrip("/")


def _skeleton(tree: hdf5.Tree, animal: str, seen: list[str]) -> tuple[list[str], list[tuple[int, int]]]:
    """The keypoints in the skeleton's order, and its edges. Version 0.1 keeps it in the PoseEstimation itself."""
    linked = [
        _followed(tree, path[:-5]) for path in tree.values if path.startswith(f"{animal}/") and path.endswith("@link")
    ]
    holder = next((path for path in (animal, *linked, *_typed(tree, "Skeleton")) if f"{path}/nodes" in tree), "")
    listed = tree.texts(f"{holder}/nodes")
    nodes = [name for name in dict.fromkeys(listed + seen) if name in seen]
    pairs = np.reshape(tree.values.get(f"{holder}/edges", []), (-1, 2)).astype(np.int64).tolist()
    ends = [(listed[a], listed[b]) for a, b in pairs if 0 <= min(a, b) <= max(a, b) < len(listed)]
    return nodes, [(nodes.index(a), nodes.index(b)) for a, b in ends if a in nodes and b in nodes]


def _seconds(tree: hdf5.Tree, path: str) -> Floats:
    count = len(tree[f"{path}/data"])
    if (stamps := _followed(tree, f"{path}/timestamps")) in tree:
        return np.asarray(tree[stamps], dtype=np.float64).reshape(count)
    return np.asarray(tree[f"{path}/starting_time"] + np.arange(count) / tree[f"{path}/starting_time@rate"])


def _gather(tree: hdf5.Tree, paths: list[str], animals: list[str], nodes: list[str]) -> _Poses:
    moments = [_seconds(tree, path) for path in paths]
    every = np.concatenate(moments)
    # A time that is computed from a rate differs in its last digits from the same time as it was stored.
    _, first, rows = np.unique(np.round(every, 6), return_index=True, return_inverse=True)
    axes = tree[f"{paths[0]}/data"].shape[1]
    if axes not in (2, 3):
        raise InputError(f"its poses have {axes} coordinates, not 2 or 3")
    limits.check(len(first) * len(animals) * len(nodes) * (axes + 1), limits.MAX_CELLS, "cells")
    values, series = np.full((len(first), len(animals), len(nodes), axes + 1), np.nan), {}
    animal_of, node_of = ({name: place for place, name in enumerate(names)} for names in (animals, nodes))
    for path, own in zip(paths, np.split(rows, np.cumsum([len(part) for part in moments])[:-1]), strict=True):
        animal, node = animal_of[posixpath.dirname(path)], node_of[posixpath.basename(path)]
        conversion, offset = tree.number(f"{path}/data@conversion") or 1.0, tree.number(f"{path}/data@offset") or 0.0
        values[own, animal, node, :-1] = tree[f"{path}/data"].astype(np.float64) * conversion + offset
        values[own, animal, node, -1] = tree.values.get(f"{path}/confidence", np.nan)
        series[path] = animal, node, own
    return _Poses(every[first], values, series)


def _rewrite(upload: Upload, poses: _Poses, slots: wide.Slots, old: list[str], corrected: Corrected) -> bytes:
    """A series keeps its times, with NaN where it lost a pose. One that gains others gets timestamps of its own."""
    tree, corrected = upload.tree, corrected.in_order_of(old, keep_unused=True)
    origins = slots.origins(corrected, poses.values[0, 0].size, old)
    values = wide.rearranged(poses.values, origins)
    placed = ~np.isnan(values[..., :-1]).all(axis=-1)
    buffer = io.BytesIO(upload.data)
    with hdf5.editing(buffer) as file:
        series = poses.series | _add_series(file, poses, corrected.ids, placed.any(axis=0))
        rows = {path: np.union1d(own, np.flatnonzero(placed[:, a, k])) for path, (a, k, own) in series.items()}
        grown = {path for path, (_, _, own) in series.items() if not (len(own) and np.isin(rows[path], own).all())}
        for path in (path[:-5] for path in tree.values if path.endswith("/timestamps@link")):
            if posixpath.dirname(target := _followed(tree, path)) in grown:
                _set_timestamps(file[posixpath.dirname(path)], tree[target])
        for path, (animal, node, own) in series.items():
            if path in grown:
                _set_timestamps(file[path], poses.seconds[own := rows[path]])
            if path in grown or (origins[own, animal] != animal).any():
                about = file[path]["data"].attrs
                stored = (values[own, animal, node, :-1] - about.get("offset", 0.0)) / (about.get("conversion") or 1.0)
                _set(file[path], "data", stored)
                if "confidence" in file[path]:
                    _set(file[path], "confidence", values[own, animal, node, -1])
    return buffer.getvalue()


def _add_series(file: Any, poses: _Poses, labels: list[str], needed: Bools) -> dict[str, tuple[int, int, Ints]]:
    """Copy a PoseEstimation for each new animal, and a series for each keypoint that is new to an animal."""
    homes = {animal: posixpath.dirname(path) for path, (animal, _, _) in poses.series.items()}
    models = {node: path for path, (_, node, _) in poses.series.items()}
    added = {}
    for animal, label in enumerate(labels):
        if is_new := animal not in homes:
            homes[animal] = posixpath.join(posixpath.dirname(homes[0]), label)
            _copy(file, homes[0], homes[animal])
        for node, model in models.items():
            path = posixpath.join(homes[animal], posixpath.basename(model))
            if path not in file and needed[animal, node]:
                _copy(file, model, path)
            elif not (is_new and path in file):
                continue
            added[path] = animal, node, np.zeros(0, np.int64)
    return added


def _copy(file: Any, source: str, path: str) -> None:
    """Each NWB object needs an id of its own."""
    file.copy(source, path)
    names = [""]
    file[path].visit(names.append)
    for node in (file[path][name or "."] for name in names):
        if "object_id" in node.attrs:
            node.attrs["object_id"] = str(uuid.uuid5(uuid.NAMESPACE_URL, f"{node.attrs['object_id']}{node.name}"))


def _set(series: Any, name: str, values: Floats) -> None:
    hdf5.replace(series, name, values.astype(np.result_type(series[name].dtype, np.float32)))


def _set_timestamps(series: Any, seconds: Floats) -> None:
    for name in {"timestamps", "starting_time"} & set(series):
        del series[name]
    series.create_dataset("timestamps", data=seconds, track_times=False).attrs.update(
        interval=np.int32(1), unit="seconds"
    )
