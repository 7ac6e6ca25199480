"""Divisions through the service: the setting, the answer `descendant`, edits and exports."""

import io
import json
from pathlib import Path

import numpy as np
import pytest

from tests.harness import answer, new_project, ok, upload, wait_for_job
from tests.harness.colony import Colony, lineage_in, side_in
from unswap_client import Client

COLONY = Colony()
TRIO = COLONY.trios[0]


@pytest.fixture
def api(service):
    return service.client()


@pytest.fixture
def client(service):
    with Client(service.url, service.token) as opened:
        yield opened


def exported(api, video):
    return lineage_in(api.get(f"/videos/{video['id']}/tracks").raise_for_status().text)


def test_divisions_are_on_where_the_file_has_them_and_never_beside_a_count(api):
    project = new_project(api)

    def setting(content, **fields):
        return upload(api, content, project_id=project, start=False, **fields)["settings"]["divisions"]

    bare, whole = COLONY.csv(), COLONY.csv((0, 0))
    assert [setting(bare), setting(bare, divisions=True)] == [False, True]
    assert [setting(whole), setting(whole, divisions=False), setting(whole, objects=90)] == [True, False, False]
    refused = api.post("/videos", files={"detections": ("a.csv", bare)}, data={"divisions": True, "objects": 9})
    assert (refused.status_code, "number of objects" in refused.text) == (422, True)
    root = "/videos/" + upload(api, whole, project_id=project, start=False)["id"]
    assert api.patch(f"{root}/settings", json={"objects": 9}).status_code == 422
    assert ok(api.get(root))["settings"]["objects"] is None


def test_a_descendant_corrects_the_lineage_and_outlasts_turning_divisions_off(api, client):
    video = upload(api, COLONY.csv(), project_id=new_project(api), divisions=True)
    root, side = f"/videos/{video['id']}", 1 - side_in(COLONY, TRIO, *exported(api, video))
    a, b = COLONY.last(TRIO.before[side]), COLONY.first(TRIO.after[1])
    assert api.post(f"{root}/answers", json={"a": b, "b": a, "answer": "descendant"}).status_code == 422
    given = answer(api, video["id"], a, b, "descendant")
    assert side_in(COLONY, TRIO, *exported(api, video)) == side
    taken = ok(api.get(f"{root}/answers/{given['id']}"))
    assert taken["followed"]
    assert taken["effect"]["mothers_changed"] > 0

    released = json.loads((Path(__file__).parents[1] / "compat/releases/0.1.0/client.json").read_text())
    assert taken["answer"] in released["Answer"]["properties"]["answer"]["enum"]
    assert [each.answer for each in client.answers(video["id"])] == ["descendant"]
    saved = api.get(f"{root}/tracks", params={"format": "answers"}).content
    assert saved.endswith(b",descendant\n")

    client.wait(client.configure(video["id"], divisions=False))
    off = client.video(video["id"])
    assert (off.answers, off.result.divisions, off.result.seems_to_divide) == (1, None, True)
    assert (client.divisions(video["id"]), "parent" in api.get(f"{root}/tracks").text) == ([], False)
    for refused in (
        api.post(f"{root}/answers", json={"a": a, "b": b, "answer": "descendant"}),
        api.put(f"{root}/answers/{given['id']}", json={"answer": "descendant"}),
        api.post(f"{root}/answers/import", files={"answers": ("answers.csv", saved)}),
        api.post(f"{root}/edits", json={"kind": "orphan", "track": 1}),
    ):
        assert (refused.status_code, "divisions" in refused.text) == (422, True)

    client.wait(client.configure(video["id"], divisions=True))
    assert side_in(COLONY, TRIO, *exported(api, video)) == side


def test_edits_of_the_lineage_are_exact_show_at_once_and_are_undone(api, client):
    video = upload(api, COLONY.csv((0, 0)), project_id=new_project(api))
    root, first = f"/videos/{video['id']}", exported(api, video)
    tracks, parents = first
    assert side_in(COLONY, TRIO, *first) == 0
    assert len(client.divisions(video["id"])) == video["result"]["divisions"] == len(set(parents)) - 1
    middle, other = tracks[COLONY.first(TRIO.after[1])], tracks[COLONY.last(TRIO.before[1])]
    elsewhere = ~np.isin(COLONY.cell, TRIO.before + TRIO.after)
    said = answer(api, video["id"], COLONY.last(TRIO.before[0]), COLONY.first(TRIO.after[1]), "descendant")

    moved = client.edit(video["id"], "parent", middle, other)
    at_once = exported(api, video)
    assert moved.overridden_answers == [said["id"]]
    assert side_in(COLONY, TRIO, *at_once) == 1
    assert np.array_equal(at_once[:, elsewhere], first[:, elsewhere])
    assert [each.probability for each in client.divisions(video["id"]) if each.mother == other] == [1]
    shown = ok(api.get(f"{root}/history"))["items"][0]["detections"]
    assert [each["id"] for each in shown] == [COLONY.last(TRIO.before[1]), COLONY.first(TRIO.after[1])]
    client.wait(moved.job_id)
    assert np.array_equal(exported(api, video), at_once)
    with np.load(io.BytesIO(api.get(f"{root}/tracks", params={"format": "draws"}).content)) as draws:
        assert any("parent" in name or "mother" in name for name in draws.files)

    client.wait(client.edit(video["id"], "orphan", middle).job_id)
    assert side_in(COLONY, TRIO, *exported(api, video)) is None
    wait_for_job(api, client.start(video["id"]))
    assert side_in(COLONY, TRIO, *exported(api, video)) is None

    client.undo(video["id"])
    undone = client.undo(video["id"])
    assert (undone.restored, side_in(COLONY, TRIO, *exported(api, video))) == (1, 0)
    client.wait(undone.job_id)
    assert np.array_equal(exported(api, video), first)
