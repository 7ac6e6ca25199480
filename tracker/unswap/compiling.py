"""The decorator for compiled functions, with a disk cache that cannot go stale or stop an import."""

import hashlib
import os
import re
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])
_IMPORT = re.compile(r"^from (unswap[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def kernel(function: Function) -> Function:
    """Compile `function` on first use. It releases the GIL, so chains can run on threads."""
    return _compile(function)


def inlined(function: Function) -> Function:
    """Like `kernel`, for a small hot function that its callers should absorb."""
    return _compile(function, forceinline=True)


def lean(function: Function) -> Function:
    """Like `kernel`, without counting references to arrays, which would dominate a small function.

    It must not allocate an array or return one, even inside a tuple: the caller would free it twice.
    """
    return _compile(function, _nrt=False)


def lean_inlined(function: Function) -> Function:
    """Both `lean` and `inlined`."""
    return _compile(function, _nrt=False, forceinline=True)


def _compile(function: Function, **options: Any) -> Function:
    folder = _cache_folder(Path(str(sys.modules[function.__module__].__file__)))
    # Numba reads the setting when it decorates, so other libraries' kernels keep their own folder.
    settings: Any = numba.config
    theirs, settings.CACHE_DIR = settings.CACHE_DIR, folder or ""
    try:
        decorate = numba.njit(nogil=True, cache=folder is not None, error_model="numpy", **options)
        return cast(Function, decorate(function))
    finally:
        settings.CACHE_DIR = theirs


@cache
def _cache_folder(source: Path) -> str | None:
    """A writable folder named after all the code that `source` imports: Numba alone misses edits to other files."""
    files = [source]
    for file in files:
        files += [imported for imported in _imports(file) if imported not in files]
    digest = hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:16]
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("unswap")) / "kernels" / digest
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)


@cache
def _imports(source: Path) -> list[Path]:
    """The files of this package that `source` imports from."""
    paths = set()
    for module, names in _IMPORT.findall(source.read_text(encoding="utf-8")):
        base = Path(__file__).parent.joinpath(*module.split(".")[1:])
        paths |= {base, *(base / name for name in re.findall(r"\w+", names))}
    return sorted(path.with_suffix(".py") for path in paths if path.with_suffix(".py").is_file())
