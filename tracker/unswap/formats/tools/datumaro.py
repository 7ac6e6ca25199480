"""Datumaro's own JSON, which CVAT also exports: items that are frames, each with its annotations.

A track is the attribute `track_id`, or else `object_id`. A `bbox` is left, top, width and height.
"""

import json
from functools import partial
from typing import Any

import numpy as np

from unswap.formats import shapes
from unswap.formats.found import Corrected, Found
from unswap.formats.labels import last_number
from unswap.formats.shapes import Outline, Shape
from unswap.formats.upload import Upload

Entry = dict[str, Any]


def recognise(upload: Upload) -> bool:
    items = upload.json.get("items") if isinstance(upload.json, dict) else None
    return isinstance(items, list) and all(isinstance(item, dict) and "annotations" in item for item in items[:1])


def read(upload: Upload) -> Found:
    document = upload.json
    items: list[Entry] = document["items"]
    classes = dict(enumerate(c["name"] for c in document.get("categories", {}).get("label", {}).get("labels", [])))
    frames, note = _frames(items)
    placed = [(item, frame, entry) for item, frame in zip(items, frames, strict=True) for entry in item["annotations"]]
    entries = [entry for _, _, entry in placed]
    roles = shapes.attribute_roles((name for entry in entries for name in _attributes(entry)), upload.options)
    key = roles.get("identity") or (None if any(entry.get("object_id", -1) >= 0 for entry in entries) else "track_id")
    listed = [
        Shape(
            frame,
            _outline(entry),
            identity=_attributes(entry).get(key) if key else entry.get("object_id"),
            category=classes.get(entry.get("label_id", -1)),
            video=item.get("video_frame", {}).get("video_path"),
            score=shapes.score_of(_attributes(entry).get(roles.get("score", ""))),
        )
        for item, frame, entry in placed
    ]
    rewrite = partial(_rewrite, document, entries, key)
    found = shapes.gather(listed, lambda row: f"item {placed[row][0].get('id')}", rewrite)
    found.excluded["marked outside the picture"] = np.array(
        [bool(_attributes(e).get("outside")) for e in entries], bool
    )
    found.first_frame, found.notes = int(min(frames, default=0) > 0 and bool(note)), [note] if note else []
    sizes = {tuple(item.get("image", {}).get("size") or ()) for item in items}
    if len(sizes) == 1 and len(size := min(sizes)) == 2 and all(isinstance(side, int) and side > 0 for side in size):
        found.image_size = size[1], size[0]
    return found


def _attributes(entry: Entry) -> Entry:
    return entry.get("attributes") or {}


def _frames(items: list[Entry]) -> tuple[list[float], str]:
    for holder, key in (("video_frame", "frame_index"), ("attr", "frame")):
        if all(key in item.get(holder, {}) for item in items):
            return [float(item[holder][key]) for item in items], ""
    return [last_number(str(item["id"])) for item in items], "Frames are the numbers in the items' names."


def _outline(entry: Entry) -> Outline:
    kind, points = str(entry.get("type")).strip().lower(), entry.get("points") or []
    if kind == "bbox":
        left, top, width, height = entry["bbox"]
        return left, top, width, height
    if kind == "points" and len(points) == 2:
        return shapes.point(*points)
    if kind in ("polygon", "ellipse", "points") and points:
        return shapes.polygon(points[::2], points[1::2])
    return shapes.UNREAD


def _rewrite(document: Entry, entries: list[Entry], key: str | None, found: Found, corrected: Corrected) -> bytes:
    assert found.identity is not None
    # CVAT builds a track from its keyframes, so each place where one is cut or joined becomes a keyframe.
    before, after = (shapes.successors(found.frame, codes) for codes in (found.identity.codes, corrected.codes))
    for row in np.flatnonzero(shapes.relinked(before, after)).tolist():
        if "keyframe" in _attributes(entries[row]):
            entries[row]["attributes"]["keyframe"] = True
    for row, label in shapes.relabelled(found, corrected):
        entry = entries[row]
        if key is None:
            entry["object_id"] = int(label or -1)
        elif label:
            entry["attributes"] = _attributes(entry) | {key: shapes.in_kind(label, _attributes(entry).get(key))}
        else:
            del entry["attributes"][key]
    gone = {id(entries[row]) for row in np.flatnonzero(corrected.removed)}
    for item in document["items"]:
        item["annotations"] = [entry for entry in item["annotations"] if id(entry) not in gone]
    return json.dumps(document).encode()
