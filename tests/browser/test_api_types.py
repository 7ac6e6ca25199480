import shutil
import subprocess
import sys

import pytest

from tests.browser.driving import FRONTEND


def test_the_front_ends_types_match_the_schema():
    node = shutil.which("node")
    if node is None:
        pytest.skip("needs Node.js on PATH")
    schema = subprocess.run([sys.executable, "-m", "unswap_server.openapi"], capture_output=True, check=True).stdout
    fresh = subprocess.run([node, "api-types.js"], input=schema, cwd=FRONTEND, capture_output=True, check=True).stdout
    current = fresh.decode() == (FRONTEND / "src/api/schema.d.ts").read_text(encoding="utf-8")
    assert current, "The API has changed: run `npm run types` in frontend/."
