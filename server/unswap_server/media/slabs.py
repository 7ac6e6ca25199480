"""Which slices of a stack to show. All of them together would pile up the cells that lie over one another."""

from collections.abc import Sequence

import numpy as np

from unswap_server.review.scene import VideoRows
from unswap_store.media import Footage

Slab = tuple[int, int] | None  # the first and last slice; None for all


def reach(scene: VideoRows, footage: Footage) -> int:
    """How many slices an object takes up on each side of its own."""
    spacing = footage.index.slice_spacing
    if footage.z_scale is None:
        return 0
    # With no spacing on record, z may be in another unit than the objects' width.
    per_width = footage.scale / spacing if spacing else min(footage.z_scale, 0.25 * footage.scale)
    return int(np.clip(round(scene.object_size / 2 * per_width), 1, max(1, footage.index.slices // 8)))


def around(scene: VideoRows, footage: Footage, rows: Sequence[int], depth: int | None) -> Slab:
    """The slices that hold these detections, moved by `depth`. Those with no z get all, or one from the middle on."""
    last = footage.index.slices - 1
    if not last or (footage.z_scale is None and depth is None):
        return None
    if footage.z_scale is None:
        low = high = last // 2
    else:
        own = np.round(scene.detections.position[list(rows), 2] * footage.z_scale).clip(0, last)
        low, high = int(own.min()) - reach(scene, footage), int(own.max()) + reach(scene, footage)
    low, high = (min(max(end + (depth or 0), 0), last) for end in (low, high))
    return low, high
