"""Tracks for pandas and xarray, neither of which Unswap requires."""

from contextlib import suppress
from importlib import import_module, metadata
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np

from unswap.arrays import Ints, distinct_values
from unswap.errors import InputError

if TYPE_CHECKING:
    from unswap.analysis.posterior import Posterior

_MOST_CELLS = 500_000_000  # 4 GB
_SINGULAR_SINCE = (0, 17)  # before which movement's dimensions were "keypoints" and "individuals"


def dataframe(posterior: "Posterior", tracks: Ints, more: dict[str, Any]) -> Any:
    """`more` are further columns, or None."""
    pandas, detections = _optional("pandas"), posterior.detections
    columns: dict[str, Any] = {"detection": posterior.ids, "frame": detections.frame}
    if posterior.fps:
        columns["time"] = (detections.frame - posterior.first_frame) / posterior.fps
    numbers, codes = np.unique(tracks, return_inverse=True)
    columns |= {"track": tracks, "name": np.array(_names(posterior, numbers), dtype=object)[codes]}
    columns |= zip("xyz", detections.position.T, strict=False)
    if detections.size is not None:
        columns |= zip("wh", detections.size.T, strict=True)
    columns |= {name: values for name, values in more.items() if values is not None}
    if detections.keypoints is not None:
        for name, points in zip(_keypoint_names(posterior), detections.keypoints.transpose(1, 2, 0), strict=True):
            columns |= {f"{name}.{axis}": values for axis, values in zip("xyz", points, strict=False)}
    order = np.lexsort((detections.frame, tracks))
    return pandas.DataFrame({name: values[order[tracks[order] > 0]] for name, values in columns.items()})


def dataset(posterior: "Posterior", tracks: Ints) -> Any:
    xarray, detections = _optional("xarray"), posterior.detections
    points, scores, keypoints = detections.position[:, None], detections.score, ["centre"]
    if detections.keypoints is not None:
        points, scores, keypoints = detections.keypoints, posterior.keypoint_scores, _keypoint_names(posterior)
    numbers, first = distinct_values(posterior.tracks[posterior.tracks > 0]), int(detections.frame.min())
    frames = int(detections.frame.max()) - first + 1
    if frames * len(numbers) * points[0].size > _MOST_CELLS:
        raise InputError(f"{len(numbers):,} tracks over {frames:,} frames are too many for one array; use to_dataframe")
    rows = np.flatnonzero(np.isin(tracks, numbers))
    time, individual = detections.frame[rows] - first, np.searchsorted(numbers, tracks[rows])
    position = np.full((frames, points.shape[2], len(keypoints), len(numbers)), np.nan)
    position[time, :, :, individual] = points[rows].transpose(0, 2, 1)
    confidence = np.full((frames, len(keypoints), len(numbers)), np.nan)
    if scores is not None:
        confidence[time, :, individual] = scores.reshape(len(points), -1)[rows]

    elapsed, fps, ending = np.arange(frames) + first - posterior.first_frame, posterior.fps, _ending()
    coordinates = {
        "time": elapsed / fps if fps else elapsed,
        "space": list("xyz"[: points.shape[2]]),
        f"keypoint{ending}": keypoints,
        f"individual{ending}": _names(posterior, numbers),
    }
    axes = list(coordinates)
    about = {"source_software": "Unswap", "ds_type": "poses", "space_unit": posterior.unit}
    return xarray.Dataset(
        {"position": (axes, position), "confidence": (axes[:1] + axes[2:], confidence)},
        coordinates,
        about | ({"time_unit": "seconds", "fps": fps} if fps else {"time_unit": "frames"}),
    )


def _names(posterior: "Posterior", numbers: Ints) -> list[str]:
    return [posterior.names.get(number, str(number)) for number in numbers.tolist()]


def _keypoint_names(posterior: "Posterior") -> list[str]:
    assert posterior.detections.keypoints is not None
    return list(posterior.keypoint_names) or [str(k + 1) for k in range(posterior.detections.keypoints.shape[1])]


def _ending() -> str:
    """Of the dimensions' names, as the installed movement wants them."""
    with suppress(metadata.PackageNotFoundError, ValueError):
        return "s" if tuple(map(int, metadata.version("movement").split(".")[:2])) < _SINGULAR_SINCE else ""
    return ""


def _optional(name: str) -> ModuleType:
    try:
        return import_module(name)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(f"this needs {name}: pip install {name}", name=name) from error
