"""A new SLEAP .slp file of predictions, in format 1.2, which every current SLEAP reads."""

import io
import json
from typing import IO, Any

import numpy as np

from unswap.formats.containers import hdf5
from unswap.formats.source import Source
from unswap.formats.tools.sleap import BODY_EDGE, PREDICTED, track_rows
from unswap.formats.tracking import Result, frames_from_zero, named, poses

_POINT = [("x", "<f8"), ("y", "<f8"), ("visible", "?"), ("complete", "?")]
_VIDEO = {"backend": {"filename": "video.mp4", "grayscale": False, "bgr": True, "dataset": "", "input_format": ""}}


def write(file: IO[bytes], source: Source, result: Result) -> None:
    names, keypoints, scores = poses(source)
    tracks, frame = named(source, result), frames_from_zero(source)
    order = np.argsort(frame, kind="stable")
    order = order[~tracks.removed[order]]
    numbers, starts, in_frame = np.unique(frame[order], return_index=True, return_inverse=True)
    score = np.ones(len(order)) if source.detections.score is None else source.detections.score
    ids, points = np.arange(len(order)), keypoints[order].reshape(-1, 2)
    buffer = io.BytesIO()
    with hdf5.editing(buffer) as slp:
        metadata = _metadata(names, source.skeleton if len(names) > 1 else ())
        slp.create_group("metadata", track_order=True).attrs.update(format_id=1.2, json=np.bytes_(json.dumps(metadata)))
        slp["videos_json"] = hdf5.strings([json.dumps(_VIDEO)])
        slp["tracks_json"] = track_rows([[0, name] for name in tracks.names])
        slp["suggestions_json"] = np.zeros(0)
        slp["points"] = np.zeros(0, dtype=_POINT)
        slp["pred_points"] = _records(
            x=("<f8", points[:, 0]),
            y=("<f8", points[:, 1]),
            visible=("?", ~np.isnan(points[:, 0])),
            complete=("?", False),
            score=("<f8", scores[order].ravel()),
        )
        slp["frames"] = _records(
            frame_id=("<u8", np.arange(len(numbers))),
            video=("<u4", 0),
            frame_idx=("<u8", numbers),
            instance_id_start=("<u8", starts),
            instance_id_end=("<u8", np.append(starts, len(order))[1:]),
        )
        slp["instances"] = _records(
            instance_id=("<i8", ids),
            instance_type=("u1", PREDICTED),
            frame_id=("<u8", in_frame),
            skeleton=("<u4", 0),
            track=("<i4", tracks.codes[order]),
            from_predicted=("<i8", -1),
            score=("<f4", score[order]),
            point_id_start=("<u8", ids * len(names)),
            point_id_end=("<u8", (ids + 1) * len(names)),
            tracking_score=("<f4", 0),
        )
    file.write(buffer.getvalue())


def _records(**fields: tuple[str, Any]) -> Any:
    """The first field gives the length."""
    length = len(next(iter(fields.values()))[1])
    records = np.zeros(length, dtype=[(name, kind) for name, (kind, _) in fields.items()])
    for name, (_, values) in fields.items():
        records[name] = values
    return records


def _metadata(names: list[str], edges: tuple[tuple[int, int], ...]) -> dict[str, Any]:
    first_kind = {"py/reduce": [{"py/type": "sleap.skeleton.EdgeType"}, {"py/tuple": [BODY_EDGE]}]}
    links = [
        {"edge_insert_idx": index, "key": 0, "source": a, "target": b, "type": {"py/id": 1} if index else first_kind}
        for index, (a, b) in enumerate(edges)
    ]
    skeleton = {
        "directed": True,
        "graph": {"name": "Skeleton", "num_edges_inserted": len(links)},
        "links": links,
        "multigraph": True,
        "nodes": [{"id": index} for index in range(len(names))],
    }
    nodes = [{"name": name, "weight": 1.0} for name in names]
    empty: dict[str, Any] = {"videos": [], "tracks": [], "suggestions": [], "negative_anchors": {}, "provenance": {}}
    return {"version": "2.0.0", "skeletons": [skeleton], "nodes": nodes} | empty
