"""Fetch frame k of a compressed video, by way of its index."""

from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

import av
import numpy as np
from av.video.frame import PictureType
from av.video.reformatter import VideoReformatter

from unswap.video.container import Container, fingerprint, upright_pixels
from unswap.video.index import MissingFrame, Pixels, StrPath, VideoIndex

UNKNOWN = int(np.iinfo(np.int64).min)

_KEYFRAMES_TRIED = 5
# With gradual refresh a key packet only begins to restore the picture, and decoders can show it before that is done.
_REFRESH_CYCLES = 2
# A seek empties the decoder, which costs about as much as decoding this many frames.
_SEEK_COST = 4


class Keyframe(NamedTuple):
    frame: int
    ordinal: int
    time: int
    position: int
    fingerprint: int


class Decoder:
    """Keeps its place between calls, so that reading forwards decodes each frame once.

    Attributes:
        retries: How often a frame did not turn up where the index put it.
    """

    def __init__(self, path: StrPath, index: VideoIndex) -> None:
        self._path, self._index = path, index
        self._starts = np.ascontiguousarray(index.keyframes[:, 0])
        self._frame_of = np.full(index.packets.max() + 1, -1, np.int32)
        self._frame_of[index.packets] = np.arange(index.frame_count)
        self._container = Container(path)
        self._scaler = VideoReformatter()
        # A palette comes with the first packet alone, so it is given again wherever decoding starts.
        packets = self._container.packets()
        head = list(islice(packets, 1))
        self._palette = head[0].get_sidedata("palette") if head and head[0].has_sidedata("palette") else None
        self._frames = self._decode(chain(head, packets), 0)
        self._number, self._wanted = -1, 0
        self._current: av.VideoFrame | None = None
        self.retries = 0

    def close(self) -> None:
        self._container.close()

    def pixels(self, number: int, size: tuple[int, int]) -> Pixels:
        try:
            return upright_pixels(self.frame(number), size, self._scaler)
        except av.FFmpegError as error:
            raise MissingFrame(f"Image {number + 1:,} of the video cannot be converted to RGB.") from error

    def frame(self, number: int) -> av.VideoFrame:
        self._wanted = number
        nearest = self._keyframe_before(number)
        if self._steps_on(number) <= self._steps_from_keyframe(number):
            if (frame := self._advance(number)) is not None:
                return frame
            self.retries += 1
        for key in range(nearest, max(nearest - _KEYFRAMES_TRIED, -2), -1):
            self._restart(key)
            whole = key < 0 or nearest - key >= _REFRESH_CYCLES or self._starts_whole(key)
            if whole and (frame := self._advance(number)) is not None:
                return frame
            self.retries += 1
        self._number = self._index.frame_count  # Wherever the decoder is now, it cannot be trusted to go on.
        raise MissingFrame(f"Image {number + 1:,} of the video is damaged and cannot be decoded.")

    def cost(self, number: int) -> float:
        """About how many frames must be decoded to reach this one."""
        return min(self._steps_on(number), self._steps_from_keyframe(number))

    def _steps_on(self, number: int) -> float:
        return number - self._number if number >= self._number else np.inf

    def _steps_from_keyframe(self, number: int) -> int:
        key = self._keyframe_before(number)
        return number - (int(self._starts[key]) if key >= 0 else 0) + _SEEK_COST

    def _keyframe_before(self, number: int) -> int:
        return int(np.searchsorted(self._starts, number, side="right")) - 1

    def _starts_whole(self, key: int) -> bool:
        frame = self._advance(int(self._starts[key]))
        return frame is not None and frame.pict_type not in (PictureType.P, PictureType.B)

    def _advance(self, number: int) -> av.VideoFrame | None:
        while self._number < number:
            self._number, self._current = next(self._frames, (self._index.frame_count, None))
        return self._current if self._number == number else None

    def _decode(self, packets: Iterator[av.Packet], first: int) -> Iterator[tuple[int, av.VideoFrame]]:
        container = self._container
        codec = container.stream.codec_context
        for ordinal, packet in enumerate(packets, first):
            if ordinal == first and self._palette is not None and not packet.has_sidedata("palette"):
                packet.set_sidedata(self._palette)
            if codec.name == "h264":
                # On the way to a frame, those that nothing refers to can be passed over. Only H.264 marks them
                # reliably: in HEVC a "non-reference" picture may still serve a higher temporal layer.
                codec.skip_frame = "NONREF" if 0 <= self._frame_in(ordinal) < self._wanted else "DEFAULT"
            for frame in container.decode(packet, ordinal):
                yield self._frame_in(frame.pts), frame
        for frame in container.drain():
            yield self._frame_in(frame.pts), frame

    def _frame_in(self, ordinal: int | None) -> int:
        return int(self._frame_of[ordinal]) if ordinal is not None and 0 <= ordinal < len(self._frame_of) else -1

    def _restart(self, key: int) -> None:
        """Start decoding at a keyframe, or at the start of the file if `key` is -1."""
        keyframe = Keyframe(*self._index.keyframes[key].tolist()) if key >= 0 else None
        first = keyframe.ordinal if keyframe else 0
        packets = self._seek(keyframe) if keyframe else None
        self._frames = self._decode(packets or self._count_to(first), first)
        self._number, self._current = -1, None

    def _seek(self, key: Keyframe) -> Iterator[av.Packet] | None:
        """The packets from `key` on, if the container can be made to land on it or before it."""
        container = self._container
        second = round(1 / (container.stream.time_base or 1))
        attempts = [(key.time - early, False) for early in (0, 2 * second) if key.time != UNKNOWN]
        attempts += [(key.position, True)] if key.position != UNKNOWN else []
        for offset, in_bytes in attempts:
            try:
                container.input.seek(offset, stream=container.stream, unsupported_byte_offset=in_bytes)
            except (av.FFmpegError, OSError, OverflowError):
                continue
            packets = container.packets()
            for packet in packets:
                if fingerprint(packet) == key.fingerprint:
                    return chain([packet], packets)
                if packet.pos is not None and packet.pos > key.position != UNKNOWN:
                    break
        return None

    def _count_to(self, ordinal: int) -> Iterator[av.Packet]:
        """The packets from `ordinal` on, by reading from the start. It always works, and decodes nothing."""
        fresh = Container(self._path)
        self._container.close()
        self._container = fresh
        packets = fresh.packets()
        for _ in range(ordinal):
            next(packets, None)
        return packets
