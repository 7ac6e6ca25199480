"""A project of the VGG Image Annotator's version 3, of a video or of its frames as images.

In a region, `z` holds the time in seconds, `xy` the kind of shape and then its numbers, and `av` the attributes' values
by id. An attribute with a list of options has an option's id for its value.
"""

import json
from functools import partial
from typing import Any

import numpy as np

from unswap.arrays import Floats
from unswap.formats import shapes
from unswap.formats.found import Corrected, Found
from unswap.formats.labels import is_number, last_number, spell
from unswap.formats.options import OptionNeeded
from unswap.formats.shapes import Outline, Shape
from unswap.formats.upload import Upload

Entry = dict[str, Any]

_POINT, _RECTANGLE, _CIRCLE, _ELLIPSE, _POLYGON, _EXTREME_RECTANGLE = 1, 2, 3, 4, 7, 8
_TEXT = 1


def recognise(upload: Upload) -> bool:
    return isinstance(upload.json, dict) and {"project", "attribute", "file", "metadata"} <= upload.json.keys()


def read(upload: Upload) -> Found:
    project, fps = upload.json, upload.options.fps
    regions = {key: region for key, region in project["metadata"].items() if region.get("xy")}
    is_video = any(region.get("z") for region in regions.values())
    if is_video and not fps:
        raise OptionNeeded("VIA keeps times, not frames. Set the option fps to the video's frame rate", "fps")
    of_regions = {about["aname"]: key for key, about in project["attribute"].items() if "XY0" not in about["anchor_id"]}
    roles = {role: of_regions[name] for role, name in shapes.attribute_roles(of_regions, upload.options).items()}

    def value(region: Entry, role: str) -> Any:
        stored = region["av"].get(roles.get(role))
        return (
            stored if stored is None else (project["attribute"][roles[role]].get("options") or {}).get(stored, stored)
        )

    def file_of(region: Entry) -> str:
        return str(project["file"][str(project["view"][region["vid"]]["fid_list"][0])]["fname"])

    listed = [
        Shape(
            (region["z"] or [np.nan])[0] if is_video else last_number(file_of(region)),
            _outline(*map(float, region["xy"])),
            identity=value(region, "identity"),
            category=value(region, "class"),
            video=file_of(region) if is_video else None,
            score=shapes.score_of(value(region, "score")),
        )
        for region in regions.values()
    ]
    keys = list(regions)
    rewrite = partial(_rewrite, project, keys, roles.get("identity"))
    found = shapes.gather(listed, lambda row: f"region {keys[row]}", rewrite)
    if is_video and fps:
        found.frame, found.first_frame = _frames(found.frame * fps), 0
    return found


def _frames(exact: Floats) -> Floats:
    """Times at the starts of frames were only rounded. Others are where someone paused, within a frame."""
    return np.round(exact) if not (np.abs(exact - np.round(exact)) > 0.25).any() else np.floor(exact + 0.05)


def _outline(kind: float, *numbers: float) -> Outline:
    if kind == _RECTANGLE:
        left, top, width, height = numbers
        return left, top, width, height
    if kind == _POINT:
        return shapes.point(*numbers)
    if kind in (_CIRCLE, _ELLIPSE):
        return shapes.ellipse(numbers[0], numbers[1], numbers[2], numbers[-1])
    return shapes.polygon(numbers[::2], numbers[1::2]) if kind in (_POLYGON, _EXTREME_RECTANGLE) else shapes.UNREAD


def _rewrite(project: Entry, keys: list[str], attribute: str | None, found: Found, corrected: Corrected) -> bytes:
    if attribute is None:
        attribute = _unused(project["attribute"])
        anchor = "FILE1_Z1_XY1" if project["metadata"][keys[0]].get("z") else "FILE1_Z0_XY1"
        about = {"aname": "track", "anchor_id": anchor, "type": _TEXT, "desc": "", "options": {}}
        project["attribute"][attribute] = about | {"default_option_id": ""}
    options = project["attribute"][attribute].get("options") or {}
    option_of = {spell(label): key for key, label in options.items()}
    for row, label in shapes.relabelled(found, corrected):
        values = project["metadata"][keys[row]]["av"]
        if label and options and label not in option_of:
            option_of[label] = _unused(options)
            options[option_of[label]] = label
        if label:
            values[attribute] = option_of.get(label, label)
        else:
            del values[attribute]
    for row in np.flatnonzero(corrected.removed).tolist():
        del project["metadata"][keys[row]]
    return json.dumps(project).encode()


def _unused(keys: Entry) -> str:
    return str(max((int(key) for key in keys if is_number(key)), default=0) + 1)
