"""Every format that is read and every export that is written.

Functions are named here, not imported, so that a format's libraries load only when it is used.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import Any, Literal

from unswap.formats.source import Source

_MEDIA_TYPES = {
    ".csv": "text/csv",
    ".tsv": "text/tab-separated-values",
    ".txt": "text/plain",
    ".xml": "application/xml",
    ".json": "application/json",
    ".zip": "application/zip",
    ".gz": "application/gzip",
    ".h5": "application/x-hdf5",
    ".parquet": "application/vnd.apache.parquet",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def function(name: str) -> Any:
    module, _, attribute = name.rpartition(".")
    return getattr(import_module(f"unswap.formats.{module}"), attribute)


@dataclass(frozen=True)
class Format:
    """A format that is read."""

    key: str
    label: str
    suffix: str
    _container: str = field(repr=False)
    _recognise: str | None = field(repr=False)
    _read: str = field(repr=False)


@dataclass(frozen=True)
class Exporter:
    """An export. `needs` names what it takes beside the tracks, and `loses` says what it cannot carry."""

    key: str
    label: str
    suffix: str
    loses: str
    _write: str = field(repr=False)
    suits: Callable[[Source], bool] = field(default=lambda source: True, repr=False)
    needs: Literal["confidence", "original", "draws", "trajectories"] | None = None

    @property
    def media_type(self) -> str:
        return _MEDIA_TYPES.get("." + self.suffix.rpartition(".")[2], "application/octet-stream")


def _is_flat(source: Source) -> bool:
    return source.detections.position.shape[1] == 2


def _has_extent(source: Source) -> bool:
    return _is_flat(source) and source.report.geometry in ("boxes", "poses")


def _has_file(source: Source) -> bool:
    return bool(source.suffix)


# A file is taken as the first format of its container that recognises it.
# fmt: off
FORMATS = {entry.key: entry for entry in (
    Format("trackpy", "trackpy table", ".csv", "table", "table.is_trackpy", "table.read_trackpy"),
    Format("supervision", "supervision CSV", ".csv", "table", "table.is_supervision", "table.read"),
    Format("mot", "MOTChallenge", ".txt", "table", "mot.recognise", "mot.read"),
    Format("table", "Table", ".csv", "table", None, "table.read"),
)}

EXPORTERS = {entry.key: entry for entry in (
    Exporter("original", "The uploaded file, with corrected identities", "",
             "No confidence; no clutter in formats with a column for each animal.", "", _has_file, "original"),
    Exporter("csv", "Tracks (CSV)", ".csv", "No keypoints, names or confidence.", "own.write_tracks"),
    Exporter("csv-confidence", "Tracks with confidence and names (CSV)", ".csv",
             "No keypoints.", "own.write_tracks_with_confidence", needs="confidence"),
    Exporter("mot", "MOTChallenge results", ".txt",
             "No clutter, keypoints, names or confidence.", "mot.write_results", _has_extent),
    Exporter("mot-gt", "MOTChallenge ground truth, zipped for CVAT", ".zip",
             "No clutter, keypoints, scores, names or confidence.", "mot.write_ground_truth", _has_extent),
    Exporter("napari", "napari tracks (CSV)", ".csv",
             "No clutter, box sizes, keypoints, names or confidence.", "own.write_napari"),
    Exporter("trajectories", "Smoothed trajectories with standard deviations (CSV)", ".csv",
             "No clutter, keypoints or doubt about identity.", "own.write_trajectories", needs="trajectories"),
    Exporter("draws", "Posterior draws (NumPy)", ".npz", "No coordinates or names.", "own.write_draws", needs="draws"),
)}
# fmt: on


def exporters_for(source: Source) -> list[Exporter]:
    """The exports that suit a source, the corrected original first and with that file's suffix."""
    suited = [exporter for exporter in EXPORTERS.values() if exporter.suits(source)]
    return [replace(exporter, suffix=exporter.suffix or source.suffix) for exporter in suited]
