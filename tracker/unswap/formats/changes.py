"""The changes against a file, told in its own names."""

import csv
import io
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import IO, Any, Literal, get_args

import numpy as np

from unswap._core.families import divisions_of
from unswap.formats.labels import as_spreadsheet_text, printable
from unswap.formats.source import Source
from unswap.formats.tracking import Result, named
from unswap.results import Change, ChangeKind

_HEADER = "kind,cause,first_frame,last_frame,tracks,names,identities,first_detection,last_detection,description"


class Naming:
    """What a result's tracks are called in every export, and what the file calls its identities."""

    def __init__(self, source: Source, result: Result) -> None:
        tracks, detections = named(source, result), source.detections
        self._tracks = dict(zip(map(int, tracks.ids), tracks.names, strict=True))
        self._identities: dict[int, str] = {}
        if detections.identity is not None:
            number = detections.identity if detections.identity_number is None else detections.identity_number
            for identity, row in zip(*np.unique(detections.identity, return_index=True), strict=True):
                if 0 < identity <= len(source.identity_names):
                    self._identities[int(number[row])] = printable(source.identity_names[identity - 1])

    def tracks(self, change: Change) -> list[str]:
        return [self._tracks.get(track, str(track)) for track in change.tracks]

    def identities(self, change: Change) -> list[str]:
        return [self._identities.get(number, str(number)) for number in change.identities]

    def describe(self, change: Change) -> str:
        """A few words, such as "Swapped resident and intruder"."""
        before, after = _listed(self.identities(change)), _listed(self.tracks(change))
        are_traded = set(change.identities) == set(change.tracks)
        return {
            "swap": f"Swapped {before}" if are_traded else f"Swapped {before} of the file, on {after}",
            "join": f"Joined {before} as {after}",
            "split": f"Split {before} into {after}" if before != after else f"Parted {before}",
            "removal": f"Took detections off {before}",
            "addition": f"Added untracked detections to {after}",
        }[change.kind]


@dataclass(frozen=True)
class DivisionChange:
    """A division that the file lacks, or one of the file's that is gone.

    `rows` are the mother's last detection and her daughters' first, and the rest is of those.
    """

    kind: Literal["division", "no_division"]
    rows: list[int]
    frames: list[int]
    tracks: list[int]
    names: list[str]
    identities: list[str]

    def describe(self) -> str:
        if self.kind == "division":
            return f"Divided {self.names[0]} into {_listed(self.names[1:])}"
        return f"Undid the file's division of {self.identities[0]} into {_listed(self.identities[1:])}"


def of_divisions(source: Source, result: Result) -> list[DivisionChange]:
    """In order of time. There are none with divisions off, or where the file has no identities."""
    frame, identity, stated = source.detections.frame, source.detections.identity, source.detections.parent
    if result.parents is None or identity is None:
        return []
    old, new = (
        set(map(tuple, divisions_of(frame, tracks, parents).tolist()))
        for tracks, parents in ((identity, identity * 0 if stated is None else stated), (result.tracks, result.parents))
    )
    own, found = named(source, result), []
    names, identities = [*own.names, ""], ["", *source.identity_names]
    for family in sorted(old ^ new, key=lambda family: (frame[family[0]], family in new, family)):
        rows = sorted(family, key=lambda row: frame[row])
        called = [names[code] for code in own.codes[rows]], [identities[each] for each in identity[rows]]
        kind: Any = "division" if family in new else "no_division"
        found.append(DivisionChange(kind, rows, frame[rows].tolist(), result.tracks[rows].tolist(), *called))
    return found


def summarise(changes: Sequence[Change]) -> str:
    """How many there are of each kind, such as "2 swaps and 1 join"."""
    counts = Counter(change.kind for change in changes)
    return _listed([f"{n:,} {kind}{'' if n == 1 else 's'}" for kind in get_args(ChangeKind) if (n := counts[kind])])


def summarise_divisions(changes: Sequence[DivisionChange]) -> str:
    """Such as "2 divisions made and 1 division undone"."""
    counts = Counter("made" if change.kind == "division" else "undone" for change in changes)
    return _listed([f"{n:,} division{'' if n == 1 else 's'} {fate}" for fate, n in sorted(counts.items())])


def write(file: IO[bytes], source: Source, result: Result) -> None:
    """A row for each change. Where a cell holds several tracks or names, semicolons part them."""
    assert result.changes is not None
    naming, text = Naming(source, result), io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(_HEADER.split(","))
    for change in result.changes:
        lists = (map(str, change.tracks), naming.tracks(change), naming.identities(change))
        table.writerow(
            [
                *(change.kind, change.cause, change.first_frame, change.last_frame),
                *(as_spreadsheet_text("; ".join(members)) for members in lists),
                *source.ids[[change.first, change.last]].tolist(),
                naming.describe(change),
            ]
        )
    for each in of_divisions(source, result):
        cells = (as_spreadsheet_text("; ".join(map(str, part))) for part in (each.tracks, each.names, each.identities))
        table.writerow([each.kind, "", *each.frames[::2], *cells, *source.ids[each.rows[::2]], each.describe()])
    file.write(text.getvalue().encode())


def _listed(names: list[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)
