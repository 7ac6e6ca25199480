"""COCO's JSON: a list of results, or a data set with `images` and `annotations`. A `bbox` is left, top, width, height.

In COCO-video an image gives its `frame_id` and `video_id`. Otherwise the frame is the number in the image's file
name, or its id.
"""

import itertools
import json
from functools import partial
from typing import Any

import numpy as np

from unswap.arrays import Floats
from unswap.errors import InputError
from unswap.formats import limits
from unswap.formats.found import Corrected, Found, centre_of
from unswap.formats.labels import Labels, distinct, is_number, last_number, spell
from unswap.formats.upload import Upload

_IDENTITY_KEYS = ("instance_id", "track_id", "tracking_id")
_FRAME_KEYS = ("frame_id", "frame_index")

Entry = dict[str, Any]


def recognise(upload: Upload) -> bool:
    entries = upload.json.get("annotations") if isinstance(upload.json, dict) else upload.json
    return isinstance(entries, list) and all(isinstance(entry, dict) and "image_id" in entry for entry in entries[:1])


def read(upload: Upload) -> Found:
    about = upload.json if isinstance(upload.json, dict) else {"annotations": upload.json}
    entries: list[Entry] = about["annotations"]
    for row, entry in enumerate(entries):
        if not isinstance(entry, dict) or "image_id" not in entry:
            raise InputError(f"annotation {row}: expected an object with an image_id")
    usual_key = "instance_id" if "videos" in about else "track_id"
    key = next((key for key in _IDENTITY_KEYS if any(key in _holder(entry, key) for entry in entries)), usual_key)
    categories = {category["id"]: category for category in about.get("categories", [])}
    found = Found(
        frame=np.zeros(len(entries)),
        score=_matrix([[entry.get("score")] for entry in entries], "score", 1)[:, 0],
        category=Labels.from_values(
            categories.get(entry.get("category_id"), {}).get("name", entry.get("category_id")) for entry in entries
        ),
        where="annotation {}".format,
        rewrite=partial(_rewrite, upload.json, entries, key),
    )
    _set_frames(found, about, entries)
    found.identity = Labels.from_identities((_holder(entry, key).get(key) for entry in entries), found.frame)
    if any(entry.get("keypoints") for entry in entries):
        _set_keypoints(found, entries, list(categories.values()))
    if found.keypoints is None or any(entry.get("bbox") for entry in entries):
        box = _matrix([entry.get("bbox") for entry in entries], "bbox", 4)
        found.position, found.size = centre_of(box[:, :2], box[:, 2:]), box[:, 2:]
    if crowds := sum(bool(entry.get("iscrowd") or entry.get("ignore")) for entry in entries):
        found.notes.append(f"{crowds:,} annotation(s) are marked iscrowd or ignore, and were read like the rest.")
    return found


def _holder(entry: Entry, key: str) -> Entry:
    """CVAT puts a track's id among the attributes."""
    attributes = entry.get("attributes")
    return attributes if isinstance(attributes, dict) and key in attributes else entry


def _matrix(rows: list[Any], name: str, width: int) -> Floats:
    limits.check_table(len(rows), width)
    values = np.full((len(rows), width), np.nan)
    for index, row in enumerate(rows):
        try:
            if row is not None and row != []:
                values[index] = np.array(row, dtype=np.float64).reshape(width)
        except (ValueError, TypeError, OverflowError):
            raise InputError(f"annotation {index}: {name} must be {width} number(s), not {str(row)[:60]}") from None
    return values


def _set_frames(found: Found, about: Entry, entries: list[Entry]) -> None:
    images = {image["id"]: image for image in about.get("images") or ({"id": e["image_id"]} for e in entries)}
    for row, entry in enumerate(entries):
        if entry["image_id"] not in images:
            raise InputError(f"annotation {row}: there is no image {str(entry['image_id'])[:60]}")
    key = next((key for key in _FRAME_KEYS if all(key in image for image in images.values())), None)
    if key:
        frames = [float(image[key]) for image in images.values()]
    else:
        frames = [last_number(str(image.get("file_name", ""))) for image in images.values()]
        by_name = not np.isnan(frames).any() and len(set(frames)) == len(frames)
        if not by_name:
            frames = [last_number(name) if isinstance(name, str) else float(name) for name in images]
        found.notes.append(f"Frames are the {'numbers in the file names' if by_name else 'image ids'}.")
    frame_of = dict(zip(images, frames, strict=True))
    found.frame = np.array([frame_of[entry["image_id"]] for entry in entries])
    found.first_frame = int(min(frames, default=0) > 0)
    videos = about.get("videos", [])
    found.last_frame = max(frames, default=None) if len(videos) < 2 else None
    names = dict(
        zip((video["id"] for video in videos), distinct([str(v.get("name", "")) for v in videos]), strict=True)
    )
    video_ids = (images[entry["image_id"]].get("video_id", entry.get("video_id")) for entry in entries)
    found.video = Labels.from_values(names.get(video, video) for video in video_ids)
    sizes = {(image.get("width"), image.get("height")) for image in images.values()}
    if len(sizes) == 1 and all(isinstance(side, int) and side > 0 for side in min(sizes)):
        found.image_size = min(sizes)


def _set_keypoints(found: Found, entries: list[Entry], categories: list[Entry]) -> None:
    """Triples of x, y and a score or visibility, which is 0 for a keypoint that was not placed."""
    count = max(np.size(entry.get("keypoints") or []) for entry in entries) // 3
    triples = _matrix([entry.get("keypoints") for entry in entries], "keypoints", 3 * count).reshape(-1, count, 3)
    found.keypoints = np.where(triples[..., 2:] > 0, triples[..., :2], np.nan)
    found.keypoint_scores = np.minimum(triples[..., 2], 1)
    described = next((category for category in categories if len(category.get("keypoints", [])) == count), {})
    found.keypoint_names = [str(name) for name in described.get("keypoints") or range(1, count + 1)]
    edges = [(int(a) - 1, int(b) - 1) for a, b in described.get("skeleton", [])]
    found.skeleton = [edge for edge in edges if 0 <= min(edge) <= max(edge) < count]


def _rewrite(document: Any, entries: list[Entry], key: str, corrected: Corrected) -> bytes:
    labels: list[Any] = [
        int(label) if is_number(label) and label == str(int(label)) else label for label in corrected.ids
    ]
    old = [_holder(entry, key).get(key) for entry in entries]
    spelled = {value if isinstance(value, str) and is_number(value) else spell(value): value for value in old}
    labels = [spelled.get(label, plain) for label, plain in zip(corrected.ids, labels, strict=True)]
    given = corrected.given
    for entry, value, code in zip(entries, old, corrected.codes.tolist(), strict=True):
        if code >= 0 or spell(value):
            _holder(entry, key)[key] = labels[code] if code >= 0 else -1
        if code >= 0 and given[code]:
            entry["track_name"] = given[code]
    entries[:] = itertools.compress(entries, ~corrected.removed)
    return json.dumps(document).encode()
