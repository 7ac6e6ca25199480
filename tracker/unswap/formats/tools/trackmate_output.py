"""Writing TrackMate's XML: the tracks of a model, and a whole new file."""

import itertools
from collections import defaultdict
from dataclasses import replace
from typing import IO
from xml.etree.ElementTree import Element

import numpy as np

from unswap.arrays import Ints
from unswap.formats.containers.documents import add, xml_bytes
from unswap.formats.found import Corrected
from unswap.formats.labels import is_number
from unswap.formats.lineage import Link, components, relinked
from unswap.formats.source import Source
from unswap.formats.tracking import Result, frame_count, frames_from_zero, named

# By feature: its dimension, and whether it is a whole number.
_DECLARED = {
    "SpotFeatures": {
        "QUALITY": ("QUALITY", False),
        **{f"POSITION_{axis}": ("POSITION", False) for axis in "XYZ"},
        "POSITION_T": ("TIME", False),
        "FRAME": ("NONE", True),
        "RADIUS": ("LENGTH", False),
        "VISIBILITY": ("NONE", True),
    },
    "EdgeFeatures": {"SPOT_SOURCE_ID": ("NONE", True), "SPOT_TARGET_ID": ("NONE", True), "LINK_COST": ("COST", False)},
    "TrackFeatures": dict.fromkeys(("TRACK_INDEX", "TRACK_ID", "NUMBER_SPOTS"), ("NONE", True)),
}


def set_tracks(
    model: Element,
    spots: list[Element],
    links: list[Link],
    corrected: Corrected,
    old: dict[Link, tuple[Element, Element]],
    track_of: dict[str, Element],
) -> None:
    """Replace the model's tracks, and take out the removed spots.

    A track keeps the id and name of the old one that its first spot's identity was on, by `track_of`. An unchanged
    edge or track keeps its features too, which would be stale on any other.
    """
    shown = {entry.get("TRACK_ID") for entry in model.iterfind("FilteredTracks/TrackID")}
    place = {track: index for index, track in enumerate(model.iterfind("AllTracks/Track"))}
    numbers = [track.get("TRACK_ID", "") for track in place]
    spare = itertools.count(max((int(text) for text in numbers if is_number(text)), default=-1) + 1)
    all_tracks, filtered = _emptied(model, "AllTracks"), _emptied(model, "FilteredTracks")
    lineage, given = components(links, len(spots)), corrected.given
    members: dict[int, list[Link]] = defaultdict(list)
    for link in links:
        members[lineage[link[0]]].append(link)
    tracks, unclaimed = [], set(place)
    for edges in members.values():
        rows = sorted({row for link in edges for row in link})
        codes = [code for code in corrected.codes[rows].tolist() if code >= 0]
        name = next((given[code] for code in codes if given[code]), "")
        origin = track_of.get(corrected.ids[codes[0]]) if codes else None
        track = Element("Track", name=corrected.ids[codes[0]] if codes else "Track", NUMBER_SPOTS=str(len(rows)))
        is_shown = True
        if origin is not None and origin in unclaimed:
            unclaimed.remove(origin)
            place[track] = place[origin]
            track.attrib.update({key: origin.attrib[key] for key in ("name", "TRACK_ID") if key in origin.attrib})
            if len(edges) == len(origin) and all(link in old and old[link][0] is origin for link in edges):
                track.attrib.update(origin.attrib)
                is_shown = origin.get("TRACK_ID") in shown
        track.attrib.update(name=name or track.attrib["name"], TRACK_ID=track.get("TRACK_ID") or str(next(spare)))
        if is_shown:
            add(filtered, "TrackID", TRACK_ID=track.get("TRACK_ID"))
        for a, b in edges:
            if (a, b) in old:
                track.append(old[a, b][1])
            else:  # a cost of -1 is TrackMate's mark for a link made by hand
                add(track, "Edge", SPOT_SOURCE_ID=spots[a].get("ID"), SPOT_TARGET_ID=spots[b].get("ID"), LINK_COST=-1.0)
        tracks.append(track)
    for index, track in enumerate(sorted(tracks, key=lambda track: place.get(track, len(place)))):
        track.set("TRACK_INDEX", str(index))
        all_tracks.append(track)
    _remove(model, set(itertools.compress(spots, corrected.removed)))


def _remove(model: Element, spots: set[Element]) -> None:
    for collection in model.iterfind("AllSpots") if spots else ():
        for group in collection:
            group[:] = [spot for spot in group if spot not in spots]
        collection.set("nspots", str(sum(map(len, collection))))


def _emptied(model: Element, tag: str) -> Element:
    element = model.find(tag)
    element = add(model, tag) if element is None else element
    element.clear()
    return element


def write(file: IO[bytes], source: Source, result: Result) -> None:
    root = Element("TrackMate", version="7.11.1")
    add(root, "Log", "Written by Unswap.")
    units = "pixel" if source.report.units in ("pixels", "the file's own units") else source.report.units
    model = add(root, "Model", spatialunits=units, timeunits="frame")
    declarations = add(model, "FeatureDeclarations")
    for kind, features in _DECLARED.items():
        group = add(declarations, kind)
        for feature, (dimension, whole) in features.items():
            name = feature.replace("_", " ").capitalize()
            add(
                group,
                "Feature",
                feature=feature,
                name=name,
                shortname=name,
                dimension=dimension,
                isint=str(whole).lower(),
            )
    frame, tracks = frames_from_zero(source), named(source, result)
    spots = _add_spots(add(model, "AllSpots", nspots=len(frame)), source, frame)
    set_tracks(model, spots, relinked([], tracks.codes, frame, tracks), replace(tracks, ids=tracks.names), {}, {})
    _add_settings(add(root, "Settings"), source, frame_count(source) - 1, spots[0].attrib["RADIUS"])
    add(root, "GUIState", state="ConfigureViews")
    add(root, "DisplaySettings")  # TrackMate reports an error without it, and fills an empty one with the user's own
    file.write(xml_bytes(root))


def _add_spots(parent: Element, source: Source, frame: Ints) -> list[Element]:
    detections = source.detections
    position = np.pad(detections.position, ((0, 0), (0, 3 - detections.position.shape[1])))
    quality = np.ones(len(frame)) if detections.score is None else np.nan_to_num(detections.score, nan=1.0)
    usual_radius = np.ptp(position, axis=0).max() / 200 or 1.0
    radius = np.full(len(frame), usual_radius) if detections.size is None else detections.size.mean(axis=1) / 2
    groups = {number: add(parent, "SpotsInFrame", frame=number) for number in np.unique(frame).tolist()}
    spots = []
    for detection, t, (x, y, z), q, r in zip(
        *(a.tolist() for a in (source.ids, frame, position, quality, radius)), strict=True
    ):
        place = {"POSITION_X": x, "POSITION_Y": y, "POSITION_Z": z, "POSITION_T": float(t), "FRAME": t}
        spots.append(
            add(groups[t], "Spot", ID=detection, name=f"ID{detection}", QUALITY=q, RADIUS=r, VISIBILITY=1, **place)
        )
    return spots


def _add_settings(settings: Element, source: Source, last_frame: int, radius: str) -> None:
    scale = source.report.pixel_size or 1.0
    extent = np.clip(np.ceil(source.detections.position.max(axis=0) / scale) + 1, 1, 2**15).astype(int).tolist()
    width, height = source.report.image_size or extent[:2]
    depth = extent[2] if len(extent) == 3 else 1
    size = {"width": width, "height": height, "nslices": depth, "nframes": last_frame + 1}
    calibration = {"pixelwidth": scale, "pixelheight": scale, "voxeldepth": scale, "timeinterval": 1.0}
    add(settings, "ImageData", filename="", folder="", **size, **calibration)
    ends = {"xend": width - 1, "yend": height - 1, "zend": depth - 1, "tend": last_frame}
    add(settings, "BasicSettings", xstart=0, ystart=0, zstart=0, tstart=0, **ends)
    add(settings, "DetectorSettings", DETECTOR_NAME="MANUAL_DETECTOR", RADIUS=radius)
    add(settings, "InitialSpotFilter", feature="QUALITY", value=0.0, isabove="true")
    add(settings, "SpotFilterCollection")
    add(settings, "TrackerSettings", TRACKER_NAME="MANUAL_TRACKER")
    add(settings, "TrackFilterCollection")
    analyzers = add(settings, "AnalyzerCollection")
    for kind in ("SpotAnalyzers", "EdgeAnalyzers", "TrackAnalyzers"):
        add(analyzers, kind)
