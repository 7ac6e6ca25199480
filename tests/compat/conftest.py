import json
from dataclasses import dataclass
from pathlib import Path

import pytest


@dataclass(frozen=True)
class Release:
    """The folder that `record` wrote. Nothing in it is ever written again."""

    folder: Path

    def read(self, name):
        return json.loads((self.folder / f"{name}.json").read_text(encoding="utf-8"))


@pytest.fixture(
    scope="module", params=sorted(Path(__file__).with_name("releases").iterdir()), ids=lambda path: path.name
)
def release(request):
    return Release(request.param)
