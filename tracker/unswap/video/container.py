"""FFmpeg, confined to one file and made to say which packet each frame came from.

Timestamps cannot identify a frame: they may be missing, repeated, or different after a seek. So packets are counted
in file order, and each goes to the decoder with its ordinal in place of its timestamp, which the frame then carries.
"""

import hashlib
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any, cast

import av
import numpy as np
from av.container import InputContainer
from av.sidedata.sidedata import SideDataContainer
from av.video.reformatter import VideoReformatter
from av.video.stream import VideoStream

from unswap.errors import InputError
from unswap.video.index import MAX_PIXELS, Pixels, StrPath, check_size

# Only containers that hold their own pictures. Playlists (hls, dash, concat, sdp, imf) and patterns of file names
# (image2) are left out, and with no protocol allowed, nothing that a container refers to can be opened either.
_CONFINED = {
    "format_whitelist": "mov,matroska,avi,mpegts,mpeg,mpegvideo,flv,asf,ogg,mxf,nut,dv,ivf,gif,apng,"
    "h264,hevc,m4v,obu,mjpeg,jpeg_pipe,yuv4mpegpipe,cine,ser",
    "protocol_whitelist": "none",
}
_LIMITS = {"max_pixels": str(MAX_PIXELS)}


class Container:
    """The main video stream of a file, open for reading."""

    def __init__(self, path: StrPath) -> None:
        with ExitStack() as stack:
            # Opened by descriptor, so that FFmpeg sees no name and judges the content alone.
            named = stack.enter_context(open(path, "rb"))
            file = stack.enter_context(open(named.fileno(), "rb", closefd=False))
            self.input = stack.enter_context(_open(file))
            self.stream = _main_stream(self.input)
            self.stream.codec_context.options = dict(_LIMITS)
            self._resources = stack.pop_all()
        self.errors = 0

    def close(self) -> None:
        self._resources.close()

    def packets(self) -> Iterator[av.Packet]:
        """The stream's packets from the current position, until the end or until the file becomes unreadable."""
        try:
            for packet in self.input.demux(self.stream):
                if packet.size:
                    yield packet
        except IndexError:
            return  # PyAV, at the end of a file in which a stream appeared part of the way through.
        except (av.FFmpegError, OSError):
            self.errors += 1

    def decode(self, packet: av.Packet, ordinal: int) -> list[av.VideoFrame]:
        """The frames that this packet releases, each with its own packet's ordinal as `pts`."""
        packet.pts = packet.dts = ordinal
        return self._decode(packet)

    def drain(self) -> list[av.VideoFrame]:
        """The frames that the decoder still holds after the last packet."""
        return self._decode(None)

    def _decode(self, packet: av.Packet | None) -> list[av.VideoFrame]:
        try:
            return [frame for frame in self.stream.codec_context.decode(packet) if frame.pts is not None]
        except av.FFmpegError:
            self.errors += 1
            return []


def _open(file: Any) -> InputContainer:
    try:
        return av.open(file, "r", options=dict(_LIMITS), container_options=dict(_CONFINED), metadata_errors="replace")
    except (av.FFmpegError, OSError) as error:
        file.seek(0)
        if file.read(8)[4:] == b"ftyp":
            raise InputError(
                "This MP4 or MOV file has no usable table of contents. The recording or the copy was probably cut "
                "short: copy it again, or repair it."
            ) from error
        raise InputError(
            "This is not a video that Unswap can read. Give one file that holds the pictures themselves: MP4, MOV, "
            "AVI, MKV, WebM, MPEG, a TIFF stack or a zip of images."
        ) from error


def _main_stream(container: InputContainer) -> VideoStream:
    streams = [s for s in container.streams.video if not s.disposition & av.stream.Disposition.attached_pic]
    if not streams:
        raise InputError("The file has no video stream.")
    streams = [stream for stream in streams if stream.codec_context is not None]
    if not streams:
        raise InputError("The video's codec is not one that Unswap can decode. Convert it to H.264.")
    stream = max(streams, key=lambda s: s.width * s.height)
    check_size(stream.width, stream.height)
    return stream


def fingerprint(packet: av.Packet) -> int:
    """Recognises a packet after a seek, when its ordinal is not known."""
    digest = hashlib.blake2b(f"{packet.pos} {packet.size}".encode(), digest_size=8)
    digest.update(memoryview(packet)[-256:])
    return int.from_bytes(digest.digest(), "little", signed=True)


def upright_size(frame: av.VideoFrame) -> tuple[int, int]:
    return (frame.height, frame.width) if _orientation(frame)[0] else (frame.width, frame.height)


def upright_pixels(frame: av.VideoFrame, size: tuple[int, int], scaler: VideoReformatter) -> Pixels:
    """The frame as RGB of the given (width, height), turned and mirrored as a player would show it."""
    transposed, across, down = _orientation(frame)
    width, height = size[::-1] if transposed else size
    pixels = scaler.reformat(frame, width, height, "rgb24", interpolation="AREA", threads=1).to_ndarray()
    return cast(Pixels, (pixels.transpose(1, 0, 2) if transposed else pixels)[::down, ::across])


def _orientation(frame: av.VideoFrame) -> tuple[bool, int, int]:
    """Whether to swap the axes, and then the direction of each. The matrix maps (x, y) to (ax + cy, bx + dy)."""
    # `frame.side_data` would tie the frame into a reference cycle, and keep its pixels until the next collection.
    matrix = SideDataContainer(frame).get("DISPLAYMATRIX")  # type: ignore[call-arg]
    if matrix is None:
        return False, 1, 1
    a, b, _, c, d = np.frombuffer(bytes(matrix), np.int32)[:5].tolist()
    if abs(b) > abs(a):
        return True, -1 if c < 0 else 1, -1 if b < 0 else 1
    return False, -1 if a < 0 else 1, -1 if d < 0 else 1
