"""Throwaway PostgreSQL and Redis servers on loopback."""

import os
import shutil
import signal
import subprocess
import tempfile
import uuid
from pathlib import Path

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
