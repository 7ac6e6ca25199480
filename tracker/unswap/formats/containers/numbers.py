"""Columns of text as numbers, with either decimal mark, thousands separators and the usual words for missing."""

import re
from collections.abc import Callable

import pyarrow as pa
import pyarrow.compute as pc

from unswap.errors import InputError
from unswap.formats.labels import MISSING
from unswap.formats.options import OptionNeeded

_PLAIN = r"^[+-]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]+)?|inf|infinity|nan)$"
_ANY_STYLE = re.compile(
    "[+\N{MINUS SIGN}-]?([0-9]+([.,][0-9]+|\\.)?|[.,][0-9]+|[0-9]{1,3}((,[0-9]{3})+\\.|(\\.[0-9]{3})+,)[0-9]+)"
    "(e[+-]?[0-9]+)?|nan",
    re.IGNORECASE,
)
_GROUPED = {
    "point": r"^[+-]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?$",
    "comma": r"^[+-]?[1-9][0-9]{0,2}(\.[0-9]{3})+(,[0-9]*)?$",
}
_FRACTION = {"point": r"^[+-]?[0-9,]*\.[0-9]+(e[+-]?[0-9]+)?$", "comma": r"^[+-]?[0-9.]*,[0-9]+(e[+-]?[0-9]+)?$"}
_SPACED = "^[+-]?[0-9]{1,3}([ '\u2019\u00a0\u202f][0-9]{3})+([.,][0-9]*)?$"


def looks_numeric(cell: str) -> bool:
    return len(cell) < 100 and _ANY_STYLE.fullmatch(cell.strip()) is not None


def is_plain(cell: str) -> bool:
    """Whether a cell is empty, or a number as programs write them. 007 may be a name."""
    if len(cell := cell.strip(" ")) > 1 and cell[0] == "0" and cell.isdigit():
        return False
    return not cell or (len(cell) < 100 and re.match(_PLAIN, cell, re.IGNORECASE) is not None)


def decimal_mark(cells: pa.Array) -> str | None:
    """The mark that the cells show beyond doubt: 1,5 and 0,125 do, but 1,234 does not."""
    shown = [
        mark
        for mark, other in (("point", "comma"), ("comma", "point"))
        if pc.any(pc.and_not(_matches(cells, _FRACTION[mark]), _matches(cells, _GROUPED[other]))).as_py()
    ]
    return shown[0] if len(shown) == 1 else None


def only_commas(cells: pa.Array) -> bool:
    return _any(cells, _FRACTION["comma"]) and not _any(cells, _FRACTION["point"])


def parse(column: pa.ChunkedArray, mark: str | None, stated: bool, where: Callable[[int], str]) -> pa.ChunkedArray:
    """Null or NaN where missing. A column may overrule the table's decimal `mark`, unless it was `stated`."""
    if mark != "comma" and (values := _cast(column)) is not None:
        return values
    cells = pc.ascii_lower(pc.utf8_trim_whitespace(column))
    cells = pc.if_else(pc.is_in(cells, pa.array(MISSING)), None, cells)
    if mark != "comma" and (values := _cast(cells)) is not None:
        return values
    if mark == "comma" and not _any(cells, "[.]") and (values := _cast(_with_points(cells))) is not None:
        return values
    cells = pc.replace_substring(cells, "\N{MINUS SIGN}", "-")
    cells = pc.if_else(_matches(cells, _SPACED), pc.replace_substring_regex(cells, "[^0-9.,-]", ""), cells)
    if not stated:
        mark = decimal_mark(cells) or mark
        _refuse_doubtful_groups(cells, mark or "point", where)
    ungrouped = pc.replace_substring(cells, "." if mark == "comma" else ",", "")
    cells = pc.if_else(_matches(cells, _GROUPED[mark or "point"]), ungrouped, cells)
    cells = _with_points(cells) if mark == "comma" else cells
    if (values := _cast(cells)) is not None:
        return values
    row = max(pc.index(_matches(cells, _PLAIN), False).as_py(), 0)
    raise InputError(f"{where(row)}: expected a number, not {column[row].as_py()[:60]!r}")


def _refuse_doubtful_groups(cells: pa.ChunkedArray, mark: str, where: Callable[[int], str]) -> None:
    """1,234 is taken as thousands only if the column also has the like of 1,234.5 or 1,234,567."""
    row = pc.index(_matches(cells, _GROUPED[mark]), True).as_py()
    if row >= 0 and not _any(cells, "[.,][0-9]{3}[.,]"):
        message = f"the mark in {cells[row].as_py()!r} may be for decimals or for thousands"
        hint = "Set the option decimal=comma or decimal=point to the file's decimal mark"
        raise OptionNeeded(f"{where(row)}: {message}. {hint}", "decimal", ("comma", "point"))


def _cast(cells: pa.ChunkedArray) -> pa.ChunkedArray | None:
    try:
        pc.cast(cells[:100], pa.float64())  # failing is slow, so find out on a few
        return pc.cast(cells, pa.float64())
    except pa.ArrowInvalid:
        return None


def _with_points(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    return pc.replace_substring(cells, ",", ".")


def _any(cells: pa.ChunkedArray, pattern: str) -> bool:
    return bool(pc.any(_matches(cells, pattern)).as_py())


def _matches(cells: pa.ChunkedArray, pattern: str) -> pa.ChunkedArray:
    return pc.match_substring_regex(cells, pattern)
