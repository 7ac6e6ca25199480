"""A pandas data frame of numbers with several header levels, as `to_hdf` stores it.

The "table" layout keeps its column names in pickles. They are never unpickled: `_literal` follows only the
instructions that build lists, tuples and text, and refuses the rest.
"""

import pickle
import pickletools
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from unswap.arrays import Floats
from unswap.errors import InputError
from unswap.formats import limits
from unswap.formats.containers.hdf5 import Tree

_VALUES = {"UNICODE", "BINUNICODE", "SHORT_BINUNICODE", "STRING", "BINSTRING", "SHORT_BINSTRING"}
_VALUES |= {"INT", "LONG", "BININT", "BININT1", "BININT2", "NONE"}
_CHUNK_BYTES = 2**17
_SHORT_TUPLES = {"TUPLE1": 1, "TUPLE2": 2, "TUPLE3": 3}


@dataclass(frozen=True, eq=False)
class Frame:
    """`values` has a row for each of `index` and a column for each of `columns`."""

    index: Any
    columns: list[tuple[str, ...]]
    values: Floats


def keys(tree: Tree) -> list[str]:
    groups = [path.removesuffix("@pandas_type") for path in tree.values if path.endswith("@pandas_type")]
    return [key for key in groups if tree.text(f"{key}@pandas_type") in ("frame", "frame_table")]


def read(tree: Tree, key: str) -> Frame:
    if f"{key}/table" in tree:
        rows = tree[f"{key}/table"]
        blocks = [name for name in rows.dtype.names if name.startswith("values_block_")]
        columns = [column for name in blocks for column in _names(tree[f"{key}/table@{name}_kind"].item())]
        values = np.hstack([rows[name].reshape(len(rows), -1) for name in blocks])
        index = rows["index"]
    else:
        blocks = [f"{key}/block{block}" for block in range(int(tree.number(f"{key}@nblocks") or 0))]
        columns = [column for block in blocks for column in _levels(tree, f"{block}_items")]
        values = np.hstack([tree[f"{block}_values"] for block in blocks])
        is_plain = f"{key}/axis1" in tree
        index = tree[f"{key}/axis1"] if is_plain else np.array([row[-1] for row in _levels(tree, f"{key}/axis1")])
    if values.shape != (len(index), len(columns)):
        raise InputError("its table's size does not match its column names")
    return Frame(index, columns, values.astype(np.float64))


def _levels(tree: Tree, prefix: str) -> list[tuple[str, ...]]:
    count = next(level for level in range(len(tree.values)) if f"{prefix}_level{level}" not in tree)
    if count == 0:
        raise InputError("its table has a single header row, unlike DeepLabCut's. Save it as CSV or Parquet")
    levels = [np.array(tree.texts(f"{prefix}_level{k}"))[tree[f"{prefix}_label{k}"]].tolist() for k in range(count)]
    return list(zip(*levels, strict=True))


def _names(pickled: bytes) -> list[tuple[str, ...]]:
    columns = _literal(pickled)
    limits.check(len(columns), limits.MAX_COLUMNS, "columns")
    for column in columns:
        if not (isinstance(column, tuple) and len(column) <= 4 and all(isinstance(part, str | int) for part in column)):
            raise InputError("its table's header is unlike DeepLabCut's. Save it as CSV or Parquet")
    return [tuple(map(str, column)) for column in columns]


def _literal(pickled: bytes) -> Any:
    stack: list[Any] = []
    marks: list[int] = []
    memo: dict[Any, Any] = {}

    def pop_from(start: int) -> list[Any]:
        items, stack[start:] = stack[start:], []
        return items

    for instruction, argument, _ in pickletools.genops(pickled):
        match instruction.name:
            case name if name in _VALUES:
                stack.append(argument)
            case name if name in _SHORT_TUPLES:
                stack.append(tuple(pop_from(-_SHORT_TUPLES[name])))
            case "MARK":
                marks.append(len(stack))
            case "TUPLE":
                stack.append(tuple(pop_from(marks.pop())))
            case "LIST" | "EMPTY_LIST":
                stack.append(pop_from(marks.pop()) if instruction.name == "LIST" else [])
            case "APPEND" | "APPENDS":
                items = pop_from(marks.pop() if instruction.name == "APPENDS" else -1)
                stack[-1].extend(items)
            case "PUT" | "BINPUT" | "LONG_BINPUT" | "MEMOIZE":
                memo[len(memo) if argument is None else argument] = stack[-1]
            case "GET" | "BINGET" | "LONG_BINGET":
                stack.append(memo[argument])
            case "PROTO" | "FRAME" | "STOP":
                pass
            case _:
                raise InputError("its column names are a pickle that holds more than text, so it is refused")
    return stack.pop()


def write(file: Any, key: str, frame: Frame, level_names: list[str]) -> None:
    """Store a frame in an open HDF5 file, in the "table" layout that DeepLabCut writes."""
    write_blocks(file, key, frame.columns, level_names, [(frame.index, frame.values)])


def write_blocks(
    file: Any, key: str, columns: list[tuple[str, ...]], level_names: list[str], blocks: Iterable[tuple[Any, Floats]]
) -> None:
    """The same, from the index and the values of some rows at a time."""
    row = np.dtype([("index", "<i8"), ("values_block_0", "<f8", (len(columns),))])
    if key in file:
        del file[key]
    _label(file, CLASS="GROUP", PYTABLES_FORMAT_VERSION="2.1", VERSION="1.0")
    group = file.create_group(key, track_order=True)  # lets an attribute exceed 64 kB
    _label(group, CLASS="GROUP", VERSION="1.0", encoding="UTF-8", errors="strict", nan_rep="nan")
    _label(group, pandas_type="frame_table", pandas_version="0.15.2", table_type="appendable_frame")
    _label(group, data_columns=[], index_cols=[(0, "index")], values_cols=["values_block_0"], levels=1)
    info = {1: {"names": level_names, "type": "MultiIndex"}, "index": {}, "values_block_0": {}}
    _label(group, info=info, non_index_axes=[(1, columns)])
    storage = {"chunks": (max(1, _CHUNK_BYTES // row.itemsize),), "compression": "gzip", "compression_opts": 1}
    table = group.create_dataset("table", (0,), row, maxshape=(None,), track_order=True, track_times=False, **storage)
    for index, values in blocks:
        rows = np.empty(len(index), dtype=row)
        rows["index"], rows["values_block_0"] = index, values
        table.resize(len(table) + len(rows), axis=0)
        table[len(table) - len(rows) :] = rows
    _label(table, CLASS="TABLE", VERSION="2.7", FIELD_0_NAME="index", FIELD_1_NAME="values_block_0", NROWS=len(table))
    _label(table, index_kind="integer", values_block_0_dtype="float64", values_block_0_kind=columns)
    _label(table, values_block_0_meta=None)


def _label(node: Any, **attributes: Any) -> None:
    """As PyTables stores attributes: numbers as they are, text marked as UTF-8, and the rest pickled."""
    import h5py

    for name, value in attributes.items():
        if isinstance(value, str):
            node.attrs.create(name, value.encode(), dtype=h5py.string_dtype("utf-8", len(value)))
        else:
            node.attrs[name] = np.int64(value) if isinstance(value, int) else np.bytes_(pickle.dumps(value, protocol=0))
