"""An edit to any code that a kernel calls must reach the kernel, however that code was imported."""

import os
import shutil
import subprocess
import sys

import pytest

from unswap._core.sources import digest

CALLEE = "from unswap._core.compiling import kernel\n\n@kernel\ndef value():\n    return {}\n"
CALLER = "from unswap._core.compiling import kernel\n{}\n\n@kernel\ndef call():\n    return {}()\n"
IMPORTS = {
    "absolute": ("from toy.inner.callee import value", "value"),
    "relative": ("from .inner.callee import value", "value"),
    "re_exported": ("from toy.inner import value", "value"),
    "module": ("import toy.inner.callee as callee", "callee.value"),
    "submodule": ("from .inner import callee", "callee.value"),
    "indented": ("if True:\n    from toy.inner.callee import (\n        value as other,\n    )", "other"),
}
REPORT = """
from importlib import import_module
for name in {}:
    call = import_module("toy." + name).call
    print(call(), len(call.stats.cache_hits))
"""


def _run(folder, cache):
    command = [sys.executable, "-B", "-c", REPORT.format(list(IMPORTS))]
    done = subprocess.run(command, cwd=folder, env=os.environ | {"NUMBA_CACHE_DIR": str(cache)}, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return dict(zip(IMPORTS, done.stdout.decode().splitlines(), strict=True))


def test_kernels_follow_edits_to_their_callees_and_are_shared_between_copies(tmp_path):
    toy = tmp_path / "one" / "toy"
    (toy / "inner").mkdir(parents=True)
    (toy / "__init__.py").touch()
    (toy / "inner" / "__init__.py").write_text("from .callee import value\n")
    (toy / "inner" / "callee.py").write_text(CALLEE.format(1))
    for name, parts in IMPORTS.items():
        (toy / f"{name}.py").write_text(CALLER.format(*parts))
    assert _run(toy.parent, tmp_path / "cache") == dict.fromkeys(IMPORTS, "1 0")

    shutil.copytree(toy, tmp_path / "two" / "toy")
    assert _run(tmp_path / "two", tmp_path / "cache") == dict.fromkeys(IMPORTS, "1 1")

    (toy / "inner" / "callee.py").write_text(CALLEE.format(2))
    assert _run(toy.parent, tmp_path / "cache") == dict.fromkeys(IMPORTS, "2 0")


@pytest.mark.parametrize("edited, changes", [("used", True), ("unused", False)])
def test_only_imported_modules_count(tmp_path, monkeypatch, edited, changes):
    digests = []
    for version in "12":
        package = tmp_path / version / "toy"
        package.mkdir(parents=True)
        for name, text in {"__init__": "", "top": "from . import used", "used": "", "unused": ""}.items():
            (package / f"{name}.py").write_text(f"x = {version}" if name == edited else text)
        monkeypatch.setitem(sys.modules, "toy", type("Package", (), {"__file__": package / "__init__.py"}))
        digests.append(digest("toy.top"))
    assert (digests[0] != digests[1]) == changes
