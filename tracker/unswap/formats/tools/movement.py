"""A dataset of the movement package, saved as netCDF-4: poses, or boxes with a `shape`.

`position` has the axes time, space, keypoints and individuals in any order, and may lack either of the last two.
"""

import io
from functools import partial
from typing import Any

import numpy as np

from unswap.arrays import Floats
from unswap.errors import InputError
from unswap.formats import times, wide
from unswap.formats.containers import hdf5
from unswap.formats.found import Corrected, Found
from unswap.formats.labels import Labels, distinct
from unswap.formats.upload import Upload

_AXES = ("time", "individual", "keypoint", "space")  # the middle two may be plurals


def recognise(upload: Upload) -> bool:
    return "position" in upload.tree and {"time", "space"} <= set(_axes(upload.tree, "position"))


def read(upload: Upload) -> Found:
    tree = upload.tree
    position = _values(tree, "position")
    if position.shape[3] not in (2, 3):
        raise InputError(f"its positions have {position.shape[3]} coordinates, not 2 or 3")
    slots = wide.Slots.filled(position)
    frames, fps = _frames(upload, len(position))
    names = _names(tree, "individual", position.shape[1])
    found = Found(
        frame=frames[slots.row],
        identity=Labels(slots.animal, names),
        first_frame=0,
        last_frame=frames.max(initial=0),
        fps=fps,
        units=tree.text("@space_unit") or "pixels",
        slots=slots,
        is_closed=True,
        where=slots.where,
        rewrite=partial(_rewrite, upload, slots, names),
    )
    scores = (
        slots.of(np.broadcast_to(_values(tree, "confidence")[..., 0], position.shape[:3]))
        if "confidence" in tree
        else None
    )
    if "keypoint" in _axes(tree, "position"):
        found.keypoints, found.keypoint_scores = slots.of(position), scores
        found.keypoint_names = _names(tree, "keypoint", position.shape[2])
    else:
        found.position, found.score = slots.of(position)[:, 0], None if scores is None else scores[:, 0]
        found.size = slots.of(_values(tree, "shape"))[:, 0] if "shape" in tree else None
    return found


def _axes(tree: hdf5.Tree, variable: str) -> list[str]:
    return [path.rpartition("/")[2].removesuffix("s") for path in tree.texts(f"{variable}@axes")]


def _in_order(values: Any, axes: list[str]) -> Any:
    """A view with time and individuals first, and then the other axes that are known."""
    absent = [axis for axis in _AXES if axis not in axes]
    return np.moveaxis(values[(..., *[None] * len(absent))], [(axes + absent).index(a) for a in _AXES], range(4))


def _values(tree: hdf5.Tree, variable: str) -> Floats:
    """(time, individuals, keypoints, space), unpacked as netCDF's conventions say."""
    axes, stored = _axes(tree, variable), tree[variable]
    if len(axes) != stored.ndim or not set(axes) <= set(_AXES):
        raise InputError(
            f"{variable} has the axes {', '.join(axes)[:200]}. Select one value of any but {', '.join(_AXES)}"
        )
    values = np.where(stored == tree.number(f"{variable}@_FillValue"), np.nan, stored.astype(np.float64))
    scale, offset = tree.number(f"{variable}@scale_factor") or 1, tree.number(f"{variable}@add_offset") or 0
    return np.asarray(_in_order(values * scale + offset, axes))


def _names(tree: hdf5.Tree, axis: str, count: int) -> list[str]:
    names = tree.texts(axis + "s") or tree.texts(axis)
    return distinct(names if len(names) == count else [""] * count)


def _frames(upload: Upload, count: int) -> tuple[Floats, float | None]:
    tree = upload.tree
    moments, fps = tree["time"].astype(np.float64).reshape(count), tree.number("@fps")
    unit = tree.text("@time_unit")
    if unit == "frames" or (unit != "seconds" and not (moments % 1).any()):
        return moments, fps
    return times.frames_at(moments, upload.options.fps or (fps if fps and fps > 0 else None))


def _rewrite(upload: Upload, slots: wide.Slots, old: list[str], corrected: Corrected) -> bytes:
    """Every variable over time and individuals moves with its position."""
    tree, corrected = upload.tree, corrected.in_order_of(old, keep_unused=True)
    origins = slots.origins(corrected, 1, old)
    axis = next((name for name in tree.texts("position@axes") if "individual" in name), "")
    if not axis and len(corrected.ids) > 1:
        raise InputError("it has no axis of individuals, so it can hold only one track. Export another format")
    variables = [path.removesuffix("@axes") for path in tree.values if path.endswith("@axes")]
    variables = [name for name in variables if axis in tree.texts(f"{name}@axes") or not axis]
    buffer = io.BytesIO(upload.data)
    with hdf5.editing(buffer) as file:
        if len(corrected.ids) > len(old):
            _add_individuals(file, tree, axis, variables, len(corrected.ids))
        for name in (name for name in variables if "time" in _axes(tree, name) and tree[name].dtype.kind in "iufb"):
            values = file[name][()]
            ordered = _in_order(values, _axes(tree, name))
            ordered[...] = wide.rearranged(ordered, origins)
            if (fill := tree.number(f"{name}@_FillValue")) is not None:
                ordered[origins < 0] = fill
            file[name][...] = values
        if axis and file[axis].dtype.hasobject:
            file[axis][...] = np.array(corrected.names, dtype=object)
    return buffer.getvalue()


def _add_individuals(file: Any, tree: hdf5.Tree, axis: str, variables: list[str], count: int) -> None:
    """netCDF's axes are HDF5's dimension scales, which are attached again to the longer datasets."""
    axes = {name: tree.texts(f"{name}@axes") for name in variables}
    for name in variables:
        for dimension, scale in zip(file[name].dims, axes[name], strict=True):
            dimension.detach_scale(file[scale])
    for name, place in [(axis, 0), *((name, axes[name].index(axis)) for name in variables)]:
        values, kind = file[name][()], file[name].dtype
        longer = values.take(np.minimum(np.arange(count), values.shape[place] - 1), axis=place)
        if name == axis and kind.kind in "iuf":
            longer[len(values) :] = values.max() + np.arange(count - len(values)) + 1
        elif name != axis and kind.kind == "f":
            np.moveaxis(longer, place, 0)[values.shape[place] :] = np.nan
        hdf5.replace(file, name, longer.astype(kind))
    for name in variables:
        for dimension, scale in zip(file[name].dims, axes[name], strict=True):
            dimension.attach_scale(file[scale])
