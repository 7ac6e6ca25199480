"""answers.csv: the header `a,b,answer`, then two detection ids and a verdict in each row."""

from collections.abc import Iterable
from typing import IO

import numpy as np
import pyarrow as pa

from unswap.answers import Answer
from unswap.errors import InputError
from unswap.formats import limits
from unswap.formats.containers.csv_output import write_columns
from unswap.formats.containers.grid import Cells, normalise
from unswap.formats.options import ReadOptions
from unswap.formats.source import File, Source
from unswap.formats.upload import open_upload

_HEADER = ("a", "b", "answer")


def read(file: File, source: Source, limit: int | None) -> list[Answer]:
    upload = open_upload(file, ReadOptions())
    start = upload.grid.find(lambda names: set(_HEADER) <= set(names)) if upload.kind == "table" else None
    if start is None:
        raise InputError("expected a table with the header a,b,answer")
    cells, names = upload.grid.body(start), upload.grid.names(start)
    if limit is not None:
        limits.check(len(cells), limit, "answers")
    pairs = cells.matrix([names.index("a"), names.index("b")])
    verdicts = cells.columns[names.index("answer")].to_pylist()
    trust = np.full(len(cells), np.nan)
    if "reliability" in names:
        trust = cells.numbers(names.index("reliability"), required=False)
    return [_answer(cells, row, source, *fields) for row, fields in enumerate(zip(pairs, verdicts, trust, strict=True))]


def _answer(cells: Cells, row: int, source: Source, pair: np.ndarray, verdict: str | None, trust: float) -> Answer:
    try:
        if not ((np.abs(pair) < 2**53) & (pair == np.round(pair))).all():
            raise InputError("a and b must be detection ids, which are whole numbers")
        if pair[0] == pair[1]:
            raise InputError(f"an answer needs two detections, but both are {int(pair[0])}")
        a, b = source.rows(pair.astype(np.int64)).tolist()
        return Answer(a, b, normalise(verdict or ""), None if np.isnan(trust) else float(trust))  # type: ignore[arg-type]
    except InputError as error:
        raise InputError(f"{cells.where(row)}: {error}") from error


def write(file: IO[bytes], answers: Iterable[Answer], source: Source) -> None:
    """A column `reliability` is added only if some answer has its own."""
    answers = list(answers)
    columns = {
        "a": source.ids[[answer.a for answer in answers]],
        "b": source.ids[[answer.b for answer in answers]],
        "answer": pa.array([answer.answer for answer in answers], pa.string()),
    }
    if any(answer.reliability is not None for answer in answers):
        columns["reliability"] = np.array([answer.reliability for answer in answers], dtype=np.float64)
    write_columns(file, columns)
