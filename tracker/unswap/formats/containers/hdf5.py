"""An HDF5 file's arrays and attributes.

The HDF5 library can crash or loop for ever on a damaged file, so a child process reads it (see hdf5_child.py).
"""

import io
import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from unswap.errors import InputError
from unswap.formats import limits

SIGNATURE = b"\x89HDF\r\n\x1a\n"


@dataclass(frozen=True)
class Tree:
    """By path, with no leading slash. Text is bytes; an attribute of `a/b` is at `a/b@name`."""

    values: dict[str, Any]

    def __contains__(self, path: str) -> bool:
        return path in self.values

    def __getitem__(self, path: str) -> Any:
        if path not in self.values:
            raise InputError(f"the HDF5 file has no {path!r}")
        return self.values[path]

    def texts(self, path: str) -> list[str]:
        values = np.ravel(self.values.get(path, [])).tolist()
        return [value.decode(errors="replace") if isinstance(value, bytes) else str(value) for value in values]

    def text(self, path: str) -> str:
        return "".join(self.texts(path)[:1])

    def number(self, path: str) -> float | None:
        values = np.ravel(self.values.get(path, []))
        return float(values[0]) if len(values) and values.dtype.kind in "iufb" else None


def read_tree(data: bytes) -> Tree:
    child = Path(__file__).with_name("hdf5_child.py")
    seconds = limits.HDF5_SECONDS + len(data) // 2**20
    command = [sys.executable, "-P", str(child), str(limits.MAX_BYTES), str(limits.MAX_MEMBERS), str(seconds)]
    try:  # the child limits its own processor time where it can; this is for where it cannot
        done = subprocess.run(command, input=data, capture_output=True, timeout=10 * seconds, check=False)
    except subprocess.TimeoutExpired as error:
        raise InputError("the HDF5 file is damaged: reading it does not end") from error
    if done.returncode:
        raise InputError("the HDF5 file is damaged: the HDF5 library cannot read it")
    stream = io.BytesIO(done.stdout)
    about = json.loads(stream.readline())
    if "error" in about:
        raise InputError(about["error"])
    return Tree({path: np.lib.format.read_array(stream, allow_pickle=False) for path in about["paths"]})


@contextmanager
def editing(buffer: io.BytesIO) -> Iterator[Any]:
    """Open a new file, or one that `read_tree` has accepted."""
    import h5py

    with h5py.File(buffer, "r+" if buffer.getbuffer().nbytes else "w") as file:
        yield file


def replace(group: Any, name: str, values: Any) -> None:
    """Set a dataset, whose shape may change, and keep its attributes and compression."""
    attributes, compression = {}, None
    if name in group:
        attributes, compression = dict(group[name].attrs), group[name].compression
        del group[name]
    compression = "gzip" if compression and np.size(values) else None
    group.create_dataset(name, data=values, compression=compression, track_times=False).attrs.update(attributes)


def strings(texts: list[str]) -> Any:
    return np.array([text.encode() for text in texts], dtype="S")
