"""The decorator for compiled functions, with a disk cache that cannot go stale or stop an import."""

import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import UserProvidedCacheLocator
from platformdirs import user_cache_path

from unswap._core.sources import digest

Function = TypeVar("Function", bound=Callable[..., Any])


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


class Locator(UserProvidedCacheLocator):
    """Leaves the source's path out of the cache's, so that installs of the same code share their kernels."""

    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        return ""


def _compile(function: Function, **options: Any) -> Function:
    folder = _cache_folder(function.__module__)
    # Numba reads its settings when it decorates, so other libraries' kernels keep theirs.
    settings: Any = numba.config
    theirs = settings.CACHE_DIR, settings.CACHE_LOCATOR_CLASSES
    settings.CACHE_DIR, settings.CACHE_LOCATOR_CLASSES = folder or "", f"{__name__}.Locator"
    try:
        decorate = numba.njit(nogil=True, cache=folder is not None, error_model="numpy", **options)
        return cast(Function, decorate(function))
    finally:
        settings.CACHE_DIR, settings.CACHE_LOCATOR_CLASSES = theirs


@cache
def _cache_folder(module: str) -> str | None:
    """A writable folder named after all the code that `module` imports: Numba alone misses edits to other files."""
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("unswap")) / "kernels" / digest(module)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)
