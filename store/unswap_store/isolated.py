"""Calling a function in a child process.

It is for work that holds the interpreter's lock or may exhaust memory, neither of which should touch the people who are
answering meanwhile.
"""

import os
import pickle
import subprocess
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import ParamSpec, TypeVar

from unswap.errors import InputError

P = ParamSpec("P")
T = TypeVar("T")

_OUT_OF_MEMORY = -9  # the kernel's SIGKILL
_NICENESS = 5
_CHILD = f"import {__name__}; {__name__}._be_the_child()"  # -m would warn, since the package imports this module


def call(function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    """Return what the function returns, or raise what it raises. A child killed for its size gives `MemoryError`."""
    with subprocess.Popen([sys.executable, "-P", "-c", _CHILD], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        assert child.stdin and child.stdout
        with suppress(BrokenPipeError), child.stdin:
            pickle.dump((function, args, kwargs), child.stdin, pickle.HIGHEST_PROTOCOL)
        with suppress(EOFError, pickle.UnpicklingError):
            value, error = pickle.load(child.stdout)
            if error is not None:
                raise error
            return value
    if child.returncode == _OUT_OF_MEMORY:
        raise MemoryError
    raise OSError(f"a child process ended with code {child.returncode}")


def _be_the_child() -> None:
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    # Whatever a library prints must stay out of the reply.
    with os.fdopen(os.dup(1), "wb") as reply:
        os.dup2(2, 1)
        outcome: tuple[object, Exception | None]
        try:
            function, args, kwargs = pickle.load(sys.stdin.buffer)
            outcome = function(*args, **kwargs), None
        except MemoryError:
            outcome = None, MemoryError()
        except (InputError, OSError) as error:
            outcome = None, error
        except Exception:
            outcome = None, RuntimeError(traceback.format_exc())
        pickle.dump(outcome, reply, pickle.HIGHEST_PROTOCOL)
