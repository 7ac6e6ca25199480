"""Writing a new GEFF graph, and numbering the parts of any."""

from typing import IO, Any

import numpy as np

from unswap.arrays import Bools, Floats, Ints
from unswap.formats import lineage
from unswap.formats.containers import archive
from unswap.formats.containers.zarr_store import Store
from unswap.formats.grouping import first_rows
from unswap.formats.lineage import Link
from unswap.formats.source import Source
from unswap.formats.tracking import Result, frames_from_zero, named

_VERSION = "1.0"
_UNITS = {"pixels": "pixel", "micron": "micrometer", "microns": "micrometer", "um": "micrometer"}
_UNITS |= {"\N{MICRO SIGN}m": "micrometer", "\N{GREEK SMALL LETTER MU}m": "micrometer", "nm": "nanometer"}
_UNITS |= {"mm": "millimeter", "cm": "centimeter", "m": "meter"}
_UNITS |= {unit: unit for unit in _UNITS.values()}


def trees(links: list[Link], old: Floats | Ints) -> Ints:
    return numbered(lineage.components(links, len(old)), np.nan_to_num(old, nan=-1).astype(np.int64))


def numbered(group: Ints, wanted: Ints) -> Ints:
    """For each entry, the number that its group's first entry wants, unless that is -1 or an earlier group's."""
    numbers = wanted[first_rows(group, int(group.max()) + 1)[:-1]]
    is_new = np.ones(len(numbers), dtype=bool)
    is_new[np.unique(numbers, return_index=True)[1]] = False
    is_new |= numbers < 0
    numbers[is_new] = max(wanted.max(), 0) + 1 + np.arange(np.count_nonzero(is_new))
    return numbers[group]


def write(file: IO[bytes], source: Source, result: Result) -> None:
    """A node for each tracked detection, with its id. An edge to a daughter has her division's probability."""
    detections, frame, tracks = source.detections, frames_from_zero(source), named(source, result)
    links, tracked = lineage.relinked([], tracks.codes, frame, tracks), result.tracks > 0
    ends = np.array(links, dtype=np.int64).reshape(-1, 2)
    space = dict(reversed(list(zip("xyz", detections.position.T, strict=False))))
    nodes = {
        "t": frame,
        **space,
        "tracklet_id": result.tracks,
        "lineage_id": trees(links, np.where(tracked, result.tracks, -1)),
    }
    optional = {"area": detections.area, "score": detections.score, "confidence": result.confidence}
    nodes |= {name: values for name, values in optional.items() if values is not None}
    edges = {}
    if result.divisions is not None:
        chance = {division.mother: division.probability for division in result.divisions}
        mother, daughter = result.tracks[ends].T
        edges["division_probability"] = np.where(
            mother != daughter, [chance.get(m, np.nan) for m in mother.tolist()], np.nan
        )
    store, unit = Store(), _UNITS.get(source.report.units)
    store.put("nodes/ids", source.ids[tracked].astype(np.uint64))
    store.put("edges/ids", source.ids[ends].astype(np.uint64))
    time: dict[str, Any] = {"name": "t", "type": "time", "unit": "frame"}
    if source.report.fps:
        time |= {"scale": 1 / source.report.fps, "scaled_unit": "second"}
    store.group.attrs["geff"] = {
        "geff_version": _VERSION,
        "directed": True,
        "axes": [time, *({"name": axis, "type": "space", "unit": unit} for axis in space)],
        "node_props_metadata": _put_properties(store, "nodes", nodes, tracked),
        "edge_props_metadata": _put_properties(store, "edges", edges, np.ones(len(ends), dtype=bool)),
        "track_node_props": {"tracklet": "tracklet_id", "lineage": "lineage_id"},
    }
    file.write(archive.pack(store.files()))


def _put_properties(store: Store, kind: str, properties: dict[str, Any], rows: Bools) -> dict[str, Any]:
    store.group.require_group(f"{kind}/props")
    for name, values in properties.items():
        store.put(f"{kind}/props/{name}/values", np.nan_to_num(values[rows]))
        if np.isnan(values[rows]).any():
            store.put(f"{kind}/props/{name}/missing", np.isnan(values[rows]))
    return {name: {"identifier": name, "dtype": values.dtype.name} for name, values in properties.items()}
