"""Choosing an export by the name of the file to write. The client and every command follow this one rule."""

from collections.abc import Mapping
from pathlib import PurePath

from unswap_client.errors import ClientError

_PLAIN = ("", ".csv", ".txt")


def format_for(output: PurePath, uploaded: str, suffixes: Mapping[str, str]) -> str:
    """The format for `output`, given the uploaded file's name and the suffix of each format on offer.

    Plain text is CSV. A name like the upload's is that file, corrected. Any other suffix must be one format's alone.
    """
    suffix = output.suffix.lower()
    if suffix in _PLAIN:
        return "csv"
    fitting = [key for key, ending in suffixes.items() if ending and output.name.lower().endswith(ending)]
    longest = max((len(suffixes[key]) for key in fitting), default=0)
    fitting = [key for key in fitting if len(suffixes[key]) == longest]  # .analysis.h5 says more than .h5
    is_like_upload = suffix == PurePath(uploaded).suffix.lower() and longest <= len(suffix)
    if "original" in fitting or ("original" in suffixes and is_like_upload):
        return "original"
    if len(fitting) == 1:
        return fitting[0]
    if fitting:
        raise ClientError(f"{output.name} could be {' or '.join(fitting)}. Say which format to write.")
    offered = ", ".join(f"{key} ({ending})" for key, ending in suffixes.items() if ending)
    raise ClientError(f"No format ends in {suffix}. Change the name, or say which format to write: {offered}.")


def bundle_format_for(output: PurePath, format: str | None) -> str:
    """The format for a file of many videos, which is a zip unless it is the table of statistics."""
    suffix = output.suffix.lower()
    chosen = format or ("statistics" if suffix == ".csv" else "original")
    if suffix not in ("", ".csv" if chosen == "statistics" else ".zip"):
        raise ClientError("Many videos go in one .zip, or their statistics alone in one .csv. Change the name.")
    return chosen
