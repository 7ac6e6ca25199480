"""What TrackMate exports beside its own XML: the table of spots, and the simple XML of tracks.

The table has up to four header rows: keys, names, short names and units. Frames count from 0.
"""

from functools import partial
from xml.etree.ElementTree import Element

import numpy as np

from unswap.errors import InputError
from unswap.formats import table
from unswap.formats.containers.documents import add, number, xml_bytes
from unswap.formats.containers.grid import UNIT
from unswap.formats.containers.numbers import looks_numeric
from unswap.formats.found import Corrected, Found
from unswap.formats.labels import Labels
from unswap.formats.tools.trackmate import HIDDEN, detector_quality, units, without_flat_z
from unswap.formats.upload import Upload

_ROLES = {
    "frame": "frame",
    "x": "position_x",
    "y": "position_y",
    "z": "position_z",
    "score": "quality",
    "identity": "track_id",
    "area": "area",
}


def _is_header(names: list[str]) -> bool:
    return {"position_x", "position_y", "frame"} <= set(names) and bool(
        {"position_t", "quality", "radius"} & set(names)
    )


def recognise_spots(upload: Upload) -> bool:
    return not upload.options.columns and upload.grid.find(_is_header) is not None


def read_spots(upload: Upload) -> Found:
    grid = upload.grid
    start = grid.find(_is_header)
    if start is None:
        raise InputError("expected a header with POSITION_X, POSITION_Y, POSITION_T and FRAME")
    more = [
        any(looks_numeric(cell) and "n" not in cell.lower() for cell in row) for row in grid.head[start + 1 : start + 4]
    ]
    cells, names = grid.body(start, 1 + [*more, True].index(True)), grid.names(start)
    roles = {role: names.index(name) for role, name in _ROLES.items() if name in names}
    found = table.from_roles(cells, roles, upload.options, "TRACK_ID", "")
    if found.position is not None and found.position.shape[1] == 3:
        found.position = without_flat_z(found.position)
    if found.score is not None:
        found.score = detector_quality(found.score)
    if unit := UNIT.search(cells.header[-1][names.index("position_x")][:200]):
        found.units = units(unit[1])
    if "visibility" in names:
        found.excluded[HIDDEN] = cells.numbers(names.index("visibility"), required=False) == 0
    found.first_frame = 0
    return found


def recognise_tracks(upload: Upload) -> bool:
    return upload.xml.tag == "Tracks"


def read_tracks(upload: Upload) -> Found:
    particles = [particle.findall("detection") for particle in upload.xml.iterfind("particle")]
    spots = [spot for particle in particles for spot in particle]
    rows = [[number(spot, name, f"detection {row}") for name in "txyz"] for row, spot in enumerate(spots)]
    values = np.array(rows).reshape(len(spots), 4)
    codes = np.repeat(np.arange(len(particles)), [len(particle) for particle in particles])
    return Found(
        frame=values[:, 0],
        position=without_flat_z(values[:, 1:]),
        identity=Labels(codes, [str(code + 1) for code in range(len(particles))]),
        first_frame=0,
        units=units(upload.xml.get("spaceUnits", "")),
        rewrite=partial(_rewrite_tracks, upload.xml, spots, np.argsort(values[:, 0], kind="stable").tolist()),
    )


def _rewrite_tracks(root: Element, spots: list[Element], by_frame: list[int], corrected: Corrected) -> bytes:
    root[:] = [child for child in root if child.tag != "particle"]
    particles = [add(root, "particle") for _ in corrected.ids]
    for row in by_frame:
        if corrected.codes[row] >= 0:
            particles[corrected.codes[row]].append(spots[row])
        elif not corrected.removed[row]:  # the format has no other place for it
            particles.append(add(root, "particle"))
            particles[-1].append(spots[row])
    for particle in particles:
        particle.set("nSpots", str(len(particle)))
    root.set("nTracks", str(len(particles)))
    return xml_bytes(root)
