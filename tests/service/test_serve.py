"""The `serve` and `worker` commands as processes."""

import os
import re
import signal
import socket
import stat
import subprocess
import sys

import psutil
import pytest

from tests.harness import Service, answer, ok, upload, wait_until
from tests.harness.service import COMMAND


def run(*args, **env):
    return subprocess.run([*COMMAND, *args], capture_output=True, text=True, timeout=300, env=os.environ | env)


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("how", ["ctrl-c", "terminate", "kill"])
def test_no_worker_outlives_the_server(tmp_path, how):
    with Service(tmp_path) as service:
        api = service.client()
        wait_until(lambda: api.get("/ready").is_success, interval=0.3)
        workers = service.worker_pids().values()
        assert len(workers) == 4
        os.killpg(service.pid, signal.SIGINT) if how == "ctrl-c" else getattr(service.process, how)()
        assert service.process.wait(120) == (-signal.SIGKILL if how == "kill" else 0)
        wait_until(lambda: all(map(gone, workers)), timeout=120 if how == "kill" else 0)
        assert "Traceback" not in service.log() and "warning" not in service.log()


def test_requests_have_the_processor_before_resampling_and_that_before_fits(service):
    api = service.client()
    wait_until(lambda: api.get("/ready").is_success, interval=0.3)
    pids = service.worker_pids()
    server, resample, fit = (psutil.Process(pid).nice() for pid in (service.pid, pids["resample"], pids["fit"]))
    assert (resample, fit) == (min(server + 5, 19), min(server + 10, 19))


def test_the_first_start_makes_a_private_token_and_one_demo(tmp_path):
    def link():
        return re.findall(r"http://127\.0\.0\.1:\d+/#/welcome\?token=(\w+)&video=(\w+)", service.log())

    with Service(tmp_path, env={"UNSWAP_TOKEN": ""}, worker=False, args=["--demo"]) as service:
        ((token, video_id),) = wait_until(link)
        service.stop()
        service.start()
        wait_until(lambda: len(link()) == 2)
        assert link()[1] == (token, video_id)
        (video,) = ok(service.client(token).get("/videos"))["items"]
        assert video["id"] == video_id and video["media"] and video["status"] == "queued"
        assert stat.S_IMODE((service.data_dir / "token").stat().st_mode) == 0o600


def test_a_first_fit_shows_progress_while_the_kernels_compile(tmp_path, scene):
    with Service(tmp_path, worker=False, env={"NUMBA_CACHE_DIR": str(tmp_path / "kernels")}) as service:
        service.start_worker("--queue", "fit")
        api = service.client()
        url = f"/videos/{upload(api, scene.csv, wait=False)['id']}"
        wait_until(lambda: ok(api.get(url))["status"] == "fitting")
        second = ok(api.post(f"{url}/start"))  # as the demo's footage queues one
        wait_until(lambda: ok(api.get(url))["job"]["progress"] > 0)
        video = ok(api.get(url))
        assert video["job"]["progress"] < 0.5 and (video["status"], video["job_id"]) == ("fitting", second["id"])
        assert any((tmp_path / "kernels").rglob("*.nbi"))


def test_a_new_token_shuts_out_the_old_one_and_its_browsers(tmp_path):
    with Service(tmp_path, worker=False) as service:
        browser = service.client("")
        ok(browser.post("/session", json={"token": service.token}))
        service.stop()
        service.env |= {"UNSWAP_TOKEN": "the-new-token", "UNSWAP_PUBLIC_URL": "https://unswap.test"}
        service.start()
        assert browser.get("/me").status_code == service.client().get("/me").status_code == 401
        assert "Secure" in browser.post("/session", json={"token": "the-new-token"}).headers["set-cookie"]
        assert "https://unswap.test/" in service.log() and "the-new-token" not in service.log()


def test_resampling_goes_on_while_no_fit_can_run(tmp_path, scene):
    with Service(tmp_path, worker=False) as service:
        api, fitter = service.client(), service.start_worker("--queue", "fit")
        service.start_worker("--queue", "resample")
        video = upload(api, scene.csv, objects=2)
        fitter.terminate()
        assert fitter.wait(120) == 0
        batch = upload(api, scene.csv, wait=False)
        answer(api, video["id"], scene.detection(1, 0), scene.detection(1, 60), "same")
        assert ok(api.get(f"/jobs/{batch['job_id']}"))["status"] == "queued"


def test_a_mistake_at_start_is_one_clear_line(tmp_path):
    serve = ["serve", "--no-browser", "--data-dir", str(tmp_path), "--port"]
    with socket.create_server(("127.0.0.1", 0)) as taken:
        failures = {"in use": run(*serve, str(taken.getsockname()[1]))}
    failures["UNSWAP_JOB_MAX_ATTEMPTS"] = run(*serve, "0", UNSWAP_JOB_MAX_ATTEMPTS="many")
    (tmp_path / "unswap.sqlite").write_text("not a database, " * 100)
    failures["database cannot be used"] = run(*serve, "0")
    for cause, done in failures.items():
        assert done.returncode == 1 and cause in done.stderr and len(done.stderr.splitlines()) == 1, done.stderr


@pytest.mark.parametrize(
    ("module", "unwanted"),
    [("unswap_server.cli", {"numba", "fastapi", "sqlalchemy"}), ("unswap_server.app", {"numba"})],
)
def test_start_up_loads_only_what_it_needs(module, unwanted):
    loaded = subprocess.check_output([sys.executable, "-c", f"import sys, {module}; print(*sys.modules)"], text=True)
    assert not unwanted & set(loaded.split())


def test_the_docs_page_loads_nothing_from_elsewhere(service):
    stranger = service.client("")
    addresses = re.findall(r'(?:src|href)="([^"]+)"', stranger.get(f"{service.url}/docs").text)
    assert addresses and all(each[0] == "/" and stranger.get(service.url + each).is_success for each in addresses)
