"""Files as people really save them give the same result as clean ones."""

import csv
import gzip
import io
import random
import re

import numpy as np
import pytest

from tests.formats import samples
from tests.formats.samples import ANIMAL, assert_is_the_scene, export, read
from unswap.formats import OptionNeeded

HEADER_ROWS = {
    "csv": 1,
    "mot": 0,
    "trackpy": 1,
    "supervision": 1,
    "sleap-csv": 1,
    "deeplabcut": 4,
    "idtrackerai": 1,
    "trackmate-csv": 4,
    **dict.fromkeys(["manual-tracking", "mtrackj-points", "mosaic", "imagej", "pose-table"], 1),
    "wide-table": 1,
}
FRAME_COLUMN = {"csv": 0, "mot": 0, "trackpy": 5, "supervision": 8, "sleap-csv": 1, "deeplabcut": 0, "trackmate-csv": 8}
FRAME_COLUMN["wide-table"] = 0
FRAME_COLUMN |= {"manual-tracking": 2, "mosaic": 2, "imagej": 8, "pose-table": 0}


def joined(rows, delimiter=",", **dialect):
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter, **{"lineterminator": "\n"} | dialect).writerows(rows)
    return file.getvalue()


def each(rows, change):
    return [[change(cell) for cell in row] for row in rows]


def commas(rows):
    return each(rows, lambda cell: cell.replace(".", ",") if re.fullmatch(r"-?\d+\.\d+", cell) else cell)


def frames(rows, column, spelling):
    return [[spelling.format(int(cell)) if at == column else cell for at, cell in enumerate(row)] for row in rows]


FORMS = {
    "byte-order mark": lambda head, body, _: joined(head + body).encode("utf-8-sig"),
    "UTF-16": lambda head, body, _: joined(head + body, "\t").encode("utf-16"),
    "UTF-16 big-endian, unmarked": lambda head, body, _: joined(head + body).encode("utf-16-be"),
    "UTF-32": lambda head, body, _: joined(head + body).encode("utf-32"),
    "legacy code page": lambda head, body, _: ("Größe à 25 °C\n" + joined(head + body)).encode("cp1252"),
    "semicolons": lambda head, body, _: joined(head + body, ";"),
    "semicolons and decimal commas": lambda head, body, _: joined(head + commas(body), ";"),
    "Excel's sep line": lambda head, body, _: "sep=;\n" + joined(head + commas(body), ";"),
    "tabs and decimal commas": lambda head, body, _: joined(head + commas(body), "\t"),
    "quoted decimal commas": lambda head, body, _: joined(head + commas(body)),
    "tabs": lambda head, body, _: joined(head + body, "\t"),
    "spaces": lambda head, body, _: joined(each(head + body, lambda cell: cell or "nan"), " "),
    "aligned spaces": lambda head, body, _: "".join(
        "".join(f" {cell.replace(' ', '') or 'nan':>14}" for cell in row) + " \n" for row in head + body
    ),
    "everything quoted": lambda head, body, _: joined(head + body, quoting=csv.QUOTE_ALL),
    "upper-case header": lambda head, body, _: joined(each(head, str.upper) + body),
    "lower-case header": lambda head, body, _: joined(each(head, str.lower) + body),
    "padding": lambda head, body, _: joined(each(head + body, " {} ".format)),
    "title": lambda head, body, _: "Tank 4, day 2\nExported 2024-05-06\n\n" + joined(head + body),
    "blank rows": lambda head, body, _: joined([[], *head, [], *body[:3], [""] * len(body[0]), ["  "], *body[3:], []]),
    "trailing delimiters": lambda head, body, _: joined([*row, "", ""] for row in head + body),
    "CRLF": lambda head, body, _: joined(head + body, lineterminator="\r\n"),
    "CR": lambda head, body, _: joined(head + body, lineterminator="\r"),
    "doubled CR": lambda head, body, _: joined(head + body, lineterminator="\r\r\n"),
    "no last newline": lambda head, body, _: joined(head + body).rstrip(),
    "unsorted rows": lambda head, body, _: joined(head + random.Random(0).sample(body, len(body))),
    "joined files": lambda head, body, _: joined(head + body[:4] + head + body[4:]),
    "comments": lambda head, body, _: joined([*head, *body[:2], ["# checked up to here"], *body[2:]]),
    "frames as 12.0": lambda head, body, column: joined(head + frames(body, column, "{}.0")),
    "frames as 000012": lambda head, body, column: joined(head + frames(body, column, "{:06}")),
    "exponents": lambda head, body, _: joined(
        head + each(body, lambda cell: f"{float(cell):.18e}" if re.fullmatch(r"-?[\d.]+", cell) else cell)
    ),
    "gzip": lambda head, body, _: gzip.compress(joined(head + body).encode()),
    "zip": lambda head, body, _: samples.zipped({"folder/file.csv": joined(head + body)}),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", HEADER_ROWS)
def test_a_saved_form_is_read_and_corrected(name, form):
    rows = list(csv.reader(io.StringIO(samples.data(name).decode())))
    data = FORMS[form](rows[: HEADER_ROWS[name]], rows[HEADER_ROWS[name] :], FRAME_COLUMN.get(name))
    data = data.encode() if isinstance(data, str) else data
    source = read(data)
    assert_is_the_scene(source)
    assert (source.report.format, source.ids.tolist()) == (samples.SAMPLES[name].format, list(range(23)))
    assert_is_the_scene(read(export("original", source, samples.animals_of(source) + 1, data)), ANIMAL)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("name", ["trackmate", "cvat", "coco-video"])
def test_documents_are_read_in_any_encoding(name, encoding):
    assert_is_the_scene(read(("\r\n" + samples.data(name).decode()).encode(encoding)))


@pytest.mark.parametrize("missing", ["", "NaN", "nan", "NA", "#N/A", "null", " "])
def test_a_missed_detection_keeps_its_id_and_is_reported(missing):
    source = read(f"frame,x,y\n1,1.5,2\n2,{missing},{missing}\n\n3,4,{missing}\n4,5,6\n".encode())
    assert (source.ids.tolist(), source.detections.position.tolist()) == ([0, 3], [[1.5, 2], [5, 6]])
    assert source.report.lines()[1:] == [
        "Left out 1: no position (a missed detection).",
        "Left out 1: some coordinates are missing.",
    ]


@pytest.mark.parametrize(
    ("rows", "x"),
    [
        ("1;1.234,5;2\n2;1.300;2", [1234.5, 1300]),
        ('1\t1,234.5\t2\n2\t"1,300"\t2', [1234.5, 1300]),
        ("1;1\u00a0234,5;2\n2;\u22123,5;2", [1234.5, -3.5]),
        ("1;123,456;200,000\n2;124,456;201,000", [123.456, 124.456]),
        ("1;123.456;200.000\n2;124.456;201.000", [123.456, 124.456]),
    ],
)
def test_thousands_and_decimals(rows, x):
    header = "frame;x;y\n" if ";" in rows else "frame\tx\ty\n"
    assert read((header + rows).encode()).detections.position[:, 0].tolist() == x


def test_a_doubtful_mark_asks_for_the_option():
    data = b"frame\tx\ty\n1\t1,234\t2\n"
    with pytest.raises(OptionNeeded, match=r"line 2, column 'x'.*'1,234'.*decimal=comma") as caught:
        read(data)
    assert (caught.value.option, caught.value.choices) == ("decimal", ("comma", "point"))
    assert [read(data, decimal=mark).detections.position[0, 0] for mark in ("comma", "point")] == [1.234, 1234]
    with pytest.raises(OptionNeeded, match=r"'919\.600'"):
        read(b"frame;x;y\n1;0,5;2\n2;919.600;2\n")


def test_a_guessed_code_page_is_reported_and_can_be_named():
    data = "frame,x,y,track\n1,2,3,Мышь\n".encode("cp1251")
    assert "read as cp1252; the option encoding" in read(data).report.notes[0]
    assert read(data, encoding="cp1251").identity_names == ("Мышь",)
    assert export("original", read(data), [1], data) == data


def test_the_corrected_file_is_saved_as_it_came():
    data = "Versuch 1\r\nFrame; X ;Y;Größe;ID\r\n001;1,50;2;a b;7\r\n002;1,75;2;c;8\r\n003;;;d;7\r\n004;2,0;2;e;8\r\n"
    source = read(data.encode("utf-16"))
    assert export("original", source, np.array([1, 1, 1]), data.encode("utf-16")) == (
        data.replace("b;7", "b;8").replace("d;7", "d;8").encode("utf-16")
    )


def test_units_and_totals_are_not_rows():
    source = read(b"frame,x,y\n-,mm,mm\n1,2,3\n2,3,4\nTotal,5,7\n")
    assert (source.ids.tolist(), source.report.units) == ([0, 1], "mm")
    assert source.report.notes == ("Skipped 1 row of totals.",)
