"""Index a compressed video: find which packet holds each frame, and where decoding can start.

Decoding every frame is the only sure way, and is what a short or irregular video gets. A long one whose container
lists every frame in order is indexed from that list, once decoding its two ends has shown the list to be right.
"""

from array import array
from contextlib import closing
from dataclasses import dataclass
from itertools import islice

import numpy as np

from unswap.arrays import Bools, Ints
from unswap.errors import InputError
from unswap.video.container import Container, fingerprint, upright_size
from unswap.video.decoding import UNKNOWN, Decoder
from unswap.video.index import MissingFrame, Progress, StrPath, VideoIndex, check_length

# About 250 frames of 1080p, or a second or two of decoding.
DECODE_ALL_BELOW_PIXELS = 500_000_000
_CHECKED_PACKETS = 48
_PACKETS_TO_FIRST_FRAME = 2000
_LISTING_SHARE = 0.1
_NO_FRAME = "No frame of the video could be decoded."


@dataclass(frozen=True)
class _Listing:
    """What the container says of its packets, in file order."""

    pts: Ints
    shown: Bools  # False where an edit list hides the frame.
    starts: Ints  # (k, 4) ordinal, timestamp, byte position and fingerprint of each key packet.
    damaged: bool
    pixels: int
    tick: float  # Seconds per unit of `pts`.
    nominal_fps: float | None


@dataclass(frozen=True)
class _Decoded:
    packets: Ints
    size: tuple[int, int]
    held_back: int  # How many of the last frames came out only when the decoder was drained.
    errors: int


def scan(path: StrPath, progress: Progress) -> VideoIndex:
    listing = _list_packets(path, lambda done: progress(_LISTING_SHARE * done))
    if listing.pixels * len(listing.pts) >= DECODE_ALL_BELOW_PIXELS and (index := _from_listing(path, listing)):
        return index
    decoded = _decode(path, len(listing.pts), lambda done: progress(_LISTING_SHARE + (1 - _LISTING_SHARE) * done))
    packets, notes = decoded.packets, []
    if listing.damaged and 0 < decoded.held_back < len(packets):
        # Frames that belong before these may have been lost with the tail, so their numbers are not known.
        packets = packets[: -decoded.held_back]
    if not len(packets):
        raise InputError(_NO_FRAME)
    if listing.damaged:
        notes.append(f"The video is damaged or cut short. {len(packets):,} frames could be read.")
    elif decoded.errors:
        notes.append(
            f"The video is damaged in {decoded.errors:,} place(s). Frames that cannot be decoded are not counted, "
            "so check that the detections still sit on their objects near the end."
        )
    return _index(listing, packets, decoded.size, tuple(notes))


def picture_size(path: StrPath) -> tuple[int, int]:
    with closing(Container(path)) as container:
        for ordinal, packet in enumerate(islice(container.packets(), _PACKETS_TO_FIRST_FRAME)):
            for frame in container.decode(packet, ordinal):
                return upright_size(frame)
        for frame in container.drain():
            return upright_size(frame)
    raise InputError(_NO_FRAME)


def _list_packets(path: StrPath, progress: Progress) -> _Listing:
    pts, shown, starts, corrupt = array("q"), array("b"), array("q"), False
    palettes: set[bytes] = set()
    with closing(Container(path)) as container:
        stream, file_size = container.stream, container.input.size or 1
        for ordinal, packet in enumerate(container.packets()):
            pts.append(UNKNOWN if packet.pts is None else packet.pts)
            shown.append(not packet.is_discard)
            corrupt = packet.is_corrupt
            if packet.has_sidedata("palette") and len(palettes) < 2:
                palettes.add(bytes(packet.get_sidedata("palette")))
            if packet.is_keyframe and len(palettes) < 2:  # A seek would pass over a change of palette.
                time = next((t for t in (packet.dts, packet.pts) if t is not None), UNKNOWN)
                starts.extend((ordinal, time, UNKNOWN if packet.pos is None else packet.pos, fingerprint(packet)))
            if ordinal % 1024 == 0:
                check_length(ordinal)
                progress(min(1.0, (packet.pos or 0) / file_size))
        times = np.array(pts, np.int64)
        rate = stream.average_rate or stream.guessed_rate
        return _Listing(
            pts=times,
            shown=np.array(shown, bool),
            starts=np.array(starts, np.int64).reshape(-1, 4),
            damaged=corrupt or container.errors > 0 or _ends_early(container, times),
            pixels=stream.width * stream.height,
            tick=float(stream.time_base or 0),
            nominal_fps=float(rate) if rate else None,
        )


def _ends_early(container: Container, pts: Ints) -> bool:
    """Whether the packets stop well before the end that the header promised."""
    stream, known = container.stream, pts[pts != UNKNOWN]
    if len(known) < 2 or not stream.time_base or stream.frames == len(pts):
        return False
    if container.input.format.name in ("mpegts", "mpeg"):
        # These promise nothing, but a cut among reordered frames leaves a hole just before the end.
        steps = np.diff(np.sort(known[-64:]))[8:]
        return len(steps) > 8 and bool(steps[-4:].max() > 1.5 * steps[:-4].max())
    if container.input.format.name == "avi":
        promised = float(stream.frames)  # One tick a frame, dropped frames included.
    elif stream.duration:
        promised = stream.duration + (stream.start_time or 0)
    elif len(container.input.streams) == 1 and container.input.duration:
        promised = float(container.input.duration / 1_000_000 / stream.time_base)
    else:
        return False
    return bool(promised - known.max() > 3 * np.diff(np.sort(known)).max())


def _decode(path: StrPath, count: int, progress: Progress, *, to_end: bool = True) -> _Decoded:
    """Decode the first `count` packets."""
    packets, size = array("q"), (0, 0)
    with closing(Container(path)) as container:
        for ordinal, packet in enumerate(islice(container.packets(), count)):
            frames = [] if packet.is_corrupt and ordinal == count - 1 else container.decode(packet, ordinal)
            if frames and not packets:
                size = upright_size(frames[0])
            packets.extend(frame.pts or 0 for frame in frames)
            if ordinal % 16 == 0:
                progress(ordinal / count)
        held_back = container.drain() if to_end else []
        if held_back and not packets:
            size = upright_size(held_back[0])
        packets.extend(frame.pts or 0 for frame in held_back)
        return _Decoded(np.array(packets, np.int64), size, len(held_back), container.errors)


def _from_listing(path: StrPath, listing: _Listing) -> VideoIndex | None:
    """The index that the timestamps imply, if they are beyond suspicion."""
    if listing.damaged or (listing.pts == UNKNOWN).any() or len(np.unique(listing.pts)) < len(listing.pts):
        return None
    order = np.argsort(listing.pts)
    if np.abs(order - np.arange(len(order))).max() > 32:  # No codec reorders this far: the clock was reset.
        return None
    order = order[listing.shown[order]]
    head = _decode(path, int(np.argmax(listing.shown)) + _CHECKED_PACKETS, lambda _: None, to_end=False)
    if head.errors or len(head.packets) < _CHECKED_PACKETS // 2:
        return None
    if not np.array_equal(head.packets, order[: len(head.packets)]):
        return None
    index = _index(listing, order, head.size, ())
    with closing(Decoder(path, index)) as decoder:
        try:
            for number in range(max(0, len(order) - _CHECKED_PACKETS // 2), len(order)):
                decoder.frame(number)
        except MissingFrame:
            return None
        return None if decoder.retries else index


def _index(listing: _Listing, packets: Ints, size: tuple[int, int], notes: tuple[str, ...]) -> VideoIndex:
    return VideoIndex(
        frame_count=len(packets),
        width=size[0],
        height=size[1],
        fps=_mean_fps(listing, packets),
        notes=notes,
        packets=packets,
        keyframes=_keyframes(listing, packets),
    )


def _keyframes(listing: _Listing, packets: Ints) -> Ints:
    """The key packets that show a frame and cannot be mistaken for another, each led by its frame number."""
    frame_of = np.full(len(listing.pts), -1)
    frame_of[packets] = np.arange(len(packets))
    rows = np.column_stack([frame_of[listing.starts[:, 0]], listing.starts])
    _, which, copies = np.unique(rows[:, -1], return_inverse=True, return_counts=True)
    rows = rows[(rows[:, 0] >= 0) & (copies[which] == 1)]
    return rows[np.argsort(rows[:, 0])]


def _mean_fps(listing: _Listing, packets: Ints) -> float | None:
    pts = listing.pts[packets]
    if len(pts) < 2 or (pts == UNKNOWN).any() or (np.diff(pts) <= 0).any() or not listing.tick:
        return listing.nominal_fps
    return float(f"{(len(pts) - 1) / (int(pts[-1] - pts[0]) * listing.tick):.5g}")
