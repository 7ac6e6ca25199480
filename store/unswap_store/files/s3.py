"""File storage in an S3-compatible bucket. boto3 finds the endpoint and credentials in its usual places."""

import errno
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, BinaryIO
from urllib.parse import urlsplit

import boto3
from boto3.exceptions import Boto3Error
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError

from unswap_store.files.base import CHUNK_BYTES, Files, StoredFile, checked_key, checked_prefix, is_key
from unswap_store.files.cache import Cache
from unswap_store.files.checksums import Missing, checksum_of
from unswap_store.files.scratch import remove_abandoned, scratch_folder

_CONFIG = Config(
    connect_timeout=10,
    max_pool_connections=50,
    retries={"mode": "standard"},
    # Ceph and other stores refuse the checksums that boto3 adds by default. Each file has our own.
    request_checksum_calculation="when_required",
    response_checksum_validation="when_required",
)
_LOOPBACK = ("localhost", "127.0.0.1", "::1")


class S3Files(Files):
    def __init__(self, bucket: str, prefix: str, cache: Path) -> None:
        self._bucket = bucket
        self._prefix = prefix.strip("/") + "/" if prefix.strip("/") else ""
        self._cache = Cache(cache)
        session = boto3.Session()
        self._client = session.client("s3", config=_CONFIG)
        if urlsplit(self._client.meta.endpoint_url).hostname in _LOOPBACK:  # which HTTP_PROXY could not reach
            self._client = session.client("s3", config=_CONFIG.merge(Config(proxies={})))

    @contextmanager
    def writing(self, key: str, checksum: str | None = None) -> Iterator[BinaryIO]:
        name = self._name(key)
        with scratch_folder(self._cache.scratch) as folder:
            partial = folder / "new"
            with partial.open("x+b") as file:
                yield file
            described = {"Metadata": {"sha256": checksum or checksum_of(partial)}}
            with _as_os_errors(key):
                self._client.upload_file(str(partial), self._bucket, name, ExtraArgs=described)

    @contextmanager
    def streaming(self, key: str) -> Iterator[tuple[BinaryIO, set[str]]]:
        with _as_os_errors(key):
            response = self._client.get_object(Bucket=self._bucket, Key=self._name(key))
            with closing(response["Body"]) as body:
                # Some stores and proxies change the case of the name.
                yield body, {value for name, value in response["Metadata"].items() if name.lower() == "sha256"}

    def local_path(self, key: str) -> Path:
        def download(file: BinaryIO) -> None:
            # One request, not parallel ranges, so that a file replaced meanwhile is never a mix of two versions.
            with self.streaming(key) as (body, _):
                shutil.copyfileobj(body, file, CHUNK_BYTES)

        return self._cache.path(key, self._head(key)["ETag"], download)

    def size(self, key: str) -> int:
        return int(self._head(key)["ContentLength"])

    def list(self, prefix: str = "") -> Iterator[StoredFile]:
        paginator = self._client.get_paginator("list_objects_v2")
        with _as_os_errors(prefix):
            for page in paginator.paginate(Bucket=self._bucket, Prefix=self._prefix + checked_prefix(prefix)):
                for entry in page.get("Contents", ()):
                    key = entry["Key"].removeprefix(self._prefix)
                    if is_key(key):
                        yield StoredFile(key, entry["Size"], entry["LastModified"].timestamp())

    def delete(self, key: str) -> None:
        with _as_os_errors(key):
            self._client.delete_object(Bucket=self._bucket, Key=self._name(key))

    def sweep(self) -> None:
        remove_abandoned(self._cache.scratch)
        self._cache.trim()

    def _head(self, key: str) -> Any:
        with _as_os_errors(key):
            return self._client.head_object(Bucket=self._bucket, Key=self._name(key))

    def _name(self, key: str) -> str:
        return self._prefix + checked_key(key)


@contextmanager
def _as_os_errors(key: str) -> Iterator[None]:
    try:
        yield
    except (ClientError, BotoCoreError, Boto3Error) as error:
        if isinstance(error, ClientError) and error.response["Error"].get("Code") in ("404", "NoSuchKey"):
            raise Missing.of(key) from error
        raise OSError(errno.EIO, f"S3 storage failed: {error}", key) from error
