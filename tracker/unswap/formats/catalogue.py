"""Every format that is read and every export that is written.

Functions are named here, not imported, so that a format's libraries load only when it is used.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import IO, TYPE_CHECKING, Any, Literal

from unswap.formats.found import Found
from unswap.formats.source import Source
from unswap.formats.tracking import Result

if TYPE_CHECKING:
    from unswap.formats.upload import Upload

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
_DEEPLABCUT_LOSES = "No clutter, box sizes, skeleton or confidence."


def _function(name: str) -> Any:
    module, _, attribute = name.rpartition(".")
    return getattr(import_module(f"unswap.formats.{module}"), attribute)


@dataclass(frozen=True)
class Format:
    """A format that is read."""

    key: str
    label: str
    suffix: str
    _container: str = field(repr=False)
    _module: str = field(repr=False)  # has `recognise` and `read`, with this ending to their names:
    _ending: str = field(default="", repr=False)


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
    Format("sleap", "SLEAP labels", ".slp", "hdf5", "tools.sleap"),
    Format("sleap-analysis", "SLEAP analysis HDF5", ".h5", "hdf5", "tools.sleap_analysis", "_hdf5"),
    Format("sleap-csv", "SLEAP CSV", ".csv", "table", "tools.sleap_analysis", "_csv"),
    Format("deeplabcut", "DeepLabCut CSV", ".csv", "table", "tools.deeplabcut", "_csv"),
    Format("deeplabcut-h5", "DeepLabCut HDF5", ".h5", "hdf5", "tools.deeplabcut", "_hdf5"),
    Format("idtrackerai", "idtracker.ai CSV", ".csv", "table", "tools.idtrackerai", "_csv"),
    Format("idtrackerai-h5", "idtracker.ai HDF5", ".h5", "hdf5", "tools.idtrackerai", "_hdf5"),
    Format("trackmate", "TrackMate XML", ".xml", "xml", "tools.trackmate"),
    Format("trackmate-tracks", "TrackMate tracks XML", ".xml", "xml", "tools.trackmate_exports", "_tracks"),
    Format("trackmate-csv", "TrackMate spots CSV", ".csv", "table", "tools.trackmate_exports", "_spots"),
    Format("cvat", "CVAT XML", ".xml", "xml", "tools.cvat"),
    Format("coco", "COCO JSON", ".json", "json", "tools.coco"),
    Format("yolo", "YOLO labels", ".zip", "folder", "tools.yolo"),
    Format("trackpy", "trackpy table", ".csv", "table", "table", "_trackpy"),
    Format("supervision", "supervision CSV", ".csv", "table", "table", "_supervision"),
    Format("mot", "MOTChallenge", ".txt", "table", "tools.mot"),
    Format("table", "Table", ".csv", "table", "table"),
)}

EXPORTERS = {entry.key: entry for entry in (
    Exporter("original", "The uploaded file, with corrected identities", "",
             "No confidence; no clutter in formats with a column for each animal.", "", _has_file, "original"),
    Exporter("csv", "Tracks (CSV)", ".csv", "No keypoints, names or confidence.", "own.write_tracks"),
    Exporter("csv-confidence", "Tracks with confidence and names (CSV)", ".csv",
             "No keypoints.", "own.write_tracks_with_confidence", needs="confidence"),
    Exporter("mot", "MOTChallenge results", ".txt",
             "No clutter, keypoints, names or confidence.", "tools.mot.write_results", _has_extent),
    Exporter("mot-gt", "MOTChallenge ground truth, zipped for CVAT", ".zip",
             "No clutter, keypoints, scores, names or confidence.", "tools.mot.write_ground_truth", _has_extent),
    Exporter("cvat", "CVAT for video", ".xml", "No clutter, scores, names or confidence; a pose becomes its box.",
             "tools.cvat_output.write", _is_flat),
    Exporter("sleap", "SLEAP labels", ".slp", "No box sizes or confidence; SLEAP will ask where the video is.",
             "tools.sleap_output.write", _is_flat),
    Exporter("deeplabcut", "DeepLabCut CSV", ".csv", _DEEPLABCUT_LOSES, "tools.deeplabcut.write_csv"),
    Exporter("deeplabcut-h5", "DeepLabCut HDF5", ".h5", _DEEPLABCUT_LOSES, "tools.deeplabcut.write_hdf5"),
    Exporter("trackmate", "TrackMate XML", ".xml",
             "No keypoints or confidence; a box becomes a radius, and a track of one detection a lone spot.",
             "tools.trackmate_output.write"),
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


def formats_in(container: str) -> list[Format]:
    return [entry for entry in FORMATS.values() if entry._container == container]


def recogniser(entry: Format) -> Callable[["Upload"], bool]:
    return _function(f"{entry._module}.recognise{entry._ending}")


def reader(entry: Format) -> Callable[["Upload"], Found]:
    return _function(f"{entry._module}.read{entry._ending}")


def writer(exporter: Exporter) -> Callable[[IO[bytes], Source, Result], None]:
    return _function(exporter._write)
