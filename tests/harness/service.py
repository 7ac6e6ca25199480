"""`unswap serve`, run as a user would run it."""

import os
import secrets
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import httpx
import psutil

from tests.harness.waiting import free_port, wait_until
from unswap_store.settings import Settings

COMMAND = [sys.executable, "-m", "unswap_server.cli"]


class Service:
    def __init__(self, folder, *, database_url=None, broker_url=None, env=None, worker=True, args=()):
        self.folder = Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        self.data_dir = self.folder / "data"
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.env = {name: value for name, value in os.environ.items() if not name.startswith("UNSWAP_")}
        self.env |= {"UNSWAP_TOKEN": secrets.token_hex(16), "UNSWAP_DATA_DIR": str(self.data_dir)}
        self.env |= {"UNSWAP_DATABASE_URL": database_url or "", "UNSWAP_BROKER_URL": broker_url or ""}
        # So that a test machine too busy to run a heartbeat in time does not look like a dead worker.
        self.env |= {"UNSWAP_JOB_LEASE_SECONDS": "60", **(env or {})}
        self.token = self.env["UNSWAP_TOKEN"]
        self.args = ["--port", str(self.port), "--no-browser", *([] if worker else ["--no-worker"]), *args]
        self.process = None
        self._workers, self._clients = [], []

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        for client in self._clients:
            client.close()
        self.kill()
        self.kill_workers()

    @property
    def pid(self):
        return self.process.pid

    @property
    def settings(self):
        """For opening the service's own Store."""
        given = {name: self.env.get(f"UNSWAP_{name.upper()}") for name in Settings.model_fields}
        return Settings(**{name: value for name, value in given.items() if value})

    def start(self):
        self.process = self._spawn("serve", *self.args)
        wait_until(lambda: self.process.poll() is not None or self._answers())
        assert self.process.poll() is None, self.log()

    def stop(self):
        """SIGTERM, to the parent only."""
        self.process.terminate()
        self.process.wait(120)

    def kill(self):
        """`kill -9` of the server and of the workers that it started."""
        _kill_group(self.process)

    def kill_workers(self):
        """`kill -9` of every separate `unswap worker`, with its processes."""
        for process in self._workers:
            _kill_group(process)

    def start_worker(self, *args):
        """A separate `unswap worker`, in its own process group. It is killed with the service."""
        self._workers.append(self._spawn("worker", *args))
        return self._workers[-1]

    def worker_pids(self):
        """By queue, for the server and any separate workers."""
        pids = {}
        for parent in (self.process, *self._workers):
            for child in psutil.Process(parent.pid).children() if parent.poll() is None else []:
                with suppress(psutil.Error):
                    if "unswap_worker" in (words := child.cmdline()):
                        pids[words[-2]] = child.pid
        return pids

    def client(self, token=None):
        """With the first lead's token unless another is given; "" for none."""
        token = self.token if token is None else token
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        self._clients.append(httpx.Client(base_url=f"{self.url}/api/v1", headers=headers, timeout=180, trust_env=False))
        return self._clients[-1]

    def log(self):
        return (self.folder / "service.log").read_text(errors="replace")

    def _spawn(self, *args):
        with (self.folder / "service.log").open("ab") as log:
            return subprocess.Popen(
                [*COMMAND, *args], env=self.env, stdin=subprocess.DEVNULL, stdout=log, stderr=log, process_group=0
            )

    def _answers(self):
        try:
            with build_opener(ProxyHandler({})).open(f"{self.url}/api/v1/health", timeout=2):
                return True
        except OSError:
            return False


def _kill_group(process):
    if process is not None and process.returncode is None:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
