"""Running `unswap` as a user would, against a test's own service."""

import subprocess

from tests.harness.service import COMMAND


def unswap(service, *arguments, status=0, env=None, **options):
    """The finished process. Its output is text unless `text=False`."""
    environment = service.env | {"UNSWAP_URL": service.url, "NO_PROXY": "127.0.0.1"} | (env or {})
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], env=environment, capture_output=True, **{"text": True} | options
    )
    assert done.returncode == status, done.stderr
    assert "Traceback" not in str(done.stderr)
    return done
