"""An MP4 of a video with its tracks drawn on it."""

import os
from collections.abc import Mapping
from fractions import Fraction
from typing import IO, cast

import av
import numpy as np
from av.video.reformatter import ColorRange, Colorspace
from av.video.stream import VideoStream
from PIL import Image

from unswap.arrays import Ints
from unswap.detections import Detections
from unswap.errors import InputError
from unswap.video.alignment import guess_first_frame
from unswap.video.index import MissingFrame, Progress, StrPath, VideoIndex
from unswap.video.overlay import Overlay
from unswap.video.reader import Video, index_video

_LONGEST_SIDE = 640, 1920  # pixels, at least and at most: room for the names, and a size that any player takes
_RATES = 0.1, 240.0  # frames a second that players take
_STILLS_RATE = 30.0


def draw_tracks(
    detections: Detections,
    tracks: Ints,
    video_path: StrPath,
    output: StrPath | IO[bytes],
    *,
    names: Mapping[int, str] | None = None,
    start: int | None = None,
    end: int | None = None,
    first_frame: int | None = None,
    scale: float = 1.0,
    fps: float | None = None,
    index: VideoIndex | None = None,
    progress: Progress | None = None,
) -> None:
    """Write the frames from `start` to `end`, by default all, to a path or a seekable file. Clutter is not drawn.

    Frames are in the detections' numbering. `first_frame`, `scale`, `index` and `progress` are as for `describe`.
    A frame that cannot be decoded is black, so that the others keep their times.
    """
    if np.shape(tracks) != (len(detections),):
        raise InputError("tracks needs one track number for each detection")
    index = index or index_video(video_path)
    first_frame = guess_first_frame(detections, index) if first_frame is None else first_frame
    frames = frames_to_draw(detections, index, first_frame, start, end)
    longest = max(index.width, index.height)
    zoom = float(np.clip(longest, *_LONGEST_SIDE)) / longest
    width, height = (max(2, 2 * round(side * zoom / 2)) for side in (index.width, index.height))  # even, for H.264
    overlay = Overlay(detections, np.asarray(tracks), names or {}, (width, height), zoom * scale)
    rate = Fraction(float(np.clip(fps or index.fps or _STILLS_RATE, *_RATES))).limit_denominator(1001)
    target = os.fspath(output) if isinstance(output, os.PathLike) else output
    with Video(video_path, index) as video, av.open(target, "w", format="mp4") as container:
        codec = "libx264" if "libx264" in av.codecs_available else "mpeg4"
        stream = cast(VideoStream, container.add_stream(codec, rate=rate))
        stream.width, stream.height, stream.pix_fmt = width, height, "yuv420p"
        stream.codec_context.colorspace, stream.codec_context.color_range = Colorspace.ITU709, ColorRange.MPEG
        stream.options = {"preset": "veryfast", "crf": "23"} if codec == "libx264" else {"b": "6M"}
        for done, frame in enumerate(frames):
            if progress:
                progress(done / len(frames))
            try:
                picture = Image.fromarray(video.pixels(frame - first_frame, min(zoom, 1.0))).resize((width, height))
            except MissingFrame:
                picture = Image.new("RGB", (width, height))
            overlay.draw(picture, frame)
            drawn = av.VideoFrame.from_ndarray(np.asarray(picture), "rgb24")
            container.mux(stream.encode(drawn.reformat(format="yuv420p", dst_colorspace=Colorspace.ITU709)))
        container.mux(stream.encode())


def frames_to_draw(
    detections: Detections, index: VideoIndex, first_frame: int, start: int | None = None, end: int | None = None
) -> range:
    """Those from `start` to `end` that the video has. Raises InputError if there is nothing that could be drawn."""
    if detections.position.shape[1] != 2:
        raise InputError("Positions in 3D are not places in a picture, so they cannot be drawn on the video.")
    last = first_frame + index.frame_count - 1
    frames = range(
        first_frame if start is None else max(start, first_frame), min(last if end is None else end, last) + 1
    )
    if not frames:
        raise InputError(f"There is no frame in that range: the video's run from {first_frame} to {last}.")
    return frames
