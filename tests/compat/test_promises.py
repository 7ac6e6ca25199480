"""A program written against a release keeps working."""

import pytest

from tests.compat import routes, surface
from unswap_server.app import create_app


@pytest.fixture(scope="module")
def schema():
    return create_app().openapi()


def test_names_signatures_flags_and_settings_are_kept(release):
    found = list(surface.breaks(release.read("surface"), surface.describe()))
    assert not found, "\n".join(found)


def test_routes_take_what_they_took_and_give_what_they_gave(release, schema):
    found = list(routes.breaks(release.read("openapi"), schema))
    assert not found, "\n".join(found)


def test_the_released_client_can_read_every_reply(release, schema):
    found = list(routes.unreadable(release.read("client"), schema))
    assert not found, "\n".join(found)


def fields(schemas, name):
    return schemas[name]["properties"]


def add_field(schemas, name, required=False):
    fields(schemas, name)["new"] = {"type": "string"}
    schemas[name]["required"] += ["new"] if required else []


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda schemas: add_field(schemas, "AnswerCreate"), None),
        (lambda schemas: add_field(schemas, "Video", required=True), None),
        (lambda schemas: fields(schemas, "AnswerCreate")["answer"]["enum"].append("new"), None),
        (lambda schemas: fields(schemas, "Job")["kind"]["enum"].append("new"), None),  # any text, to the client
        (lambda schemas: add_field(schemas, "AnswerCreate", required=True), "new is required"),
        (lambda schemas: fields(schemas, "AnswerCreate").pop("seconds"), "seconds is gone"),
        (lambda schemas: fields(schemas, "AnswerCreate")["answer"]["enum"].remove("unsure"), "'unsure' is not"),
        (lambda schemas: fields(schemas, "Naming")["name"].update(maxLength=3), "maxLength is tighter"),
        (lambda schemas: fields(schemas, "Spot").pop("track"), "track is gone"),
        (lambda schemas: fields(schemas, "Spot")["track"].update(type="string"), "string is not"),
        (lambda schemas: fields(schemas, "Answer")["answer"]["enum"].append("new"), "'new' is not"),
        (lambda schemas: fields(schemas, "Job")["status"]["enum"].append("new"), "'new' is not"),
        (
            lambda schemas: fields(schemas, "Answer").update(b={"anyOf": [{"type": "integer"}, {"type": "null"}]}),
            "null",
        ),
    ],
)
def test_the_comparison_of_routes_tells_additions_from_breaks(release, change, complaint):
    changed = release.read("openapi")
    change(changed["components"]["schemas"])
    found = [*routes.breaks(release.read("openapi"), changed), *routes.unreadable(release.read("client"), changed)]
    assert (complaint in "\n".join(found)) if complaint else not found
