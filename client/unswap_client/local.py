"""A server on this machine."""

import ipaddress
import os
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import platformdirs


def is_local(url: str) -> bool:
    try:
        host = urlsplit(url).hostname or ""
        if host == "localhost":
            return True
        address = ipaddress.ip_address(host)
    except ValueError:
        return False
    return address.is_loopback or address.is_unspecified


def local_token(url: str) -> str | None:
    """The token that `unswap serve` made on this machine, which is never sent to another."""
    folder = os.environ.get("UNSWAP_DATA_DIR") or platformdirs.user_data_path("unswap", appauthor=False)
    with suppress(OSError, ValueError):
        if is_local(url):
            return (Path(folder).expanduser() / "token").read_text()
    return None
