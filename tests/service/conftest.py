from contextlib import ExitStack

import pytest

from tests.harness import Service, crossing_scene, new_project, upload
from unswap_store import Store, jobs, schema
from unswap_store.settings import Settings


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


def _sqlite():
    return None


@pytest.fixture(scope="session", params=["sqlite", "postgres"])
def database(request):
    """Makes the URL of an empty database; None stands for the default, SQLite."""
    return _sqlite if request.param == "sqlite" else request.getfixturevalue("postgres").create_database


@pytest.fixture(scope="session")
def idle_services():
    """By database. Pytest would stop one and start the other at each change of database."""
    with ExitStack() as stack:
        yield {}, stack


@pytest.fixture(scope="session")
def idle_service(tmp_path_factory, database, idle_services):
    """A server with no worker, so that jobs stay as they are put. It also has small limits and JSON logs."""
    env = {"UNSWAP_MAX_DETECTIONS_BYTES": "100000", "UNSWAP_MAX_MEDIA_BYTES": "200000", "UNSWAP_LOG_FORMAT": "json"}
    running, stack = idle_services
    if database not in running:
        service = Service(tmp_path_factory.mktemp("idle"), database_url=database(), worker=False, env=env)
        running[database] = stack.enter_context(service)
    return running[database]


@pytest.fixture
def store(tmp_path, database):
    """An empty store that no server or worker shares."""
    opened = Store(Settings(data_dir=tmp_path, database_url=database(), broker_url=None, files=None))
    schema.upgrade(opened.engine)
    opened.broker.prepare(list(jobs.QUEUES))
    yield opened
    opened.engine.dispose()
