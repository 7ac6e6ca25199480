"""Every route in the OpenAPI schema, tried by people who should get nothing from it."""

import re

import pytest

from tests.harness import answer, invite, new_project, ok, upload

PUBLIC = {"get_health", "get_readiness", "get_session", "sign_in", "preview_invitation", "accept_invitation"}
PUBLIC |= {"preview_reset_link", "accept_reset_link"}
# What an annotator may do besides reading.
ANNOTATING = {
    "next_questions",
    "next_project_questions",
    "create_answer",
    "undo_answer",
    "undo_in_project",
    "fix_swap",
    "create_edit",
    "withdraw_edit",
    "name_track",
    "remove_name",
}
FOR_LEADS_EYES = {"list_members", "list_invitations", "list_bundles", "get_bundle", "download_bundle", "find_upload"}


@pytest.fixture(scope="module")
def secrets(idle_service, scene):
    """A real id for every path parameter, all in one project."""
    api = idle_service.client()
    project = new_project(api)
    video = upload(api, scene.csv, media=b"footage", project_id=project, wait=False)
    return {
        "project_id": project,
        "video_id": video["id"],
        "job_id": video["job_id"],
        "answer_id": answer(api, video["id"], 0, 50, "same", wait=False)["id"],
        "edit_id": "unknown",  # an edit needs tracks, and so a worker
        "user_id": invite(idle_service, project).user["id"],
        "invitation_id": ok(api.post(f"/projects/{project}/invitations", json={}))["id"],
        "token_id": ok(api.post("/tokens", json={"name": "private"}))["id"],
    }


@pytest.fixture(scope="module")
def routes(idle_service, secrets):
    """By operation id: the method, a real address, and whether that address names something."""
    paths = idle_service.client("").get(f"{idle_service.url}/openapi.json").json()["paths"]
    found = {
        operation["operationId"]: (
            method,
            idle_service.url + path.format(**secrets, frame=1, detection=1, key="k"),
            "{" in path,
        )
        for path, operations in paths.items()
        for method, operation in operations.items()
    }
    assert len(found) == sum(map(len, paths.values())) and {"export_tracks", "create_video"} <= found.keys()
    return found


def call(client, name, method, url):
    # FastAPI reports a missing body after the access checks, but these routes check inside, so need a valid one.
    return client.request(method, url, json={"answer": "unsure"} if name == "change_answer" else None)


@pytest.mark.parametrize("token", ["", "wrong"])
def test_without_a_token_every_route_is_closed(idle_service, routes, token):
    stranger = idle_service.client(token)
    responses = {name: call(stranger, name, method, url) for name, (method, url, _) in routes.items()}
    assert {name for name, response in responses.items() if response.status_code != 401} == PUBLIC
    assert responses["list_videos"].json()["error"]["code"] == "unauthorized"


@pytest.mark.parametrize("role", ["lead", "annotator"])
def test_a_member_of_another_project_gets_nothing(idle_service, routes, secrets, scene, role):
    outsider = invite(idle_service, new_project(idle_service.client()), role)
    filters = {"project_id": secrets["project_id"], "video_id": secrets["video_id"]}
    for name, (method, url, names_something) in routes.items():
        response = call(outsider, name, method, url)
        if name in ("reset_password", "get_metrics"):
            assert response.status_code == 403
        elif names_something:
            assert (response.status_code, response.json()["error"]["code"]) == (404, "not_found"), name
            assert re.fullmatch(
                r"There is no such (video|project|job|token|user)\.", response.json()["error"]["message"]
            )
        elif method == "get":
            shown = response.text + outsider.get(url, params=filters).text
            assert not any(secret in shown for secret in secrets.values()), name
    into_theirs = outsider.post("/videos", files={"detections": scene.csv}, data={"project_id": secrets["project_id"]})
    assert into_theirs.status_code == 404


def test_ids_from_another_project_are_no_use_under_ones_own(idle_service, secrets, scene):
    project = new_project(idle_service.client())
    lead = invite(idle_service, project, "lead")
    video = upload(lead, scene.csv, wait=False)
    assert video["project_id"] == project
    for method, url in (
        ("GET", f"/videos/{video['id']}/answers/{secrets['answer_id']}"),
        ("DELETE", f"/videos/{video['id']}/answers/{secrets['answer_id']}"),
        ("DELETE", f"/projects/{project}/invitations/{secrets['invitation_id']}"),
        ("DELETE", f"/projects/{project}/members/{secrets['user_id']}"),
        ("DELETE", f"/projects/{project}/members/{secrets['user_id']}/answers"),
    ):
        assert lead.request(method, url).status_code == 404, url


def test_an_annotator_can_read_and_annotate_and_nothing_else(idle_service, routes, secrets, scene):
    annotator = invite(idle_service, secrets["project_id"])
    for name, (method, url, names_something) in routes.items():
        if names_something and name != "revoke_token":
            allowed = name in ANNOTATING or (method == "get" and name not in FOR_LEADS_EYES)
            assert (call(annotator, name, method, url).status_code != 403) == allowed, name
    assert annotator.post("/videos", files={"detections": scene.csv}).status_code == 403
    assert annotator.post("/projects", json={"name": "Mine"}).status_code == 403


@pytest.mark.parametrize("path", ["/videos/a%00b", "/jobs?video_id=%00", "/nowhere", "/videos/", "/videos/%ff%fe"])
def test_a_strange_address_gets_an_error_of_the_usual_shape(idle_service, path):
    response = idle_service.client().get(path)
    assert response.status_code in (404, 422) and response.json()["error"]["message"]
