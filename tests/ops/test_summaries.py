"""What `unswap track` says about its result."""

import csv

import pytest
from typer.testing import CliRunner

from tests.formats import samples
from tests.harness.scenes import blank_footage
from tests.service.test_report import Page
from tests.service.test_results import FRAMES, SWAP, two_lanes
from unswap import formats
from unswap_server.cli import app


def track(tmp_path, detections, *options):
    (tmp_path / "in.csv").write_bytes(detections)
    done = CliRunner().invoke(app, ["track", str(tmp_path / "in.csv"), "-o", str(tmp_path / "out.csv"), *options])
    assert done.exit_code == 0, done.exception
    return done.stderr, list(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))


def test_changes_are_printed_and_written_in_the_files_names(tmp_path):
    (answers := tmp_path / "answers.csv").write_text(f"a,b,answer\n{2 * SWAP - 2},{2 * SWAP},same\n")
    said, (row,) = track(tmp_path, two_lanes("Ada", "Bo"), "--answers", str(answers), "--format", "changes")
    assert f"Against the file: 1 swap.\n  Frames {SWAP - 1} to {SWAP}: Swapped Ada and Bo, by an answer" in said
    assert (row["kind"], row["cause"], row["names"], row["last_frame"]) == ("swap", "answer", "Ada; Bo", str(SWAP))


def test_a_count_that_is_too_low_gets_a_warning_and_no_estimate(tmp_path):
    detections = two_lanes("sheep", "dog", column="class", swap=FRAMES, missing=[5])
    said, _ = track(tmp_path, detections, "--objects", "1")
    assert "Warning: Looks wrong" in said and "errors left" not in said and "Fine to stop" not in said
    said, rows = track(tmp_path, detections, "--objects", "sheep=1, dog=1", "--fill-gaps", "1", "--no-returns")
    assert "2 tracks, 0 clutter" in said and "Warning" not in said and len(rows) == 2 * FRAMES


def test_the_report_is_chosen_by_its_suffix_and_has_the_seed(tmp_path):
    (tmp_path / "in.csv").write_bytes(two_lanes("Ada", "Bo"))
    (answers := tmp_path / "answers.csv").write_text(f"a,b,answer\n{2 * SWAP - 2},{2 * SWAP},same\n")
    options = ["-o", str(tmp_path / "out.html"), "--seed", "7", "--answers", str(answers)]
    assert CliRunner().invoke(app, ["track", str(tmp_path / "in.csv"), *options]).exit_code == 0
    rows = Page((tmp_path / "out.html").read_text()).rows
    assert (rows["Seed"], rows["A file of answers"][0], rows["File"]) == (["7"], "1", ["in.csv"])


def test_a_video_that_is_shorter_than_the_detections_is_warned_of(tmp_path):
    for frames in (FRAMES // 2, FRAMES):
        (video := tmp_path / "frames.zip").write_bytes(blank_footage(frames))
        said, _ = track(tmp_path, two_lanes("Ada", "Bo"), "--video", str(video))
        assert ("Warning: The video is shorter than the detections" in said) == (frames < FRAMES)


@pytest.mark.parametrize("name", ["movement", "nwb", "mtrackj"])
def test_an_output_named_like_the_input_is_that_file_corrected(tmp_path, name):
    given, output = (tmp_path / f"{stem}{samples.source(name).suffix}" for stem in ("in", "out"))
    given.write_bytes(samples.data(name))
    assert CliRunner().invoke(app, ["track", str(given), "-o", str(output)]).exit_code == 0
    report = formats.read(output).report
    assert (report.format, report.detections) == (name, 23)
