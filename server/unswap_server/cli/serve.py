"""`unswap serve`."""

import errno
import ipaddress
import socket
import threading
import webbrowser
from typing import Annotated
from urllib.parse import quote

import typer

from unswap.errors import InputError
from unswap_server.cli.starting import DataDir, exit_on_signals, explaining_database_errors, open_store

DEFAULT_PORTS = range(8000, 8020)


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="The port to listen on.", show_default="8000, or the next free")
    ] = None,
    data_dir: DataDir = None,
    no_worker: Annotated[bool, typer.Option("--no-worker", help="Leave the jobs to `unswap worker`.")] = False,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the link.")] = False,
    demo: Annotated[bool, typer.Option("--demo", help="Add a generated demo video, and open on it.")] = False,
) -> None:
    """Start the app, the API and the workers."""
    exit_on_signals()
    listener = _listen(host, port)
    store = open_store(data_dir, "api")

    from unswap_server.accounts import credentials
    from unswap_store import jobs, schema
    from unswap_worker.supervisor import supervised

    token = credentials.owner_token(store.settings)
    with explaining_database_errors():
        schema.upgrade(store.engine)
        credentials.set_up_owner(store, token)

    with supervised(store, [] if no_worker else jobs.QUEUES):
        from unswap_server import serving
        from unswap_server.demos import making

        landing = f"&video={making.add_pond(store)}" if demo else ""
        address = ipaddress.ip_address(listener.getsockname()[0])
        site = (store.settings.public_url or _site(host, listener)).rstrip("/")
        link = f"{site}/#/welcome?token={quote(token, safe='')}{landing}"

        def announce() -> None:
            # An operator who chose the token for a shared server knows it, and would not want it in the logs.
            shared = store.settings.token is not None and (store.settings.public_url or not address.is_loopback)
            shown = f"{site}/#/welcome?token= followed by UNSWAP_TOKEN" if shared else link
            print(f"Unswap is running. This link signs you in:\n\n    {shown}\n", flush=True)
            print(f"API docs: {site}/docs\nData: {store.settings.data_dir}\nCtrl-C stops it.", flush=True)
            if not no_browser:
                threading.Thread(target=webbrowser.open, args=(link,), daemon=True).start()

        serving.run(store, token, listener, on_ready=announce)


def _listen(host: str, port: int | None) -> socket.socket:
    """Done before anything else, so that a port in use starts nothing."""
    for candidate in DEFAULT_PORTS if port is None else [port]:
        try:
            family = socket.AF_INET6 if ":" in host else socket.AF_INET
            listener = socket.create_server((host, candidate), family=family, backlog=2048)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise InputError(f"cannot listen on {host} port {candidate}: {error.strerror}") from error
        else:
            # Connections inherit it. Without it, a response's body waits 40 ms behind its headers.
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return listener
    raise InputError(f"port {candidate} is in use; choose another with --port")


def _site(host: str, listener: socket.socket) -> str:
    address, port = listener.getsockname()[:2]
    name = "localhost" if ipaddress.ip_address(address).is_unspecified else f"[{host}]" if ":" in host else host
    return f"http://{name}:{port}"
