"""The option `--quick`, and the servers that a test process shares. Each starts only if a test asks for it."""

import signal
from contextlib import suppress

import psutil
import pytest


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="only the tests that tests/harness/quick.py keeps")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: left out of the quick run")
    # A run that is terminated then tears down its fixtures, and leaves no server behind.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    config.pluginmanager.register(_Interruption())


class _Interruption:
    """Ends the servers of an interrupted run: xdist may kill its processes before they have torn down."""

    started = ()

    def pytest_keyboard_interrupt(self):
        self.started = psutil.Process().children(recursive=True)

    def pytest_unconfigure(self):
        for process in self.started:
            with suppress(psutil.NoSuchProcess):
                process.kill()


def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        from tests.harness.quick import is_quick

        config.hook.pytest_deselected(items=[item for item in items if not is_quick(item)])
        items[:] = filter(is_quick, items)


def _backend(name, package):
    from tests import harness

    backend = getattr(harness, name)
    if not backend.installed():
        pytest.skip(f"needs the system package {package}")
    return backend()


@pytest.fixture(scope="session")
def postgres():
    with _backend("Postgres", "postgresql") as server:
        yield server


@pytest.fixture(scope="session")
def redis_server():
    with _backend("Redis", "redis-server") as server:
        yield server


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    from tests.harness import Service

    with Service(tmp_path_factory.mktemp("sqlite")) as running:
        yield running


@pytest.fixture(scope="session")
def lab_service(tmp_path_factory, postgres, redis_server):
    from tests.harness import Service

    urls = {"database_url": postgres.create_database(), "broker_url": redis_server.create_database()}
    with Service(tmp_path_factory.mktemp("postgres"), **urls) as running:
        yield running


@pytest.fixture(scope="session", params=["sqlite", "postgres"])
def any_service(request):
    return request.getfixturevalue("service" if request.param == "sqlite" else "lab_service")
