"""Columns, options, MOTChallenge's variants, arrays and data frames."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest

from tests.formats import samples
from tests.formats.samples import ANIMAL, assert_is_the_scene, export, read
from unswap import InputError, formats
from unswap.formats import OptionNeeded, ReadOptions


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("frame,x,y,w,h", "3,20,30,8,4"),
        ("Frame No.,Centre X (px),Centre Y (px),Width,Height", "3,20,30,8,4"),
        ("height,width,cy,cx,frame_id", "4,8,30,20,3"),
        ("frame,id,bb_left,bb_top,bb_width,bb_height,conf,x,y,z", "3,-1,16,28,8,4,0.5,-1,-1,-1"),
        ("frame,x1,y1,x2,y2", "3,16,28,24,32"),
        ("t,xmin,ymin,xmax,ymax", "3,16,28,24,32"),
        ("# frame,x,y,w,h", "3,20,30,8,4"),
    ],
)
def test_common_names_are_recognised(header, row):
    detections = read(f"{header}\n{row}\n".encode()).detections
    assert [*detections.frame, *detections.position[0], *detections.size[0]] == [3, 20, 30, 8, 4]


def test_numbers_keep_every_digit():
    values = np.random.default_rng(0).normal(size=(500, 3)) * 1e3
    source = read(samples.text([("frame", "x", "y", "z"), *((1, *row) for row in values.tolist())]))
    np.testing.assert_array_equal(source.detections.position, values)
    np.testing.assert_array_equal(read(export("csv", source, np.zeros(500, int))).detections.position, values)


def test_corner_or_centre_is_asked():
    data = b"frame,x,y,width,height\n1,10,20,4,6\n"
    with pytest.raises(OptionNeeded, match="anchor=centre or anchor=corner") as caught:
        read(data)
    assert (caught.value.option, caught.value.choices) == ("anchor", ("centre", "corner"))
    assert read(data, anchor="corner").detections.position.tolist() == [[12, 23]]
    assert read(data, anchor="center").detections.position.tolist() == [[10, 20]]


@pytest.mark.parametrize(
    ("data", "seen", "mapping"),
    [
        (b"Title\nBild,Ost,Nord\n1,2.5,3\n", ("Bild", "Ost", "Nord"), "frame:bild,x:Ost,y:3"),
        (b"1,2.5,3\n", ("1", "2", "3"), "frame:1,x:2,y:3"),
        (b"1,2.5,3,4,5,0.5\n", tuple("123456"), "frame:1,x:2,y:3"),
        (b"1,2,3,4,2.5,0.5\n", tuple("123456"), "frame:1,x:5,y:3"),
        (b"n,x,y\n1,2.5,3\n", ("n", "x", "y"), "frame:n"),
        (b"frame,x,x,y\n1,9,2.5,3\n", ("frame", "x", "x", "y"), "x:3"),
    ],
)
def test_unknown_columns_are_shown_and_can_be_mapped(data, seen, mapping):
    with pytest.raises(OptionNeeded, match="option columns") as caught:
        read(data)
    assert (caught.value.option, caught.value.columns) == ("columns", seen)
    detections = read(data, columns=mapping).detections
    assert [*detections.frame, *detections.position[0]] == [1, 2.5, 3]


def test_times_in_no_known_unit_need_a_frame_rate():
    data = b"time,x,y\n0.0,1,2\n2.5,1,2\n7.5,1,2\n"
    with pytest.raises(OptionNeeded, match="option fps"):
        read(data)
    assert read(data, fps=0.4).detections.frame.tolist() == [0, 1, 3]


def test_videos_classes_and_scores_select_rows():
    data = b"video,frame,x,y,class,score\na,1,1,1,cat,.9\nb,1,2,2,cat,.9\nb,1,3,3,dog,.9\nb,2,4,4,cat,.1\n"
    with pytest.raises(OptionNeeded, match="2 videos") as caught:
        read(data)
    assert caught.value.choices == ("a", "b")
    source = read(data, video="b", classes="Cat", min_score=0.5)
    assert (source.ids.tolist(), [item.count for item in source.report.left_out]) == ([1], [1, 1, 1])
    with pytest.raises(OptionNeeded, match="no class 'cow'"):
        read(data, video="b", classes="cow")


def test_rows_left_out_keep_their_identities_apart():
    data = b"frame,x,y,class,track\n1,1,1,cat,1\n2,1,1,cat,1\n1,5,5,dog,2\n2,5,5,dog,2\n"
    corrected = export("original", read(data, classes="cat"), [1, 2], data)
    assert pd.read_csv(io.BytesIO(corrected))["track"].tolist() == [1, 3, 2, 2]


def test_embeddings_are_read():
    source = read(b"frame,x,y,emb_1,emb_0\n1,2,3,0.25,0.5\n2,2,3,,\n")
    np.testing.assert_array_equal(source.detections.embedding, [[0.5, 0.25], [np.nan, np.nan]])


def test_an_identity_twice_in_a_frame_is_set_aside():
    source = read(b"frame,x,y,track\n1,1,1,a\n2,1,1,a\n2,5,5,a\n2,9,9,b\n")
    assert source.detections.identity.tolist() == [1, 0, 0, 2]
    assert "2 detections share their identity" in source.report.notes[0]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1,2,3\n\n2,abc,3", "line 4, column 'x': expected a number, not 'abc'"),
        ("1,2,3\n2,3", "line 3: the row ends before column 'y'"),
        ("1,2,3\n2,3,5,4,5", "line 3: the row has 5 cells, but the table has 3 columns"),
        ("1,2,3\n,,\n2.5,2,3", "line 4: the frame must be a whole number, but is 2.5"),
        ("1,2,3\n,2,3", "line 3: the frame must be a whole number, but is missing"),
        ("1,2,3\n1e300,2,3", "line 3: the frame must be a whole number"),
        ("1,inf,3", "line 2: a coordinate must be within"),
        ('1,2,"3\n2,2,3\n3,2,3', "line 2: a quotation mark is not closed"),
        ("", "it has no detections"),
        ("1,,", "it has no detections; left out 1: no position"),
    ],
)
def test_a_bad_row_is_named(rows, message):
    with pytest.raises(InputError) as caught:
        read(f"frame,x,y\n{rows}\n".encode(), "fish.csv")
    assert str(caught.value).startswith(f"fish.csv: {message}")


def test_a_bad_first_row_of_mot_is_not_taken_for_a_title():
    with pytest.raises(InputError, match="line 1, column 3: expected a number"):
        read(b"1,-1,abc,2,3,4,0.5\n2,-1,1,2,3,4,0.5\n")
    with pytest.raises(InputError, match="line 2: a box's size must be from 0"):
        read(b"1,-1,1,2,3,4,0.5\n2,-1,1,2,-3,4,0.5\n")


@pytest.mark.parametrize("numbers", [(1, 2, 3, 1, 2), (0, 1, 2, 3, 4)])
def test_mot_row_numbers_are_not_identities(numbers):
    rows = zip((1, 1, 1, 2, 2), numbers, (0.9, 0.8, 0.7, 0.95, 0.6), strict=True)
    data = samples.text((frame, number, 1, 2, 3, 4, score, -1, -1, -1) for frame, number, score in rows)
    assert read(data).detections.identity is None
    assert "only number the rows" in read(data).report.notes[0]
    assert read(data, identities="use").report.identities == len(set(numbers))


def test_steady_ids_with_equal_scores_are_identities():
    rows = [(t, k, 9 * k, t, 3, 4, 0.9, -1, -1, -1) for t in range(1, 6) for k in (7, 8)]
    assert read(samples.text([*rows, (3, 9, 1, 2, 3, 4, 0.2, -1, -1, -1)])).identity_names == ("7", "8", "9")


def test_mot_ground_truth():
    source = read(b"1, 0, 10, 20, 4, 6, 1, 1, 0.5\n1, 1, 0, 0, 9, 9, 0, 7, 1\n2, 0, 11, 20, 4, 6, 1, 1, 1\n")
    assert (source.ids.tolist(), source.identity_names, source.detections.score) == ([0, 2], ("0",), None)
    assert source.report.left_out == (formats.LeftOut(1, "marked to be ignored in the ground truth"),)


def test_a_workbook_keeps_its_other_sheets_and_names_stay_text():
    book = openpyxl.Workbook()
    book.active["A1"] = "Notes on the experiment"
    sheet = book.create_sheet("data")
    for row in (["Tank 4"], [], ["frame", "x", "y", "twice"], [1, 2.5, 3, "=B4*2"], [], [2, 3.5, 4, "=B6*2"]):
        sheet.append(row)
    data = samples.saved(".xlsx", book.save)
    corrected = openpyxl.load_workbook(io.BytesIO(export("original", read(data), [4, 4], data, names={4: "=1+1"})))
    assert corrected.worksheets[0]["A1"].value == "Notes on the experiment"
    assert [cell.value for cell in corrected["data"][6]] == [2, 3.5, 4, "=B6*2", 4, "=1+1"]
    assert [cell.data_type for cell in corrected["data"][6]] == [*"nnnfns"]


def test_parquet_keeps_its_other_columns_and_types():
    corrected = export("original", samples.source("parquet"), ANIMAL + 1, samples.data("parquet"))
    pd.testing.assert_frame_equal(
        pd.read_parquet(io.BytesIO(corrected)), samples.table_frame().assign(track=ANIMAL + 1)
    )


@pytest.mark.parametrize(
    "make",
    [
        samples.table_frame,
        lambda: samples.table_frame().set_index("frame").astype({"track": "category", "x": "Float64"}),
        lambda: samples.table_frame().to_dict("list"),
        lambda: samples.table_frame().drop(columns="remark").to_records(),
        lambda: pa.table(samples.table_frame()),
        samples.deeplabcut_frame,
        lambda: samples.dense(samples.CENTRE),
        lambda: samples.dense(samples.POSES),
    ],
)
def test_data_in_memory(make):
    source = formats.read_array(make())
    assert_is_the_scene(source)
    assert "original" not in [exporter.key for exporter in formats.exporters_for(source)]


def test_plain_arrays():
    assert formats.read_array(np.array([[1, 2.5, 3]])).detections.position.tolist() == [[2.5, 3]]
    with pytest.raises(OptionNeeded, match="option columns"):
        formats.read_array([[1, 2, 3, 4]])
    options = ReadOptions(columns={"frame": "1", "x": "2", "y": "3", "z": "4"})
    assert formats.read_array([[1, 2, 3, 4]], options).report.geometry == "points3d"
    with pytest.raises(InputError, match=r"not shape \(3,\)"):
        formats.read_array([1, 2, 3])


def test_options_parse_alike_from_text_and_json():
    typed = ReadOptions.parse(["image-size=640x480", "columns=frame:t,x:2", "classes=0,2", "fps=25", "anchor=Corner"])
    values = {"image_size": [640, 480], "columns": {"frame": "t", "x": 2}, "classes": [0, "2"], "fps": 25}
    assert typed == ReadOptions.from_dict(values | {"anchor": "corner", "video": None})
    assert (typed.image_size, typed.classes) == ((640, 480), ("0", "2"))


@pytest.mark.parametrize(
    "setting", ["colour=red", "anchor", "anchor=top", "image_size=0x1", "columns=q:1", "encoding=rot13", "fps=nan"]
)
def test_a_bad_option_is_named(setting):
    with pytest.raises(InputError, match=setting.partition("=")[0]):
        ReadOptions.parse([setting])


def test_a_format_that_does_not_fit_lists_those_that_do():
    with pytest.raises(OptionNeeded) as caught:
        read(samples.cvat(), format="mot")
    assert (caught.value.option, caught.value.choices) == (
        "format",
        ("trackmate", "trackmate-tracks", "cvat", "isbi", "icy"),
    )


def test_a_long_preamble_and_compound_units():
    preamble = '"Header lines:";"4";\n"Arena size";"0,5";\n'
    table = '"Trial time";"X center";"Y center";"Area";"Speed";\n"s";"mm";"mm";"mm²";"mm/s";\n0.5;1.25;2;3;"-";\n'
    source = read((preamble + table).encode("latin-1"), fps=2)
    assert ([*source.detections.frame, *source.detections.position[0]], source.report.units) == ([1, 1.25, 2], "mm")


def test_long_and_dotted_ids_stay_apart():
    for first, second in (("1.1", "1.10"), ("90071992547409921", "90071992547409922")):
        assert read(f"frame,x,y,track\n1,1,1,{first}\n1,2,2,{second}\n".encode()).identity_names == (first, second)


def test_a_fault_far_down_a_clean_file_is_still_named():
    rows = b"frame,x,y\n" + b"1,2.5,3\n" * 5000
    assert len(read(rows + b",,\n2,NA,NA\n3,4,5\n").ids) == 5001
    with pytest.raises(InputError, match="line 5002, column 'y'"):
        read(rows + b"2,3,4..\n")
