"""The decorator for compiled functions, with a disk cache that cannot go stale or stop an import."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile `function` on first use. It releases the GIL, so chains can run on threads."""
    return _compile(function)


def inlined(function: Function) -> Function:
    """Like `kernel`, for a small hot function that its callers should absorb."""
    return _compile(function, forceinline=True)


def lean(function: Function) -> Function:
    """Like `kernel`, for a function that allocates nothing. Counting references to its arrays would dominate it."""
    return _compile(function, _nrt=False)


def lean_inlined(function: Function) -> Function:
    """Both `lean` and `inlined`."""
    return _compile(function, _nrt=False, forceinline=True)


def _compile(function: Function, **options: Any) -> Function:
    folder = _cache_folder(Path(str(sys.modules[function.__module__].__file__)).parent)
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
    """A writable folder named after a subpackage's source: Numba alone misses edits to callees in other files."""
    package = Path(__file__).parent
    inside = source.relative_to(package).parts if source.is_relative_to(package) else ()
    files = sorted((package / inside[0]).rglob("*.py") if inside else source.glob("*.py"))
    digest = hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:16]
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("unswap")) / "kernels" / digest
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)
