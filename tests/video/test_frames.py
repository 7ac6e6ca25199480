"""The image of frame k is frame k, in every form of video and in any order of asking."""

import io
import zipfile

import av
import numpy as np
import pytest
from PIL import Image

from tests.video import numbered
from tests.video.numbered import DAMAGED, FORMS, FRAMES, HEIGHT, WIDTH, number_in
from unswap import InputError
from unswap.video import MissingFrame, Video, VideoIndex, index_video, scanning


@pytest.fixture(params=["decoded", "listed"])
def either_way(request, monkeypatch):
    """Index these small videos as short ones are, and as long ones are."""
    if request.param == "listed":
        monkeypatch.setattr(scanning, "DECODE_ALL_BELOW_PIXELS", 0)


def assert_exact(path, index, offset=0):
    count = index.frame_count
    order = [*np.random.default_rng(0).permutation(count).tolist(), *range(count), *range(0, count, 5), count - 1]
    with Video(path, index) as video:
        assert [number_in(video.image(number)) - offset for number in order] == order


@pytest.mark.parametrize("form", FORMS)
def test_every_frame_is_exact(form, either_way, tmp_path):
    path, file = FORMS[form](tmp_path), io.BytesIO()
    index_video(path).save(file)
    index = VideoIndex.load(io.BytesIO(file.getvalue()))
    assert (index.frame_count, index.width, index.height, index.notes) == (FRAMES, WIDTH, HEIGHT, ())
    assert_exact(path, index)


@pytest.mark.parametrize("form", DAMAGED)
def test_a_damaged_tail_keeps_the_frames_before_it(form, either_way, tmp_path):
    whole = DAMAGED[form](tmp_path).read_bytes()
    for share in np.linspace(0.6, 0.85, 9):
        path = tmp_path / "cut"
        path.write_bytes(whole[: int(share * len(whole))])
        index = index_video(path)
        assert FRAMES // 3 < index.frame_count < FRAMES
        # A transport stream states no length, so one that is cut between frames is simply a shorter video.
        assert form == "ts" or "cut short" in index.notes[0]
        assert_exact(path, index)


def test_frames_that_an_edit_list_hides_are_not_counted(either_way, tmp_path):
    path = numbered.write(tmp_path / "trimmed.mp4", options=numbered.B_FRAMES, times=np.arange(FRAMES) - 5)
    index = index_video(path)
    assert (index.frame_count, index.notes) == (FRAMES - 5, ())
    assert_exact(path, index, offset=5)


def test_a_long_regular_video_is_indexed_without_decoding_it_all(tmp_path, monkeypatch):
    path = numbered.write(tmp_path / "long.mp4", options=numbered.B_FRAMES, frames=600)
    decoded, original = [], scanning.Container.decode
    monkeypatch.setattr(scanning, "DECODE_ALL_BELOW_PIXELS", 0)
    monkeypatch.setattr(scanning.Container, "decode", lambda *args: decoded.append(1) or original(*args))
    index = index_video(path)
    assert (index.frame_count, index.fps) == (600, 25)
    assert len(decoded) < 120
    with Video(path, index) as video:
        decoded.clear()
        assert number_in(video.image(500)) == 500
        assert len(decoded) < 20


def test_the_rate_of_an_uneven_video_is_its_mean(tmp_path):
    expected = 1000 * (FRAMES - 1) / np.ptp(numbered.UNEVEN)
    assert index_video(FORMS["variable rate"](tmp_path)).fps == pytest.approx(expected, rel=1e-3)


def test_a_region_is_cut_exactly_and_padded_beyond_the_picture(tmp_path):
    with Video(FORMS["zip"](tmp_path)) as video:
        assert np.array_equal(video.image(6, (10, 20, 50, 70)), numbered.picture(6)[20:70, 10:50])
        overhanging = np.asarray(video.image(6, (-10, -5, 30, 120)))
        assert np.array_equal(overhanging[5 : 5 + HEIGHT, 10:], numbered.picture(6)[:, :30])
        assert np.ptp(overhanging[:, :10]) == 0
        assert np.ptp(np.asarray(video.image(6, (-90, 500, -50, 540)))) == 0
        assert video.image(6, (0, 0, 40, 80), longest=20).size == (10, 20)
        assert number_in(video.image(6, longest=80)) == 6
        for number in (-1, FRAMES):
            with pytest.raises(MissingFrame):
                video.image(number)


def test_a_damaged_image_in_a_zip_keeps_its_place(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for number in range(3):
            archive.writestr(f"{number}.png", b"broken" if number == 1 else numbered.encoded(number))
    with Video(tmp_path / "a.zip") as video:
        assert "Image 2 cannot be read" in video.index.notes[0]
        assert number_in(video.image(2)) == 2
        with pytest.raises(MissingFrame):
            video.image(1)


def test_photographs_are_turned_as_their_metadata_says(tmp_path):
    exif, file = Image.Exif(), io.BytesIO()
    exif[0x0112] = 6
    Image.fromarray(np.rot90(numbered.picture(5))).save(file, "JPEG", exif=exif)
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.jpg", file.getvalue())
    with Video(tmp_path / "a.zip") as video:
        assert number_in(video.image(0)) == 5


def test_indexing_can_be_cancelled(tmp_path):
    def cancel(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        index_video(FORMS["b-frames"](tmp_path), cancel)


def test_an_unfinished_recording_and_a_sound_file_say_what_they_are(tmp_path):
    with pytest.raises(InputError, match="cut short"):
        index_video(numbered.cut_short(FORMS["b-frames"](tmp_path)))
    with av.open(str(tmp_path / "sound.mkv"), "w") as container:
        stream = container.add_stream("pcm_s16le", rate=8000, layout="mono")
        frame = av.AudioFrame.from_ndarray(np.zeros((1, 800), np.int16), "s16", "mono")
        frame.sample_rate = 8000
        container.mux(stream.encode(frame))
    with pytest.raises(InputError, match="no video stream"):
        index_video(tmp_path / "sound.mkv")


def test_a_frame_lost_in_the_middle_is_reported_and_no_other_is_shown_for_it(tmp_path, monkeypatch):
    path = numbered.write(tmp_path / "a.avi", "mjpeg", pixels="yuvj420p", frames=200)
    with av.open(str(path)) as container:
        lost = bytes(list(container.demux())[100])
    path.write_bytes(path.read_bytes().replace(lost, bytes(len(lost))))
    index = index_video(path)
    assert (index.frame_count, "damaged in 1 place" in index.notes[0]) == (199, True)

    monkeypatch.setattr(scanning, "DECODE_ALL_BELOW_PIXELS", 0)
    with Video(path) as video:
        assert number_in(video.image(99)) == 99
        with pytest.raises(MissingFrame):
            video.image(100)
        assert number_in(video.image(101)) == 101
