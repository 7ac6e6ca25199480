"""What users can see of stored work, in a form that a release records and a later one is held to."""

import csv
import hashlib
import io

import numpy as np

from tests.harness import ok
from unswap import formats

_TABLES = {
    "csv": ("detection", "frame", "track"),
    "csv-confidence": ("detection", "track", "name"),
    "answers": ("a", "b", "answer"),
}
_READ_BACK = ("original", "mot", "cvat", "sleap", "deeplabcut", "trackmate")
# Jobs are forgotten after some days, and the rest is wording or is estimated anew.
_PASSING = ("job", "job_id", "format_name", "notes", "warnings", "preview_frames", "version", "reliability")


def project(api, project_id):
    return _lasting({part: ok(api.get(f"/projects/{project_id}{part}")) for part in ("", "/members")})


def video(api, video_id):
    root = f"/videos/{video_id}"
    seen = {"video": ok(api.get(root)), "media": ok(api.get(f"{root}/media"))}
    seen["detections"] = ok(api.get(f"{root}/detections", params={"first": 0, "last": 200}))
    if seen["video"]["result"]:
        seen |= {part: ok(api.get(f"{root}/{part}"))["items"] for part in ("answers", "names", "progress")}
        seen["questions"] = [[each["a"], each["b"]] for each in ok(api.get(f"{root}/questions"))["items"]]
        offered = [each["format"] for each in ok(api.get(f"{root}/exports"))["items"]]
        seen["exports"] = {key: _export(api, root, key) for key in offered}
    return _lasting(seen)


def tracker(tracker):
    return {
        "tracks": tracker.tracks().tolist(),
        "draws": _digest(tracker.draws.to_array()),
        "contradictions": [list(group) for group in tracker.contradictions()],
    }


def differences(old, new, where=""):
    """Where `new` lacks or changes something in `old`. It may have more fields."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            yield from differences(value, new[key], f"{where}/{key}") if key in new else [f"{where}/{key} is gone"]
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for place, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{where}/{place}")
    elif old != new:
        yield f"{where} was {old!r:.200}, and is {new!r:.200}"


def _export(api, root, key):
    """The identities in an export; for some, only that it can be made."""
    content = api.get(f"{root}/tracks", params={"format": key}).raise_for_status().content
    if key in _TABLES:
        rows = list(csv.DictReader(io.StringIO(content.decode())))
        return {column: " ".join(row[column] for row in rows) for column in _TABLES[key]}
    if key == "draws":
        return _digest(np.load(io.BytesIO(content))["z"])
    if key in _READ_BACK:
        found = formats.read(io.BytesIO(content), options=formats.ReadOptions(identities="use")).detections
        order = np.lexsort((*found.position.round(1).T, found.frame))
        numbers = {0: 0}  # in order of appearance, since a reader may number them as it likes
        return " ".join(str(numbers.setdefault(each, len(numbers))) for each in found.identity[order].tolist() if each)
    return bool(content)


def _digest(array):
    return hashlib.sha256(repr(array.shape).encode() + array.astype("<i8").tobytes()).hexdigest()


def _lasting(value):
    if isinstance(value, dict):
        return {key: _lasting(each) for key, each in value.items() if key not in _PASSING}
    return [_lasting(each) for each in value] if isinstance(value, list) else value
