"""Questions whose pictures are loaded stay in the queue until an answer settles them."""

from tests.harness import answer, crossing_scene, invite, new_project, ok, upload


def test_loaded_questions_stay_leased_until_they_are_settled(service):
    api, scene = service.client(), crossing_scene(meetings=12)
    project = new_project(api)
    video = upload(api, scene.csv, objects=2, project_id=project)["id"]
    other = invite(service, project)

    def lease(client, count, loaded=()):
        body = {"count": count, "loaded": [{"video_id": video, "a": a, "b": b} for a, b in loaded]}
        items = ok(client.post(f"/videos/{video}/questions/next", json=body))["items"]
        return [(item["a"], item["b"]) for item in items]

    best, second, third, fourth = lease(api, 4)
    assert lease(api, 1, [best, third, fourth, fourth]) == [best, third, fourth]
    assert lease(other, 1, [third]) == [second]
    assert lease(other, 0) == []

    # Answers along the way from one end of `third` to the other settle it, though it is never asked.
    middle = scene.detection(scene.truth[third[0]], scene.frame[third[0]] + 1)
    answer(api, video, third[0], middle, "same")
    answer(api, video, middle, third[1], scene.verdict(*third))
    assert third not in lease(api, 1, [third, fourth])

    answer(api, video, *fourth, "unsure", wait=False)
    assert fourth not in lease(api, 1, [fourth])
