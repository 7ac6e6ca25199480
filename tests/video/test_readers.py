"""The server's open videos and cached images stay within bounds."""

from contextlib import ExitStack

from tests.harness import wait_until
from tests.video import numbered
from unswap.video import Video, index_video
from unswap_server.media import pictures, readers


def test_two_people_playing_one_video_each_keep_a_reader_until_they_leave(tmp_path, monkeypatch):
    path = numbered.write(tmp_path / "a.mp4", options={"g": "999", "sc_threshold": "0"}, frames=300)
    index, pool, opened, closed = index_video(path), readers.Readers(), [], []
    monkeypatch.setattr(readers, "_IN_USE_SECONDS", 1e6)
    monkeypatch.setattr(readers, "_SWEEP_SECONDS", 0.01)

    def open_new():
        opened.append(Video(path, index))
        return opened[-1]

    for step in range(10):
        for number in (200 + step, 100 + step):
            with pool.nearest("a", number, open_new) as video:
                assert step == 0 or video.cost(number) == 1
                assert numbered.number_in(video.image(number)) == number
    assert len(opened) == 2

    with ExitStack() as stack:
        for video in opened:
            stack.callback(video.close)
            video.close = lambda: closed.append(True)
        monkeypatch.setattr(readers, "_IDLE_SECONDS", 0)
        wait_until(lambda: len(closed) == 2)


def test_the_images_used_least_recently_make_room(monkeypatch):
    monkeypatch.setattr(pictures, "CACHE_BYTES", 10)
    recent = pictures._Recent()
    for key in "aaba":
        recent.put(key, b"1234")
    recent.put("c", b"1234")
    assert [recent.get(key) for key in "abc"] == [b"1234", None, b"1234"]
