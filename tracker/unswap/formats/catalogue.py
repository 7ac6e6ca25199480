"""Every format that is read and every export that is written.

Functions are named here, not imported, so that a format's libraries load only when it is used.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, Literal

from unswap.formats.found import Found
from unswap.formats.source import Source

if TYPE_CHECKING:
    from unswap.formats.upload import Upload

_MEDIA_TYPES = {
    ".csv": "text/csv",
    ".tsv": "text/tab-separated-values",
    ".txt": "text/plain",
    ".html": "text/html",
    ".xml": "application/xml",
    ".json": "application/json",
    ".zip": "application/zip",
    ".gz": "application/gzip",
    ".h5": "application/x-hdf5",
    ".tif": "image/tiff",
    ".parquet": "application/vnd.apache.parquet",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_MASKS = ("ctc", "labels", "label-stack")
# Those that hold tracks and not who descends from whom, and the formats whose corrected file holds both.
_WITHOUT_LINEAGE = ("mot", "mot-gt", "cvat", "sleap", "sleap-analysis", "nwb", "deeplabcut", "deeplabcut-h5", "napari")
_WITH_LINEAGE = ("trackmate", "icy", "ctc", "labels", "geff", "napari", "table", "trackpy", "supervision")
NO_DIVISIONS = "No divisions."
_NO_NAMES = "No names or confidence."
_DEEPLABCUT_LOSES = "No clutter, box sizes, skeleton or confidence."


def _function(name: str) -> Any:
    """From `module.function`, or `module:object.method`."""
    return resolve_name("unswap.formats." + (name if ":" in name else ":".join(name.rsplit(".", 1))))


@dataclass(frozen=True)
class Format:
    """A format that is read."""

    key: str
    label: str
    suffix: str
    _container: str = field(repr=False)
    _module: str = field(repr=False)  # or an object in one; has `recognise` and `read`, with this ending:
    _ending: str = field(default="", repr=False)
    carries_names: bool = True  # in the corrected file
    _is_headerless: bool = field(default=False, repr=False)


@dataclass(frozen=True)
class Exporter:
    """An export. `needs` names what it takes beside the tracks, and `loses` says what it cannot carry.

    `carries_names` is whether it holds the tracks' names, and `fills_gaps` whether it can mark rows as filled in.
    Both may depend on the detections, and `exporters_for` settles them. One that `is_of_lineage` is offered only
    where divisions are on.
    """

    key: str
    label: str
    suffix: str
    loses: str
    _write: str = field(repr=False)
    suits: Callable[[Source], bool] = field(default=lambda source: True, repr=False)
    needs: Literal["confidence", "original", "draws", "trajectories", "changes", "quality", "divisions"] | None = None
    carries_names: bool = False
    fills_gaps: bool = False
    is_of_lineage: bool = False

    @property
    def media_type(self) -> str:
        return _MEDIA_TYPES.get("." + self.suffix.rpartition(".")[2], "application/octet-stream")


def _is_flat(source: Source) -> bool:
    return source.detections.position.shape[1] == 2


def _has_extent(source: Source) -> bool:
    return _is_flat(source) and source.report.geometry in ("boxes", "poses")


def _has_identities(source: Source) -> bool:
    return source.report.identities > 0


def _has_file(source: Source) -> bool:
    return bool(source.suffix)


def _headerless(key: str, label: str, module: str) -> Format:
    return Format(key, label, ".txt", "table", module, carries_names=False, _is_headerless=True)


# A file is taken as the first format of its container that recognises it. Those with no header are compared.
# fmt: off
FORMATS = {entry.key: entry for entry in (
    Format("sleap", "SLEAP labels", ".slp", "hdf5", "tools.sleap"),
    Format("sleap-analysis", "SLEAP analysis HDF5", ".h5", "hdf5", "tools.sleap_analysis", "_hdf5"),
    Format("nwb", "NWB poses", ".nwb", "hdf5", "tools.nwb", carries_names=False),
    Format("movement", "movement netCDF", ".nc", "hdf5", "tools.movement"),
    Format("mtrackj", "MTrackJ data file", ".mdf", "table", "tools.mtrackj", carries_names=False),
    Format("mtrack2", "MTrack2 table", ".txt", "table", "tools.mtrack2", carries_names=False),
    Format("sleap-csv", "SLEAP CSV", ".csv", "table", "tools.sleap_analysis", "_csv"),
    Format("deeplabcut", "DeepLabCut CSV", ".csv", "table", "tools.deeplabcut", "_csv"),
    Format("deeplabcut-h5", "DeepLabCut HDF5", ".h5", "hdf5", "tools.deeplabcut", "_hdf5"),
    Format("idtrackerai", "idtracker.ai CSV", ".csv", "table", "tools.idtrackerai", "_csv", carries_names=False),
    Format("idtrackerai-h5", "idtracker.ai HDF5", ".h5", "hdf5", "tools.idtrackerai", "_hdf5"),
    Format("trackmate", "TrackMate XML", ".xml", "xml", "tools.trackmate"),
    Format("trackmate-tracks", "TrackMate tracks XML", ".xml", "xml", "tools.trackmate_exports", "_tracks",
           carries_names=False),
    Format("trackmate-csv", "TrackMate spots CSV", ".csv", "table", "tools.trackmate_exports", "_spots"),
    Format("cvat", "CVAT XML", ".xml", "xml", "tools.cvat", carries_names=False),
    Format("isbi", "ISBI 2012 particles XML", ".xml", "xml", "tools.particles", "_isbi", carries_names=False),
    Format("icy", "Icy tracks XML", ".xml", "xml", "tools.particles", "_icy", carries_names=False),
    Format("label-studio", "Label Studio JSON", ".json", "json", "tools.label_studio", carries_names=False),
    Format("datumaro", "Datumaro JSON", ".json", "json", "tools.datumaro", carries_names=False),
    Format("via-project", "VIA 3 project", ".json", "json", "tools.via_project", carries_names=False),
    Format("via-json", "VIA 2 JSON", ".json", "json", "tools.via", "_images", carries_names=False),
    Format("via-csv", "VIA 2 CSV", ".csv", "table", "tools.via", "_csv", carries_names=False),
    Format("coco", "COCO JSON", ".json", "json", "tools.coco"),
    Format("trex", "TRex files", ".zip", "folder", "tools.trex", carries_names=False),
    Format("trex-table", "TRex table", ".csv", "table", "tools.trex:ONE_FILE"),
    Format("numpy", "NumPy array", ".npz", "arrays", "tools.numpy_arrays", carries_names=False),
    Format("manual-tracking", "ImageJ Manual Tracking table", ".csv", "table", "tools.imagej:MANUAL_TRACKING"),
    Format("mtrackj-points", "MTrackJ points table", ".csv", "table", "tools.imagej:MTRACKJ"),
    Format("mosaic", "MOSAIC Particle Tracker table", ".csv", "table", "tools.imagej:MOSAIC"),
    Format("imagej", "ImageJ results table", ".csv", "table", "tools.imagej:RESULTS"),
    Format("ctc", "Cell Tracking Challenge folder", ".zip", "folder", "tools.ctc", carries_names=False),
    Format("labels", "Label images", ".zip", "folder", "tools.masks", carries_names=False),
    Format("label-stack", "Stack of label images", ".tif", "tiff", "tools.masks", "_stack", carries_names=False),
    Format("geff", "GEFF graph", ".zip", "folder", "tools.geff", carries_names=False),
    Format("napari", "napari tracks and graph", ".zip", "folder", "tools.napari"),
    Format("yolo", "YOLO labels", ".zip", "folder", "tools.yolo", carries_names=False),
    Format("trackpy", "trackpy table", ".csv", "table", "table", "_trackpy"),
    Format("supervision", "supervision CSV", ".csv", "table", "table", "_supervision"),
    Format("keypoint-table", "Table of keypoints", ".csv", "table", "keypoint_table"),
    Format("pose-table", "Table of poses", ".csv", "table", "pose_table"),
    Format("wide-table", "Table with columns for each object", ".csv", "table", "wide_table"),
    _headerless("kitti", "KITTI tracking labels", "tools.datasets:KITTI"),
    _headerless("stanford-drone", "Stanford Drone annotations", "tools.datasets:STANFORD_DRONE"),
    _headerless("visdrone", "VisDrone ground truth", "tools.datasets:VISDRONE"),
    _headerless("mot", "MOTChallenge", "tools.mot"),
    Format("table", "Table", ".csv", "table", "table"),
)}

EXPORTERS = {entry.key: entry for entry in (
    Exporter("original", "The uploaded file, with corrected identities", "",
             "No confidence.", "", _has_file, "original", carries_names=True),
    Exporter("csv", "Tracks (CSV)", ".csv", "No keypoints, names or confidence.", "own.write_tracks", fills_gaps=True),
    Exporter("csv-confidence", "Tracks with confidence and names (CSV)", ".csv",
             "No keypoints.", "own.write_tracks_with_confidence", needs="confidence", carries_names=True,
             fills_gaps=True),
    Exporter("mot", "MOTChallenge results", ".txt",
             "No clutter, keypoints, names or confidence.", "tools.mot.write_results", _has_extent),
    Exporter("mot-gt", "MOTChallenge ground truth, zipped for CVAT", ".zip",
             "No clutter, keypoints, scores, names or confidence.", "tools.mot.write_ground_truth", _has_extent),
    Exporter("cvat", "CVAT for video", ".xml", "No clutter, scores, names or confidence; a pose becomes its box.",
             "tools.cvat_output.write", _is_flat, fills_gaps=True),
    Exporter("sleap", "SLEAP labels", ".slp", "No box sizes or confidence; SLEAP will ask where the video is.",
             "tools.sleap_output.write", _is_flat, carries_names=True),
    Exporter("sleap-analysis", "SLEAP analysis HDF5", ".analysis.h5", "No clutter or box sizes.",
             "tools.pose_output.write_sleap_analysis", _is_flat, carries_names=True),
    Exporter("nwb", "NWB poses", ".nwb", "No clutter, box sizes or confidence; a name is a track's description.",
             "tools.pose_output.write_nwb", carries_names=True),
    Exporter("deeplabcut", "DeepLabCut CSV", ".csv", _DEEPLABCUT_LOSES, "tools.deeplabcut_output.write_csv",
             carries_names=True, fills_gaps=True),
    Exporter("deeplabcut-h5", "DeepLabCut HDF5", ".h5", _DEEPLABCUT_LOSES, "tools.deeplabcut_output.write_hdf5",
             carries_names=True, fills_gaps=True),
    Exporter("trackmate", "TrackMate XML", ".xml",
             "No keypoints or confidence; a box becomes a radius, and a track of one detection a lone spot.",
             "tools.trackmate_output.write", carries_names=True),
    Exporter("napari", "napari tracks (CSV)", ".csv",
             "No clutter, box sizes, keypoints, names or confidence.", "tools.napari.write"),
    Exporter("napari-graph", "napari tracks with their graph", ".napari.zip",
             "No clutter, box sizes, keypoints, names or confidence.", "tools.napari.write_with_graph",
             is_of_lineage=True),
    Exporter("ctc", "Cell Tracking Challenge folder", ".ctc.zip",
             "No clutter, names or confidence; a detection with no mask becomes a small marker.", "tools.ctc.write",
             is_of_lineage=True),
    Exporter("geff", "GEFF graph", ".geff.zip", "No clutter, box sizes, keypoints or names.",
             "tools.geff_output.write"),
    Exporter("divisions", "Divisions with their probabilities (CSV)", ".csv", "No detections: a row for each division.",
             "lineage_tables.write_divisions", needs="divisions", carries_names=True, is_of_lineage=True),
    Exporter("cycles", "Cell cycles with intervals (CSV)", ".csv",
             "No detections: each cell's mother, generation and cycle length.", "lineage_tables.write_cycles",
             needs="draws", carries_names=True, is_of_lineage=True),
    Exporter("trajectories", "Smoothed trajectories with standard deviations (CSV)", ".csv",
             "No clutter, keypoints or doubt about identity.", "own.write_trajectories", needs="trajectories",
             carries_names=True),
    Exporter("changes", "Changes against the uploaded file (CSV)", ".csv", "No detections: a row for each change.",
             "changes.write", _has_identities, "changes", carries_names=True),
    Exporter("report", "Quality report (HTML)", ".html", "No detections: one page, to print or to attach to a paper.",
             "quality.write", needs="quality"),
    Exporter("statistics", "Statistics with intervals (CSV)", ".csv",
             "No detections: each track's distance, speed and time seen, and each pair's time near.",
             "statistics.write", needs="draws", carries_names=True),
    Exporter("draws", "Posterior draws (NumPy)", ".npz", "No classes or skeleton.", "own.write_draws", needs="draws",
             carries_names=True),
)}
# fmt: on


def exporters_for(source: Source, dividing: bool | None = None) -> list[Exporter]:
    """The exports that suit a source, the corrected original first and with that file's suffix.

    `dividing` is whether divisions are on; by default, whether the file has any.
    """
    dividing = source.detections.parent is not None if dividing is None else dividing
    suited = [_for_source(exporter, source) for exporter in EXPORTERS.values() if exporter.suits(source)]
    if not dividing:
        return [exporter for exporter in suited if not exporter.is_of_lineage]
    without = (*_WITHOUT_LINEAGE, *["original"] * (source.report.format not in _WITH_LINEAGE))
    return [replace(each, loses=f"{each.loses} {NO_DIVISIONS}") if each.key in without else each for each in suited]


def _for_source(exporter: Exporter, source: Source) -> Exporter:
    if exporter.needs == "original":
        report = source.report
        has_header = not report.columns or any(column.name for column in report.columns)
        is_single = report.format.startswith("deeplabcut") and source.identity_names == ("individual1",)
        names = FORMATS[report.format].carries_names and has_header and not is_single
        return replace(
            exporter, suffix=source.suffix, carries_names=names, loses=exporter.loses if names else _NO_NAMES
        )
    if exporter.key == "ctc" and source.report.format in _MASKS:
        return replace(exporter, needs="original", loses="No clutter, names or confidence.", is_of_lineage=False)
    if exporter.key.startswith("deeplabcut") and not _is_flat(source):  # in 3D there is no likelihood to mark a row by
        return replace(exporter, fills_gaps=False)
    return exporter


def formats_in(container: str) -> list[Format]:
    return [entry for entry in FORMATS.values() if entry._container == container]


def is_headerless(entry: Format) -> bool:
    return entry._is_headerless


def recogniser(entry: Format) -> Callable[["Upload"], bool]:
    return _function(f"{entry._module}.recognise{entry._ending}")


def reader(entry: Format) -> Callable[["Upload"], Found]:
    return _function(f"{entry._module}.read{entry._ending}")


def writer(exporter: Exporter) -> Callable[..., None]:
    """It takes a binary file, a Source and a Result."""
    return _function(exporter._write)
