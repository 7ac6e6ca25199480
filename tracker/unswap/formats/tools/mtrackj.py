"""MTrackJ's data file: lines of `Cluster ID`, `Track ID` and `Point ID x y z t c`, in pixels, with z and t from 1.

Tracks are numbered within their cluster. Where there are several clusters, an identity is `cluster:track`.
"""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from unswap.errors import InputError
from unswap.formats import limits
from unswap.formats.found import Corrected, Found
from unswap.formats.labels import Labels
from unswap.formats.upload import Upload

_END = "End of MTrackJ Data File"


@dataclass
class _File:
    """Lines as their words. Each track has its cluster's place, and each point its track's and its line number."""

    top: list[str] = field(default_factory=list)
    clusters: list[list[str]] = field(default_factory=list)
    tracks: list[tuple[int, list[str]]] = field(default_factory=list)
    points: list[tuple[int, int, list[str]]] = field(default_factory=list)


def recognise(upload: Upload) -> bool:
    return bool(upload.data) and not upload.table_suffix and upload.text.data[:200].lstrip().startswith(b"MTrackJ ")


def read(upload: Upload) -> Found:
    file = _parse(upload.text.data.decode())
    values = np.zeros((len(file.points), 4))
    for row, (_, line, words) in enumerate(file.points):
        try:
            values[row] = [float(words[place].replace(",", ".")) for place in range(2, 6)]
        except (ValueError, IndexError):
            raise InputError(f"line {line}: expected Point, an id, x, y, z, t and c") from None
    several = len(file.clusters) > 1
    labels = Labels.from_values(
        f"{file.clusters[at][1]}:{words[1]}" if several else words[1] for at, words in file.tracks
    )
    return Found(
        frame=values[:, 3],
        position=values[:, : 3 if len(np.unique(values[:, 2])) > 1 else 2],
        identity=labels.at(np.array([track for track, _, _ in file.points], dtype=np.int64)),
        first_frame=1,
        where=lambda row: f"line {file.points[row][1]}",
        rewrite=partial(_rewrite, upload, file, labels, np.argsort(values[:, 3], kind="stable").tolist()),
    )


def _parse(text: str) -> _File:
    limits.check(text.count("\n"), limits.MAX_ROWS, "rows")
    file = _File()
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        kind = words[0].lower() if words else ""
        if kind == "cluster":
            file.clusters.append(words)
        elif kind == "track" and file.clusters:
            file.tracks.append((len(file.clusters) - 1, words))
        elif kind == "point" and file.tracks:
            file.points.append((len(file.tracks) - 1, number, words))
        elif kind == "end":
            return file
        elif file.clusters and words:
            raise InputError(f"line {number}: expected Cluster, Track or Point, not {line[:60]!r}")
        elif words:
            file.top.append(line)
    raise InputError(f"it is cut short: the line {_END!r} is missing")


def _rewrite(upload: Upload, file: _File, labels: Labels, by_frame: list[int], corrected: Corrected) -> bytes:
    """A new track goes in the cluster of its first point, and so does each point that has none."""
    tracks = list(file.tracks)
    place = {labels.names[code]: track for track, code in enumerate(labels.codes.tolist()) if code >= 0}
    spare = max(int(words[1]) for _, words in tracks)
    points: dict[int, list[list[str]]] = {}
    for row in (row for row in by_frame if not corrected.removed[row]):
        old, _, words = file.points[row]
        label = corrected.ids[corrected.codes[row]] if corrected.codes[row] >= 0 else f"\n{row}"
        if label not in place:
            place[label], spare = len(tracks), spare + 1
            tracks.append((tracks[old][0], ["Track", str(spare), *tracks[old][1][2:]]))
        points.setdefault(place[label], []).append(words)
    lines = [[" ".join(words)] for words in file.clusters]
    for track in sorted(points):
        cluster, words = tracks[track]
        lines[cluster].append(" ".join(words))
        lines[cluster] += [" ".join(["Point", str(count), *point[2:]]) for count, point in enumerate(points[track], 1)]
    return upload.text.encode("\n".join([*file.top, *(line for part in lines for line in part), _END, ""]).encode())
