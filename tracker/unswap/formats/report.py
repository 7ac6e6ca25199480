"""What was understood of a file, for showing to whoever uploaded it."""

from dataclasses import dataclass
from typing import Literal

Geometry = Literal["points", "points3d", "boxes", "poses"]


@dataclass(frozen=True)
class LeftOut:
    """How many of the file's entries gave no detection, for one reason."""

    count: int
    reason: str


@dataclass(frozen=True)
class Column:
    """A table's column, and what it was read as, or None.

    That is one of `ROLES`, or one that only its name can give it: appearance, keypoint, node or parent.
    """

    name: str
    role: str | None


@dataclass(frozen=True, kw_only=True)
class Report:
    """What was understood of a file.

    Attributes:
        rows: how many detection ids the file has, those left out included.
        frames: how many frames have a detection.
        first_frame: the frame number of the video's first image.
        pixel_size: units per pixel, where the file gives it.
        last_frame: the file's last frame, where it also has those with no detection.
        columns: those of a table whose roles the option `columns` can change. With no header, their names are empty.
    """

    format: str
    format_name: str
    detections: int
    rows: int
    frames: int
    frame_range: tuple[int, int]
    first_frame: int
    geometry: Geometry
    units: str
    pixel_size: float | None
    image_size: tuple[int, int] | None
    fps: float | None
    identities: int
    keypoints: int
    left_out: tuple[LeftOut, ...]
    notes: tuple[str, ...]
    last_frame: int | None = None
    columns: tuple[Column, ...] = ()

    def lines(self) -> list[str]:
        """The report as sentences."""
        kind = {"points3d": "3D points", "poses": f"poses of {self.keypoints} keypoints"}
        low, high = self.frame_range
        summary = (
            f"{self.format_name}: {_count(self.detections, 'detection', 'detections')} "
            f"({kind.get(self.geometry, self.geometry)}, in {self.units}) "
            f"in {_count(self.frames, 'frame', 'frames')}, from {low} to {high}"
        )
        summary += f", with {_count(self.identities, 'identity', 'identities')}." if self.identities else "."
        return [summary, *(f"Left out {item.count:,}: {item.reason}." for item in self.left_out), *self.notes]


def _count(number: int, one: str, many: str) -> str:
    return f"{number:,} {one if number == 1 else many}"
