"""Noticing that the supervisor has gone. It holds the other end of a worker's standard input."""

import os
import sys
import time
from contextlib import suppress

_PEEK_SECONDS = 0.2


def wait_until_gone() -> None:
    with suppress(OSError):
        if sys.platform == "win32":
            import _winapi
            import msvcrt

            # On Windows, loading a library such as SciPy's hangs for as long as a read of standard input is pending.
            pipe = msvcrt.get_osfhandle(sys.stdin.fileno())
            while True:
                _winapi.PeekNamedPipe(pipe)  # raises once the pipe is closed
                time.sleep(_PEEK_SECONDS)
        while os.read(sys.stdin.fileno(), 1024):
            pass
