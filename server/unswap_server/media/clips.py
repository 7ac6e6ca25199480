"""Choose what to show for a question: which frames, and which part of the picture.

Only the detections and the guide's marks are consulted, never the tracks, so the framing cannot hint at the answer.
"""

import math
from dataclasses import dataclass
from functools import partial
from urllib.parse import urlencode

import numpy as np

from unswap.arrays import Floats
from unswap_server.media import slabs
from unswap_server.media.schemas import Clip, ClipSide, Guide, Pack
from unswap_server.review.scene import VideoRows, keypoint_lists
from unswap_store.media import Footage

MOST_ADDED = 192  # to a pack's evenly spaced frames, beside a question's own two
_MOST_FRAMES = 128
_MOST_HURRIED_FRAMES = 48
_DETAIL_FRAMES, _MOST_DETAIL_FRAMES = 64, 8192
_LEAD_IN_SECONDS, _LEAD_IN_FRAMES = 0.5, (3, 15)
_CLIP_WIDTH, _CROP_WIDTH, _FRAME_WIDTH, _PORTRAIT_WIDTH = 720, 512, 640, 192
_CLIP_SHAPE = np.array([16 / 9, 1.0])
_LEAST_CROP_PIXELS, _LEAST_CLIP_PIXELS = 64, 160


@dataclass(frozen=True)
class Planner:
    """`base` is the path of the video's routes. `depth` moves the slices that are shown, as in `slabs.around`."""

    scene: VideoRows
    footage: Footage | None
    base: str
    channel: int | None = None
    depth: int | None = None

    def clip(self, a: int, b: int, fps: float, guide: Guide | None = None) -> Clip:
        """`a` and `b` are rows."""
        ends = self.scene.detections.frame[[a, b]].tolist()
        footage = self.footage if self.footage and all(map(self.footage.shows, ends)) else None
        start, end = (footage.first_frame, footage.last_frame) if footage else self.scene.frames[[0, -1]].tolist()
        lead_in = int(np.clip(_LEAD_IN_SECONDS * fps, *_LEAD_IN_FRAMES))
        first, last = max(start, min(ends) - lead_in), min(end, max(ends) + lead_in)
        step = math.ceil((last - first + 1) / (_MOST_HURRIED_FRAMES if guide else _MOST_FRAMES))
        unmarked, include = max(ends) - min(ends), ends
        if guide:
            unmarked = max(doubt.last - doubt.first for doubt in guide.doubts)
            guide, watched = _thinned(guide, first, last)
            include = sorted({*ends, *watched})
        region = self._clip_region(a, b, guide, max(lead_in, unmarked // 3), footage)
        slices = self._slices(a, b)
        query = {"first": first, "last": last, "step": step, "include": include if step > 1 else []}
        return Clip(
            a=self._side(a, b),
            b=self._side(b, a),
            first_frame=first,
            last_frame=last,
            region=region,
            slices=slices,
            fps=fps,
            step=step,
            url=self._url("frames", footage, _CLIP_WIDTH, slices, region, **query) if footage else None,
            poster_url=self._url(f"frames/{ends[0]}", footage, _CLIP_WIDTH, slices, region) if footage else None,
            detail_urls=self._detail(footage, first, last, slices, region) if footage and step > 1 else [],
            guide=guide,
        )

    def crop_url(self, row: int, footage: Footage) -> str:
        """One detection, framed as in a question."""
        detections, side = self.scene.detections, self._crop_side(row)
        region = self._corners(detections.position[row, :2] - side / 2, np.array([side, side]))
        return self._url(f"frames/{detections.frame[row]}", footage, _PORTRAIT_WIDTH, self._slices(row), region)

    def _detail(self, footage: Footage, first: int, last: int, slices: slabs.Slab, region: list[float]) -> list[Pack]:
        starts = range(first, last + 1, _DETAIL_FRAMES) if last - first < _MOST_DETAIL_FRAMES else []
        spans = [(start, min(start + _DETAIL_FRAMES - 1, last)) for start in starts]
        url = partial(self._url, "frames", footage, _CLIP_WIDTH, slices, region)
        return [Pack(first=start, last=end, url=url(first=start, last=end)) for start, end in spans]

    def _side(self, row: int, other: int) -> ClipSide:
        detections = self.scene.detections
        frame = int(detections.frame[row])
        footage = self.footage if self.footage and self.footage.shows(frame) else None
        own, others = self._crop_side(row), self._crop_side(other)
        # Sizes can be compared only at one magnification, but a distant figure should not be left a speck for that.
        side = max(own, others) if others < 1.5 * own else own
        region = self._corners(detections.position[row, :2] - side / 2, np.array([side, side]))
        slices = self._slices(row)
        return ClipSide(
            detection=int(self.scene.source.ids[row]),
            frame=frame,
            position=detections.position[row].tolist(),
            size=None if detections.size is None else detections.size[row].tolist(),
            keypoints=None if detections.keypoints is None else keypoint_lists(detections.keypoints[[row]])[0],
            region=region,
            spacing=self._spacing(row),
            slices=slices,
            crop_url=self._url(f"frames/{frame}", footage, _CROP_WIDTH, slices, region) if footage else None,
            frame_url=self._url(f"frames/{frame}", footage, _FRAME_WIDTH, slices) if footage else None,
        )

    def _spacing(self, row: int) -> float | None:
        position, frame = self.scene.detections.position, int(self.scene.detections.frame[row])
        others = np.setdiff1d(self.scene.between(frame, frame), row)
        if not len(others):
            return None
        return max(float(np.linalg.norm(position[others] - position[row], axis=1).min()), self._size(row))

    def _slices(self, *rows: int) -> slabs.Slab:
        return slabs.around(self.scene, self.footage, rows, self.depth) if self.footage else None

    def _size(self, row: int) -> float:
        size = self.scene.detections.size
        return (0.0 if size is None else float(size[row].max())) or self.scene.object_size

    def _crop_side(self, row: int) -> float:
        room = 2.5 if self.scene.detections.size is None else 1.6
        return max(room * self._size(row), self._pixels(_LEAST_CROP_PIXELS))

    def _clip_region(self, a: int, b: int, guide: Guide | None, frames: int, footage: Footage | None) -> list[float]:
        """Both places and every mark, with room for an object to stray from them for `frames` frames."""
        marks = [stretch.positions for stretch in guide.marked] if guide else []
        places = np.vstack([self.scene.detections.position[[a, b]], *marks])[:, :2]
        margin = 0.7 * max(self._size(a), self._size(b)) + self.scene.speed * frames
        low, high = places.min(axis=0) - margin, places.max(axis=0) + margin
        if footage:
            floor, ceiling = np.zeros(2), np.array(footage.extent)
        else:
            floor, ceiling = self.scene.low[:2] - self._size(a), self.scene.high[:2] + self._size(a)
        size = _CLIP_SHAPE * max(*((high - low) / _CLIP_SHAPE), self._pixels(_LEAST_CLIP_PIXELS))
        size = np.minimum(size, ceiling - floor)
        return self._corners(np.clip((low + high - size) / 2, floor, ceiling - size), size)

    def _pixels(self, count: int) -> float:
        return count / self.footage.scale if self.footage else 0.0

    def _corners(self, corner: Floats, size: Floats) -> list[float]:
        """On whole pixels, so that an image need not be resampled."""
        if self.footage:
            corner, size = (np.round(values * self.footage.scale) / self.footage.scale for values in (corner, size))
        return [*corner.tolist(), *(corner + size).tolist()]

    def _url(
        self,
        path: str,
        footage: Footage,
        width: int,
        slices: slabs.Slab,
        region: list[float] | None = None,
        **more: object,
    ) -> str:
        query = more | {"width": width, "v": footage.version}
        query |= {name: ",".join(map(str, ends)) for name, ends in (("region", region), ("slices", slices)) if ends}
        query |= {} if self.channel is None else {"channel": self.channel}
        return f"{self.base}/{path}?{urlencode(query, doseq=True, safe=',')}"


def _thinned(guide: Guide, first: int, last: int) -> tuple[Guide, list[int]]:
    """The frames to fetch of those that are played at normal speed, and the guide with their step."""
    edges = [first, *(edge for span in guide.hurried for edge in (span.first, span.last)), last]
    spans = [range(low, high + 1) for low, high in zip(edges[::2], edges[1::2], strict=True)]
    step = math.ceil(sum(map(len, spans)) / _MOST_FRAMES)
    return guide.model_copy(update={"step": step}), [frame for span in spans for frame in span[::step]][:MOST_ADDED]
