"""A table with a row for each pose and columns such as `nose_x`, `nose_y`, `nose_z` and `nose_score`, as Anipose's is.

Anipose's is of one animal, with the frame in `fnum`. Any other is known by its column of identities.
"""

import numpy as np

from unswap.errors import InputError
from unswap.formats import columns, table
from unswap.formats.containers.grid import normalise
from unswap.formats.found import Found
from unswap.formats.labels import Labels
from unswap.formats.upload import Upload

_SCORES = ("score", "likelihood", "confidence", "conf")


def _keypoints(names: list[str]) -> list[str]:
    present = set(names)
    return [name[:-2] for name in dict.fromkeys(names) if name.endswith("_x") and f"{name[:-2]}_y" in present]


def _roles(names: list[str]) -> columns.Roles:
    return columns.recognise(names) | ({"frame": names.index("fnum")} if "fnum" in names else {})


def _is_header(names: list[str]) -> bool:
    keypoints = _keypoints(names)
    if not keypoints or "fnum" in names:
        return bool(keypoints)
    roles = _roles(names)
    return len(keypoints) > 1 and roles.keys() >= {"identity", "frame"} and not columns.has_position(roles)


def recognise(upload: Upload) -> bool:
    return not upload.options.columns and upload.grid.find(_is_header) is not None


def read(upload: Upload) -> Found:
    start = upload.grid.find(lambda names: bool(_keypoints(names)))
    if start is None:
        raise InputError("expected a header with columns such as nose_x and nose_y")
    cells, names = upload.grid.body(start), upload.grid.names(start)
    keypoints, place = _keypoints(names), {name: index for index, name in enumerate(names)}
    roles = {role: index for role, index in _roles(names).items() if role in ("frame", "identity", "class", "score")}
    roles |= {axis: place[f"{keypoints[0]}_{axis}"] for axis in "xy"}
    found = table.from_roles(cells, roles, upload.options, "track", "")
    axes = "xyz" if all(f"{name}_z" in place for name in keypoints) else "xy"
    found.position, found.columns = None, []
    found.keypoints = np.stack([cells.matrix([place[f"{name}_{axis}"] for axis in axes]) for name in keypoints], axis=1)
    spelled = [cells.names[place[f"{name}_x"]].strip()[:-2] for name in keypoints]
    found.keypoint_names = [
        own if normalise(own) == name else name for own, name in zip(spelled, keypoints, strict=True)
    ]
    if word := next((word for word in _SCORES if all(f"{name}_{word}" in place for name in keypoints)), None):
        found.keypoint_scores = cells.matrix([place[f"{name}_{word}"] for name in keypoints], required=False)
    if found.identity is None and len(np.unique(found.frame)) == len(found.frame):
        found.identity = Labels(np.zeros(len(cells), dtype=np.int64), ["1"])
    return found
