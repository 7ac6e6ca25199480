"""Run as a script: reads an HDF5 file from standard input and writes its contents as plain NumPy arrays.

The output is one line of JSON, with the arrays' `paths` or an `error`, and then each array. Nothing is unpickled,
and a file that refers to other files is refused. This imports nothing of Unswap's, so that it starts quickly.
"""

import io
import json
import math
import re
import sys
from typing import Any

import h5py
import numpy as np

# Images that SLEAP embeds, and the search indices of PyTables.
_NOT_NEEDED = re.compile(r"^video\d+/|(^|/)_i_")


class Refusal(Exception):
    pass


def _paths(file: h5py.File, max_objects: int) -> tuple[list[str], list[str]]:
    """Those of the objects, and those of the soft links."""
    links: list[tuple[bytes, int]] = []

    def note(name: bytes, info: Any) -> bool | None:
        links.append((name, info.type))
        return True if len(links) > max_objects else None

    file.id.links.visit(note, info=True)
    if len(links) > max_objects:
        raise Refusal(f"it is over the limit of {max_objects:,} objects in an HDF5 file")
    if any(kind not in (h5py.h5l.TYPE_HARD, h5py.h5l.TYPE_SOFT) for _, kind in links):
        raise Refusal("an HDF5 file with links to other files is refused")
    soft = [name.decode() for name, kind in links if kind == h5py.h5l.TYPE_SOFT]
    return [name.decode() for name, kind in links if kind == h5py.h5l.TYPE_HARD], soft


def _plain(value: Any) -> Any:
    """Text as bytes, and None for what only a pickle could hold."""
    if isinstance(value, h5py.Empty):
        return None
    array = np.asarray(value)
    if array.dtype.kind in "OU" and all(isinstance(item, str | bytes) for item in array.flat):
        texts = [item.encode(errors="replace") if isinstance(item, str) else item for item in array.flat]
        return np.array(texts, dtype="S").reshape(array.shape)
    return None if array.dtype.hasobject else array.view(np.lib.format.drop_metadata(array.dtype))


def _contents(file: h5py.File, max_bytes: int, max_objects: int) -> dict[str, Any]:
    paths, links = _paths(file, max_objects)
    nodes = {"": file} | {path: file[path] for path in paths}
    datasets = {path: node for path, node in nodes.items() if isinstance(node, h5py.Dataset)}
    if any(dataset.is_virtual or dataset.external for dataset in datasets.values()):
        raise Refusal("an HDF5 file with data in other files is refused")
    datasets = {path: dataset for path, dataset in datasets.items() if not _NOT_NEEDED.search(path)}
    # Readers work in 8-byte numbers, however small the stored ones are.
    size = sum(math.prod(dataset.shape or ()) * max(dataset.dtype.itemsize, 8) for dataset in datasets.values())
    if size > max_bytes:
        raise Refusal(f"it is over the limit of {max_bytes:,} bytes, unpacked")
    contents = {path: _plain(dataset[()]) for path, dataset in datasets.items()}
    for path, node in nodes.items():
        if not _NOT_NEEDED.search(path):
            contents |= {f"{path}@{name}": _plain(value) for name, value in node.attrs.items()}
    contents |= {f"{path}@link": _plain(file.get(path, getlink=True).path) for path in links}
    for path, dataset in datasets.items():
        if "DIMENSION_LIST" in dataset.attrs:  # netCDF names a variable's axes by reference
            contents[f"{path}@axes"] = _plain([axis[0].name if len(axis) else "" for axis in dataset.dims])
    return {path: value for path, value in contents.items() if value is not None}


def _limit_resources(max_bytes: int, seconds: int) -> None:
    if sys.platform != "win32":
        import resource

        wanted = {resource.RLIMIT_CPU: seconds, resource.RLIMIT_CORE: 0}
        if sys.platform == "linux":
            wanted[resource.RLIMIT_DATA] = 3 * max_bytes + 2**32
        for kind, amount in wanted.items():
            ceiling = resource.getrlimit(kind)[1]
            amount = amount if ceiling == resource.RLIM_INFINITY else min(amount, ceiling)
            resource.setrlimit(kind, (amount, amount))


def main() -> None:
    max_bytes, max_objects, seconds = map(int, sys.argv[1:])
    _limit_resources(max_bytes, seconds)
    contents: dict[str, Any] = {}
    about: dict[str, Any]
    try:
        with h5py.File(io.BytesIO(sys.stdin.buffer.read()), "r") as file:
            contents = _contents(file, max_bytes, max_objects)
        about = {"paths": list(contents)}
    except Refusal as refusal:
        about = {"error": str(refusal)}
    except Exception as error:  # h5py reports damage with many kinds of error
        about = {"error": f"the HDF5 file is damaged or cut short: {str(error)[:200]}"}
    sys.stdout.buffer.write(json.dumps(about).encode() + b"\n")
    for array in contents.values():
        piece = io.BytesIO()  # NumPy cannot write straight to a pipe
        np.lib.format.write_array(piece, array, allow_pickle=False)
        sys.stdout.buffer.write(piece.getbuffer())


if __name__ == "__main__":
    main()
