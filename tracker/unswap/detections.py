"""A video's detections, in the one form that every reader produces and the tracker consumes."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from unswap.arrays import Bools, Floats, Ints, within
from unswap.errors import InputError

# Beyond these, squares overflow or frame numbers stop being exact in a float.
MAX_COORDINATE = 1e15
MAX_FRAME = 2**52


@dataclass(frozen=True, eq=False, kw_only=True)
class Detections:
    """One row per detection, in any order. Rows are referred to by their index, from 0.

    Attributes:
        frame: (n,) frame numbers, in the source's own numbering.
        position: (n, 2) or (n, 3) centres.
        size: (n, 2) box width and height, for boxes.
        score: (n,) detector scores, on any scale where higher is surer; NaN where unknown.
        embedding: (n, e) appearance descriptors; a row of NaN where unknown.
        identity: (n,) identities that the source already gave, from 1; 0 for none.
        keypoints: (n, k, 2 or 3) pose keypoints, NaN where missing.
        identity_number: (n,) the number for the track that continues each row's identity, from 1; 0 for none. By
            default it is the identity itself.
        checked: (n,) whether a person has checked the row's identity, which then changes only by an answer or an edit.
        category: (n,) classes, from 0; -1 for none.
        area: (n,) areas or volumes, in any unit; NaN where unknown.
        tag: (n,) reads of a mark of identity, such as a barcode, from 0; -1 for no read. Some may be wrong.
        parent: (n,) the `identity` of the mother, on the rows of an identity that was born in a division; 0 for none.
    """

    frame: Ints
    position: Floats
    size: Floats | None = None
    score: Floats | None = None
    embedding: Floats | None = None
    identity: Ints | None = None
    keypoints: Floats | None = None
    identity_number: Ints | None = None
    checked: Bools | None = None
    category: Ints | None = None
    area: Floats | None = None
    tag: Ints | None = None
    parent: Ints | None = None

    def __post_init__(self) -> None:
        for name, dimensions in _DIMENSIONS.items():
            if getattr(self, name) is not None:
                object.__setattr__(self, name, _column(name, getattr(self, name), dimensions))
                if len(getattr(self, name)) != len(self.frame):
                    raise InputError(f"{name} has {len(getattr(self, name))} rows, but frame has {len(self.frame)}")
        if self.position.shape[1] not in (2, 3):
            raise InputError(f"position needs 2 or 3 columns, not {self.position.shape[1]}")
        rule = f"position must be a number within ±{MAX_COORDINATE:g}"
        _require(within(self.position, -MAX_COORDINATE, MAX_COORDINATE), rule)
        if self.size is not None:
            if self.size.shape[1] != 2 or self.position.shape[1] != 2:
                raise InputError("boxes need a 2D position and a size of two columns, width and height")
            _require(within(self.size, 0, MAX_COORDINATE), "width and height must be numbers, 0 or more")

    def __len__(self) -> int:
        return len(self.frame)


_DIMENSIONS = {"frame": 1, "position": 2, "size": 2, "score": 1, "embedding": 2, "identity": 1, "keypoints": 3}
_DIMENSIONS |= dict.fromkeys(("identity_number", "checked", "category", "area", "tag", "parent"), 1)


def _column(name: str, values: Any, dimensions: int) -> Any:
    whole = name in ("frame", "identity", "identity_number", "category", "tag", "parent")
    try:
        already = whole and isinstance(values, np.ndarray) and values.dtype.kind == "i"
        array: Any = values if already else np.asarray(values, dtype=np.float32 if name == "embedding" else np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be an array of numbers: {error}") from error
    if array.ndim != dimensions:
        raise InputError(f"{name} must have {dimensions} dimension(s), not {array.ndim}")
    if whole:
        _require(within(array, -MAX_FRAME, MAX_FRAME), f"{name} must be a whole number within ±{MAX_FRAME}")
        if not already:
            _require(array == np.round(array), f"{name} must be a whole number")
        return array.astype(np.int64, copy=False)
    return array != 0 if name == "checked" else np.ascontiguousarray(array)


def _require(valid: Any, rule: str) -> None:
    if not valid.all():
        raise InputError(f"detection {np.nonzero(~valid)[0][0]}: {rule}")
