"""Filling the short gaps in tracks, along straight lines."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from unswap.arrays import Bools
from unswap.detections import Detections
from unswap.errors import InputError
from unswap.formats import limits
from unswap.formats.found import tidy
from unswap.formats.grouping import previous_rows
from unswap.formats.source import Source
from unswap.formats.tracking import Result


@dataclass(frozen=True, eq=False, kw_only=True)
class _Filled(Source):
    """Detections, and then the rows that fill their gaps, whose id is -1."""


def filled_rows(source: Source) -> Bools | None:
    """Which rows fill a gap, if gaps were to be filled."""
    return source.ids < 0 if isinstance(source, _Filled) else None


def fill(source: Source, result: Result, longest: int) -> tuple[Source, Result]:
    """With a row for each frame that a track misses, where it misses no more than `longest` together."""
    detections = source.detections
    previous = previous_rows(result.tracks - 1, detections.frame)
    missed = detections.frame - detections.frame[previous] - 1
    ends = np.flatnonzero((previous >= 0) & (missed > 0) & (missed <= longest))
    if missed[ends].sum(dtype=np.float64) > limits.MAX_ROWS:
        raise InputError(f"filling those gaps would add more than {limits.MAX_ROWS:,} rows; fill only shorter ones")
    end = np.repeat(ends, missed[ends])
    start, step = previous[end], np.arange(len(end)) - np.searchsorted(end, end) + 1
    share = step / (missed[end] + 1)

    def padded(values: Any, value: float) -> Any:
        return None if values is None else np.concatenate([values, np.full_like(values[start], value)])

    def between(values: Any) -> Any:
        if values is None:
            return None
        change = values[end] - values[start]
        if values.ndim == 3:  # a keypoint that is missing after the gap moves with the body
            change = np.where(
                np.isnan(change), (detections.position[end] - detections.position[start])[:, None], change
            )
        return np.concatenate([values, tidy(values[start] + (change.T * share).T)])

    category = None if source.category is None else np.append(source.category, source.category[start])
    longer = Detections(
        frame=np.append(detections.frame, detections.frame[start] + step),
        position=between(detections.position),
        size=between(detections.size),
        keypoints=between(detections.keypoints),
        score=padded(detections.score, np.nan),
        identity=padded(detections.identity, 0),
        identity_number=padded(detections.identity_number, 0),
        tag=padded(detections.tag, -1),
    )
    kept = {field.name: getattr(source, field.name) for field in fields(Source)}
    kept |= {"detections": longer, "ids": padded(source.ids, -1), "category": category}
    kept["keypoint_scores"] = padded(source.keypoint_scores, np.nan)
    tracks, confidence = np.append(result.tracks, result.tracks[start]), padded(result.confidence, np.nan)
    parents = None if result.parents is None else np.append(result.parents, result.parents[start])
    removed = padded(result.removed, False)
    return _Filled(**kept), replace(result, tracks=tracks, confidence=confidence, removed=removed, parents=parents)
