from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.harness import answer, ok, tracks_of, upload, wait_for_job


@pytest.fixture
def url(video):
    return f"/videos/{video['id']}"


@pytest.fixture
def pair(scene):
    """One object, well before and well after the first meeting."""
    return scene.detection(1, 2), scene.detection(1, 30)


def history(api, url, **filters):
    items = ok(api.get(f"{url}/answers", params=filters))["items"]
    return [(item["answer"], item["withdrawn"]) for item in reversed(items)]


def together(api, video, pair):
    tracks = tracks_of(api, video["id"])
    return tracks[pair[0]] == tracks[pair[1]]


def test_an_answer_sent_many_times_at_once_is_recorded_once(api, url, pair):
    def send(verdict):
        body = {"a": pair[0], "b": pair[1], "answer": verdict}
        return api.post(f"{url}/answers", json=body, headers={"Idempotency-Key": "once"})

    with ThreadPoolExecutor(6) as pool:
        responses = list(pool.map(send, ["same"] * 6))
    assert len({(response.status_code, ok(response)["id"]) for response in responses}) == 1
    assert send("different").status_code == 409
    assert history(api, url) == [("same", False)]


def test_a_burst_is_taken_in_whole(api, video, url, scene):
    pairs = [(scene.detection(1, 0), scene.detection(1, frame)) for frame in range(30, 180, 30)] * 4
    with ThreadPoolExecutor(5) as pool:
        given = list(pool.map(lambda pair: answer(api, video["id"], *pair, "same", wait=False), pairs))
    assert sorted(each["revision"] for each in given) == list(range(1, 21))
    for each in given:
        wait_for_job(api, each["job_id"])
        assert ok(api.get(url))["result"]["revision"] >= each["revision"]
    assert all(together(api, video, pair) for pair in pairs[:5])


def test_an_answer_given_before_the_first_fit_ends_is_taken_in(api, scene, pair):
    video = upload(api, scene.csv, objects=2, wait=False)
    answer(api, video["id"], *pair, "different")
    assert not together(api, video, pair)


@pytest.mark.parametrize(
    "body",
    [
        {"a": 3, "b": 3, "answer": "same"},
        {"a": 3, "b": 10**6, "answer": "same"},
        {"a": 3, "b": 10**30, "answer": "same"},
        {"a": -1, "b": 3, "answer": "same"},
        {"a": True, "b": 3, "answer": "same"},
        {"a": 1, "b": 3, "answer": "yes"},
        {"a": 1, "b": 3},
    ],
)
def test_a_bad_answer_is_refused(idle_service, scene, body):
    api = idle_service.client()
    url = f"/videos/{upload(api, scene.csv, wait=False)['id']}"
    assert api.post(f"{url}/answers", json=body).json()["error"]["code"] == "invalid"
    assert history(api, url) == []


def test_changing_undoing_and_withdrawing_move_the_tracks_and_keep_the_history(api, video, url, pair):
    first = answer(api, video["id"], *pair, "same", seconds=2.5)
    assert (first["a_frame"], first["b_frame"], first["effect"]) == (2, 30, None) and together(api, video, pair)
    before = tracks_of(api, video["id"])

    changed = ok(api.put(f"{url}/answers/{first['id']}", json={"answer": "different"}))
    wait_for_job(api, changed["job_id"])
    assert changed["replaces"] == first["id"] and not together(api, video, pair)
    effect = ok(api.get(f"{url}/answers/{changed['id']}"))["effect"]
    assert effect["detections_changed"] == (tracks_of(api, video["id"]) != before).sum() > 0
    assert api.put(f"{url}/answers/{first['id']}", json={"answer": "unsure"}).status_code == 409

    undone = [ok(api.post(f"{url}/answers/undo", headers={"Idempotency-Key": "undo"})) for _ in range(2)]
    wait_for_job(api, undone[0]["job_id"])
    assert [[item["id"] for item in each["items"]] for each in undone] == [[changed["id"]]] * 2
    assert together(api, video, pair)
    assert history(api, url) == [("same", True), ("different", True), ("same", False)]

    restored = ok(api.get(f"{url}/answers", params={"withdrawn": False}))["items"][0]
    (job_id,) = {ok(api.delete(f"{url}/answers/{restored['id']}"))["job_id"] for _ in range(2)}
    wait_for_job(api, job_id)
    assert ok(api.get(url))["result"]["answers"] == ok(api.get(url))["answers"] == 0
    assert ok(api.post(f"{url}/answers/undo"))["kind"] == "withdrawal"
    assert history(api, url, withdrawn=False) == [("same", False)]


def test_a_contradiction_is_shown_asked_again_and_settled(api, video, url, pair):
    given = {answer(api, video["id"], *pair, verdict)["id"] for verdict in ("same", "different")}
    (found,) = ok(api.get(f"{url}/contradictions"))["items"]
    assert {each["id"] for each in found["answers"]} == given
    top = ok(api.get(f"{url}/questions"))["items"][0]
    assert (top["a"], top["b"], top["recheck"]) == (*pair, True)

    answer(api, video["id"], *pair, "same")
    assert ok(api.get(f"{url}/contradictions"))["items"] == []
    assert history(api, url, withdrawn=False) == [("same", False)] and together(api, video, pair)

    ok(api.post(f"{url}/answers/undo"))
    assert history(api, url, withdrawn=False) == [("same", False), ("different", False)]


def test_each_undo_goes_back_one_change(idle_service, scene, pair):
    api = idle_service.client()
    video_id = upload(api, scene.csv, wait=False)["id"]
    url, given = f"/videos/{video_id}", answer(api, video_id, *pair, "same", wait=False)
    for verdict in ("different", "unsure"):
        given = ok(api.put(f"{url}/answers/{given['id']}", json={"answer": verdict}))
    for standing in ([("different", False)], [("same", False)], []):
        ok(api.post(f"{url}/answers/undo"))
        assert history(api, url, withdrawn=False) == standing


def test_undo_can_name_its_answer_even_after_that_was_replaced_and_restored(idle_service, scene, pair):
    api = idle_service.client()
    video_id = upload(api, scene.csv, wait=False)["id"]
    url, first = f"/videos/{video_id}", answer(api, video_id, *pair, "same", wait=False)
    changed = ok(api.put(f"{url}/answers/{first['id']}", json={"answer": "different"}))
    answer(api, video_id, pair[0], scene.detection(2, 30), "unsure", wait=False)
    for named, standing in ((changed, ["unsure", "same"]), (first, ["unsure"]), (first, ["unsure"])):
        ok(api.post(f"{url}/answers/undo", params={"answer_id": named["id"]}))
        assert history(api, url, withdrawn=False) == [(verdict, False) for verdict in standing]

    answer(api, video_id, *pair, "same", wait=False)
    ok(api.post(f"{url}/answers/undo", params={"answer_id": first["id"]}))
    assert history(api, url, withdrawn=False) == [("unsure", False), ("same", False)]
    assert api.post(f"{url}/answers/undo", params={"answer_id": "unknown"}).status_code == 404


def test_too_many_imported_answers_are_refused_before_any_is_looked_at(idle_service, scene):
    api = idle_service.client()
    url = f"/videos/{upload(api, scene.csv, wait=False)['id']}/answers/import"
    refused = api.post(url, files={"answers": b"a,b,answer\n" + b"1,1,maybe\n" * 20_001})
    assert "limit of 20,000 answers" in refused.json()["error"]["message"]


def test_a_swap_exchanges_two_tracks_and_a_name_stays_with_its_animal(api, video, url, scene):
    early, late = scene.detection(1, 2), scene.detection(1, 30)
    ok(api.put(f"{url}/names", json={"name": "Nemo", "detection": late}))
    was_together = together(api, video, (early, late))

    swap = ok(api.post(f"{url}/swaps", json={"track_a": 1, "track_b": 2, "frame": 15}))
    wait_for_job(api, swap["job_id"])
    tracks = tracks_of(api, video["id"])
    assert [(each["a_frame"], each["b_frame"], each["answer"]) for each in swap["items"]] == [(14, 15, "same")] * 2
    assert all(tracks[each["a"]] == tracks[each["b"]] for each in swap["items"])

    answer(api, video["id"], early, late, "different" if was_together else "same")
    tracks = tracks_of(api, video["id"])
    assert ok(api.get(f"{url}/names"))["items"] == [
        {"name": "Nemo", "detection": late, "frame": 30, "track": tracks[late]}
    ]
    rows = api.get(f"{url}/tracks?format=csv-confidence").text.splitlines()[1:]
    assert ["Nemo" in row for row in rows] == (tracks == tracks[late]).tolist()

    ok(api.post(f"{url}/answers/undo"))
    assert len(ok(api.post(f"{url}/answers/undo"))["items"]) == 2


def test_a_track_has_one_name_and_a_name_one_track(api, url):
    ok(api.put(f"{url}/names", json={"name": "Old", "track": 1}))
    (named,) = ok(api.put(f"{url}/names", json={"name": "New", "track": 1}))["items"]
    assert (named["name"], named["track"]) == ("New", 1)
    assert api.put(f"{url}/names", json={"name": "New", "track": 2}).status_code == 409
    assert api.put(f"{url}/names", json={"name": "Nobody", "track": 99}).status_code == 422
    ok(api.delete(f"{url}/names/{named['detection']}"))
    assert ok(api.get(f"{url}/names"))["items"] == []


def test_exported_answers_import_once_and_a_bad_file_imports_nothing(api, video, url, scene, pair):
    for a, b, verdict in ((*pair, "different"), (100, 200, "unsure"), (120, 220, "b_not_object")):
        answer(api, video["id"], a, b, verdict, wait=False)
    exported = api.get(f"{url}/tracks?format=answers").content
    copy = upload(api, scene.csv, objects=2)
    target = f"/videos/{copy['id']}"

    assert api.post(f"{target}/answers/import", files={"answers": exported + b"1,99999,same\n"}).status_code == 422
    first, second = (ok(api.post(f"{target}/answers/import", files={"answers": exported})) for _ in range(2))
    assert (first["imported"], second) == (3, {"imported": 0, "skipped": 3, "job_id": None})
    wait_for_job(api, first["job_id"])
    assert api.get(f"{target}/tracks?format=answers").content == exported and not together(api, copy, pair)


@pytest.mark.parametrize("damage", [b"not an archive", None])
def test_unusable_chains_are_fitted_again_with_no_ones_help(any_service, api, video, pair, damage):
    (chains,) = (any_service.data_dir / "files" / "videos" / video["id"] / "chains").iterdir()
    chains.unlink() if damage is None else chains.write_bytes(damage)
    answer(api, video["id"], *pair, "different")
    assert not together(api, video, pair)
    assert ok(api.get("/jobs", params={"video_id": video["id"], "kind": "fit"}))["total"] == 2
