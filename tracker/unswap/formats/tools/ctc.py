"""The Cell Tracking Challenge's layout: a label image for each frame, and `man_track.txt` or `res_track.txt`.

That file has a line for each label: the label, its first frame, its last, and its parent or 0. A label is in every
frame between, so after a gap a cell goes on under a new label, as an only child. Such a chain is one identity.
"""

import json
import math
from collections import Counter
from functools import partial
from typing import IO

import numpy as np

from unswap.arrays import Ints
from unswap.errors import InputError
from unswap.formats import limits, lineage
from unswap.formats.containers import archive, label_images
from unswap.formats.containers.archive import Archive
from unswap.formats.containers.text import decode
from unswap.formats.found import Corrected, Found
from unswap.formats.grouping import first_rows, previous_rows
from unswap.formats.labels import Labels, is_number, listing, printable, spell
from unswap.formats.options import OptionNeeded
from unswap.formats.source import Source
from unswap.formats.tools import markers
from unswap.formats.tools import masks as label_masks
from unswap.formats.tools.masks import Masks
from unswap.formats.tracking import Result, frame_count, frames_from_zero, named
from unswap.formats.upload import Upload

RESULT = "res_track.txt"


def recognise(upload: Upload) -> bool:
    return upload.folder_format == "ctc"


def read(upload: Upload) -> Found:
    members = upload.folder
    assert members is not None
    name = _track_file(members, upload.options.video)
    beside = [each for each in members.names if each.rpartition("/")[0] == name.rpartition("/")[0]]
    masks = label_masks.measure(label_images.from_files(members, beside, upload.options.video), may_be_binary=False)
    found, lines = label_masks.as_found(masks), _lines(members.read(name), name)
    labels = found.identity
    assert labels is not None
    first, last = (
        dict(zip(map(int, labels.names), first_rows(labels.codes, len(labels.names), time).tolist(), strict=False))
        for time in (masks.frame, -masks.frame)
    )
    if unseen := len(lines.keys() - first.keys()):
        found.notes.append(f"{unseen:,} of the labels in {name} are in no image.")
    links = [(last[parent], first[label]) for label, (*_, parent) in lines.items() if label in first and parent in last]
    links = [(a, b) for a, b in links if a != b and labels.codes[a] != labels.codes[b]]
    children = Counter(a for a, _ in links)
    gaps = [(a, b) for a, b in links if children[a] == 1 and masks.frame[a] < masks.frame[b]]
    chain = lineage.components(lineage.links_along(labels.codes, masks.frame) + gaps, len(masks.frame))
    found.identity = labels.at(first_rows(chain, int(chain.max()) + 1)[chain]).take(slice(None))
    found.mother = lineage.mother_entries(links, found.identity.codes)
    found.first_frame = 0
    found.rewrite = partial(rewrite, members, masks, name, (found.identity, links, lines))
    return found


def _track_file(members: Archive, chosen: str | None) -> str:
    names = [name for name in members.names if archive.is_track_list(name)]
    if not names:
        raise InputError("it has no man_track.txt or res_track.txt")
    if len(names) > 1 and chosen not in names:
        message = f"it holds several movies. Set the option video to one of {listing(names)}"
        raise OptionNeeded(message, "video", map(printable, names))
    return str(chosen) if len(names) > 1 else names[0]


def _lines(data: bytes, name: str) -> dict[int, tuple[int, ...]]:
    """By label: its first frame, its last, and its parent."""
    lines: dict[int, tuple[int, ...]] = {}
    for number, line in enumerate(decode(data, None).data.decode().splitlines(), 1):
        cells = [spell(cell) or "0" if cell == "-1" else spell(cell) for cell in line.replace(",", " ").split()]
        if not cells or line.lstrip().startswith("#"):
            continue
        if len(cells) != 4 or not all(map(is_number, cells)):
            rule = "four whole numbers: a label, its first frame, its last and its parent"
            raise InputError(f"{name}, line {number}: expected {rule}, but found {line.strip()[:60]!r}")
        label, *rest = map(int, cells)
        if label in lines:
            raise InputError(f"{name}, line {number}: the label {label} is listed twice")
        lines[label] = tuple(rest)
    return lines


def rewrite(
    members: Archive,
    masks: Masks,
    name: str,
    old: tuple[Labels, list[lineage.Link], dict[int, tuple[int, ...]]] | None,
    corrected: Corrected,
) -> bytes:
    """`old` is what the list of tracks `name` gave, if there was one: the identities, their links and its lines."""
    codes, frame = corrected.codes, masks.frame
    identity, links, lines = old or (Labels(np.full(len(frame), -1), []), [], {})
    between = [(a, b) for a, b in links if identity.codes[a] != identity.codes[b]]
    stretch = _Stretches(codes, frame, ~corrected.removed, identity.codes, masks.label)
    labels = stretch.labels(corrected.ids, masks.label if old else None)
    new = stretch.lines(labels, lineage.relinked(between, identity.codes, frame, corrected))
    changed = masks.files(members, labels)
    if changed or new != {label: line for label, line in lines.items() if label in new}:
        changed[name] = _text(new)
    return members.rewrite(changed)


class _Stretches:
    """The runs of an identity without a gap, each of which has a label. So has each `kept` entry with no identity."""

    def __init__(self, codes: Ints, frame: Ints, kept: np.ndarray, *old: Ints) -> None:
        """With the entries' `old` identities and labels, a run also ends where the file had it end."""
        self._codes, self._frame, self._kept = codes, frame, kept
        self._before = before = previous_rows(codes, frame)
        begins = (before < 0) | (frame - frame[before] > 1)
        if old:
            begins |= (old[0] >= 0) & (old[0] == old[0][before]) & (old[1] != old[1][before])
        self._start = lineage.past(~begins, before)[:-1]
        self._starts = np.flatnonzero(begins & kept)

    def labels(self, ids: list[str], old: Ints | None = None) -> Ints:
        """An identity's first run has its id, and another run the label that it had, if that is free."""
        labels, starts = np.zeros(len(self._codes), dtype=np.int64), self._starts
        opens = (self._before[starts] < 0) & (self._codes[starts] >= 0)
        labels[starts[opens]] = np.array([*map(int, ids), 0])[self._codes[starts[opens]]]
        if old is not None:
            wanted, at = np.unique(old[starts[~opens]], return_index=True)
            labels[starts[~opens][at]] = np.where(np.isin(wanted, labels), 0, wanted)
        rest = starts[labels[starts] == 0]
        labels[rest] = label_masks.spare_labels(labels[starts], len(rest))
        return np.where(self._kept, labels[self._start], 0)

    def lines(self, labels: Ints, links: list[lineage.Link]) -> dict[int, tuple[int, ...]]:
        frame, end = self._frame, self._frame.copy()
        np.maximum.at(end, self._start, frame)
        parent = {b: int(labels[a]) for a, b in links if end[self._start[a]] < frame[b]}
        return {int(labels[row]): (int(frame[row]), int(end[row]), parent.get(row, 0)) for row in self._starts.tolist()}


def _text(lines: dict[int, tuple[int, ...]]) -> bytes:
    return "".join(f"{label} {' '.join(map(str, line))}\n" for label, line in sorted(lines.items())).encode()


def write(file: IO[bytes], source: Source, result: Result, masks: Masks | None = None) -> None:
    """With the `masks` that the detections were measured in, or else a small marker for each."""
    frame, tracks, count = frames_from_zero(source), named(source, result), frame_count(source)
    limits.check(count, limits.MAX_MEMBERS, "files in a zip")
    stretch = _Stretches(tracks.codes, frame, tracks.codes >= 0)
    labels = stretch.labels(tracks.ids)
    files = {RESULT: _text(stretch.lines(labels, lineage.relinked([], tracks.codes, frame, tracks)))}
    if masks is None:
        voxel, shape, grid = markers.on_a_grid(source)
        files |= {"grid.json": json.dumps(grid).encode()} if grid else {}
        images = markers.draw(voxel, frame, labels, shape)
    else:
        by_entry = np.zeros(len(masks.frame), dtype=np.int64)
        by_entry[source.ids], shape = labels, masks.shape
        offset = int(source.detections.frame[0] - frame[0])
        images = zip((number - offset for number in masks.movie.frames), masks.relabelled(by_entry), strict=True)
    limits.check(count * math.prod(shape), limits.MAX_VOXELS, "voxels")
    encoded = {number: label_images.encode([volume]) for number, volume in images}
    empty = label_images.encode([np.zeros(shape, np.uint16 if labels.max() < 2**16 else np.uint32)])
    digits = max(3, len(str(count - 1)))
    files |= {f"mask{number:0{digits}}.tif": encoded.get(number, empty) for number in range(count)}
    file.write(archive.pack(files))
