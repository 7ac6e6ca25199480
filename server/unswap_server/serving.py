"""Running the API, with its housekeeping, on a socket that is already listening."""

import gc
import socket
import sys
import tempfile
from collections.abc import Callable

import uvicorn

from unswap_server.app import create_app
from unswap_server.monitoring import timings
from unswap_store import Store, housekeeping, leases

CATCH_UP_SECONDS = 15
ORPHAN_SECONDS = 6 * 3600
SWITCH_SECONDS = 0.0005


def run(store: Store, owner_token: str, listener: socket.socket, on_ready: Callable[[], None]) -> None:
    # Uploads are spooled to temporary files, and the system's folder for those is often small, or held in memory.
    store.settings.scratch_dir.mkdir(parents=True, exist_ok=True)
    tempfile.tempdir = str(store.settings.scratch_dir)

    housekeeping.every(store.settings.sweep_seconds, "sweep", lambda: leases.sweep(store))
    housekeeping.every(housekeeping.CLEAN_UP_SECONDS, "clean-up", lambda: housekeeping.clean_up(store))
    housekeeping.every(CATCH_UP_SECONDS, "catch-up", lambda: housekeeping.catch_up(store))
    housekeeping.every(ORPHAN_SECONDS, "orphans", lambda: housekeeping.delete_orphans(store))
    housekeeping.every(ORPHAN_SECONDS, "read-options", lambda: housekeeping.record_read_options(store))
    housekeeping.every(timings.SHARE_SECONDS, "timings", lambda: timings.share(store))
    app = create_app(store, owner_token)
    _keep_pauses_short()

    class Server(uvicorn.Server):
        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            await super().startup(sockets)
            on_ready()

        async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
            app.state.stopping = True  # ends the long waits on jobs
            await super().shutdown(sockets)

    # Idle connections are kept longer than clients and proxies keep theirs, so that none is closed as it is reused.
    config = uvicorn.Config(
        app, log_config=None, access_log=False, server_header=False, timeout_keep_alive=75, timeout_graceful_shutdown=5
    )
    Server(config).run([listener])


def _keep_pauses_short() -> None:
    # While one thread reads or writes a file in Python, a request waits this long after each of its many queries.
    sys.setswitchinterval(SWITCH_SECONDS)
    # The collector stops every thread, and would otherwise walk all that was imported each time.
    gc.freeze()
