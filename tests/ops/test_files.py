import errno
import hashlib
import io
import os
import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pytest

from unswap_store.files import Damaged, open_files
from unswap_store.files.cache import Cache


@pytest.fixture(params=["folder", "s3"])
def location(request, tmp_path):
    return tmp_path / "files" if request.param == "folder" else request.getfixturevalue("bucket") + "/lab"


@pytest.fixture
def files(location, tmp_path):
    return open_files(location, tmp_path / "cache")


def keys(files, prefix=""):
    return [file.key for file in files.list(prefix)]


def test_a_large_stream_comes_back_unchanged(files):
    content = random.Random(0).randbytes(9 << 20)  # more than one part of an S3 upload
    assert files.put("videos/a/video.mp4", io.BytesIO(content)) == len(content)
    assert files.size("videos/a/video.mp4") == len(content)
    assert files.local_path("videos/a/video.mp4").suffix == ".mp4"
    assert files.read("videos/a/video.mp4") == content


def test_another_machine_sees_a_replaced_file(files, location, tmp_path):
    other = open_files(location, tmp_path / "other-cache")
    files.put("state", b"old")
    assert other.read("state") == b"old"
    files.put("state", b"new")
    assert other.read("state") == b"new"


def test_a_failed_write_keeps_the_old_file_and_leaves_nothing(files, tmp_path):
    files.put("state", b"old")
    with pytest.raises(OSError, match="No space"), files.writing("state") as file:
        file.write(b"half")
        assert keys(files) == ["state"]
        raise OSError(errno.ENOSPC, "No space left on device")
    assert files.read("state") == b"old"
    assert not list(tmp_path.rglob(".*.partial"))


def test_a_file_that_differs_from_its_checksum_is_damaged(files):
    files.put("state", b"old")
    files.put("state", b"new")
    assert files.verify("state")
    files.put("state", b"new", checksum=hashlib.sha256(b"other").hexdigest())
    for call in (files.read, files.verify):
        with pytest.raises(Damaged):
            call("state")


def test_a_bad_sector_is_damage(tmp_path):
    class Unreadable(io.BytesIO):
        def read(self, size):
            raise OSError(errno.EIO, "Input/output error")

    files = open_files(tmp_path, tmp_path / "cache")
    files.put("state", b"whole")
    files.open = lambda key: Unreadable()
    with pytest.raises(Damaged):
        files.verify("state")


def test_a_file_that_is_being_replaced_never_looks_damaged(tmp_path):
    files = open_files(tmp_path, tmp_path / "cache")
    files.put("state", b"0")
    with ThreadPoolExecutor() as pool:
        writing = pool.submit(lambda: [files.put("state", b"%d" % number) for number in range(100)])
        while not writing.done():
            assert files.read("state").isdigit()


def test_no_flipped_bit_in_an_archive_without_a_checksum_changes_what_is_read(tmp_path):
    files, arrays = open_files(tmp_path, tmp_path / "cache"), {"first": np.arange(3), "second": np.ones(2)}
    np.savez(whole := io.BytesIO(), **arrays)
    for place in range(whole.tell()):
        damaged = bytearray(whole.getvalue())
        damaged[place] ^= 64
        (tmp_path / "old.npz").write_bytes(damaged)
        with suppress(Damaged), np.load(io.BytesIO(files.read("old.npz"))) as read:
            np.testing.assert_equal(dict(read), arrays)


def test_a_writer_may_close_the_file(files):
    with files.writing("text") as file, io.TextIOWrapper(file) as text:
        text.write("done")
    assert files.read("text") == b"done"


@pytest.mark.parametrize("method", ["read", "open", "size", "local_path"])
def test_a_missing_file_is_not_found(files, method):
    files.put("videos/a/x", b"")
    for key in ["videos/a/y", "videos/a", "videos/a/x/y"]:
        assert not files.exists(key)
        with pytest.raises(FileNotFoundError):
            getattr(files, method)(key)


def test_a_prefix_is_a_folder(files):
    for key in ["videos/1/a", "videos/1/b/c", "videos/10/a"]:
        files.put(key, b"x")
    assert keys(files, "videos/1") == ["videos/1/a", "videos/1/b/c"]
    files.delete_all("videos/1")
    files.delete_all("videos/1")
    files.delete("videos/1/a")
    files.check()
    assert keys(files) == ["videos/10/a"]


@pytest.mark.parametrize("key", ["", "/", "/a", "../a", "a/../b", "a//b", "a\\b", ".partial/a", "a\n", "c:a"])
def test_keys_stay_inside_the_storage(files, key):
    for call in [lambda key: files.put(key, b""), files.read, files.delete, files.delete_all]:
        with pytest.raises(ValueError, match="not a storage key"):
            call(key)


def test_a_missing_bucket_is_an_os_error(bucket, tmp_path):
    with pytest.raises(OSError, match="NoSuchBucket"):
        open_files(bucket + "-absent", tmp_path).check()


def test_other_schemes_are_refused(tmp_path):
    with pytest.raises(ValueError, match="folder or s3://"):
        open_files("ftp://localhost/files", tmp_path)


def test_sweeping_removes_only_old_partial_writes(tmp_path):
    files = open_files(tmp_path, tmp_path / "cache")
    with files.writing("slow") as file:
        abandoned = tmp_path / ".partial" / f".{'0' * 32}.partial"
        abandoned.touch()
        os.utime(abandoned, (0, 0))
        files.sweep()
        file.write(b"kept")
    assert not abandoned.exists()
    assert files.read("slow") == b"kept"


def test_threads_share_one_download(tmp_path):
    cache, downloads = Cache(tmp_path), []
    with ThreadPoolExecutor(8) as pool:
        paths = set(pool.map(lambda _: cache.path("a", "1", downloads.append), range(32)))
    assert len(paths) == len(downloads) == 1


def test_a_full_cache_drops_the_least_recently_used(tmp_path):
    cache = Cache(tmp_path, limit_bytes=20)

    def fetch(key):
        return cache.path(key, "1", lambda file: file.write(bytes(10)))

    a, b = fetch("a"), fetch("b")
    os.utime(a, (1, 1))
    os.utime(b, (2, 2))
    fetch("a")
    c = fetch("c")
    assert [path.exists() for path in (a, b, c)] == [True, False, True]
