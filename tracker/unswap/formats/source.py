"""A file's detections, with all that is needed to speak about them in the file's own terms."""

import json
import zipfile
import zlib
from dataclasses import asdict, dataclass, fields
from os import PathLike
from typing import IO, Self

import numpy as np
from numpy.typing import ArrayLike

from unswap.arrays import Bools, Floats, Ints
from unswap.detections import Detections
from unswap.errors import InputError
from unswap.formats.options import ReadOptions
from unswap.formats.report import Column, LeftOut, Report

File = str | PathLike[str] | IO[bytes]

_VERSION = 3  # 2 had no mothers. 1 had no identity numbers or tags, and of the classes only `Source.category`
_ARRAYS = ("ids", "keypoint_scores", "category")
_NAMES = ("keypoint_names", "identity_names", "class_names", "tag_names")


@dataclass(frozen=True, eq=False, kw_only=True)
class Source:
    """Detections and where they came from.

    Attributes:
        ids: (n,) ascending, the detection id of each row of `detections`.
        suffix: the suffix that suits the file's content; empty if the detections came from no file.
        skeleton: pairs of indices into `keypoint_names`.
        keypoint_scores: (n, k), where the file has them.
        identity_names: the file's name for identity k is at k - 1.
        category: (n,) indices into `class_names`, -1 for none; where the file has classes.
        tag_names: what `detections.tag` indexes.
    """

    detections: Detections
    ids: Ints
    report: Report
    options: ReadOptions
    suffix: str = ""
    keypoint_names: tuple[str, ...] = ()
    skeleton: tuple[tuple[int, int], ...] = ()
    keypoint_scores: Floats | None = None
    identity_names: tuple[str, ...] = ()
    category: Ints | None = None
    class_names: tuple[str, ...] = ()
    tag_names: tuple[str, ...] = ()

    def rows(self, ids: ArrayLike) -> Ints:
        """The rows of `detections` that have these detection ids."""
        wanted = np.asarray(ids)
        rows = np.minimum(np.searchsorted(self.ids, wanted), len(self.ids) - 1)
        unknown = wanted[self.ids[rows] != wanted]
        if unknown.size:
            last = self.report.rows - 1
            cause = "that row was left out" if 0 <= unknown[0] <= last else f"the ids run from 0 to {last}"
            raise InputError(f"there is no detection {unknown[0]}: {cause}")
        return rows

    def track_names(self, tracks: Ints) -> dict[int, str]:
        """The file's name for each track that continues one of its identities."""
        return {track: self.identity_names[identity - 1] for track, identity in self._continued(tracks).items()}

    def names(self, tracks: Ints) -> dict[int, str]:
        """What the file calls each track: its identity's name, else its tag, else an id that is not its number."""
        are_ids = all(name.isdigit() for name in self.identity_names)
        own = {} if are_ids and self.detections.identity_number is None else self.track_names(tracks)
        tagged = {track: name for track, name in self._tagged(tracks).items() if name not in own.values()}
        return {track: name for track, name in own.items() if name != str(track)} | tagged if are_ids else tagged | own

    def _tagged(self, tracks: Ints) -> dict[int, str]:
        """Each track's commonest read. Of the tracks that share one, that with the most reads of it keeps it."""
        if self.detections.tag is None:
            return {}
        read = (np.asarray(tracks) > 0) & (self.detections.tag >= 0)
        pairs, reads = np.unique([np.asarray(tracks)[read], self.detections.tag[read]], axis=1, return_counts=True)
        pairs = pairs[:, np.argsort(-reads, kind="stable")]
        for side in range(2):
            pairs = pairs[:, np.sort(np.unique(pairs[side], return_index=True)[1])]
        # A bare number would be taken for another track's.
        names = [f"tag {name}" if name.isdigit() else name for name in self.tag_names]
        return {track: names[tag] for track, tag in pairs.T.tolist()}

    def disagrees(self, tracks: Ints) -> Bools:
        """Whether each detection has an identity in the file, and is not on the track that continues it."""
        identity = self.detections.identity
        if identity is None:
            return np.zeros(len(self.ids), dtype=bool)
        track_of = np.full(len(self.identity_names) + 1, -1)
        for track, continued in self._continued(tracks).items():
            track_of[continued] = track
        return (identity > 0) & (track_of[identity] != tracks)

    def _continued(self, tracks: Ints) -> dict[int, int]:
        """Tracks paired one to one with identities that they overlap: by number, and then by the most overlap."""
        identity = self.detections.identity
        if identity is None:
            return {}
        tracks = np.asarray(tracks, dtype=np.int64)
        base = len(self.identity_names) + 1
        pairs, shared = np.unique((tracks * base + identity)[(tracks > 0) & (identity > 0)], return_counts=True)
        order = np.argsort(-shared, kind="stable")
        if self.detections.identity_number is not None:
            number = np.zeros(base, dtype=np.int64)
            number[identity] = self.detections.identity_number
            order = np.lexsort((-shared, number[pairs % base] != pairs // base))
        continued: dict[int, int] = {}
        taken = set()
        for pair in pairs[order].tolist():
            track, candidate = divmod(pair, base)
            if track not in continued and candidate not in taken:
                continued[track] = candidate
                taken.add(candidate)
        return continued

    def save(self, file: IO[bytes]) -> None:
        """Write a NumPy archive that `load` reads much faster than the file could be read again."""
        about = {name: getattr(self, name) for name in (*_NAMES, "skeleton", "suffix")}
        about |= {"version": _VERSION, "report": asdict(self.report), "options": asdict(self.options)}
        arrays = {field.name: getattr(self.detections, field.name) for field in fields(Detections)}
        arrays["detection_category"] = arrays.pop("category")
        arrays |= {name: getattr(self, name) for name in _ARRAYS}
        arrays["about"] = np.frombuffer(json.dumps(about).encode(), dtype=np.uint8)
        np.savez(file, **{name: array for name, array in arrays.items() if array is not None})

    @classmethod
    def load(cls, file: File) -> Self:
        try:
            with np.load(file, allow_pickle=False) as archive:
                arrays = dict(archive)
            about = json.loads(arrays.pop("about").tobytes())
            if about["version"] not in range(1, _VERSION + 1):
                raise ValueError(f"they have version {about['version']}, which needs a newer Unswap")
            report = {
                name: tuple(value) if isinstance(value, list) else value for name, value in about["report"].items()
            }
            report["left_out"] = tuple(LeftOut(**item) for item in about["report"]["left_out"])
            report["columns"] = tuple(Column(**item) for item in about["report"].get("columns", ()))
            own = {name: arrays.pop(name) for name in _ARRAYS if name in arrays}
            own |= {name: tuple(about.get(name, ())) for name in _NAMES}
            return cls(
                detections=Detections(category=arrays.pop("detection_category", None), **arrays),
                report=Report(**report),  # type: ignore[arg-type]
                options=ReadOptions.from_dict(about["options"]),
                suffix=about["suffix"],
                skeleton=tuple((a, b) for a, b in about["skeleton"]),
                **own,
            )
        except (ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile, zlib.error) as error:
            raise InputError(f"the stored detections cannot be loaded: {error}") from error
