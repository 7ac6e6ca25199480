import pytest

from tests.harness import crossing_scene, new_project, upload


@pytest.fixture(scope="session")
def scene():
    return crossing_scene()


@pytest.fixture
def api(any_service):
    with any_service.client() as client:
        yield client


@pytest.fixture
def project(api):
    return new_project(api)


@pytest.fixture
def video(api, project, scene):
    """A tracked video in a project of its own."""
    return upload(api, scene.csv, objects=2, project_id=project)
