"""GEFF, the graph exchange file format: a Zarr group of nodes and edges, each with ids and properties.

A property is the array `values`, and `missing` if some are. The group's attribute `geff` names the axes, and the
properties that number each unbranched stretch (a tracklet) and each connected tree (a lineage).
"""

from functools import partial
from typing import Any

import numpy as np

from unswap.arrays import Floats, Ints
from unswap.errors import InputError
from unswap.formats import columns, limits, lineage, times
from unswap.formats.containers import archive
from unswap.formats.containers.grid import normalise
from unswap.formats.containers.zarr_store import Store
from unswap.formats.found import Corrected, Found
from unswap.formats.labels import Labels, is_number, listing, printable
from unswap.formats.lineage import Link
from unswap.formats.options import OptionNeeded
from unswap.formats.tools.geff_output import numbered, trees
from unswap.formats.upload import Upload

_SECONDS_IN = {"millisecond": 1e-3, "second": 1.0, "minute": 60.0, "hour": 3600.0}


def recognise(upload: Upload) -> bool:
    return upload.folder_format == "geff"


def read(upload: Upload) -> Found:
    members = upload.folder
    assert members is not None
    root = _root(members, upload.options.video)
    store = _open(members, root)
    about, ids = store.group.attrs["geff"], store.get("nodes/ids")
    if ids is None or ids.ndim != 1 or not len(ids):
        raise InputError("it has no detections: the graph has no nodes")
    limits.check(len(ids), limits.MAX_ROWS, "nodes")
    names = sorted(store.group["nodes/props"].group_keys())
    roles = _roles(about, names, upload.options.columns or {})

    def values(role: str) -> Any:
        return _numbers(store, roles[role], len(ids)) if role in roles else None

    units = {axis["name"]: axis.get("unit") for axis in about.get("axes") or ()}
    frame, fps = _frames(values("frame"), units.get(roles["frame"]), upload.options.fps)
    for axis in (axis for axis in about.get("axes") or () if axis["name"] == roles["frame"] and fps is None):
        fps = times.lapse_rate(axis.get("scale") or 0, axis.get("scaled_unit") or "")
    position = np.column_stack([values(axis) for axis in "xyz" if axis in roles])
    edges = _edges(store, ids, frame)
    tracklet = (about.get("track_node_props") or {}).get("tracklet") or roles.get("identity")
    tracklet = tracklet if tracklet in names else None
    identity = _identities(list(edges), _numbers(store, tracklet, len(ids)) if tracklet else None, len(ids))
    return Found(
        frame=frame,
        position=position if np.nan_to_num(position[:, 2:]).any() else position[:, :2],
        area=values("area"),
        score=values("score"),
        identity=identity,
        mother=lineage.mother_entries(list(edges), identity.codes),
        first_frame=0,
        fps=fps,
        units={None: "the file's own units", "pixel": "pixels"}.get(unit := units.get(roles["x"]), str(unit)[:40]),
        where=lambda entry: f"node {ids[entry]}",
        rewrite=partial(_rewrite, members, root, edges, identity, frame, tracklet),
    )


def _root(members: archive.Archive, chosen: str | None) -> str:
    roots = {root.rstrip("/") or ".": root for root in archive.geff_roots(members.names)}
    if not roots:
        raise InputError("it has no Zarr group with nodes and edges")
    if chosen in roots:
        return roots[str(chosen)]
    # A graph may hold others that describe its tracklets and lineages.
    outer = [name for name, root in roots.items() if sum(root.startswith(other) for other in roots.values()) == 1]
    if len(outer) > 1:
        message = f"it holds several graphs. Set the option video to one of {listing(outer)}"
        raise OptionNeeded(message, "video", map(printable, outer))
    return roots[outer[0]]


def _open(members: archive.Archive, root: str) -> Store:
    return Store({name[len(root) :]: members.read(name) for name in archive.geff_files(members.names, root)})


def _roles(about: dict[str, Any], names: list[str], mapping: dict[str, str]) -> dict[str, str]:
    """The property for each role: as the option columns says, as its name does, or as the axes do."""
    known = {role: names[at] for role, at in columns.recognise([normalise(name) for name in names]).items()}
    axes = about.get("axes") or ()
    time, space = ([axis["name"] for axis in axes if axis.get("type") == kind] for kind in ("time", "space"))
    if len(space) in (2, 3):
        by_name = columns.recognise([normalise(name) for name in space])
        ordered = all(axis in by_name for axis in "xyz"[: len(space)])
        known.pop("z", None)
        known |= {axis: space[by_name[axis] if ordered else -1 - at] for at, axis in enumerate("xyz"[: len(space)])}
    if time and normalise(known.get("frame", "")) != "frame":
        known["frame"] = time[0]
    if "seconds" in known:
        known.setdefault("frame", known["seconds"])
    roles = {role: name for role, name in (known | mapping).items() if name}
    for role in ("frame", "x", "y", *mapping.keys() & roles.keys()):
        if roles.get(role) not in names:
            hint = "Set the option columns, such as columns=frame:t,x:col,y:row"
            raise InputError(f"no property of the nodes is their {role}. They have {listing(names, 30)}. {hint}")
    return roles


def _numbers(store: Store, name: str, count: int) -> Floats:
    """A property of the nodes, with NaN where it is missing."""
    values, missing = (store.get(f"nodes/props/{name}/{part}") for part in ("values", "missing"))
    if values is None or values.shape != (count,) or values.dtype.kind not in "buif":
        raise InputError(f"the property {name!r} is not one number for each node")
    return np.where(False if missing is None else missing, np.nan, values.astype(np.float64))


def _frames(time: Floats, unit: str | None, fps: float | None) -> tuple[Floats, float | None]:
    if unit not in _SECONDS_IN and not (np.nan_to_num(time) % 1).any():
        return time, None
    if unit in _SECONDS_IN or fps:
        return times.frames_at(time * _SECONDS_IN.get(unit or "", 1.0), fps)
    return times.frames_at(time, None)[0], None


def _edges(store: Store, ids: Ints, frame: Floats) -> dict[Link, int]:
    """The place of each edge, by its nodes' entries, the earlier first."""
    ends, order = store.get("edges/ids"), np.argsort(ids)
    if (np.diff(ids[order]) == 0).any():
        raise InputError("two nodes have the same id")
    if ends is None or not ends.size:
        return {}
    limits.check(len(ends), limits.MAX_ROWS, "edges")
    rows = order[np.minimum(np.searchsorted(ids[order], ends), len(ids) - 1)]
    if (unknown := ids[rows] != ends).any():
        raise InputError(f"an edge names the node {ends[unknown][0]}, which the graph does not have")
    rows = np.where((frame[rows[:, 0]] > frame[rows[:, 1]])[:, None], rows[:, ::-1], rows)
    return {(a, b): place for place, (a, b) in enumerate(rows.tolist())}


def _identities(links: list[Link], tracklet: Floats | None, count: int) -> Labels:
    """The branches, under the file's numbers if it has one for each."""
    branch = lineage.branches(links, count)
    if tracklet is not None:
        own = Labels.from_numbers(tracklet)
        pairs = np.unique(np.column_stack([branch, own.codes])[branch >= 0], axis=0)
        if all(len(np.unique(side)) == len(pairs) for side in pairs.T) and (pairs >= 0).all():
            return own
    return Labels(branch, [str(code + 1) for code in range(branch.max() + 1)])


def _rewrite(
    members: archive.Archive,
    root: str,
    old: dict[Link, int],
    identity: Labels,
    frame: Floats,
    tracklet: str | None,
    corrected: Corrected,
) -> bytes:
    links, kept = lineage.relinked(list(old), identity.codes, frame, corrected), ~corrected.removed
    if set(links) == set(old) and kept.all() and (corrected.codes == identity.codes).all():
        return members.rewrite({})
    store = _open(members, root)
    about, ids = store.group.attrs["geff"], store.get("nodes/ids")
    changed = {tracklet: _tracklets(links, corrected)}
    if tree := (about.get("track_node_props") or {}).get("lineage"):
        changed[tree] = trees(links, _numbers(store, tree, len(ids)))
    for name, numbers in changed.items():
        if name is not None:
            _renumber(store, name, numbers, about)
    if not kept.all():
        _take(store, "nodes", np.flatnonzero(kept))
    _take(store, "edges", np.array([old.get(link, -1) for link in links], dtype=np.int64))
    store.put("nodes/ids", ids[kept])
    store.put("edges/ids", ids[np.array(links, dtype=np.int64).reshape(-1, 2)])
    store.group.attrs["geff"] = about
    stale = {*archive.geff_files(members.names, root), *(name for name in members.names if name.endswith(".zmetadata"))}
    others = {name: members.read(name) for name in members.names if name not in stale}
    return archive.pack(others | {root + path: data for path, data in store.files().items()})


def _tracklets(links: list[Link], corrected: Corrected) -> Ints:
    """Each branch has its identity's number. One that has none, as a lone node, gets a new one."""
    forks, count = lineage.junctions(links), len(corrected.codes)
    own = np.array([int(label) if is_number(label) else -1 for label in corrected.ids] + [-1])[corrected.codes]
    return numbered(lineage.components([link for link in links if link not in forks], count), own)


def _renumber(store: Store, name: str, numbers: Ints, about: dict[str, Any]) -> None:
    path = f"nodes/props/{name}"
    dtype = store.group[f"{path}/values"].dtype
    if not np.array_equal(numbers.astype(dtype), numbers):
        dtype = np.dtype(np.int64)
        about.get("node_props_metadata", {}).get(name, {})["dtype"] = dtype.name
    store.put(f"{path}/values", numbers.astype(dtype))
    if f"{path}/missing" in store.group:
        del store.group[f"{path}/missing"]


def _take(store: Store, kind: str, rows: Ints) -> None:
    """Keep these rows of each property. For -1, a new row, it is missing."""
    for name in list(store.group[f"{kind}/props"].group_keys()) if f"{kind}/props" in store.group else ():
        path = f"{kind}/props/{name}"
        values, missing = store.get(f"{path}/values"), store.get(f"{path}/missing")
        store.put(f"{path}/values", np.concatenate([values, np.zeros((1, *values.shape[1:]), values.dtype)])[rows])
        if missing is not None or (rows < 0).any():
            store.put(
                f"{path}/missing", np.append(np.zeros(len(values), bool) if missing is None else missing, True)[rows]
            )
