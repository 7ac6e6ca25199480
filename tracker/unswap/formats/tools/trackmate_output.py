"""Writing TrackMate's XML: the tracks of a model, and a whole new file."""

from collections import Counter, defaultdict
from typing import IO
from xml.etree.ElementTree import Element

import numpy as np

from unswap.arrays import Floats, Ints
from unswap.formats.containers.documents import add, xml_bytes
from unswap.formats.found import Corrected
from unswap.formats.source import Source
from unswap.formats.tracking import Result, frames_from_zero, named

Link = tuple[int, int]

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


def links_along(codes: Ints, frame: Floats | Ints) -> list[Link]:
    """Each detection and the next of its identity."""
    order = np.lexsort((frame, codes))
    linked = (codes[order][1:] == codes[order][:-1]) & (codes[order][1:] >= 0)
    return list(zip(order[:-1][linked].tolist(), order[1:][linked].tolist(), strict=True))


def components(links: list[Link], count: int) -> Ints:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    ends = np.array(links, dtype=np.int32).reshape(-1, 2).T
    return connected_components(coo_array((np.ones(len(links)), tuple(ends)), shape=(count, count)), directed=False)[1]


def set_tracks(
    model: Element,
    spots: list[Element],
    links: list[Link],
    corrected: Corrected,
    old: dict[Link, tuple[Element, Element]],
) -> None:
    """Replace the model's tracks. An unchanged edge or track keeps its features, which would be stale on any other."""
    shown = {entry.get("TRACK_ID") for entry in model.iterfind("FilteredTracks/TrackID")}
    all_tracks, filtered = _emptied(model, "AllTracks"), _emptied(model, "FilteredTracks")
    lineage, given = components(links, len(spots)), corrected.given
    members: dict[int, list[Link]] = defaultdict(list)
    for link in links:
        members[lineage[link[0]]].append(link)
    for index, edges in enumerate(members.values()):
        origins = Counter(old[link][0] if link in old else None for link in edges)
        origin = next(iter(origins))
        rows = sorted({row for link in edges for row in link})
        track = add(all_tracks, "Track", name=corrected.names[corrected.codes[rows[0]]], NUMBER_SPOTS=len(rows))
        is_unchanged = origin is not None and origins[origin] == len(edges) == len(origin)
        if origin is not None and is_unchanged:
            track.attrib.update(origin.attrib, name=given[corrected.codes[rows[0]]] or origin.get("name", ""))
        if origin is None or not is_unchanged or origin.get("TRACK_ID") in shown:
            add(filtered, "TrackID", TRACK_ID=index)
        track.attrib.update(TRACK_ID=str(index), TRACK_INDEX=str(index))
        for a, b in edges:
            if (a, b) in old:
                track.append(old[a, b][1])
            else:  # a cost of -1 is TrackMate's mark for a link made by hand
                add(track, "Edge", SPOT_SOURCE_ID=spots[a].get("ID"), SPOT_TARGET_ID=spots[b].get("ID"), LINK_COST=-1.0)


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
    set_tracks(model, spots, links_along(tracks.codes, frame), tracks, {})
    _add_settings(add(root, "Settings"), source, int(frame.max()))
    add(root, "GUIState", state="ConfigureViews")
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


def _add_settings(settings: Element, source: Source, last_frame: int) -> None:
    scale = source.report.pixel_size or 1.0
    extent = np.clip(np.ceil(source.detections.position.max(axis=0) / scale) + 1, 1, 2**15).astype(int).tolist()
    width, height = source.report.image_size or extent[:2]
    depth = extent[2] if len(extent) == 3 else 1
    size = {"width": width, "height": height, "nslices": depth, "nframes": last_frame + 1}
    calibration = {"pixelwidth": scale, "pixelheight": scale, "voxeldepth": scale, "timeinterval": 1.0}
    add(settings, "ImageData", filename="", folder="", **size, **calibration)
    ends = {"xend": width - 1, "yend": height - 1, "zend": depth - 1, "tend": last_frame}
    add(settings, "BasicSettings", xstart=0, ystart=0, zstart=0, tstart=0, **ends)
    add(settings, "InitialSpotFilter", feature="QUALITY", value=0.0, isabove="true")
    add(settings, "SpotFilterCollection")
    add(settings, "TrackFilterCollection")
    analyzers = add(settings, "AnalyzerCollection")
    for kind in ("SpotAnalyzers", "EdgeAnalyzers", "TrackAnalyzers"):
        add(analyzers, kind)
