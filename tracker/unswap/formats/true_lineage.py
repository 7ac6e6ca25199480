"""lineage.csv, which goes with a file of true objects: the header `id,parent`, and 0 or nothing for no mother."""

from unswap.errors import InputError
from unswap.formats.options import ReadOptions
from unswap.formats.source import File, Source
from unswap.formats.upload import open_upload


def read(file: File, truth: Source) -> dict[int, int]:
    """The mother of each identity of `truth` that has one, as `Annotator` takes it."""
    upload = open_upload(file, ReadOptions())
    start = upload.grid.find(lambda names: {"id", "parent"} <= set(names)) if upload.kind == "table" else None
    if start is None:
        raise InputError("a lineage is a table with the header id,parent")
    cells, names = upload.grid.body(start), upload.grid.names(start)
    columns = (
        [(text or "").strip() for text in cells.columns[names.index(name)].to_pylist()] for name in ("id", "parent")
    )
    identity, found = {name: at + 1 for at, name in enumerate(truth.identity_names)}, {}
    for row, (daughter, mother) in enumerate(zip(*columns, strict=True)):
        if mother not in ("", "0"):
            if unknown := [name for name in (daughter, mother) if name not in identity]:
                raise InputError(f"{cells.where(row)}: the truth has no object {unknown[0]!r}")
            found[identity[daughter]] = identity[mother]
    return found
