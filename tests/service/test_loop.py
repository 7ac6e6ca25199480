"""The fixed routes, as an outside script would use them."""

import numpy as np

from tests.harness import answer, ok, tracks_of, wait_for_job


def accuracy(tracks, truth):
    return max(np.mean(tracks == truth), np.mean(tracks == 3 - truth))


def test_answers_put_the_identities_right(api, scene):
    created = api.post("/videos", files={"detections": ("fish.csv", scene.csv)}, data={"objects": "2"})
    assert created.status_code == 202
    video_id = created.json()["id"]
    assert wait_for_job(api, created.json()["job_id"])["progress"] == 1

    asked = {}
    for _ in range(12):
        questions = ok(api.get(f"/videos/{video_id}/questions"))
        assert not questions["stale"]
        if not questions["items"]:
            break
        top = questions["items"][0]
        assert 0 <= top["p_same"] <= 1 and 0 <= top["information"] <= 1
        assert (top["a"], top["b"]) not in asked
        asked[top["a"], top["b"]] = scene.verdict(top["a"], top["b"])
        answer(api, video_id, top["a"], top["b"], asked[top["a"], top["b"]])

    assert api.get(f"/videos/{video_id}/tracks?format=csv").text.splitlines()[0] == "detection,frame,track,x,y"
    tracks = tracks_of(api, video_id)
    assert asked and all((tracks[a] == tracks[b]) == (verdict == "same") for (a, b), verdict in asked.items())
    assert accuracy(tracks, scene.truth) > 0.8  # where the two are on top of each other, nobody can tell
    progress = ok(api.get(f"/videos/{video_id}/progress"))["items"]
    assert [point["answers"] for point in progress] == list(range(len(asked) + 1))
    assert progress[-1]["errors"] < progress[0]["errors"]


def test_ids_count_the_rows_that_hold_no_detection(api, scene):
    header, rows = scene.csv.split(b"\n", 1)
    created = ok(api.post("/videos", files={"detections": header + b"\n0,NaN,NaN\n" + rows}, data={"objects": "2"}))
    wait_for_job(api, created["job_id"])
    url = f"/videos/{created['id']}"

    top = ok(api.get(f"{url}/questions"))["items"][0]
    assert (top["first"]["frame"], top["second"]["frame"]) == (scene.frame[top["a"] - 1], scene.frame[top["b"] - 1])
    assert float(rows.splitlines()[top["a"] - 1].split(b",")[2]) == top["first"]["y"]
    assert api.post(f"{url}/answers", json={"a": 0, "b": 5, "answer": "same"}).status_code == 422
    answer(api, created["id"], top["a"], top["b"], "same")
    assert api.get(f"{url}/tracks?format=answers").text.split() == ["a,b,answer", f"{top['a']},{top['b']},same"]
