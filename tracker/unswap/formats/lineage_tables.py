"""What a lineage is for: a table of its divisions, and one of its cells."""

from dataclasses import fields
from typing import IO, Any

import numpy as np

from unswap.analysis.cycles import Cycle
from unswap.formats.containers.csv_output import name_column, write_columns
from unswap.formats.source import Source
from unswap.formats.tracking import Result, named, posterior


def write_divisions(file: IO[bytes], source: Source, result: Result) -> None:
    """Each is placed at the mother's last detection."""
    assert result.divisions is not None
    tracks = named(source, result)
    rows = np.array([(each.detection, *each.born) for each in result.divisions], dtype=np.int64).reshape(-1, 3)
    last = rows[:, 0]
    columns: dict[str, Any] = dict(zip(("mother", "daughter_1", "daughter_2"), result.tracks[rows].T, strict=True))
    columns |= {"frame": source.detections.frame[last], "detection": source.ids[last]}
    columns |= zip("xyz", source.detections.position[last].T, strict=False)
    columns["probability"] = np.round(np.array([each.probability for each in result.divisions], dtype=np.float64), 4)
    write_columns(file, columns | {"name": name_column(tracks.given, tracks.codes[last])})


def write_cycles(file: IO[bytes], source: Source, result: Result) -> None:
    cycles, columns = posterior(source, result).cycles(), {}
    for name in (field.name for field in fields(Cycle)):
        cells = [getattr(cycle, name) for cycle in cycles]
        is_text = name in ("name", "unit")
        columns[name] = name_column(cells, np.arange(len(cells))) if is_text else np.array(cells, np.float64).round(4)
    write_columns(file, columns)
