"""Cells that divide, as 3D detections and as a microscope's stack.

In each of two places, two neighbours become three cells in a mirror image, so that the detections cannot say which of
the two divided. Only the pictures can.
"""

from dataclasses import dataclass

import numpy as np
import tifffile

FRAMES, WIDTH, HEIGHT, SLICES, SPACING = 30, 240, 160, 12, 4.0
_RADIUS, _JITTER = 3.5, 0.9


@dataclass(frozen=True)
class Trio:
    """Cells' numbers. Either the first of `before` has the first two of `after`, or the second has the last two."""

    before: tuple[int, int]
    after: tuple[int, int, int]
    frame: int  # the last with two cells


class Colony:
    """A `cell` is a run of rows between divisions, or the places where one may be."""

    def __init__(self):
        self._random, self._runs, self.mothers = np.random.default_rng(0), [], {}
        homes = [np.array([30.0 + 60 * (at % 4), 28 + 52 * (at // 4), 12 + 5 * (at % 5)]) for at in range(12)]
        self.trios = [self._trio(homes.pop(at), frame) for at, frame in ((6, 11), (5, 18))]
        for at, home in enumerate(homes):
            self._family(home, 0, [5 + at, 25 - at % 4], at)
        rows = np.array(
            [
                (first + at, cell, *place)
                for cell, (first, run) in enumerate(self._runs, 1)
                for at, place in enumerate(run)
            ]
        )
        rows = rows[np.argsort(rows[:, 0], kind="stable")]
        self.frame, self.cell, self.position = rows[:, 0].astype(int), rows[:, 1].astype(int), rows[:, 2:].round(2)

    def _wander(self, home, frames):
        return home + self._random.normal(0, _JITTER, (frames, 3))

    def _add(self, first, places):
        self._runs.append((first, places))
        return len(self._runs)

    def _family(self, home, first, ends, turn):
        cell = self._add(first, self._wander(home, (ends[0] + 1 if ends else FRAMES) - first))
        for side in (-1, 1) if ends else ():
            shift = side * (4 + len(ends)) * np.array([np.cos(turn), np.sin(turn), 0])
            later = [end + side for end in ends[1:]]
            self.mothers[self._family(home + shift, ends[0] + 1, later, turn + np.pi / 2)] = cell
        return cell

    def _trio(self, home, frame):
        mirror, rest = np.array([-1, 1, 1]), FRAMES - frame - 1
        early, late, middle = self._wander([4, 0, 0], frame + 1), self._wander([8, 0, 0], rest), self._wander(0, rest)
        early[-1], late[0], middle[:, 0] = (5, 0, 0), (8, 0, 0), 0
        before = [self._add(0, home + run) for run in (early * mirror, early)]
        after = [self._add(frame + 1, home + run) for run in (late * mirror, middle, late)]
        return Trio(tuple(before), tuple(after), frame)

    def first(self, cell):
        return int(np.flatnonzero(self.cell == cell)[0])

    def last(self, cell):
        return int(np.flatnonzero(self.cell == cell)[-1])

    def truth(self, sides):
        """Each row's track and its mother, if in each trio the cell on that side, 0 or 1, is the one that divides."""
        tracks, mothers = self.cell.copy(), dict(self.mothers)
        for trio, side in zip(self.trios, sides, strict=True):
            mothers |= dict.fromkeys(trio.after[side : side + 2], trio.before[side])
            tracks[self.cell == trio.after[0 if side else 2]] = trio.before[1 - side]
        return tracks, np.array([mothers.get(track, 0) for track in tracks])

    def csv(self, sides=None):
        """With `sides`, the file has that lineage."""
        names, columns = "frame,x,y,z", [self.frame, *self.position.T]
        if sides is not None:
            names, columns = f"{names},track,parent", [*columns, *self.truth(sides)]
        return "\n".join([names, *(",".join(map(str, row)) for row in zip(*columns, strict=True))]).encode()

    def write_stack(self, path, sides):
        """Channel 0 has every nucleus. Channel 1 has a marker that the mothers of the trios pass on."""
        tracks, parents = self.truth(sides)
        founders = [trio.before[side] for trio, side in zip(self.trios, sides, strict=True)]
        marked = np.isin(tracks, founders) | np.isin(parents, founders)
        stack = np.full((FRAMES, SLICES, 2, HEIGHT, WIDTH), 100, np.uint16)
        for frame, (x, y, z), lit in zip(self.frame, self.position, marked, strict=True):
            down, across = slice(max(int(y) - 8, 0), int(y) + 9), slice(max(int(x) - 8, 0), int(x) + 9)
            deep, high, wide = np.ogrid[:SLICES, down, across]
            away = (deep * SPACING - z) ** 2 + (high + 0.5 - y) ** 2 + (wide + 0.5 - x) ** 2
            stack[frame, :, : 1 + lit, down, across] += (3000 * np.exp(-away / _RADIUS**2)).astype(np.uint16)[:, None]
        about = {"axes": "TZCYX", "spacing": SPACING / 2, "unit": "um"}
        tifffile.imwrite(path, stack, imagej=True, resolution=(2, 2), metadata=about, compression="zlib")
        return path


def side_in(colony, trio, tracks, parents):
    """Which of a trio's two cells these tracks take for the mother of the middle one: 0, 1, or None for neither."""
    mother = parents[colony.first(trio.after[1])]
    return next((side for side, cell in enumerate(trio.before) if mother and tracks[colony.last(cell)] == mother), None)


def lineage_in(text):
    """The tracks and parents of a `tracks.csv`."""
    header, *lines = text.splitlines()
    assert header.endswith(",parent")
    return np.loadtxt(lines, delimiter=",", usecols=(2, -1), dtype=int).T
