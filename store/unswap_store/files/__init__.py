"""Files that the API and the workers share: uploads, videos and saved chains.

They live in a folder or in S3-compatible storage. Either way a file appears whole or not at all, and is durable once
the call that writes it returns.
"""

from pathlib import Path

from unswap_store.files.base import Files, StoredFile
from unswap_store.files.checksums import Damaged, Missing, Unusable
from unswap_store.files.folder import FolderFiles

__all__ = ["Damaged", "Files", "Missing", "StoredFile", "Unusable", "open_files"]


def open_files(location: str | Path, cache: Path) -> Files:
    """Open a folder, or ``s3://bucket/prefix`` with local copies kept under `cache`."""
    if isinstance(location, Path) or "://" not in location:
        return FolderFiles(Path(location))
    scheme, _, address = location.partition("://")
    bucket, _, prefix = address.partition("/")
    if scheme != "s3" or not bucket:
        raise ValueError(f"File storage must be a folder or s3://bucket/prefix, not {location!r}.")
    try:
        from unswap_store.files.s3 import S3Files
    except ModuleNotFoundError as error:
        raise ValueError('S3 storage needs the "s3" extra: run pip install ".[s3]" in a clone of Unswap.') from error
    return S3Files(bucket, prefix, cache)
