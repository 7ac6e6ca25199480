"""docker-compose.yml and the Dockerfile, as far as they can be tried without a Docker engine.

Each service's own command, settings and health check run as processes here. Only addresses and paths are changed:
every host becomes loopback, every port a free one, and every volume a temporary folder.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tomllib
from contextlib import ExitStack, contextmanager
from pathlib import Path

import httpx
import psycopg
import pytest
import yaml

from tests.harness import Postgres, Redis, answer, crossing_scene, free_port, ok, upload, wait_until
from unswap_store.settings import Settings

ROOT = Path(__file__).parents[2]
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
DOCKERFILE = (ROOT / "Dockerfile").read_text()
DOT_ENV = {"UNSWAP_TOKEN": "a-token-for-this-test-only", "POSTGRES_PASSWORD": "not/safe@in:a#url"}


def test_the_file_follows_the_compose_specification():
    command = ["check_jsonschema", "--builtin-schema", "vendor.compose-spec", ROOT / "docker-compose.yml"]
    assert subprocess.run([sys.executable, "-m", *command]).returncode == 0


def test_no_secret_has_a_default_and_no_process_is_root():
    settings = [pair for service in SERVICES.values() for pair in service.get("environment", {}).items()]
    secrets = [(name, value) for name, value in settings if re.search("PASSWORD|TOKEN|SECRET", name)]
    assert "UNSWAP_TOKEN" in dict(secrets)
    for name, value in secrets:
        assert value is None or re.fullmatch(r"\$\{\w+:\?.*}", value), name
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["api"]
    assert re.findall("^USER (.*)", DOCKERFILE, re.MULTILINE) == ["10001"]


def test_the_image_is_given_every_package():
    packages = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]["targets"]["wheel"]
    needed = {package.split("/")[0] for package in packages["packages"]} | {packages["hooks"]["custom"]["path"]}
    assert needed <= set(re.findall("^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE))


def test_every_setting_is_documented():
    page = (ROOT / "docs" / "operations.md").read_text()
    assert [name for name in Settings.model_fields if f"`UNSWAP_{name.upper()}`" not in page] == []


class Stack:
    def __init__(self, folder, postgres):
        self.folder, self.postgres = folder, postgres
        self.ports = {"8000": free_port(), "5432": postgres.port, "6379": free_port()}

    def local(self, text):
        text = re.sub(r"(?<=[@/])(postgres|redis)(?=:\d)|0\.0\.0\.0", "127.0.0.1", text)
        text = re.sub(r"\b(8000|5432|6379)\b", lambda port: str(self.ports[port[0]]), text)
        return re.sub(r"\$\{(\w+):\?.*?}", lambda variable: DOT_ENV[variable[1]], text)

    def environment(self, name):
        image = dict(pair.split("=") for pair in shlex.split(re.search("^ENV (.*)", DOCKERFILE, re.MULTILINE)[1]))
        assert image["UNSWAP_DATA_DIR"] == SERVICES["api"]["volumes"][0].split(":")[1]
        programs = [Path(sys.executable).parent, Postgres.program().parent, os.environ["PATH"]]
        inherited = {key: value for key, value in os.environ.items() if not key.startswith(("UNSWAP_", "PG", "AWS_"))}
        own = {key: self.local(value) for key, value in SERVICES[name].get("environment", {}).items() if value}
        return inherited | {"PATH": os.pathsep.join(map(str, programs)), "UNSWAP_DATA_DIR": str(self.folder)} | own

    @contextmanager
    def up(self, name, *extra):
        with (self.folder / f"{name}.log").open("ab") as log:
            process = subprocess.Popen(
                [*map(self.local, SERVICES[name]["command"]), *extra],
                env=self.environment(name),
                stderr=log,
                cwd=self.postgres.folder if name == "postgres" else self.folder,
                user=Postgres.run_as if name == "postgres" else None,
            )
        try:
            wait_until(lambda: process.poll() is not None or self.healthy(name), interval=0.3)
            assert process.poll() is None, (self.folder / f"{name}.log").read_text()
            yield
        finally:
            process.terminate()
            process.wait(120)
        assert process.returncode == 0

    def healthy(self, name):
        _, *check = SERVICES[name].get("healthcheck", {"test": ["CMD", "true"]})["test"]
        # A proxy where nothing listens, since Docker hands containers the host's.
        proxy = dict.fromkeys(("HTTP_PROXY", "http_proxy"), f"http://127.0.0.1:{free_port()}")
        environment = self.environment(name) | proxy | {"NO_PROXY": "", "no_proxy": ""}
        return subprocess.run(map(self.local, check), env=environment, capture_output=True).returncode == 0

    def set_up_postgres(self):
        """What the image does on its first start: a database, and a password for every connection."""
        settings = self.environment("postgres")
        self.postgres.start()
        with psycopg.connect(self.postgres.url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {settings['POSTGRES_DB']}")
            connection.execute(f"ALTER ROLE {settings['POSTGRES_USER']} PASSWORD '{settings['POSTGRES_PASSWORD']}'")
        self.postgres.stop()
        (self.postgres.folder / "data" / "pg_hba.conf").write_text("host all all 127.0.0.1/32 scram-sha-256\n")


@pytest.mark.skipif(not (Postgres.installed() and Redis.installed()), reason="needs postgresql and redis-server")
def test_the_services_commands_and_settings_run_a_lab(tmp_path):
    with ExitStack() as running:
        stack = Stack(tmp_path, Postgres())
        running.push(stack.postgres)
        stack.set_up_postgres()
        running.enter_context(
            stack.up("postgres", "-D", "data", "-h", "127.0.0.1", "-k", "", "-p", stack.local("5432"))
        )
        running.enter_context(stack.up("redis", "--bind", "127.0.0.1"))
        running.enter_context(stack.up("api"))
        headers = {"Authorization": f"Bearer {DOT_ENV['UNSWAP_TOKEN']}"}
        url = stack.local("http://127.0.0.1:8000/api/v1")
        api = running.enter_context(httpx.Client(base_url=url, headers=headers, timeout=120))
        assert api.get("/ready").status_code == 503

        for _ in range(2):
            running.enter_context(stack.up("worker"))
        wait_until(lambda: set(api.get("/ready").json()["workers"].values()) == {2}, interval=0.3)
        video = upload(api, crossing_scene().csv, objects=2)
        answer(api, video["id"], 0, 10, "same")
        assert ok(api.get(f"/videos/{video['id']}"))["result"]["answers"] == 1
        backup = subprocess.run(["unswap", "backup", "-"], env=stack.environment("api"), capture_output=True)
        assert backup.stdout.startswith(b"PK") and b"answers: 1" in backup.stderr

    assert not list(tmp_path.glob("*.sqlite"))
    for name in ("api", "worker"):
        log = (tmp_path / f"{name}.log").read_text()
        assert {json.loads(line)["level"] for line in log.splitlines()} <= {"info", "warning"}
        assert not any(secret in log for secret in DOT_ENV.values())
