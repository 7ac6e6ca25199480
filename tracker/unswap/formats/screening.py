"""Entries that stand for no object: placeholders, worthless poses, and a track that is there twice."""

import numpy as np

from unswap.arrays import Bools, Floats
from unswap.formats.found import Found
from unswap.formats.grouping import first_rows
from unswap.formats.labels import Labels
from unswap.formats.poses import are_worthless, mean_score

_PLACEHOLDERS = (0.0, -1.0)
# A real object at the corner has been near it. This is how near, as a share of the scene's extent.
_NEAR_CORNER = 0.01
_SAMPLE = 2000
_MIN_COPY = 3  # entries; fewer can coincide by chance


def screen(found: Found) -> None:
    """Add such entries to `found.excluded`, and give poses a score where the file has none."""
    if found.keypoints is not None:
        missing = _are_placeholders(found.keypoints.reshape(-1, found.keypoints.shape[2]))
        missing = missing.reshape(found.keypoints.shape[:2])
        if found.keypoint_scores is not None:
            missing |= (found.keypoints == 0).all(axis=2) & (found.keypoint_scores == 0)
        if missing.any():
            found.keypoints = np.where(missing[..., None], np.nan, found.keypoints)
            found.notes.append(f"{np.count_nonzero(missing):,} keypoint(s) at 0, 0 or -1, -1 were read as missing.")
    if found.position is not None:
        found.excluded["at 0, 0 or -1, -1, which stands for a missed detection"] = _are_placeholders(found.position)
    elif found.keypoints is not None and found.keypoint_scores is not None:
        if found.score is None or np.isnan(found.score).all():
            found.score = mean_score(found.keypoints, found.keypoint_scores)
        worthless = are_worthless(found.keypoints, found.keypoint_scores, found.score)
        found.excluded["a pose whose keypoints all have a likelihood near 0"] = worthless
    if found.identity is not None and len(found.identity.names) > 1 and len(found.frame):
        found.excluded["a copy of another track"] = _are_copies(found, found.identity)


def _are_placeholders(points: Floats) -> Bools:
    """The points that sit again and again exactly at the corner, which the others, all different, never come near."""
    marked = np.zeros(len(points), dtype=bool)
    for value in _PLACEHOLDERS:
        rows = np.flatnonzero(points[:, 0] == value)
        marked[rows[(points[rows] == value).all(axis=1)]] = True
    if np.count_nonzero(marked) < 2:
        return np.zeros_like(marked)
    others = points[~marked & np.isfinite(points).all(axis=1)]
    reach, sample = np.abs(others).max(axis=1), others[:: len(others) // _SAMPLE + 1]
    are_varied = len(np.unique(sample, axis=0)) > max(len(sample) / 2, 2)
    return marked & (are_varied and bool(reach.min() > _NEAR_CORNER * np.median(reach) + 1e-9))


def _are_copies(found: Found, identity: Labels) -> Bools:
    """The entries of each identity that lies wholly on one other, shape for shape. Of two alike, the first stays."""
    codes, count = identity.codes, len(identity.names)
    shapes = [
        part.reshape(len(codes), -1) for part in (found.position, found.size, found.keypoints) if part is not None
    ]
    labels = [part.codes[:, None] for part in (found.video, found.category) if part is not None]
    # Few identities even begin at another's place, which spares comparing the rest.
    first, frame = first_rows(codes, count)[:-1], found.frame.astype(np.int64)
    rows = np.flatnonzero(np.isin(frame, frame[first[first >= 0]]))
    rows = rows[codes[rows] >= 0]
    place = np.unique(np.nansum(shapes[0][rows] ** 2, axis=1) + frame[rows] * np.pi, return_inverse=True)[1]
    suspects = np.unique(codes[rows[np.bincount(place)[place] > 1]])
    rows = np.flatnonzero(np.isin(codes, suspects)) if len(suspects) else suspects
    rows = rows[~np.isnan(shapes[0][rows]).all(axis=1)]
    values = np.hstack([found.frame[rows, None], *(part[rows] for part in shapes + labels)])
    entries: dict[int, set[bytes]] = {code: set() for code in suspects.tolist()}
    holders: dict[bytes, list[int]] = {}
    for code, row in zip(codes[rows].tolist(), values, strict=True):
        entries[code].add(row.tobytes())
        holders.setdefault(row.tobytes(), []).append(code)
    copies = [
        code
        for code, own in entries.items()
        if len(own) >= _MIN_COPY
        and any(own < entries[other] or (other < code and own == entries[other]) for other in holders[min(own)])
    ]
    return np.isin(codes, copies) if copies else np.zeros(len(codes), dtype=bool)
