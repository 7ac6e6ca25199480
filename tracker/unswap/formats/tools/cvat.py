"""CVAT's XML for video, and for images: shapes by frame from 0, with boxes given by their corners.

A shape with `outside="1"` marks the end of a visible stretch and is not a detection. One kind of shape is tracked:
those with an area (as their boxes) if there are any, or else skeletons, or else points.
"""

import re
from collections import defaultdict
from functools import partial
from xml.etree.ElementTree import Element

import numpy as np

from unswap.arrays import Bools, Floats
from unswap.errors import InputError
from unswap.formats import limits
from unswap.formats.containers.documents import number
from unswap.formats.found import Found, centre_of, tidy
from unswap.formats.labels import Labels, is_number, last_number, stem
from unswap.formats.tools.cvat_correction import rewrite
from unswap.formats.tools.cvat_shape import Shape
from unswap.formats.upload import Upload

_KINDS = {"boxes": ("box", "polygon", "ellipse", "mask"), "skeletons": ("skeleton",), "points": ("points",)}
_SHAPES = {"polyline", "cuboid", *(tag for tags in _KINDS.values() for tag in tags)}


def recognise(upload: Upload) -> bool:
    return upload.xml.tag == "annotations"


def read(upload: Upload) -> Found:
    root = upload.xml
    shapes = [
        Shape(element, parent, number(*(element, "frame") if parent.tag == "track" else (parent, "id"), "a shape"))
        for parent in root
        for element in parent
        if parent.tag in ("track", "image") and element.tag in _SHAPES
    ]
    category = Labels.from_values(shape.label for shape in shapes)
    outside = np.array([shape.is_outside for shape in shapes], dtype=bool)
    wanted = ~outside & (category.among(upload.options.classes) if upload.options.classes else True)
    of_kind = {kind: np.array([s.element.tag in tags for s in shapes], dtype=bool) for kind, tags in _KINDS.items()}
    kind = next((kind for kind in _KINDS if (of_kind[kind] & wanted).any()), "boxes")
    size = root.find("meta//original_size")
    ranks = _ranks_by_name(root)
    frame = np.array([ranks.get(shape.parent, shape.frame) for shape in shapes], dtype=np.float64)
    identity = Labels.from_identities((shape.track_id for shape in shapes), frame)
    stop = root.findtext("meta//stop_frame", "").strip()
    found = Found(
        frame=frame,
        identity=identity,
        last_frame=int(stop) if is_number(stop) else None,
        notes=["The images were put in the order of the numbers in their names, not of their ids."] * bool(ranks),
        checked=np.array([shape.is_by_hand for shape in shapes], dtype=bool),
        category=category,
        video=Labels.from_values(shape.parent.get("task_id", "") for shape in shapes),
        excluded={"marked as outside the frame": outside, f"other shapes than {kind}": ~of_kind[kind]},
        first_frame=0,
        image_size=None if size is None else (int(size.findtext("width", "")), int(size.findtext("height", ""))),
        where=lambda entry: shapes[entry].where,
        rewrite=partial(rewrite, root, shapes, identity),
    )
    (_set_boxes if kind == "boxes" else _set_points)(found, shapes, of_kind[kind] & wanted)
    return found


def _ranks_by_name(root: Element) -> dict[Element, int]:
    """Each image's place in time, where its id is not: CVAT sorts names as text, with 10.jpg before 2.jpg."""
    tasks = defaultdict(list)
    for image in root.iterfind("image"):
        tasks[image.get("task_id")].append(image)
    ranks: dict[Element, int] = {}
    for images in tasks.values():
        images.sort(key=lambda image: number(image, "id", "an image"))
        names = [image.get("name", "") for image in images]
        numbers = np.array([last_number(name) for name in names])
        is_series = len({re.sub(r"[0-9]+(?=[^0-9]*$)", "", stem(name)) for name in names}) == 1
        if is_series and len(set(numbers.tolist())) == len(images) and (np.diff(numbers) < 0).any():
            ranks |= {images[index]: rank for rank, index in enumerate(np.argsort(numbers).tolist())}
    return ranks


def _points(element: Element, where: str) -> Floats:
    try:
        return np.array([pair.split(",") for pair in element.get("points", "").split(";")], dtype=float).reshape(-1, 2)
    except ValueError:
        raise InputError(f"{where}: points must be pairs of numbers, such as 1.5,2;3,4") from None


def _edges(shape: Shape) -> list[float]:
    """Left, top, right and bottom, before any rotation."""

    def numbers(*names: str) -> list[float]:
        return [number(shape.element, name, shape.where) for name in names]

    if shape.element.tag == "box":
        return numbers("xtl", "ytl", "xbr", "ybr")
    if shape.element.tag == "ellipse":
        x, y, rx, ry = numbers("cx", "cy", "rx", "ry")
        return [x - rx, y - ry, x + rx, y + ry]
    if shape.element.tag == "mask":
        left, top, width, height = numbers("left", "top", "width", "height")
        return [left, top, left + width, top + height]
    points = _points(shape.element, shape.where)
    return [*points.min(axis=0), *points.max(axis=0)]


def _set_boxes(found: Found, shapes: list[Shape], used: Bools) -> None:
    edges = np.full((len(shapes), 4), np.nan)
    for row in np.flatnonzero(used):
        edges[row] = _edges(shapes[row])
    found.size = tidy(edges[:, 2:] - edges[:, :2])
    found.position = centre_of(edges[:, :2], found.size)


def _set_points(found: Found, shapes: list[Shape], used: Bools) -> None:
    poses: dict[int, dict[str, Floats]] = {}
    for row in np.flatnonzero(used).tolist():
        element, where = shapes[row].element, shapes[row].where
        if element.tag == "skeleton":
            seen = [part for part in element.iterfind("points") if part.get("outside") != "1"]
            poses[row] = {part.get("label", ""): _points(part, where)[0] for part in seen}
        else:
            poses[row] = {str(index + 1): point for index, point in enumerate(_points(element, where))}
    place = {name: index for index, name in enumerate(dict.fromkeys(name for pose in poses.values() for name in pose))}
    limits.check_table(len(shapes), 2 * len(place))
    keypoints = np.full((len(shapes), max(len(place), 1), 2), np.nan)
    for row, pose in poses.items():
        for name, point in pose.items():
            keypoints[row, place[name]] = point
    if len(place) > 1:
        found.keypoints, found.keypoint_names = keypoints, list(place)
    else:
        found.position = keypoints[:, 0]
