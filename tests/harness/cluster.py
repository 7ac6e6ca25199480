"""Two APIs behind nginx, and two workers, as the operator's guide sets them up. No two share a folder."""

import re
import secrets
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import httpx

from tests.harness.backends import S3, Nginx
from tests.harness.service import Service
from tests.harness.waiting import wait_until

_GUIDE = Path(__file__).parents[2] / "docs/operations.md"


def guides_nginx(blocks, replacements):
    """The guide's first `blocks` of nginx configuration, with our addresses in place of its examples."""
    text = "".join(re.findall(r"```nginx\n(.*?)```", _GUIDE.read_text(encoding="utf-8"), re.DOTALL)[:blocks])
    for example, ours in replacements.items():
        assert example in text
        text = text.replace(example, ours)
    return text


class Cluster:
    """`queues` are each worker's; none means all. `url` and `client` go through the proxy."""

    def __init__(self, folder, *, database_url, broker_url, queues=((), ()), env=None):
        self.folder, self.token = Path(folder), secrets.token_hex(16)
        self._urls, self._queues = {"database_url": database_url, "broker_url": broker_url}, queues
        self._env, self._stack = {"UNSWAP_TOKEN": self.token, **(env or {})}, ExitStack()

    def __enter__(self):
        with ExitStack() as stack:
            env = self._env | stack.enter_context(S3()).environment
            names = "api-1", "api-2", "worker-1", "worker-2"
            machines = [Service(self.folder / name, **self._urls, env=env, worker=False) for name in names]
            for machine in machines:
                stack.push(machine)
                machine.env = {name: value for name, value in machine.env.items() if name in env or name[:4] != "AWS_"}
            self.apis, self.workers = machines[:2], machines[2:]
            with ThreadPoolExecutor() as pool:  # together, on an empty database
                list(pool.map(Service.start, self.apis))
            for worker, queues in zip(self.workers, self._queues, strict=True):
                worker.start_worker(*(word for queue in queues for word in ("--queue", queue)))
            self.url = f"http://127.0.0.1:{stack.enter_context(Nginx(self._proxy)).port}"
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_):
        self._stack.close()

    def wait_for_workers(self, **counts):
        """Until each of these queues has that many."""
        api = self.client()
        wait_until(lambda: counts.items() <= api.get("/ready").json()["workers"].items(), interval=0.5)

    def client(self, token=None):
        """As `Service.client`."""
        token = self.token if token is None else token
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        client = httpx.Client(base_url=f"{self.url}/api/v1", headers=headers, timeout=180, trust_env=False)
        self._stack.callback(client.close)
        return client

    def _proxy(self, port):
        ours = {f"api-{n}.example.org:8000": f"127.0.0.1:{api.port}" for n, api in enumerate(self.apis, 1)}
        ours = {"http://127.0.0.1:8000": "http://unswap", "listen 443 ssl": f"listen 127.0.0.1:{port}"} | ours
        return guides_nginx(2, ours | {"ssl_certificate": "# ssl_certificate"})
