"""The VGG Image Annotator's CSV and JSON, up to version 2, in which frames are images.

VIA has no tracks of its own. A region's identity is whichever attribute the annotators named so.
"""

import json
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from unswap.arrays import Bools
from unswap.errors import InputError
from unswap.formats import shapes
from unswap.formats.containers.grid import Cells
from unswap.formats.found import Corrected, Found
from unswap.formats.labels import last_number
from unswap.formats.options import ReadOptions
from unswap.formats.shapes import Outline, Shape
from unswap.formats.upload import Upload

Entry = dict[str, Any]

_COLUMNS = ("filename", "file_attributes", "region_shape_attributes", "region_attributes")
_OUTLINES: dict[str, tuple[Callable[..., Outline], str]] = {
    "rect": (lambda *box: box, "x y width height"),
    "point": (shapes.point, "cx cy"),
    "circle": (shapes.ellipse, "cx cy r r"),
    "ellipse": (shapes.ellipse, "cx cy rx ry"),
    "polygon": (shapes.polygon, "all_points_x all_points_y"),
}


class _Region(NamedTuple):
    file: str
    about_file: Entry
    shape: Entry
    attributes: Entry


def _is_header(names: list[str]) -> bool:
    return {"filename", "region_shape_attributes", "region_attributes"} <= set(names)


def recognise_csv(upload: Upload) -> bool:
    return upload.grid.find(_is_header) is not None


def read_csv(upload: Upload) -> Found:
    start = upload.grid.find(_is_header)
    if start is None:
        raise InputError("expected a header with filename, region_shape_attributes and region_attributes")
    cells, names = upload.grid.body(start), upload.grid.names(start)
    texts = [cells.columns[names.index(name)].to_pylist() if name in names else [""] * len(cells) for name in _COLUMNS]
    regions = [
        _Region(str(file).strip(), *(_object(cell, cells, row) for cell in rest))
        for row, (file, *rest) in enumerate(zip(*texts, strict=True))
    ]
    return _from_regions(regions, upload.options, cells.where, partial(_write_csv, cells, names, regions))


def _object(cell: str | None, cells: Cells, row: int) -> Entry:
    try:
        value = json.loads((cell or "").strip() or "{}")
    except (ValueError, RecursionError):
        value = None
    if not isinstance(value, dict):
        raise InputError(f"{cells.where(row)}: expected attributes in braces, not {str(cell)[:60]!r}")
    return value


def _write_csv(cells: Cells, names: list[str], regions: list[_Region], changed: list[int], removed: Bools) -> bytes:
    body, column = list(cells.columns), names.index("region_attributes")
    texts = body[column].to_pylist()
    for row in changed:
        texts[row] = json.dumps(regions[row].attributes, separators=(",", ":"), ensure_ascii=False)
    body[column] = pa.chunked_array([pa.array(texts, pa.string())])
    return cells.write(cells.header, body, removed)


def _images(document: Any) -> list[Entry]:
    """From a project, or from exported annotations."""
    images = document.get("_via_img_metadata", document) if isinstance(document, dict) else {}
    return [image for image in images.values() if isinstance(image, dict) and {"filename", "regions"} <= image.keys()]


def recognise_images(upload: Upload) -> bool:
    return bool(_images(upload.json))


def read_images(upload: Upload) -> Found:
    images = _images(upload.json)
    places = [(image, key) for image in images for key in _keys(image["regions"])]
    regions = [
        _Region(
            image["filename"],
            image.get("file_attributes") or {},
            image["regions"][key]["shape_attributes"],
            image["regions"][key].setdefault("region_attributes", {}),
        )
        for image, key in places
    ]

    def write(changed: list[int], removed: Bools) -> bytes:
        for image, key in (places[row] for row in np.flatnonzero(removed)[::-1]):
            del image["regions"][key]
        return json.dumps(upload.json).encode()

    return _from_regions(regions, upload.options, lambda row: f"image {regions[row].file}", write)


def _keys(regions: list[Entry] | Entry) -> list[Any]:
    """Version 1 numbers them in an object."""
    return list(regions if isinstance(regions, dict) else range(len(regions)))


def _from_regions(
    regions: list[_Region],
    options: ReadOptions,
    where: Callable[[int], str],
    write: Callable[[list[int], Bools], bytes],
) -> Found:
    roles = shapes.attribute_roles((name for region in regions for name in region.attributes), options)
    key = roles.get("identity", "track")
    is_stated = all(region.about_file.get("frame", "") != "" for region in regions)
    listed = [
        Shape(
            float(region.about_file["frame"]) if is_stated else last_number(region.file),
            _outline(region.shape),
            identity=region.attributes.get(key),
            category=region.attributes.get(roles.get("class", "")),
            score=shapes.score_of(region.attributes.get(roles.get("score", ""))),
        )
        for region in regions
    ]

    def rewrite(found: Found, corrected: Corrected) -> bytes:
        changed = dict(shapes.relabelled(found, corrected))
        for row, label in changed.items():
            old = regions[row].attributes.get(key, "")
            ticked = dict.fromkeys(filter(None, label.split(",")), True)
            regions[row].attributes[key] = ticked if isinstance(old, dict) else shapes.in_kind(label, old)
        return write(list(changed), corrected.removed)

    found = shapes.gather(listed, where, rewrite)
    found.notes += [] if is_stated else ["Frames are the numbers in the file names."]
    return found


def _outline(shape: Entry) -> Outline:
    make, fields = _OUTLINES.get(str(shape.get("name")).strip().lower(), (lambda: shapes.UNREAD, ""))
    return make(*(shape[name] for name in fields.split()))
