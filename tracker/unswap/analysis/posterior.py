"""A result that stands alone: the detections, their tracks and the draws, with no sampler and no server."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from typing import IO, Any

import numpy as np

from unswap.analysis import cycles, estimates, saving, statistics, tables
from unswap.analysis.cycles import Cycle
from unswap.arrays import Floats, Ints
from unswap.detections import Detections
from unswap.draws import Draws
from unswap.errors import InputError
from unswap.results import Division


@dataclass(frozen=True, eq=False, kw_only=True)
class Posterior:
    """What `Tracker.posterior` gives, and what the export `draws` holds.

    Attributes:
        tracks: (n,) the reported track of each detection; 0 for clutter. The draws number their tracks after these.
        ids: (n,) each detection's id in its file.
        confidence: (n,) the chance that each one's identity is right.
        names: By track. One with no name goes by its number.
        fps: Frames a second. With none, times are in frames.
        unit: That of the positions.
        first_frame: The number of the video's first frame, where time is 0.
        parents: (n,) the mother of each one's track, or 0. It and `divisions` are None with divisions off.
    """

    detections: Detections
    tracks: Ints
    draws: Draws
    ids: Ints
    confidence: Floats | None = None
    names: Mapping[int, str] = field(default_factory=dict)
    fps: float | None = None
    unit: str = "units"
    first_frame: int = 0
    keypoint_names: tuple[str, ...] = ()
    keypoint_scores: Floats | None = None
    parents: Ints | None = None
    divisions: Sequence[Division] | None = None

    @classmethod
    def load(cls, file: str | PathLike[str] | IO[bytes]) -> "Posterior":
        """Read the export `draws`."""
        return cls(**saving.read(file))

    def summarise(
        self, function: Callable[..., Any], level: float = estimates.LEVEL, *, lineage: bool = False
    ) -> estimates.Estimate:
        """Any statistic of the tracks, with its interval over the draws.

        `function` takes each detection's track, and returns a number, an array, or a dict or Series of numbers.
        With `lineage`, it takes each detection's track and the mother of that.
        """
        return estimates.summarise(function, self.tracks, self.draws, level, self._parents() if lineage else None)

    def cycles(self) -> list[Cycle]:
        """Each cell, with its mother and the length of its cycle, with a 95% interval."""
        return cycles.measure(self.detections.frame, self.tracks, self._parents(), self.draws, self.names, self.fps)

    def statistics(
        self, *, scale: float | None = None, unit: str | None = None, near: float | None = None
    ) -> list[statistics.Statistic]:
        """Each track's distance, speed and time seen, and each pair's time near each other, with 95% intervals.

        One of the positions' units is `scale` of `unit`. Two objects at most `near` apart, in that unit, are near.
        """
        measuring = statistics.Measuring(scale=scale, unit=unit, near=near)
        about: dict[str, Any] = {"names": self.names, "fps": self.fps, "unit": self.unit}
        return statistics.measure(self.detections, self.tracks, self.draws, **about, measuring=measuring)

    def to_dataframe(self, tracks: Ints | None = None) -> Any:
        """A pandas DataFrame with a row for each tracked detection, of the reported tracks or else of a draw's."""
        reported = {"confidence": self.confidence, "parent": self.parents} if tracks is None else {}
        return tables.dataframe(self, self._checked(tracks), reported)

    def to_xarray(self, tracks: Ints | None = None) -> Any:
        """A poses dataset for the package movement. Its individuals are the reported tracks, in a draw too."""
        return tables.dataset(self, self._checked(tracks))

    def _parents(self) -> Ints:
        if self.parents is None:
            raise InputError("there is no lineage, since divisions were off")
        return self.parents

    def _checked(self, tracks: Ints | None) -> Ints:
        if tracks is not None and np.shape(tracks) != self.tracks.shape:
            raise InputError("tracks needs one track number for each detection")
        return self.tracks if tracks is None else np.asarray(tracks)
