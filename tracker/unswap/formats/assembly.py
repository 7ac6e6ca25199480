"""The checks and choices that every format shares, which turn what a reader found into a Source."""

from typing import Any

import numpy as np

from unswap.arrays import Bools, Floats, Ints, within
from unswap.detections import MAX_COORDINATE, MAX_FRAME, Detections
from unswap.errors import InputError
from unswap.formats import limits
from unswap.formats.descent import starting_parents
from unswap.formats.found import Found
from unswap.formats.identities import starting_identities
from unswap.formats.labels import Labels, listing, printable
from unswap.formats.options import OptionNeeded, ReadOptions
from unswap.formats.poses import are_placed, centres
from unswap.formats.report import Geometry, LeftOut, Report
from unswap.formats.screening import screen
from unswap.formats.source import Source


def assemble(found: Found, options: ReadOptions, key: str, label: str, suffix: str) -> Source:
    limits.check(len(found.frame), limits.MAX_ROWS, "rows")
    screen(found)
    ids, left_out = _select(found, options)
    category = found.category.take(ids) if found.category else Labels(ids[:0], [])
    tag = found.tag.take(ids) if found.tag else Labels(ids[:0], [])
    detections, identity = _detections(found, ids, category, tag, options)
    if len(category.names) > 1 and not options.classes:
        found.notes.append(f"The classes {listing(category.names)} are all tracked; the option classes picks some.")
    if unused := [column.name for column in found.columns if column.name and not column.role]:
        found.notes.append(f"Columns that were not used: {listing(unused)}. The option columns gives them roles.")
    frames = _sorted(detections.frame)
    report = Report(
        format=key,
        format_name=label,
        detections=len(ids),
        rows=len(found.frame),
        frames=int(np.count_nonzero(frames[1:] != frames[:-1])) + 1,
        frame_range=(int(frames[0]), int(frames[-1])),
        first_frame=int(np.nanmin(found.frame) > 0) if found.first_frame is None else found.first_frame,
        geometry=_geometry(detections),
        units=printable(found.units),
        pixel_size=_positive(found.pixel_size),
        image_size=options.image_size or found.image_size,
        fps=options.fps or _positive(found.fps),
        identities=len(identity.names),
        keypoints=len(found.keypoint_names),
        left_out=left_out,
        notes=tuple(map(printable, found.notes)),
        last_frame=_last_frame(found),
        columns=tuple(found.columns),
    )
    return Source(
        detections=detections,
        ids=ids,
        report=report,
        options=options,
        suffix=suffix,
        keypoint_names=tuple(map(printable, found.keypoint_names)),
        skeleton=tuple(found.skeleton),
        keypoint_scores=_take(found.keypoint_scores, ids),
        identity_names=tuple(map(printable, identity.names)),
        category=detections.category,
        class_names=tuple(map(printable, category.names)),
        tag_names=tuple(map(printable, tag.names)),
    )


def _select(found: Found, options: ReadOptions) -> tuple[Ints, tuple[LeftOut, ...]]:
    """The entries that are detections. Each other one is counted under the first reason that applies."""
    keep = np.ones(len(found.frame), dtype=bool)
    left_out = []
    for reason, excluded in (_unwanted(found, options) | found.excluded | _empty(found)).items():
        if count := int(np.count_nonzero(keep & excluded)):
            left_out.append(LeftOut(count, reason))
            keep &= ~excluded
    if not keep.any():
        reasons = "".join(f"; left out {item.count:,}: {item.reason}" for item in left_out)
        raise InputError(f"it has no detections{reasons}")
    return np.flatnonzero(keep), tuple(left_out)


def _unwanted(found: Found, options: ReadOptions) -> dict[str, Bools]:
    unwanted = {"in another video": _other_videos(found, options)}
    if options.classes:
        if found.category is None or not found.category.names:
            raise InputError("the option classes is set, but the file has no classes")
        for name in options.classes:
            if not found.category.among([name]).any():
                message = f"it has no class {name!r}. Set the option classes to some of {listing(found.category.names)}"
                raise OptionNeeded(message, "classes", found.category.names)
        unwanted["not of the chosen classes"] = ~found.category.among(options.classes)
    if options.min_score is not None:
        if found.score is None:
            raise InputError("the option min_score is set, but the file has no scores")
        unwanted[f"scoring under {options.min_score:g}"] = found.score < options.min_score
    return unwanted


def _other_videos(found: Found, options: ReadOptions) -> Bools:
    videos = found.video.take(found.video.codes >= 0).names if found.video else []
    if found.video is None or len(videos) < 2:
        return np.zeros(len(found.frame), dtype=bool)
    chosen = found.video.among([options.video or ""])
    if not chosen.any():
        message = (
            f"it holds {len(videos):,} videos{found.videos_shown_by}. Set the option video to one of {listing(videos)}"
        )
        raise OptionNeeded(message, "video", map(printable, videos))
    return ~chosen


def _empty(found: Found) -> dict[str, Bools]:
    if found.position is None:
        assert found.keypoints is not None
        return {"no keypoint was detected": are_placed(found.keypoints).sum(axis=1) == 0}
    if not any(np.isnan(values).any() for values in (found.position, found.size) if values is not None):
        return {}
    missing = [np.isnan(column) for column in found.position.T]
    missing += [] if found.size is None else [np.isnan(column) for column in found.size.T]
    return {
        "no position (a missed detection)": np.logical_and.reduce(missing[: found.position.shape[1]]),
        "some coordinates are missing": np.logical_or.reduce(missing),
    }


def _detections(
    found: Found, ids: Ints, category: Labels, tag: Labels, options: ReadOptions
) -> tuple[Detections, Labels]:
    def require(valid: Bools, values: Any, rule: str) -> None:
        if not valid.all():
            place = tuple(np.argwhere(~valid)[0])
            value = "missing" if np.isnan(values[place]) else f"{values[place]:.10g}"
            raise InputError(f"{found.where(int(ids[place[0]]))}: {rule}, but is {value}")

    frame, position, size = _take(found.frame, ids), _take(found.position, ids), _take(found.size, ids)
    keypoints, score = _take(found.keypoints, ids), _take(found.score, ids)
    bounded = f"a coordinate must be within ±{MAX_COORDINATE:g}"
    whole = frame.astype(np.int64, copy=False)
    require((frame == whole) & within(frame, -MAX_FRAME, MAX_FRAME), frame, "the frame must be a whole number")
    if keypoints is not None:
        require(~(np.abs(keypoints) > MAX_COORDINATE), keypoints, bounded)
        keypoints = np.where(are_placed(keypoints)[..., None], keypoints, np.nan)
    if position is None:
        position = centres(frame, keypoints, _take(found.keypoint_scores, ids))
    if size is not None:
        require(within(size, 0, MAX_COORDINATE), size, f"a box's size must be from 0 to {MAX_COORDINATE:g}")
    require(within(position, -MAX_COORDINATE, MAX_COORDINATE), position, bounded)
    if score is not None:
        require(~np.isinf(score), score, "the score must be finite")
        score = None if np.isnan(score).all() else score
    identity, numbers = starting_identities(found, ids, whole, options)
    detections = Detections(
        frame=whole,
        position=position,
        size=size,
        score=score,
        embedding=_embedding(_take(found.embedding, ids)),
        identity=identity.codes + 1 if identity.names else None,
        keypoints=keypoints,
        identity_number=np.append(numbers, 0)[identity.codes] if identity.names else None,
        checked=_checked(_take(found.checked, ids), identity, options),
        category=category.codes if category.names else None,
        area=_area(_take(found.area, ids)),
        tag=tag.codes if tag.names else None,
        parent=starting_parents(found, ids, identity),
    )
    return detections, identity


def _checked(by_hand: Bools | None, identity: Labels, options: ReadOptions) -> Bools | None:
    """Under trust, an entry with no identity is checked too: it stays untracked."""
    if options.identities == "trust" and identity.names:
        return np.ones(len(identity.codes), dtype=bool)
    checked = None if by_hand is None else by_hand & (identity.codes >= 0)
    return checked if checked is not None and checked.any() else None


def _last_frame(found: Found) -> int | None:
    """The one that the file states, or that of its last entry, unless some are of other videos."""
    last = found.last_frame
    if last is None and (found.video is None or len(found.video.names) < 2):
        last = float(np.nanmax(found.frame))
    return int(last) if last is not None and abs(last) < MAX_FRAME else None


def _area(values: Floats | None) -> Floats | None:
    if values is None or not (known := (values > 0) & (values < np.inf)).any():
        return None
    return np.where(known, values, np.nan)


def _embedding(values: Floats | None) -> Floats | None:
    if values is None:
        return None
    return np.where(np.isfinite(values.astype(np.float32)).all(axis=1, keepdims=True), values, np.nan)


def _sorted(values: Ints) -> Ints:
    return values if (values[1:] >= values[:-1]).all() else np.sort(values)


def _take(values: Any, ids: Ints) -> Any:
    return values if values is None or len(values) == len(ids) else values[ids]


def _positive(value: float | None) -> float | None:
    return float(value) if value is not None and 0 < value < np.inf else None


def _geometry(detections: Detections) -> Geometry:
    if detections.size is not None:
        return "boxes"
    if detections.keypoints is not None:
        return "poses"
    return "points3d" if detections.position.shape[1] == 3 else "points"
