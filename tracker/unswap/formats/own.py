"""Unswap's own files: tracks, trajectories and draws."""

from typing import IO, Any

import numpy as np

from unswap.analysis import saving
from unswap.formats.containers.csv_output import name_column, write_columns
from unswap.formats.gaps import filled_rows
from unswap.formats.source import Source
from unswap.formats.tracking import Result, named, posterior


def write_tracks(file: IO[bytes], source: Source, result: Result) -> None:
    _write_detections(file, source, result, _track_columns(source, result))


def write_tracks_with_confidence(file: IO[bytes], source: Source, result: Result) -> None:
    assert result.confidence is not None
    tracks = named(source, result)
    confidence = np.round(np.asarray(result.confidence, dtype=np.float64), 4)
    extra = {"confidence": confidence, "name": name_column(tracks.given, tracks.codes)}
    _write_detections(file, source, result, _track_columns(source, result) | extra)


def _write_detections(file: IO[bytes], source: Source, result: Result, columns: dict[str, Any]) -> None:
    """Rows that fill a gap have no id and 0 in the column `seen`, and then all are in order of frame."""
    if (filled := filled_rows(source)) is not None:
        columns |= {"detection": np.where(filled, np.nan, source.ids), "seen": (~filled).astype(np.int8)}
    if result.parents is not None:
        columns["parent"] = result.parents
    if filled is not None:
        order = np.argsort(source.detections.frame, kind="stable")
        columns = {name: column.take(order) for name, column in columns.items()}
    write_columns(file, columns)


def _track_columns(source: Source, result: Result) -> dict[str, Any]:
    detections = source.detections
    columns: dict[str, Any] = {"detection": source.ids, "frame": detections.frame, "track": result.tracks}
    columns |= zip("xyz", detections.position.T, strict=False)
    if detections.size is not None:
        columns |= zip("wh", detections.size.T, strict=True)
    return columns


def write_trajectories(file: IO[bytes], source: Source, result: Result) -> None:
    """A row for each track in each frame of its life. `seen` is 0 where the position is only inferred."""
    paths = result.trajectories
    assert paths is not None
    tracks = named(source, result)
    names = dict(zip(map(int, tracks.ids), tracks.given, strict=True))
    numbers, codes = np.unique(paths.track, return_inverse=True)
    columns: dict[str, Any] = {"track": paths.track, "frame": paths.frame}
    columns |= zip("xyz", paths.mean.T, strict=False)
    columns |= zip(("sd_x", "sd_y", "sd_z"), paths.sd.T, strict=False)
    columns |= {"seen": paths.seen, "name": name_column([names.get(track, "") for track in numbers.tolist()], codes)}
    write_columns(file, columns)


def write_draws(file: IO[bytes], source: Source, result: Result) -> None:
    saving.write(file, posterior(source, result), source.report.rows)
