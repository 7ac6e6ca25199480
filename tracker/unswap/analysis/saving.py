"""The export `draws`: a NumPy archive that can be used with NumPy alone.

Every array but `labels`, `mothers`, the divisions and the names goes by detection id. `z` is `labels[:, :, segment]`
spelled out, and `z_parent` is `mothers`. `read` needs neither, since they may not fit in memory.
"""

import json
import zipfile
import zlib
from os import PathLike
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from unswap.arrays import Ints
from unswap.detections import Detections
from unswap.draws import Draws
from unswap.errors import InputError
from unswap.results import Division

if TYPE_CHECKING:
    from unswap.analysis.posterior import Posterior

VERSION = 1
_OF_DETECTIONS = ("frame", "position", "size", "score", "keypoints")
_OWN = ("tracks", "confidence", "keypoint_scores", "parents")
_ABOUT = ("fps", "unit", "first_frame", "keypoint_names")


def write(file: IO[bytes], posterior: "Posterior", entries: int) -> None:
    """`entries` is how many detection ids there are. Those that were left out are not `kept`, and hold 0 or NaN."""
    by_row = {name: getattr(posterior.detections, name) for name in _OF_DETECTIONS}
    by_row |= {name: getattr(posterior, name) for name in _OWN}
    by_row |= {"segment": posterior.draws.segment, "kept": np.ones(len(posterior.ids), bool)}
    arrays = {name: _by_id(values, posterior, entries) for name, values in by_row.items() if values is not None}
    about = {"version": VERSION} | {name: getattr(posterior, name) for name in _ABOUT}
    arrays |= {
        "labels": posterior.draws.labels,
        "track_numbers": np.array(list(posterior.names), dtype=np.int64),
        "track_names": np.array(list(posterior.names.values()), dtype=str),
        "about": np.array(json.dumps(about, default=np.generic.item)),
    }
    spelled = {"z": posterior.draws.labels}
    if posterior.draws.mothers is not None:
        spelled["z_parent"] = arrays["mothers"] = posterior.draws.mothers
    if posterior.divisions is not None:
        rows = np.array([(each.detection, *each.born) for each in posterior.divisions], dtype=np.int64).reshape(-1, 3)
        arrays["divisions"] = posterior.ids[rows]
        arrays["division_probability"] = np.array([each.probability for each in posterior.divisions], dtype=np.float64)
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, labels in spelled.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                _write_z(member, labels, posterior, entries)
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(member, array, allow_pickle=False)


def _by_id(values: Any, posterior: "Posterior", entries: int) -> Any:
    spread = np.full((entries, *values.shape[1:]), np.nan if values.dtype.kind == "f" else 0, values.dtype)
    spread[posterior.ids] = values
    return spread


def _write_z(member: IO[bytes], labels: Ints, posterior: "Posterior", entries: int) -> None:
    chains, samples, segments = labels.shape
    labels, step = labels.reshape(chains * samples, segments), max(1, 2**22 // entries)
    header = {"descr": "<i4", "fortran_order": False, "shape": (chains, samples, entries)}
    np.lib.format.write_array_header_1_0(member, header)
    for start in range(0, len(labels), step):
        block = labels[start : start + step]
        z = np.zeros((len(block), entries), dtype="<i4")
        z[:, posterior.ids] = block[:, posterior.draws.segment]
        member.write(z.tobytes())


def read(file: str | PathLike[str] | IO[bytes]) -> dict[str, Any]:
    """The fields of a Posterior."""
    try:
        with np.load(file, allow_pickle=False) as archive:
            if "about" not in archive:
                raise ValueError("the archive has no positions in it. Export the draws again")
            about = json.loads(archive["about"].item())
            if about["version"] > VERSION:
                raise ValueError("they were written by a newer Unswap")
            kept = archive["kept"]
            columns, own = ({n: archive[n][kept] for n in names if n in archive} for names in (_OF_DETECTIONS, _OWN))
            return {name: about[name] for name in _ABOUT} | {
                **own,
                "detections": Detections(**columns),
                "draws": Draws(archive["segment"][kept], archive["labels"], archive.get("mothers")),
                "divisions": _divisions(archive) if "divisions" in archive else None,
                "ids": np.flatnonzero(kept),
                "names": dict(zip(archive["track_numbers"].tolist(), archive["track_names"].tolist(), strict=True)),
                "keypoint_names": tuple(about["keypoint_names"]),
            }
    except (ValueError, LookupError, TypeError, EOFError, zipfile.BadZipFile, zlib.error) as error:
        reason = "it is not a NumPy archive" if "pickle" in str(error) else error
        raise InputError(f"the draws cannot be loaded: {reason}") from error


def _divisions(archive: Any) -> list[Division]:
    ids, chances = archive["divisions"], archive["division_probability"]
    parts = (np.cumsum(archive["kept"]) - 1)[ids], archive["tracks"][ids], archive["frame"][ids[:, 0]], chances
    return [
        Division(mother, (one, other), frame, last, (a, b), chance)
        for (last, a, b), (mother, one, other), frame, chance in zip(*(part.tolist() for part in parts), strict=True)
    ]
