"""Finding the detections files in a folder, and the video that goes with each."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

DETECTIONS = {".csv", ".h5", ".hdf5", ".json", ".parquet", ".slp", ".tsv", ".txt", ".xlsx", ".xml", ".zip"}
DETECTIONS |= {".mdf", ".nc", ".npz", ".nwb"}
_VIDEOS = {".avi", ".m4v", ".mkv", ".mov", ".mp4", ".mpeg", ".mpg", ".mts", ".tif", ".tiff", ".webm", ".wmv"}
_IMAGES = {".png", ".tif", ".tiff"}
_TRACK_LISTS = ("man_track.txt", "res_track.txt")
_ZARR = (".zarray", ".zattrs", ".zgroup", "zarr.json")


@dataclass(frozen=True)
class Recording:
    name: str
    detections: Path
    media: Path | None


def find_recordings(folder: str | os.PathLike[str], pattern: str = "*") -> list[Recording]:
    """The detections files under `folder` that match the glob `pattern`, in order of path.

    A file's video is the one beside it whose name its own begins with (``fish.mp4`` for ``fish.mp4.predictions.slp``
    or ``fishDLC_resnet50.h5``), or the only video in a folder with only one such file.
    """
    root = Path(folder)
    if not root.is_dir():
        raise NotADirectoryError(f"{root} is not a folder.")
    paths = sorted(path for path in root.glob(pattern) if is_one_of(path, DETECTIONS) or _is_masks(path))
    recordings = []
    for parent in dict.fromkeys(path.parent for path in paths):
        siblings = [path for path in paths if path.parent == parent]
        videos = sorted(path for path in parent.iterdir() if is_one_of(path, _VIDEOS) and not _is_masks(path))
        for path in siblings:
            media = videos[0] if len(videos) == len(siblings) == 1 else _named_video(path, videos)
            recordings.append(Recording(path.relative_to(root).with_suffix("").as_posix(), path, media))
    return sorted(recordings, key=lambda recording: recording.detections)


def files_of_one_video(folder: Path) -> list[Path]:
    """Those that a server reads together. Images count only beside a list of tracks, or where there is nothing else."""
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    graphs = [path.parents[2] for path in paths if path.match("nodes/ids/*") and path.name in _ZARR]
    starts = tuple(str(graph / part) for graph in graphs for part in ("nodes", "edges", *_ZARR))
    data = {path for path in paths if is_one_of(path, DETECTIONS - {".zip"}) and path.name not in _ZARR}
    data |= {path for path in paths if str(path).startswith(starts)}
    listed = {path.parent for path in paths if path.name.lower() in _TRACK_LISTS}
    return sorted(data | {path for path in paths if is_one_of(path, _IMAGES) and (not data or path.parent in listed)})


def is_one_video(folder: Path) -> bool:
    """Whether it is itself a Cell Tracking Challenge folder, a GEFF graph, or napari's tracks with their graph."""
    return any((folder / name).exists() for name in (*_TRACK_LISTS, "nodes/ids", "graph.json"))


def is_one_of(path: Path, suffixes: set[str]) -> bool:
    return path.suffix.lower() in suffixes and not path.name.startswith((".", "~$")) and path.is_file()


def _is_masks(path: Path) -> bool:
    """Only its name tells a stack of label images from the microscope's own."""
    return bool(re.search(r"(masks?|labels?|seg)\.(ome\.)?tiff?$", path.name.lower())) and is_one_of(path, _IMAGES)


def _named_video(detections: Path, videos: list[Path]) -> Path | None:
    def matches(video: Path) -> bool:
        rest = detections.name.removeprefix(video.stem)
        # "fish_2.csv" is another recording than "fish.mp4", but "fish_tracks.csv" is not.
        numbered = rest[1:2].isdigit()
        return rest != detections.name and not numbered and rest.startswith((".", "_", "-", " ", "DLC"))

    return max(filter(matches, videos), key=lambda video: len(video.stem), default=None)
