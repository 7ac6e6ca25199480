"""New files with every track's pose in every frame from the first image on: SLEAP's analysis HDF5, and NWB."""

import io
import json
import re
import uuid
from datetime import UTC, datetime
from typing import IO

import numpy as np

from unswap.arrays import Floats
from unswap.errors import InputError
from unswap.formats import wide
from unswap.formats.containers import hdf5
from unswap.formats.labels import distinct
from unswap.formats.source import Source
from unswap.formats.tracking import Result, frame_count, frames_from_zero, named, poses


class _Dense:
    """Arrays of shape (frames, tracks, ...), with NaN where a track is not seen."""

    def __init__(self, source: Source, result: Result) -> None:
        self.nodes, keypoints, scores = poses(source)
        self.tracks, self._source = named(source, result), source
        wide.check_size(frame_count(source), len(self.tracks.ids), keypoints[0].size + len(self.nodes))
        self.points, self.scores = self.of(keypoints), self.of(scores)
        self.edges = np.array(source.skeleton if len(self.nodes) > 1 else (), dtype=np.int64).reshape(-1, 2)

    def of(self, values: Floats) -> Floats:
        kept = self.tracks.codes >= 0
        dense = np.full((frame_count(self._source), len(self.tracks.ids), *values.shape[1:]), np.nan)
        dense[frames_from_zero(self._source)[kept], self.tracks.codes[kept]] = values[kept]
        return dense


def write_sleap_analysis(file: IO[bytes], source: Source, result: Result) -> None:
    """With the axes in MATLAB's order, as SLEAP writes them."""
    dense, ones = _Dense(source, result), np.ones(len(source.ids))
    seen = dense.of(ones)
    arrays = {
        "tracks": (dense.points.transpose(1, 3, 2, 0), ["track", "xy", "node", "frame"]),
        "point_scores": (dense.scores.transpose(1, 2, 0), ["track", "node", "frame"]),
        "instance_scores": (dense.of(ones if (s := source.detections.score) is None else s).T, ["track", "frame"]),
        "tracking_scores": (dense.of(ones if result.confidence is None else result.confidence).T, ["track", "frame"]),
        "track_occupancy": ((seen == 1).astype(np.uint8), ["frame", "track"]),
    }
    buffer, nodes = io.BytesIO(), hdf5.strings(dense.nodes)
    with hdf5.editing(buffer) as output:
        for name, (values, axes) in arrays.items():
            dataset = output.create_dataset(name, data=values, compression="gzip", track_times=False)
            dataset.attrs["dims"] = json.dumps(axes)
        output["track_names"], output["node_names"] = hdf5.strings(dense.tracks.names), nodes
        output["edge_inds"], output["edge_names"] = dense.edges, nodes[dense.edges]
        output["video_path"], output["video_ind"], output["labels_path"] = "video.mp4", 0, ""
        output["provenance"] = "{}"
    file.write(buffer.getvalue())


def write_nwb(file: IO[bytes], source: Source, result: Result) -> None:
    """With ndx-pose, in a module and under names that sleap-io takes for one video's tracks."""
    try:
        import ndx_pose
        import pynwb
    except ImportError as error:
        raise InputError("writing NWB needs an extra: pip install 'unswap[nwb]'") from error

    dense, fps = _Dense(source, result), source.report.fps
    nodes = distinct([re.sub("[/:]", "_", node) for node in dense.nodes])
    skeleton = ndx_pose.Skeleton(name="Skeleton", nodes=nodes, edges=dense.edges.astype(np.uint16))
    clock = "" if fps else " The frame rate is unknown, so each frame is given one second."
    nwb = pynwb.NWBFile(
        session_description=f"Tracked with Unswap. The start time is that of the export.{clock}",
        identifier=str(uuid.uuid4()),
        session_start_time=datetime.now(UTC),
    )
    nwb.create_processing_module("behavior", "Processed behavioural data").add(ndx_pose.Skeletons(skeletons=[skeleton]))
    module = nwb.create_processing_module("SLEAP_VIDEO_000_video", "The tracks of one video")
    camera = nwb.create_device(name="camera")
    for track, (number, name) in enumerate(zip(dense.tracks.ids, dense.tracks.names, strict=True)):
        series = [
            ndx_pose.PoseEstimationSeries(
                name=node,
                data=dense.points[:, track, at],
                confidence=dense.scores[:, track, at],
                unit=source.report.units,
                reference_frame="That of the file which was tracked.",
                starting_time=0.0,
                rate=float(fps or 1),
            )
            for at, node in enumerate(nodes)
        ]
        about = {"description": name, "source_software": "Unswap", "original_videos": ["video.mp4"], "device": camera}
        module.add(
            ndx_pose.PoseEstimation(name=f"track{number}", pose_estimation_series=series, skeleton=skeleton, **about)
        )
    buffer = io.BytesIO()
    with hdf5.editing(buffer) as output, pynwb.NWBHDF5IO(file=output, mode="w") as writer:
        writer.write(nwb)
    file.write(buffer.getvalue())
