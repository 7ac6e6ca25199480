"""A lineage from its file to each export, through the command and through the service."""

import io
import zipfile
from dataclasses import replace

import pandas as pd
import pytest
from typer.testing import CliRunner

from tests.formats import cell_samples, scenes
from tests.formats.samples import read
from tests.formats.test_damage import links
from tests.formats.test_lineage import as_pairs, families
from tests.harness.steps import new_project, ok, upload
from unswap import Posterior
from unswap_server.cli import app

SCENE, MOTHERS = scenes.dividing(frames=30, at=(10, 18))
SCENE = replace(SCENE, position=SCENE.position - SCENE.position.min(axis=0) + 10)


def track(*arguments):
    return CliRunner().invoke(app, ["track", *map(str, arguments)])


@pytest.mark.slow
def test_the_command_gives_a_trackmate_lineage_back_with_every_edge(tmp_path):
    (given := tmp_path / "in.xml").write_bytes(cell_samples.trackmate(SCENE, MOTHERS))
    done = track(given, "-o", tmp_path / "out.xml", "--draws", tmp_path / "draws.npz", "--fps", "0.01")
    assert "Divisions: 2" in done.stderr and "Against the file: no change." in done.stderr
    assert links((tmp_path / "out.xml").read_bytes()) == links(given.read_bytes())
    cycles = Posterior.load(tmp_path / "draws.npz").cycles()
    assert sorted((cycle.generation, cycle.unit) for cycle in cycles) == [(0, "s")] * 3 + [(1, "s")] * 4
    assert "sleap cannot hold the divisions" in track(given, "-o", tmp_path / "out.slp").stderr
    refused = track(given, "-o", tmp_path / "out.ctc.zip", "--no-divisions")
    assert "--format ctc needs --divisions" in str(refused.exception)


@pytest.mark.slow
def test_a_folder_of_masks_comes_back_as_a_zip(tmp_path):
    zipfile.ZipFile(io.BytesIO(cell_samples.ctc(SCENE, MOTHERS))).extractall(tmp_path / "in")
    assert track(tmp_path / "in", "-o", tmp_path / "out.zip").exit_code == 0
    assert families(read((tmp_path / "out.zip").read_bytes()), SCENE) == as_pairs(MOTHERS)


def test_the_service_exports_a_lineage_as_it_was_edited(service):
    api = service.client()
    video = upload(api, cell_samples.ctc(SCENE, MOTHERS), filename="01_GT.zip", project_id=new_project(api))
    url = f"/videos/{video['id']}"

    def exported(key):
        return api.get(f"{url}/tracks", params={"format": key}).raise_for_status().content

    assert families(read(exported("original")), SCENE) == as_pairs(MOTHERS)
    ok(api.post(f"{url}/edits", json={"kind": "orphan", "track": cell_samples.FIRST_LABEL + 5}))
    for key in ("original", "ctc", "geff", "napari-graph", "trackmate", "csv"):
        assert families(read(exported(key)), SCENE) == {3: 0, 4: 0}, key
    assert set(read(exported("ctc")).detections.area) == {4}
    tables = {key: pd.read_csv(io.BytesIO(exported(key))) for key in ("divisions", "cycles", "changes")}
    assert tables["divisions"]["mother"].tolist() == [cell_samples.FIRST_LABEL]
    assert tables["cycles"]["generation"].sum() == 2
    assert "no_division" in tables["changes"]["kind"].tolist()
    assert len(Posterior.load(io.BytesIO(exported("draws"))).divisions) == 1
