"""CVAT's XML for video, and for images: shapes by frame from 0, with boxes given by their corners.

A shape with `outside="1"` marks the end of a visible stretch and is not a detection. One kind of shape is tracked:
those with an area (as their boxes) if there are any, or else skeletons, or else points.
"""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from xml.etree.ElementTree import Element

import numpy as np

from unswap.arrays import Bools, Floats
from unswap.errors import InputError
from unswap.formats import limits
from unswap.formats.containers.documents import add, number, xml_bytes
from unswap.formats.found import Corrected, Found, centre_of, tidy
from unswap.formats.labels import Labels
from unswap.formats.tools.cvat_output import add_visible
from unswap.formats.upload import Upload

_KINDS = {"boxes": ("box", "polygon", "ellipse", "mask"), "skeletons": ("skeleton",), "points": ("points",)}
_SHAPES = {"polyline", "cuboid", *(tag for tags in _KINDS.values() for tag in tags)}


@dataclass(frozen=True, eq=False)
class _Shape:
    """`parent` is its track or its image."""

    element: Element
    parent: Element
    frame: float

    @property
    def where(self) -> str:
        return f"{self.parent.tag} {self.parent.get('id')}, frame {self.frame:.0f}"

    @property
    def label(self) -> str:
        return self.element.get("label") or self.parent.get("label", "")

    @property
    def is_outside(self) -> bool:
        parts = self.element.findall("points") if self.element.tag == "skeleton" else []
        return self.element.get("outside") == "1" or (bool(parts) and all(part.get("outside") == "1" for part in parts))

    @property
    def is_by_hand(self) -> bool:
        """Whether a person put it in its track. CVAT saves a lone shape as a track too, which says nothing."""
        if self.parent.tag != "track":
            return self.element.get("source") == "manual"
        is_lone = len(self.parent) <= 2 and sum(shape.get("outside") != "1" for shape in self.parent) < 2
        return self.parent.get("source") == "manual" and self.element.get("keyframe") != "0" and not is_lone

    @property
    def track_id(self) -> str:
        if self.parent.tag == "track":
            return self.parent.get("id", "")
        return self.element.findtext("attribute[@name='track_id']", "")


def recognise(upload: Upload) -> bool:
    return upload.xml.tag == "annotations"


def read(upload: Upload) -> Found:
    root = upload.xml
    shapes = [
        _Shape(element, parent, number(*(element, "frame") if parent.tag == "track" else (parent, "id"), "a shape"))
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
    found = Found(
        frame=np.array([shape.frame for shape in shapes]),
        identity=Labels.from_values(shape.track_id for shape in shapes),
        checked=np.array([shape.is_by_hand for shape in shapes], dtype=bool),
        category=category,
        video=Labels.from_values(shape.parent.get("task_id", "") for shape in shapes),
        excluded={"marked as outside the frame": outside, f"other shapes than {kind}": ~of_kind[kind]},
        first_frame=0,
        image_size=None if size is None else (int(size.findtext("width", "")), int(size.findtext("height", ""))),
        where=lambda entry: shapes[entry].where,
        rewrite=partial(_rewrite, root, shapes),
    )
    (_set_boxes if kind == "boxes" else _set_points)(found, shapes, of_kind[kind] & wanted)
    return found


def _points(element: Element, where: str) -> Floats:
    try:
        return np.array([pair.split(",") for pair in element.get("points", "").split(";")], dtype=float).reshape(-1, 2)
    except ValueError:
        raise InputError(f"{where}: points must be pairs of numbers, such as 1.5,2;3,4") from None


def _edges(shape: _Shape) -> list[float]:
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


def _set_boxes(found: Found, shapes: list[_Shape], used: Bools) -> None:
    edges = np.full((len(shapes), 4), np.nan)
    for row in np.flatnonzero(used):
        edges[row] = _edges(shapes[row])
    found.size = tidy(edges[:, 2:] - edges[:, :2])
    found.position = centre_of(edges[:, :2], found.size)


def _set_points(found: Found, shapes: list[_Shape], used: Bools) -> None:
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


def _rewrite(root: Element, shapes: list[_Shape], corrected: Corrected) -> bytes:
    """Tracks that were not read stay as they are. Clutter becomes tracks of one frame, as CVAT saves lone shapes."""
    redone = {shape.parent for shape, read in zip(shapes, corrected.read, strict=True) if read}
    groups: dict[tuple[int, str], list[_Shape]] = defaultdict(list)
    for row, shape in enumerate(shapes):
        if corrected.read[row] or (shape.parent in redone and shape.parent.tag == "track" and not shape.is_outside):
            code = int(corrected.codes[row]) if corrected.read[row] else -1
            groups[code if code >= 0 else len(corrected.ids) + row, shape.element.tag].append(shape)
            if shape.parent.tag == "image":
                _lift(root, shape)
    root[:] = [child for child in root if child.tag != "track" or child not in redone]
    taken = {track.get("id", "") for track in root.iterfind("track")}
    spare = max((int(label) for label in [*taken, *corrected.ids] if label.isdecimal()), default=0)
    following = {a.element: b.element for a, b in pairwise(shapes) if a.parent is b.parent}
    step, last = _frame_range(root, max(int(shape.frame) for shape in shapes))
    for (code, _), members in sorted(groups.items()):
        label = corrected.ids[code] if code < len(corrected.ids) else ""
        if not label.isdecimal() or label in taken:
            label = str(spare := spare + 1)
        taken.add(label)
        members.sort(key=lambda shape: shape.frame)
        track = add(root, "track", **_track_attributes(members) | {"id": label})
        add_visible(track, [(int(shape.frame), shape.element) for shape in members], step, last, following)
    return xml_bytes(root)


def _lift(root: Element, shape: _Shape) -> None:
    """Take a shape out of its image, to go in a track. A file with tracks states the frame size once."""
    shape.parent.remove(shape.element)
    meta = root.find("meta/*")
    if meta is not None and root.find("meta//original_size") is None:
        size = add(meta, "original_size")
        for side in ("width", "height"):
            add(size, side, shape.parent.get(side, "0"))


def _track_attributes(members: list[_Shape]) -> dict[str, str]:
    label = Counter(shape.label for shape in members).most_common(1)[0][0]
    parent = next(shape.parent for shape in members if shape.label == label)
    shared = {
        name: value for name, value in parent.attrib.items() if parent.tag == "track" or name in ("task_id", "subset")
    }
    return shared | {"label": label}


def _frame_range(root: Element, last_seen: int) -> tuple[int, int]:
    """The step between the task's frames, and its last frame."""
    step = re.search(r"step\s*=\s*([1-9][0-9]{0,8})", root.findtext("meta//frame_filter", ""))
    stop = root.findtext("meta//stop_frame", "").strip()
    return int(step[1]) if step else 1, max(last_seen, int(stop) if stop.isdecimal() else 0)
