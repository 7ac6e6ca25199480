"""An edit: an order about some tracks, recorded on the detections around what it changed."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, replace
from itertools import pairwise
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from unswap.arrays import Ints

EditKind = Literal["swap", "split", "end", "join", "give", "remove", "restore", "lock", "parent", "orphan"]
EDGE = -1  # at either end of a path: the track starts, or ends, there


@dataclass(frozen=True)
class Layout:
    """Where some detections are.

    Attributes:
        paths: Each lists detections that follow one another on a track.
        numbers: The number of each path's track.
        clutter: The detections on no track.
        divisions: Those that the edit makes or unmakes: the mother's last detection, and her daughters' first.
    """

    paths: tuple[tuple[int, ...], ...]
    numbers: tuple[int, ...]
    clutter: tuple[int, ...]
    divisions: tuple[tuple[int, ...], ...] = ()

    def links(self) -> Iterator[tuple[int, int]]:
        return (link for path in self.paths for link in pairwise(path))

    def detections(self) -> list[int]:
        return [row for path in (*self.paths, self.clutter) for row in path if row != EDGE]

    def mapped(self, to: Callable[[Ints], ArrayLike]) -> "Layout":
        def convert(rows: tuple[int, ...]) -> tuple[int, ...]:
            values = np.array(rows, np.int64)
            values[values != EDGE] = to(values[values != EDGE])
            return tuple(values.tolist())

        paths, divisions = (tuple(map(convert, groups)) for groups in (self.paths, self.divisions))
        return Layout(paths, self.numbers, convert(self.clutter), divisions)


@dataclass(frozen=True)
class Edit:
    """One exact change to the tracks. Make it with `Tracker.edit` or `unswap.edits.make`.

    Where objects divide, a mother has exactly two daughters, which start after she ends.

    parent: `track` becomes a daughter of `other`, and the track of `detection` is her sister. A mother who goes on
        beyond their start is cut there. Without `detection`, the sister is that rest of the mother, under a new
        number; or, if the mother has ended and has no daughters, the sister that `track` has now.
    orphan: `track` has no mother.

    After either, a mother who is left with one daughter goes on as that daughter, under her own number. Any other edit
    keeps each division with the detections on either side of it, or drops it if it can no longer hold.

    Attributes:
        tracks: The numbers of the tracks that it is about, as they were then.
        first_frame, last_frame: The frames that it changed, or locked.
        before, after: The same detections, as they were and as they are to stay.
    """

    kind: EditKind
    tracks: tuple[int, ...]
    first_frame: int
    last_frame: int
    before: Layout
    after: Layout

    def mapped(self, to: Callable[[Ints], ArrayLike]) -> "Edit":
        """With other names for the detections, such as their ids in place of their rows."""
        return replace(self, before=self.before.mapped(to), after=self.after.mapped(to))

    def to_dict(self) -> dict[str, Any]:
        """For JSON; `from_dict` reads it."""
        return asdict(self)

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> "Edit":
        before, after = (
            Layout(
                tuple(map(tuple, side["paths"])),
                tuple(side["numbers"]),
                tuple(side["clutter"]),
                tuple(map(tuple, side.get("divisions", ()))),
            )
            for side in (fields["before"], fields["after"])
        )
        return cls(fields["kind"], tuple(fields["tracks"]), fields["first_frame"], fields["last_frame"], before, after)
