"""Writing CVAT's XML for video: the shapes of a track, and a whole new file."""

import copy
from collections.abc import Mapping
from typing import IO
from xml.etree.ElementTree import Element

import numpy as np

from unswap.formats.containers.documents import add, xml_bytes
from unswap.formats.found import corner_of, tidy
from unswap.formats.gaps import filled_rows
from unswap.formats.source import Source
from unswap.formats.tracking import Result, boxes, by_track, frame_count, frames_from_zero


def add_visible(
    track: Element, shapes: list[tuple[int, Element]], step: int, last: int, following: Mapping[Element, Element]
) -> None:
    """Add (frame, shape) pairs in order, and end each visible stretch, or CVAT would draw it on through the gap.

    A gap stays open where the shape after it was already `following`. CVAT refuses a frame beyond the `last`.
    """
    drawn = _still_interpolated([shape for _, shape in shapes], following)
    for (frame, shape), (next_frame, next_shape) in zip(shapes, [*shapes[1:], (None, None)], strict=True):
        shape.attrib.pop("label", None)
        track.append(shape if shape in drawn else _keyframe(shape, frame))
        goes_on = next_frame is not None and (next_frame <= frame + step or following.get(shape) is next_shape)
        if not goes_on and frame + step <= last:
            end = _keyframe(copy.deepcopy(shape), frame + step)
            for part in (end, *end.findall("points")):
                part.set("outside", "1")
            track.append(end)


def _still_interpolated(shapes: list[Element], following: Mapping[Element, Element]) -> set[Element]:
    """Those that are no keyframes, and still lie between the two that CVAT drew them from."""
    drawn: set[Element] = set()
    since_keyframe: list[Element] | None = None
    for previous, shape in zip([None, *shapes], shapes, strict=False):
        if previous is None or following.get(previous) is not shape:
            since_keyframe = None
        if shape.get("keyframe") != "0":
            drawn.update(since_keyframe or ())
            since_keyframe = []
        elif since_keyframe is not None:
            since_keyframe.append(shape)
    return drawn


def _keyframe(shape: Element, frame: int) -> Element:
    """CVAT imports keyframes only."""
    shape.set("frame", str(frame))
    for part in (shape, *shape.findall("points")):
        part.attrib.update(keyframe="1", outside=part.get("outside", "0"), occluded=part.get("occluded", "0"))
    return shape


def write(file: IO[bytes], source: Source, result: Result) -> None:
    frame, labels = frames_from_zero(source), [*source.class_names, "object"]
    category = np.full(len(frame), -1) if source.category is None else source.category
    category = np.where(category < 0, len(labels) - 1, category)
    root = Element("annotations")
    add(root, "version", "1.1")
    used = list(dict.fromkeys(labels[code] for code in np.unique(category)))
    _describe(add(add(root, "meta"), "task"), source, used, last := frame_count(source) - 1)
    shapes = _shapes(source)
    for number, rows in by_track(source, result):
        track = add(root, "track", id=number, label=labels[np.bincount(category[rows]).argmax()], source="auto")
        add_visible(track, [(int(frame[row]), shapes[row]) for row in rows], 1, last, {})
    if (filled := filled_rows(source)) is not None:
        for row in np.flatnonzero(filled):
            shapes[row].set("keyframe", "0")
    file.write(xml_bytes(root))


def _shapes(source: Source) -> list[Element]:
    if source.report.geometry == "points":
        return [Element("points", points=f"{x},{y}", z_order="0") for x, y in source.detections.position.tolist()]
    centre, size = boxes(source)
    edges = np.hstack([corner_of(centre, size), tidy(centre + size / 2)]).tolist()
    names = ("xtl", "ytl", "xbr", "ybr")
    return [Element("box", dict(zip(names, map(str, row), strict=True)), z_order="0") for row in edges]


def _describe(task: Element, source: Source, labels: list[str], last: int) -> None:
    for tag, text in {"size": last + 1, "mode": "interpolation", "start_frame": 0, "stop_frame": last}.items():
        add(task, tag, text)
    listed = add(task, "labels")
    for name in labels:
        label = add(listed, "label")
        add(label, "name", name)
        add(label, "attributes")
    detections = source.detections
    far_corner = detections.position + (0 if detections.size is None else detections.size / 2)
    extent = np.maximum(np.ceil(far_corner.max(axis=0)), 1).astype(np.int64).tolist()
    size = add(task, "original_size")
    for side, pixels in zip(("width", "height"), source.report.image_size or extent, strict=True):
        add(size, side, pixels)
