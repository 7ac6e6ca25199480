"""TrackMate's XML: spots by frame from 0, in the image's own units, and tracks as edges between spots.

A track may split and merge, but an identity cannot. Each unbranched stretch is therefore an identity, and a split
in two is a division.
"""

from collections import Counter
from functools import partial
from xml.etree.ElementTree import Element

import numpy as np

from unswap.arrays import Floats
from unswap.errors import InputError
from unswap.formats import lineage, times
from unswap.formats.containers.documents import number, xml_bytes
from unswap.formats.found import Corrected, Found
from unswap.formats.labels import Labels, distinct
from unswap.formats.lineage import Link
from unswap.formats.tools.trackmate_output import set_tracks
from unswap.formats.upload import Upload

HIDDEN = "hidden by TrackMate's spot filters"

_FEATURES = {
    "FRAME": None,
    "POSITION_X": None,
    "POSITION_Y": None,
    "POSITION_Z": 0.0,
    "QUALITY": np.nan,
    "VISIBILITY": 1.0,
}


def recognise(upload: Upload) -> bool:
    return upload.xml.tag == "TrackMate"


def read(upload: Upload) -> Found:
    model = upload.xml.find("Model")
    if model is None:
        raise InputError("it has no Model. Open it in a current TrackMate and save it again")
    spots = model.findall("AllSpots/SpotsInFrame/Spot")
    rows = [
        [number(spot, name, f"spot {spot.get('ID')}", usual) for name, usual in _FEATURES.items()] for spot in spots
    ]
    values = np.array(rows).reshape(len(spots), len(_FEATURES))
    links = _links(model, spots, values[:, 0])
    identity = _branches(links, len(spots))
    found = Found(
        frame=values[:, 0],
        position=without_flat_z(values[:, 1:4]),
        score=detector_quality(values[:, 4]),
        identity=identity,
        mother=lineage.mother_entries(list(links), identity.codes),
        area=np.array([number(spot, "AREA", f"spot {spot.get('ID')}", np.nan) for spot in spots]),
        excluded={HIDDEN: values[:, 5] == 0},
        first_frame=0,
        units=units(model.get("spatialunits", "")),
        where=lambda entry: f"spot {spots[entry].get('ID')}",
        rewrite=partial(_rewrite, upload.xml, model, spots, values[:, 0], links, identity),
    )
    if lineage.junctions(list(links)):
        found.notes.append("Some tracks split or merge, so each of their branches is an identity.")
    if (image := upload.xml.find("Settings/ImageData")) is not None:
        width, height, scale = (number(image, name, "ImageData", 0) for name in ("width", "height", "pixelwidth"))
        found.image_size, found.pixel_size = (int(width), int(height)) if width > 0 and height > 0 else None, scale
        found.last_frame = number(image, "nframes", "ImageData", 0) - 1
        found.fps = times.lapse_rate(number(image, "timeinterval", "ImageData", 0), model.get("timeunits", ""))
    return found


def without_flat_z(position: Floats) -> Floats:
    """TrackMate gives a 2D image a z of 0."""
    return position if np.nan_to_num(position[:, 2]).any() else position[:, :2]


def detector_quality(quality: Floats) -> Floats:
    """A spot that was placed by hand has quality -1, which is no sign that it is clutter."""
    return np.where(quality == -1, np.nan, quality)


def units(name: str) -> str:
    name = name.strip()[:40]
    return "pixels" if name.lower() in ("", "pixel", "pixels") else name


def _links(model: Element, spots: list[Element], frame: Floats) -> dict[Link, tuple[Element, Element]]:
    """The track and edge of each pair of linked spots, the earlier spot first."""
    row_of = {number(spot, "ID", "a spot"): row for row, spot in enumerate(spots)}
    if len(row_of) < len(spots):
        raise InputError("two spots have the same ID")
    links = {}
    for track in model.iterfind("AllTracks/Track"):
        for edge in track.iterfind("Edge"):
            ends = [number(edge, end, f"track {track.get('name')}") for end in ("SPOT_SOURCE_ID", "SPOT_TARGET_ID")]
            if not all(end in row_of for end in ends):
                raise InputError(f"track {track.get('name')} links a spot that the file does not have")
            a, b = sorted((row_of[end] for end in ends), key=lambda row: frame[row])
            links[a, b] = track, edge
    return links


def _branches(links: dict[Link, tuple[Element, Element]], count: int) -> Labels:
    branch = lineage.branches(list(links), count)
    track_of = {int(branch[row]): track for link, (track, _) in links.items() for row in link}
    siblings = Counter(track_of.values())
    seen: Counter[Element] = Counter()
    names = []
    for _, track in sorted(track_of.items()):
        seen[track] += 1
        names.append(track.get("name", "Track") + (f".{seen[track]}" if siblings[track] > 1 else ""))
    return Labels(branch, distinct(names))


def _rewrite(
    root: Element,
    model: Element,
    spots: list[Element],
    frame: Floats,
    old: dict[Link, tuple[Element, Element]],
    identity: Labels,
    corrected: Corrected,
) -> bytes:
    links = lineage.relinked(list(old), identity.codes, frame, corrected)
    track_of = {identity.names[identity.codes[row]]: track for link, (track, _) in old.items() for row in link}
    set_tracks(model, spots, links, corrected, old, track_of)
    return xml_bytes(root)
