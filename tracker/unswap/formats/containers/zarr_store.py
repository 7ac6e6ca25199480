"""Zarr, version 2 or 3, held in memory. Only codecs that decode plain data are run, since one of Zarr's unpickles."""

import json
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from unswap.errors import InputError
from unswap.formats import limits
from unswap.formats.containers import documents

_CODECS = {"blosc", "zstd", "gzip", "zlib", "lz4", "bz2", "lzma", "crc32c", "shuffle", "delta"}
_CODECS |= {"bytes", "transpose", "sharding_indexed", "vlen-utf8", "vlen-bytes"}
_DESCRIPTIONS = (".zarray", "zarr.json")
_CONSOLIDATED = ".zmetadata"


class Store:
    """A group, from its files by path. `files` gives them back as they now are."""

    def __init__(self, files: dict[str, bytes] | None = None) -> None:
        import zarr
        from zarr.core.buffer.cpu import Buffer

        self._buffers: dict[str, Any] = {}
        for name, data in (files or {}).items():
            if name.rpartition("/")[2] in _DESCRIPTIONS:
                data = _checked(name, data)
            if name != _CONSOLIDATED:  # a copy of the descriptions, which would go stale
                self._buffers[name] = Buffer.from_bytes(data)
        store = zarr.storage.MemoryStore(self._buffers)
        if files is None:
            self.group: Any = zarr.create_group(store, zarr_format=2)  # which every language's readers take
        else:
            self.group = zarr.open_group(store, mode="r+", use_consolidated=False)
        self._cells = 0

    def get(self, path: str) -> Any:
        """An array's values, or None."""
        if (array := self.group.get(path)) is None:
            return None
        self._cells += math.prod(array.shape)
        limits.check(self._cells, limits.MAX_CELLS, "cells")
        for shape in (array.shape, array.shards or array.chunks):
            limits.check(math.prod(shape) * array.dtype.itemsize, limits.MAX_BYTES, "bytes, unpacked")
        limits.check(array.nchunks, limits.MAX_MEMBERS, "chunks in an array")
        return array[...]

    def put(self, path: str, values: Any) -> None:
        with _quietly():
            self.group.create_array(path, data=values, chunks=tuple(max(1, n) for n in values.shape), overwrite=True)

    def files(self) -> dict[str, bytes]:
        return {name: buffer.to_bytes() for name, buffer in sorted(self._buffers.items())}


@contextmanager
def _quietly() -> Iterator[None]:
    """Zarr 3 warns that text of a fixed width has no specification yet, but a file that has it must keep it."""
    with warnings.catch_warnings(action="ignore"):
        yield


def _checked(name: str, data: bytes) -> bytes:
    about = documents.parse_json(data)
    codecs = [about.get("compressor"), *(about.get("filters") or ()), *about.get("codecs", ())]
    while codecs:
        codec = codecs.pop()
        if codec is None:
            continue
        kind = codec if isinstance(codec, str) else codec.get("id", codec.get("name"))
        if str(kind).removeprefix("numcodecs.") not in _CODECS or ("id" in codec and "name" in codec):
            raise InputError(f"{name} uses the codec {str(kind)[:40]!r}, which is not read. Save it with zstd or blosc")
        inner = {} if isinstance(codec, str) else codec.get("configuration", {})
        codecs += [*inner.get("codecs", ()), *inner.get("index_codecs", ())]
    if about.pop("consolidated_metadata", None) is None:
        return data
    return json.dumps(about).encode()
