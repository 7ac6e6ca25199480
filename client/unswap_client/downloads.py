"""Saving an export."""

import uuid
from dataclasses import dataclass
from pathlib import Path

import httpx


@dataclass(frozen=True)
class Exported:
    """A file that was downloaded.

    Attributes:
        revision: the video's revision that the file reflects; None if a proxy removed the header that says so.
        stale: whether it leaves out answers given before it was asked for.
        outdated: whether the tracks were fitted with settings that have changed since.
    """

    format: str
    revision: int | None
    stale: bool
    outdated: bool


def save(response: httpx.Response, path: Path) -> int | None:
    """Write the body to `path`, and return the revision that it reflects."""
    _write(response, path)
    revision = response.headers.get("Unswap-Revision", "")
    return int(revision) if revision.isdecimal() else None


def check_folder(path: Path) -> None:
    if not path.parent.is_dir():
        raise FileNotFoundError(f"There is no folder {path.parent}.")


def _write(response: httpx.Response, path: Path) -> None:
    if path.exists() and not path.is_file():  # a pipe or a device, which must not be replaced
        with path.open("wb") as file:
            file.writelines(response.iter_bytes())
        return
    path = path.resolve()
    check_folder(path)
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        with partial.open("xb") as file:
            file.writelines(response.iter_bytes())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
