"""An upload is read by itself, within limits, or refused with a reason."""

import contextlib
import io
import socket
import zipfile

import av
import numpy as np
import pytest
from PIL import Image

from tests.video import numbered
from tests.video.numbered import FORMS
from unswap import InputError
from unswap.video import Video, VideoIndex, index_video, stills

HLS = "#EXTM3U\n#EXT-X-TARGETDURATION:4\n#EXTINF:4,\n{}\n#EXT-X-ENDLIST\n"
CONCAT = "ffconcat version 1.0\nfile '{}'\n"


@pytest.mark.parametrize(("name", "playlist"), [("list.m3u8", HLS), ("list.mp4", CONCAT)])
def test_a_playlist_cannot_reach_another_file(name, playlist, tmp_path):
    numbered.write(tmp_path / "other.ts")
    path = tmp_path / name
    path.write_text(playlist.format("other.ts"))
    with av.open(str(path)) as unconfined:
        assert numbered.number_in(next(unconfined.decode(video=0)).to_image()) == 0
    with pytest.raises(InputError, match="not a video"):
        index_video(path)


@pytest.mark.parametrize("playlist", [HLS, CONCAT])
def test_a_playlist_opens_no_connection(playlist, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        path = tmp_path / "list.m3u8"
        path.write_text(playlist.format(f"http://127.0.0.1:{listener.getsockname()[1]}/a.ts"))
        with pytest.raises(InputError, match="not a video"):
            index_video(path)
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_a_file_name_is_not_taken_for_a_pattern(tmp_path):
    (tmp_path / "1.png").write_bytes(numbered.encoded(1))
    (tmp_path / "%d.png").write_text("nothing")
    with pytest.raises(InputError):
        index_video(tmp_path / "%d.png")


def zipped(path, members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def test_paths_and_links_in_a_zip_touch_nothing_outside_it(tmp_path):
    (tmp_path / "inner").mkdir()
    path = zipped(tmp_path / "inner" / "a.zip", {"../escaped.png": numbered.encoded(3)})
    with Video(path) as video:
        assert numbered.number_in(video.image(0)) == 3
    assert not (tmp_path / "escaped.png").exists()

    (tmp_path / "private.png").write_bytes(numbered.encoded(4))
    link = zipfile.ZipInfo("link.png")
    link.external_attr = 0o120777 << 16
    with pytest.raises(InputError, match="not an image"):
        index_video(zipped(path, {link: str(tmp_path / "private.png")}))


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({}, "no images"),
        ({"notes.txt": "text"}, "no images"),
        ({"left/1.png": numbered.encoded(1), "right/1.png": numbered.encoded(1)}, "2 folders"),
        ({"1.png": "%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 9 9\n"}, "not an image"),
    ],
)
def test_an_unusable_zip_says_why(members, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        index_video(zipped(tmp_path / "a.zip", members))


def test_what_would_unpack_too_far_is_refused(tmp_path, monkeypatch):
    huge = io.BytesIO()
    Image.new("1", (9000, 9000)).save(huge, "PNG")
    with pytest.raises(InputError, match="megapixels"):
        index_video(zipped(tmp_path / "a.zip", {"1.png": huge.getvalue()}))
    with pytest.raises(InputError, match="deflate"):
        index_video(zipped(tmp_path / "a.zip", {"1.png": numbered.encoded(1)}, zipfile.ZIP_BZIP2))
    monkeypatch.setattr(stills, "MAX_IMAGE_BYTES", 2**20)
    with pytest.raises(InputError, match="unpacks to more than 1 MB"):
        index_video(zipped(tmp_path / "a.zip", {"1.png": bytes(2**21)}))


@pytest.mark.parametrize("content", [b"", b"frame,x,y\n1,2,3\n", b"PK\3\4", b"II*\0", bytes(range(256)) * 40])
def test_other_files_are_neither_videos_nor_indexes(content, tmp_path):
    (tmp_path / "a.mp4").write_bytes(content)
    for read in (index_video, VideoIndex.load):
        with pytest.raises(InputError):
            read(tmp_path / "a.mp4")


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("form", ["b-frames", "open groups", "mjpeg avi", "late start ts", "zip", "tiff stack"])
def test_random_damage_gives_pictures_or_a_clear_error(form, tmp_path):
    path, random, pictures = FORMS[form](tmp_path), np.random.default_rng(0), 0
    whole = np.frombuffer(path.read_bytes(), np.uint8)
    for _ in range(15):
        content = whole.copy()
        for places in (random.integers(0, len(whole), 20), random.integers(-600, 600, 3)):
            content[places] = random.integers(0, 256, len(places))
        path.write_bytes(content.tobytes())
        with contextlib.suppress(InputError), Video(path) as video:
            for number in random.integers(0, video.index.frame_count, 5).tolist():
                assert video.image(number).size == (video.index.width, video.index.height)
                pictures += 1
    assert pictures
