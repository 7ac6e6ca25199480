"""Proxies, old libraries, stray variables and Windows, as far as each can be simulated on loopback."""

import asyncio
import mimetypes
import os
import re
import signal
import socket
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from tests.harness import Redis, Service, crossing_scene, ok, upload, wait_until
from tests.harness.scenes import blank_footage
from tests.ops.commands import unswap
from unswap_client import ApiError, Client
from unswap_server import frontend
from unswap_store.broker import Broker
from unswap_store.files import open_files
from unswap_store.settings import Settings
from unswap_worker import parent

ROOT = Path(__file__).parents[2]


@pytest.fixture
def proxy(monkeypatch):
    """An institute's proxy, which notes each request and passes none on."""
    seen = []

    class Handler(BaseHTTPRequestHandler):
        def refuse(self):
            seen.append(self.path)
            self.send_error(403)

        do_GET = do_PUT = do_HEAD = refuse

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.05}).start()
        address = f"http://127.0.0.1:{server.server_port}"
        variables = {"HTTP_PROXY": address, "http_proxy": address, "NO_PROXY": "", "no_proxy": ""}
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        yield SimpleNamespace(seen=seen, variables=variables)
        server.shutdown()


def test_a_server_on_this_machine_is_reached_without_the_proxy(service, proxy):
    for host in ("127.0.0.1", "localhost"):
        with Client(f"http://{host}:{service.port}", service.token) as client:
            assert list(client.projects())
    unswap(service, "jobs", env=proxy.variables)
    assert proxy.seen == []


def test_any_other_server_is_reached_through_it(proxy):
    with Client("http://unswap.invalid", "token") as client, pytest.raises(ApiError):
        client.video("abc")
    assert proxy.seen == ["http://unswap.invalid/api/v1/videos/abc"]


def test_s3_on_this_machine_is_reached_without_the_proxy(bucket, proxy, tmp_path):
    open_files(bucket, tmp_path).check()
    assert proxy.seen == []


@pytest.mark.parametrize("size", [5, 9 << 20], ids=["whole", "in parts"])
def test_s3_is_sent_none_of_the_checksums_that_ceph_refuses(bucket, tmp_path, size):
    files, headers = open_files(bucket, tmp_path), set()
    files._client.meta.events.register("before-send.s3", lambda request, **_: headers.update(request.headers))
    files.put("file", bytes(size))
    assert files.read("file") == bytes(size)
    assert "Authorization" in headers
    assert not [name for name in headers if re.search("checksum|trailer", name, re.IGNORECASE)]


@pytest.mark.parametrize("name", ["CELERY_BROKER_URL", "CELERY_BROKER_READ_URL", "CELERY_BROKER_WRITE_URL"])
def test_another_programs_broker_is_ignored(tmp_path, monkeypatch, name):
    monkeypatch.setenv(name, "memory://")
    app = Broker(Settings(data_dir=tmp_path, broker_url=None)).celery
    assert {app.connection_for_read().transport_cls, app.connection_for_write().transport_cls} == {"sqla"}


def test_no_statement_needs_sqlite_3_35():
    """RHEL 9 has 3.34. SQLAlchemy adds RETURNING by itself only where there is one."""
    sources = [path for part in ("server", "store", "worker", "migrations") for path in (ROOT / part).rglob("*.py")]
    assert sources
    assert [path.name for path in sources if re.search(r"\.returning\(|\bop\.drop_column", path.read_text())] == []


@pytest.mark.skipif(not Redis.installed(), reason="needs redis-server")
def test_a_frozen_redis_is_reported_and_holds_up_nothing_else(tmp_path):
    with Redis() as redis, Service(tmp_path, broker_url=redis.url, worker=False) as service:
        api = service.client()
        assert api.get("/ready").json()["broker"]
        threads = psutil.Process(service.pid).num_threads()
        redis.process.send_signal(signal.SIGSTOP)
        try:
            with ThreadPoolExecutor(60) as pool:
                checks = [pool.submit(api.get, "/ready") for _ in range(60)]
                assert ok(api.get("/videos"))["total"] == 0
                assert {check.result().json()["broker"] for check in checks} == {False}
            assert psutil.Process(service.pid).num_threads() < threads + 10
        finally:
            redis.process.send_signal(signal.SIGCONT)
        wait_until(lambda: api.get("/ready").json()["broker"])


def test_a_worker_on_windows_never_reads_its_standard_input(monkeypatch):
    supervisor, worker = socket.socketpair()
    peeks = []

    def peek(handle):
        peeks.append(handle)
        if len(peeks) == 2:
            supervisor.close()
        with suppress(BlockingIOError):
            worker.recv(1, socket.MSG_PEEK | socket.MSG_DONTWAIT)
            raise BrokenPipeError

    with supervisor, worker, monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        windows.setattr(sys, "stdin", worker)
        windows.setattr(os, "read", lambda *_: pytest.fail("a pending read makes imports hang"))
        windows.setitem(sys.modules, "msvcrt", SimpleNamespace(get_osfhandle=int))
        windows.setitem(sys.modules, "_winapi", SimpleNamespace(PeekNamedPipe=peek))
        parent.wait_until_gone()
    assert len(peeks) == 2


def test_scripts_are_served_as_scripts_whatever_the_registry_says(tmp_path, monkeypatch):
    (tmp_path / "app.js").touch()
    monkeypatch.setattr(frontend, "BUILD", tmp_path)
    mimetypes.add_type("text/plain", ".js")
    request = {"type": "http", "method": "GET", "path": "/app.js", "headers": []}
    assert asyncio.run(frontend.Frontend().get_response("app.js", request)).media_type == "text/javascript"


@pytest.mark.parametrize("what", ["", "/media"], ids=["video", "footage"])
def test_footage_is_closed_when_it_is_deleted(service, what):
    api = service.client()
    video = upload(api, crossing_scene(meetings=1).csv, media=blank_footage(3), start=False)["id"]
    wait_until(lambda: api.get(f"/videos/{video}/frames/1").is_success)

    def held():
        return [link for link in Path(f"/proc/{service.pid}/fd").iterdir() if video in os.path.realpath(link)]

    assert held()
    ok(api.delete(f"/videos/{video}{what}"))
    assert not held()
