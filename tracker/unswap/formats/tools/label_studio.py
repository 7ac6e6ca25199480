"""Label Studio's JSON export of video rectangles: for each object a sequence of keyframes, counted from 1.

A box is its top-left corner and its size in per cent, turned about that corner. It moves evenly from a keyframe that is
`enabled` to the next, or stays to the end of the video. Those frames are entries too, as Label Studio shows them.
"""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from unswap.arrays import Bools, Floats, Ints
from unswap.formats import limits, shapes
from unswap.formats.found import Corrected, Found, tidy
from unswap.formats.labels import Labels, distinct
from unswap.formats.options import OptionNeeded
from unswap.formats.upload import Upload

Entry = dict[str, Any]

_FIELDS = ("frame", "x", "y", "width", "height", "rotation", "time")


@dataclass(frozen=True)
class _Boxes:
    """Every box that is shown.

    Attributes:
        regions: each with the number of the annotation that holds it.
        values: (n, fields).
        region: (n,) indices into `regions`.
        keys: each box's keyframe, or the one before it.
    """

    annotations: list[Entry]
    regions: list[tuple[int, Entry]]
    values: Floats
    region: Ints
    keys: list[Entry]
    is_key: Bools


def _tasks(document: Any) -> list[Entry]:
    return [task for task in (document if isinstance(document, list) else [document]) if isinstance(task, dict)]


def _annotations(document: Any) -> Iterator[tuple[Entry, Entry, bool]]:
    """Each with its task, and whether a person made it. Predictions count only where nobody has annotated."""
    for task in _tasks(document):
        made = [done for done in task.get("annotations") or [] if _regions(done) and not done.get("was_cancelled")]
        for annotation in made or filter(_regions, task.get("predictions") or []):
            yield task, annotation, bool(made)


def _regions(annotation: Any) -> list[Entry]:
    results = annotation.get("result") if isinstance(annotation, dict) else None
    sequences = ((result, (result.get("value") or {}).get("sequence")) for result in results or [])
    return [result for result, keyframes in sequences if keyframes and "width" in keyframes[0]]


def recognise(upload: Upload) -> bool:
    return any("data" in task for task in _tasks(upload.json)[:1]) and any(_annotations(upload.json))


def read(upload: Upload) -> Found:
    if upload.options.image_size is None:
        message = "Label Studio's boxes are in per cent. Set the option image_size to the video's, such as 1920x1080"
        raise OptionNeeded(message, "image_size")
    listed = list(_annotations(upload.json))
    boxes = _expand([annotation for _, annotation, _ in listed])
    holder = np.array([number for number, _ in boxes.regions], dtype=np.int64)[boxes.region]
    regions = [region for _, region in boxes.regions]
    centre, size = _place(boxes.values, np.array(upload.options.image_size) / 100)
    by_hand = np.array([listed[number][2] and r.get("origin") != "prediction" for number, r in boxes.regions], bool)
    about = regions[0]["value"] if regions and len(listed) == 1 else {}
    frames, seconds = (float(about.get(name) or 0) for name in ("framesCount", "duration"))
    return Found(
        frame=boxes.values[:, 0],
        position=centre,
        size=size,
        identity=Labels.from_values(region.get("id", k + 1) for k, region in enumerate(regions)).at(boxes.region),
        category=Labels.from_values(",".join(r["value"].get("labels") or []) for r in regions).at(boxes.region),
        video=Labels(holder, distinct([_video_name(task) for task, _, _ in listed])),
        checked=by_hand[boxes.region] & boxes.is_key & np.array([not key.get("auto") for key in boxes.keys], bool),
        first_frame=1,
        last_frame=frames or None,
        fps=round(frames / seconds, 2) if seconds else None,
        where=lambda row: f"region {regions[boxes.region[row]].get('id')}, frame {boxes.values[row, 0]:g}",
        rewrite=partial(_rewrite, upload.json, boxes, holder),
    )


def _video_name(task: Entry) -> str:
    data = task.get("data") or {}
    path = data.get("video") or next((value for value in data.values() if isinstance(value, str)), "")
    return str(path).rpartition("/")[2][-200:] or f"task {task.get('id')}"


def _expand(annotations: list[Entry]) -> _Boxes:
    regions = [(number, region) for number, annotation in enumerate(annotations) for region in _regions(annotation)]
    values, is_key = [np.zeros((0, len(_FIELDS)))], [np.zeros(0, bool)]
    keys: list[Entry] = []
    for _, region in regions:
        about = region["value"]
        sequence = sorted(about["sequence"], key=lambda key: float(key["frame"]))
        known = np.array(
            [[key[name] for name in _FIELDS[:5]] + [key.get(name) or 0 for name in _FIELDS[5:]] for key in sequence],
            float,
        )
        ends = np.append(known[1:, 0], max(float(about.get("framesCount") or 0), known[-1, 0]) + 1)
        lasts = np.where([bool(key.get("enabled")) for key in sequence], np.maximum(ends - known[:, 0], 1), 1)
        limits.check(int(len(keys) + lasts.sum()), limits.MAX_ROWS, "rows")
        key = np.repeat(np.arange(len(sequence)), lasts.astype(np.int64))
        since = np.arange(len(key)) - np.searchsorted(key, key)
        shown = known[key] + (np.diff(known, axis=0, append=known[-1:]) / lasts[:, None])[key] * since[:, None]
        shown[:, 0] = known[key, 0] + since
        held = (key == len(sequence) - 1) & (since > 0)
        shown[held, 6] = known[-1, 6] * shown[held, 0] / max(known[-1, 0], 1)
        values.append(shown)
        is_key.append(since == 0)
        keys += [sequence[index] for index in key.tolist()]
    owner = np.repeat(np.arange(len(regions)), [len(shown) for shown in values[1:]])
    return _Boxes(annotations, regions, np.concatenate(values), owner, keys, np.concatenate(is_key))


def _place(values: Floats, scale: Floats) -> tuple[Floats, Floats]:
    """The centre, and the size of the upright box around a turned one."""
    corner, (width, height) = values[:, 1:3] * scale, (values[:, 3:5] * scale).T
    cos, sin = np.cos(np.radians(values[:, 5])), np.sin(np.radians(values[:, 5]))
    centre = corner + np.column_stack([width * cos - height * sin, width * sin + height * cos]) / 2
    size = np.column_stack([width * abs(cos) + height * abs(sin), width * abs(sin) + height * abs(cos)])
    return tidy(centre), tidy(size)


def _rewrite(document: Any, boxes: _Boxes, holder: Ints, corrected: Corrected) -> bytes:
    """Each region gets its boxes. Where it was cut or joined they become keyframes, so that none of them moves."""
    frame, count = boxes.values[:, 0], len(corrected.ids)
    # A box with no identity is a region of its own.
    codes = np.where(corrected.codes >= 0, corrected.codes, count + np.arange(len(frame)))
    tracks = np.where(corrected.removed, -1, holder * (count + len(frame)) + codes)
    before, after = shapes.successors(frame, boxes.region), shapes.successors(frame, tracks)
    needed = boxes.is_key | shapes.relinked(before, after)
    built: dict[int, Entry] = {}
    heirs: dict[int, Counter[Any]] = {}
    old = {(number, str(region.get("id"))): region for number, region in boxes.regions}
    for row in np.lexsort((frame, tracks)).tolist():
        if (track := int(tracks[row])) < 0:
            continue
        number, source = boxes.regions[boxes.region[row]]
        if track not in built:
            label = corrected.ids[codes[row]] if codes[row] < count else f"{source.get('id')}_{frame[row]:g}"
            model = old.get((number, label), source)
            built[track] = model | {"id": label, "value": model["value"] | {"sequence": []}}
        heirs.setdefault(id(source), Counter())[built[track]["id"]] += 1
        if needed[row]:
            key = dict(boxes.keys[row])
            if not boxes.is_key[row]:
                key |= dict(zip(_FIELDS, tidy(boxes.values[row]).tolist(), strict=True)) | {"frame": int(frame[row])}
            if before[row] != after[row]:
                key["enabled"] = bool(after[row] >= 0 and frame[after[row]] == frame[row] + 1)
            built[track]["value"]["sequence"].append(key)
    for number, annotation in enumerate(boxes.annotations):
        new = {region["id"]: region for track, region in built.items() if track // (count + len(frame)) == number}
        _replace_regions(annotation, new, heirs)
    return json.dumps(document).encode()


def _replace_regions(annotation: Entry, new: dict[str, Entry], heirs: dict[int, Counter[Any]]) -> None:
    """Regions keep their places. What referred to one that is gone refers to the one that took most of its boxes."""
    old = _regions(annotation)
    moved = {r.get("id"): heirs[id(r)].most_common(1)[0][0] for r in old if r.get("id") not in new and id(r) in heirs}
    replaced, results = set(map(id, old)), []
    for result in annotation["result"]:
        if id(result) not in replaced:
            links = {key: moved[result[key]] for key in ("id", "from_id", "to_id") if result.get(key) in moved}
            results.append(result | links)
        elif result.get("id") in new:
            results.append(new.pop(result["id"]))
    annotation["result"] = results + list(new.values())
