"""The column `tag`: sparse, fallible reads of identity, which name the tracks."""

import io

import numpy as np
import pandas as pd
import pytest

from tests.formats.samples import export, read
from unswap import formats

TRACKS = np.tile([1, 2, 3], 20)


def table(reads, title="tag", **columns):
    cells = [reads.get(row, "") for row in range(60)]
    rows = {"frame": np.arange(60) // 3, "x": TRACKS * 50.0, "y": np.arange(60) // 3, title: cells}
    return pd.DataFrame(rows | columns).to_csv(index=False).encode()


@pytest.mark.parametrize(("title", "options"), [("tag", {}), ("Ear tag", {}), ("Marke", {"columns": "tag:Marke"})])
def test_reads_are_kept_and_are_no_identities(title, options):
    source = read(table({0: "red", 4: "blue", 9: "red"}, title), **options)
    source.save(file := io.BytesIO())
    for each in (source, formats.Source.load(io.BytesIO(file.getvalue()))):
        assert each.tag_names == ("red", "blue") and each.detections.identity is None
        assert each.detections.tag.tolist() == [{0: 0, 4: 1, 9: 0}.get(row, -1) for row in range(60)]
        assert each.report.columns[3].role == "tag"


def test_an_empty_or_dropped_column_gives_no_tags():
    assert read(table({})).detections.tag is None
    assert read(table({0: "red"}), columns="tag:").detections.tag is None


def test_a_track_takes_its_commonest_read_unless_another_has_more_of_it():
    source = read(table({0: "red", 3: "red", 6: "red", 9: "blue", 1: "red", 4: "red", 7: "green", 2: "7"}))
    assert source.names(TRACKS) == {1: "red", 3: "tag 7"}
    assert source.names(np.zeros(60, int)) == {}


@pytest.mark.parametrize(
    ("identities", "given", "expected"),
    [([1, 2, 3], {}, ["red", "blue", ""]), ([1, 2, 3], {1: "Ada"}, ["Ada", "blue", ""]), ("abc", {}, list("abc"))],
)
def test_exports_prefer_a_persons_name_then_the_files_then_the_tag(identities, given, expected):
    source = read(table({0: "red", 1: "blue"}, track=list(identities) * 20))
    exported = pd.read_csv(
        io.BytesIO(export("csv-confidence", source, TRACKS, names=given, confidence=np.ones(60))), dtype=str
    )
    assert exported.fillna("").groupby("track").name.first().tolist() == expected
