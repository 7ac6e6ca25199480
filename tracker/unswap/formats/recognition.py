"""Which format a file has. A table with no header is taken for one only if it then reads like detections."""

import numpy as np

from unswap.errors import InputError
from unswap.formats import columns, plausibility, refusals
from unswap.formats.catalogue import FORMATS, Format, formats_in, is_headerless, reader, recogniser
from unswap.formats.found import Found
from unswap.formats.labels import listing
from unswap.formats.options import OptionNeeded
from unswap.formats.upload import Upload

_CONTAINERS = {
    "table": "a table",
    "xml": "XML",
    "json": "JSON",
    "hdf5": "HDF5",
    "arrays": "a NumPy archive",
    "tiff": "a TIFF",
    "folder": "a folder of files",
}
_CLEAR_LEAD = 0.5  # in continuity, by which one reading must beat another


def find_detections(upload: Upload) -> tuple[Format, Found]:
    entry = _stated(upload) or _recognised(upload)
    if is_headerless(entry) and upload.options.format is None:
        entry, found = _likeliest(upload)
    else:
        found = reader(entry)(upload)
    found.notes[:0] = dict.fromkeys(upload.notes + (upload.grid.notes if upload.kind == "table" else []))
    found.notes += plausibility.doubts(found)
    return entry, found


def _stated(upload: Upload) -> Format | None:
    key, keys = upload.options.format, [entry.key for entry in formats_in(upload.kind)]
    if key is not None and key not in keys:
        message = f"it is {_CONTAINERS[upload.kind]}, so the option format can be {', '.join(keys)}, but not {key!r}"
        raise OptionNeeded(message, "format", keys)
    return FORMATS[key] if key else None


def _recognised(upload: Upload) -> Format:
    candidates = formats_in(upload.kind)
    if upload.kind == "table" and not upload.table_suffix and upload.data:
        refusals.check_text(upload.text.data)
    for entry in candidates:
        if recogniser(entry)(upload):
            return entry
    labels = listing(entry.label for entry in candidates)
    raise InputError(
        refusals.explain(upload)
        or f"it is {_CONTAINERS[upload.kind]}, but none of the kinds that Unswap reads: {labels}. {refusals.ANY_TABLE}"
    )


def _likeliest(upload: Upload) -> tuple[Format, Found]:
    """Of the formats with no header that the rows fit, the one that gives detections; or else a question."""
    fits: list[tuple[Format, Found]] = []
    failures: list[InputError] = []
    for entry in formats_in("table"):
        if is_headerless(entry) and recogniser(entry)(upload):
            try:
                found = reader(entry)(upload)
            except InputError as error:
                failures.append(error)
                continue
            if wrong := plausibility.objections(found):
                failures.append(_ask_for_columns(entry, found, wrong))
            elif not any(_agree(found, other) for _, other in fits):
                fits.append((entry, found))
    if not fits:
        raise next((error for error in failures if not isinstance(error, OptionNeeded)), failures[-1])
    fits = [(entry, found) for entry, found in fits if _has_boxes(found)] or fits[-1:]
    if len(fits) > 1:
        continuity = [plausibility.continuity(found) for _, found in fits]
        fits = [fit for fit, own in zip(fits, continuity, strict=True) if own >= max(continuity) - _CLEAR_LEAD]
    if len(fits) > 1:
        keys, labels = [entry.key for entry, _ in fits], " or as ".join(entry.label for entry, _ in fits)
        message = f"it has no header, and can be read as {labels}. Set the option format to {' or '.join(keys)}"
        raise OptionNeeded(message, "format", keys)
    return fits[0]


def _has_boxes(found: Found) -> bool:
    """Which tells even where the rows are too few for other evidence."""
    assert found.size is not None
    return not (found.size < 0).any() and not any(excluded.all() for excluded in found.excluded.values())


def _agree(a: Found, b: Found) -> bool:
    assert a.position is not None and b.position is not None
    return np.array_equal(a.frame, b.frame, equal_nan=True) and np.array_equal(a.position, b.position, equal_nan=True)


def _ask_for_columns(entry: Format, found: Found, wrong: list[str]) -> OptionNeeded:
    problem = f"it has no header, and if it is read as {entry.label} (format={entry.key}), {' and '.join(wrong)}"
    return columns.ask([""] * len(found.columns), problem, "frame:1,identity:2,left:3,top:4,right:5,bottom:6")
