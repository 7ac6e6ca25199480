"""`unswap track` and `unswap simulate`, as run from a shell."""

import json
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from tests import exact
from tests.library.cultures import culture
from tests.library.scenes import meetings, observe, row_of, share_right

DETECTIONS, TRUTH = observe(meetings())


@pytest.fixture
def run(tmp_path):
    table = np.column_stack([DETECTIONS.frame, TRUTH, DETECTIONS.position])
    np.savetxt(tmp_path / "in.csv", table[:, [0, 2, 3]], "%d,%.4f,%.4f", header="frame,x,y", comments="")
    np.savetxt(tmp_path / "truth.csv", table, "%d,%d,%.4f,%.4f", header="frame,id,x,y", comments="")
    command = [sys.executable, "-m", "unswap_server.cli"]
    return lambda line: subprocess.run([*command, *line.split()], cwd=tmp_path, capture_output=True, text=True)


def tracks_in(path):
    assert path.read_text().startswith("detection,frame,track,x,y\n")
    return np.loadtxt(path, delimiter=",", skiprows=1)[:, 2].astype(int)


def test_track_writes_tracks_and_draws_that_respect_the_answers(run, tmp_path):
    a, b = row_of(DETECTIONS, TRUTH, 1, 10), row_of(DETECTIONS, TRUTH, 2, 90)
    (tmp_path / "answers.csv").write_text(f"a,b,answer\n{a},{b},same\n")
    done = run("track in.csv -o out.csv --objects 2 --answers answers.csv --draws z.npz --chains 3 --samples 20")
    assert "R-hat" in done.stderr
    tracks, z = tracks_in(tmp_path / "out.csv"), np.load(tmp_path / "z.npz")["z"]
    assert z.shape == (3, 20, len(TRUTH))
    assert tracks[a] == tracks[b] > 0
    assert (z[..., a] == z[..., b]).all()


def test_the_paper_schedule_runs_on_a_given_model(run, tmp_path):
    (tmp_path / "model.json").write_text(json.dumps(exact.make_model().to_dict()))
    run("track in.csv -o out.csv --model model.json --schedule paper --samples 10 --objects 2").check_returncode()
    assert set(tracks_in(tmp_path / "out.csv")) - {0} == {1, 2}


def test_simulate_answers_from_the_truth(run, tmp_path):
    run("simulate in.csv --truth truth.csv --radius 1 --objects 2 --questions 6 -o out.csv").check_returncode()
    clear = np.abs(DETECTIONS.position[:, 1]) > 5
    assert share_right(tracks_in(tmp_path / "out.csv")[clear], TRUTH[clear]) == 1


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("track in.csv -o in.csv", "is the input file"),
        ("track in.csv -o nowhere/out.csv", "folder does not exist"),
        ("track in.csv -o out.csv --model truth.csv", "not a model file"),
        ("simulate in.csv --truth truth.csv --questions 1 -o out.csv", "need a radius"),
    ],
)
def test_mistakes_get_one_clear_line(run, line, message):
    done = run(line)
    assert done.returncode == 1
    assert message in done.stderr
    assert "Traceback" not in done.stderr


def test_simulate_answers_from_a_true_lineage(run, tmp_path):
    cells = culture(cells=9, frames=25, step=3.3)
    table = np.column_stack([cells.detections.frame, 10 * cells.tracks, cells.detections.position])
    np.savetxt(tmp_path / "in.csv", table[:, [0, 2, 3]], "%d,%.4f,%.4f", header="frame,x,y", comments="")
    np.savetxt(tmp_path / "truth.csv", table, "%d,%d,%.4f,%.4f", header="frame,id,x,y", comments="")
    mothers = 10 * np.unique([cells.tracks, cells.parents], axis=1).T
    np.savetxt(tmp_path / "lineage.csv", mothers, "%d,%d", header="id,parent", comments="")
    line = "simulate in.csv -o out.csv --truth truth.csv --radius 0.1 --questions 40"
    assert "give --lineage" in run(f"{line} --divisions").stderr
    assert "Answered 40" in run(f"{line} --lineage lineage.csv").stderr
    tracks, parents = np.loadtxt(tmp_path / "out.csv", int, delimiter=",", skiprows=1, usecols=(2, -1)).T
    assert min(cells.scores(SimpleNamespace(tracks=lambda: tracks, parents=lambda: parents))) > 0.9
