"""Throwaway PostgreSQL, Redis, nginx and S3 servers on loopback."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import uuid
from pathlib import Path

import httpx
import psycopg
import redis

from tests.harness.waiting import free_port, wait_until


class Backend:
    stop_signal = signal.SIGTERM
    run_as = None

    def __init__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="unswap-test-"))
        self.port = free_port()
        self.process = None

    @classmethod
    def installed(cls):
        return cls.program() is not None

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.folder, ignore_errors=True)

    def start(self):
        log = self.folder / "server.log"
        with log.open("ab") as output:
            self.process = subprocess.Popen(
                self.command(), stdout=output, stderr=output, cwd=self.folder, user=self.run_as
            )
        wait_until(lambda: self.process.poll() is not None or self.answers(), timeout=120)
        assert self.process.poll() is None, log.read_text()

    def stop(self):
        if self.process is not None:
            self.process.send_signal(self.stop_signal)
            self.process.wait(120)
            self.process = None

    def restart(self):
        self.stop()
        self.start()


class Postgres(Backend):
    # Immediate shutdown: the next start has to recover, as after a crash.
    stop_signal = signal.SIGQUIT
    # PostgreSQL refuses to run as root.
    run_as = "nobody" if hasattr(os, "geteuid") and os.geteuid() == 0 else None

    def __init__(self):
        super().__init__()
        if self.run_as:
            shutil.chown(self.folder, self.run_as)
        initdb = [self.program().with_name("initdb"), "-D", "data", "-U", "unswap", "-A", "trust", "-E", "UTF8"]
        subprocess.run(
            [*initdb, "--no-locale", "--no-sync"], cwd=self.folder, user=self.run_as, check=True, capture_output=True
        )

    @staticmethod
    def program():
        # Debian keeps the server's programs off the PATH.
        found = shutil.which("postgres") or max(Path("/usr/lib/postgresql").glob("*/bin/postgres"), default=None)
        return found and Path(found).resolve()

    def command(self):
        return [self.program(), "-D", "data", "-h", "127.0.0.1", "-p", str(self.port), "-k", "", "-N", "200"]

    def answers(self):
        try:
            psycopg.connect(self.url("postgres")).close()
        except psycopg.OperationalError:
            return False
        return True

    def url(self, database):
        return f"postgresql://unswap@127.0.0.1:{self.port}/{database}"

    def create_database(self):
        """The URL of a new, empty database."""
        name = f"unswap_{uuid.uuid4().hex}"
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self.url(name)


class Redis(Backend):
    def __init__(self):
        super().__init__()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self._databases = 0

    @staticmethod
    def program():
        return shutil.which("redis-server")

    def command(self):
        return [self.program(), "--bind", "127.0.0.1", "--port", str(self.port), "--save", "", "--databases", "1000"]

    def answers(self):
        try:
            with redis.Redis.from_url(self.url) as client:
                return client.ping()
        except redis.ConnectionError:
            return False

    def create_database(self):
        """A URL of its own, for a service that must not take another's messages."""
        self._databases += 1
        return f"redis://127.0.0.1:{self.port}/{self._databases}"

    def flush(self):
        with redis.Redis.from_url(self.url) as client:
            client.flushall()


class Nginx(Backend):
    """`configure(port)` gives what goes inside `http`."""

    def __init__(self, configure):
        super().__init__()
        temporary = "".join(f"{kind}_temp_path temp;" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        http = f"access_log off; {temporary} {configure(self.port)}"
        whole = f"daemon off; master_process off; pid nginx.pid; events {{}} http {{ {http} }}"
        (self.folder / "nginx.conf").write_text(whole)

    @staticmethod
    def program():
        return shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")

    def command(self):
        return [self.program(), "-p", self.folder, "-c", "nginx.conf", "-e", "stderr"]

    def answers(self):
        return _listening(self.port)


class S3(Backend):
    """moto, with one bucket. `environment` points boto3 at it and nowhere else."""

    def __init__(self):
        super().__init__()
        self.environment = s3_environment(self.port) | {"UNSWAP_FILES": "s3://lab/unswap"}

    def command(self):
        return [sys.executable, "-m", "moto.server", "--host", "127.0.0.1", "--port", str(self.port)]

    def answers(self):
        return _listening(self.port)

    def start(self):
        super().start()
        httpx.put(f"http://127.0.0.1:{self.port}/lab", trust_env=False, timeout=120).raise_for_status()


def s3_environment(port):
    return {
        "AWS_ENDPOINT_URL": f"http://127.0.0.1:{port}",
        "AWS_ENDPOINT_URL_S3": f"http://127.0.0.1:{port}",
        "AWS_ACCESS_KEY_ID": "dummy",
        "AWS_SECRET_ACCESS_KEY": "dummy",
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_CONFIG_FILE": os.devnull,
        "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
        "NO_PROXY": "127.0.0.1",
    }


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
