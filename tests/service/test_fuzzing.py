"""Schemathesis, on every route, against a video that has tracks, footage and answers."""

import os
from contextlib import suppress
from unittest import SkipTest

import schemathesis
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis.errors import Unsatisfiable
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance

from tests.harness import answer, invite, new_project, ok, upload, wait_until
from tests.harness.scenes import blank_footage

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 6))


def real_ids(service, api, scene):
    project = new_project(api)
    footage = blank_footage(180)
    video = upload(api, scene.csv, media=footage, project_id=project, objects=2)
    wait_until(lambda: ok(api.get(f"/videos/{video['id']}"))["media"]["status"] == "ready")
    return {
        "project_id": project,
        "video_id": video["id"],
        "job_id": video["job_id"],
        "answer_id": answer(api, video["id"], 0, 50, "same")["id"],
        "user_id": invite(service, project).user["id"],
    }


def test_no_request_gets_a_server_error(any_service, scene):
    home = new_project(any_service.client())
    api = invite(any_service, home, "lead")
    ids = real_ids(any_service, api, scene)
    schema = schemathesis.openapi.from_url(f"{any_service.url}/openapi.json")
    operations = [result.ok() for result in schema.get_all_operations()]
    # Deletions come last, those of the smallest things first, so that every other route has something to work on.
    operations.sort(key=lambda each: (each.method.lower() == "delete", -each.path.count("/"), "project" in each.path))
    for operation in operations:
        for mode in GenerationMode:
            fuzz(operation, mode, ids, {"Authorization": api.headers["Authorization"]})
    assert api.get(f"/videos/{ids['video_id']}").status_code == 404, "the requests never reached the video"


def fuzz(operation, mode, ids, headers):
    @seed(0)
    @settings(
        max_examples=EXAMPLES,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(operation.as_strategy(generation_mode=mode))
    def run(case):
        case.path_parameters.update({name: ids[name] for name in case.path_parameters.keys() & ids.keys()})
        case.query.pop("wait", None)
        response = case.call(headers=headers, timeout=180)
        if operation.path != "/api/v1/ready":  # 503 is its way of saying no
            case.validate_response(response, checks=[not_a_server_error, response_schema_conformance])

    with suppress(Unsatisfiable, SkipTest):  # nothing about this route can be made invalid
        run()
