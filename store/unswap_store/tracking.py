"""The arrays of a published result, in a form that the server reads without loading the sampler."""

import io
import json
from dataclasses import asdict, dataclass
from typing import Any, BinaryIO

import numpy as np

from unswap.arrays import Bools, Floats, Ints
from unswap.draws import Draws
from unswap.errors import InputError
from unswap.model import Model
from unswap.results import Change, Division, Doubt, Outcome

VERSION = 2  # 1 had no lineage
SEED = 0  # of every fit


def tracking_key(video_id: str, result_id: str) -> str:
    return f"videos/{video_id}/results/{result_id}.npz"


@dataclass(frozen=True, eq=False, kw_only=True)
class Tracking:
    """Indexed by row of the video's detections. `id` is that of its Result, with a suffix if later edits are shown."""

    id: str
    revision: int
    tracks: Ints
    confidence: Floats
    draws: Draws
    doubts: list[Doubt]
    model: Model | None
    changes: list[Change] | None = None  # the first release did not list them
    recognition: float | None = None
    # Both None with divisions off.
    parents: Ints | None = None
    divisions: list[Division] | None = None
    # From the log of edits, and so not saved. None if it is empty.
    removed_from: Ints | None = None  # the track from which a person removed each detection, or 0
    locked: Bools | None = None

    def save(self, file: BinaryIO) -> None:
        header = {
            "version": VERSION,
            "id": self.id,
            "revision": self.revision,
            "doubts": [asdict(doubt) for doubt in self.doubts],
            "changes": None if self.changes is None else [vars(change) for change in self.changes],
            "recognition": self.recognition,
            "model": self.model and self.model.to_dict(),
            "divisions": None if self.divisions is None else [vars(division) for division in self.divisions],
        }
        lineage = {"parents": self.parents, "mothers": self.draws.mothers}
        np.savez(
            file,
            header=np.frombuffer(json.dumps(header, default=np.generic.item).encode(), dtype=np.uint8),
            tracks=_narrow(self.tracks),
            confidence=self.confidence,
            segment=_narrow(self.draws.segment),
            labels=_narrow(self.draws.labels),
            allow_pickle=False,
            **{name: _narrow(values) for name, values in lineage.items() if values is not None},
        )

    @classmethod
    def from_bytes(cls, content: bytes) -> "Tracking":
        with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
            header = json.loads(arrays["header"].tobytes())
            if header["version"] > VERSION:
                raise InputError("these tracks were written by a newer release of Unswap: upgrade this one")
            segment, labels = arrays["segment"].astype(np.int64), arrays["labels"].astype(np.int32)
            return cls(
                id=header["id"],
                revision=header["revision"],
                tracks=arrays["tracks"].astype(np.int64),
                confidence=arrays["confidence"],
                draws=Draws(segment, labels, arrays["mothers"].astype(np.int32) if "mothers" in arrays else None),
                doubts=[
                    Doubt(**doubt | {"outcomes": tuple(Outcome(**outcome) for outcome in doubt["outcomes"])})
                    for doubt in header["doubts"]
                ],
                model=header["model"] and Model(**header["model"]),
                recognition=header.get("recognition"),
                changes=header.get("changes") and [_change(fields) for fields in header["changes"]],
                parents=arrays["parents"].astype(np.int64) if "parents" in arrays else None,
                divisions=header.get("divisions") and [_division(fields) for fields in header["divisions"]],
            )


def _change(fields: dict[str, Any]) -> Change:
    fields["tracks"], fields["identities"] = tuple(fields["tracks"]), tuple(fields["identities"])
    return Change(**fields)


def _division(fields: dict[str, Any]) -> Division:
    fields["daughters"], fields["born"] = tuple(fields["daughters"]), tuple(fields["born"])
    return Division(**fields)


def _narrow(values: Ints) -> np.ndarray:
    """A result is written after every answer, and its numbers usually fit in one or two bytes."""
    return values.astype(np.min_scalar_type(int(values.max(initial=0))))
