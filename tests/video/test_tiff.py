"""Stacks as microscopes and ImageJ save them show one picture for each time point."""

import contextlib
import io
import struct
import zipfile

import av
import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image

from unswap import InputError
from unswap.video import MissingFrame, Video, VideoIndex, index_video

FRAMES, HEIGHT, WIDTH = 6, 24, 40


def stack(dtype=np.uint16, field=300, spot=3500):
    """A spot that is at x = 4 + 5t in frame t."""
    values = np.full((FRAMES, HEIGHT, WIDTH), field, dtype)
    for frame in range(FRAMES):
        values[frame, 8:13, 2 + 5 * frame : 7 + 5 * frame] = spot
    return values


def hyperstack(channels, slices):
    """(T, Z, C, Y, X), with the spot in only the last channel, and in another slice each time."""
    values = np.full((FRAMES, slices, channels, HEIGHT, WIDTH), 300, np.uint16)
    values[np.arange(FRAMES), np.arange(FRAMES) % slices, -1] = stack()
    return values


def assert_shows_the_spot(path, frames=FRAMES, index=None):
    with Video(path, index) as video:
        assert (video.index.frame_count, video.index.width, video.index.height) == (frames, WIDTH, HEIGHT)
        for frame in [*reversed(range(frames)), 0, frames - 1]:
            row = np.asarray(video.image(frame).convert("L"), int)[10]
            assert np.flatnonzero(row > np.median(row) + 80).mean() == pytest.approx(4 + 5 * frame, abs=0.5)
        return video.index


def colour(values):
    return np.stack([values] * 3, axis=-1)


BYTES = stack(np.uint8, 20, 230)
GREYS = np.tile(np.arange(256, dtype=np.uint16)[::-1] * 257, (3, 1))
KINDS = {
    "float64": (stack(np.float64, 1e6, 1e6 + 0.01), {}),
    "float32 with nan": (np.where(np.arange(HEIGHT)[:, None] == 0, np.nan, stack(np.float32, -1, 0.5)), {}),
    "signed": (stack(np.int16, -2000, 100), {}),
    "big-endian bigtiff": (stack(), {"byteorder": ">", "bigtiff": True}),
    "12-bit colour": (colour(stack()), {"photometric": "rgb"}),
    "planar colour": (np.stack([stack()] * 3, axis=1), {"photometric": "rgb", "planarconfig": "separate"}),
    "lzw": (stack(), {"compression": "lzw", "predictor": True}),
    "tiled deflate": (stack(), {"compression": "zlib", "tile": (16, 16)}),
    "jpeg": (colour(BYTES), {"compression": "jpeg", "photometric": "rgb"}),
    "white is zero": (255 - BYTES, {"photometric": "miniswhite"}),
    "palette": (255 - BYTES, {"photometric": "palette", "colormap": GREYS}),
    "one bit": (BYTES > 100, {"photometric": "minisblack"}),
    "transparent": (np.stack([BYTES, BYTES * 0], -1), {"photometric": "minisblack", "extrasamples": ["unassalpha"]}),
    "turned": (np.rot90(stack(), axes=(1, 2)), {"extratags": [(274, "H", 1, 6, False)]}),
    "no description": (stack(), {"metadata": None}),
    "unnamed axes": (hyperstack(1, 5)[:, :, 0], {}),
    "imagej slices as time": (stack(), {"imagej": True, "metadata": {"axes": "ZYX"}}),
    "imagej channels as time": (stack(), {"imagej": True}),
    "imagej colour": (colour(BYTES), {"imagej": True, "metadata": {"axes": "TYXS"}}),
    "imagej over 4 GB": (stack(), {"imagej": True, "truncate": True, "byteorder": ">", "metadata": {"axes": "TYX"}}),
    "ome colour": (colour(stack()), {"ome": True, "photometric": "rgb", "metadata": {"axes": "TYXS"}}),
    "ome with time innermost": (
        hyperstack(2, 5).transpose(2, 1, 0, 3, 4),
        {"ome": True, "metadata": {"axes": "CZTYX"}},
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_stack_shows_its_frames(kind, tmp_path):
    values, how = KINDS[kind]
    tifffile.imwrite(tmp_path / "a.tif", values, **how)
    assert len(assert_shows_the_spot(tmp_path / "a.tif").notes) == (kind == "imagej channels as time")


@pytest.mark.parametrize("how", [{"ome": True}, {"imagej": True}, {"imagej": True, "truncate": True}, {}])
@pytest.mark.parametrize(("channels", "slices"), [(2, 1), (1, 4), (3, 2)])
def test_channels_and_slices_make_one_frame(how, channels, slices, tmp_path):
    values = hyperstack(channels, slices)
    tifffile.imwrite(tmp_path / "a.tif", values, photometric="minisblack", metadata={"axes": "TZCYX"}, **how)
    assert assert_shows_the_spot(tmp_path / "a.tif").notes == ()


@pytest.mark.parametrize("how", [{}, {"ome": True}])
def test_a_stack_that_was_saved_frame_by_frame_is_whole(how, tmp_path):
    with tifffile.TiffWriter(tmp_path / "a.tif", **how) as writer:
        for image in stack():
            writer.write(image)
    assert_shows_the_spot(tmp_path / "a.tif")


def test_a_hyperstack_that_is_cut_short_keeps_its_whole_frames(tmp_path):
    path = tmp_path / "a.tif"
    tifffile.imwrite(path, hyperstack(2, 1), imagej=True, metadata={"axes": "TZCYX"})
    path.write_bytes(path.read_bytes()[: int(9.5 * HEIGHT * WIDTH * 2)])
    assert "cut short" in assert_shows_the_spot(path, 4).notes[0]


def test_the_other_files_of_an_ome_set_are_not_opened(tmp_path):
    runs = "".join(
        f'<TiffData FirstC="{c}" IFD="0" PlaneCount="{FRAMES}"><UUID FileName="{c}.tif">urn:{c}</UUID></TiffData>'
        for c in range(2)
    )
    pixels = f'<Pixels DimensionOrder="XYTCZ" SizeX="{WIDTH}" SizeY="{HEIGHT}" SizeT="{FRAMES}" SizeC="2" SizeZ="1">'
    for channel, values in enumerate([stack(), stack()[::-1]]):
        description = f'<?xml version="1.0"?><OME UUID="urn:{channel}"><Image>{pixels}{runs}</Pixels></Image></OME>'
        tifffile.imwrite(tmp_path / f"{channel}.tif", values, description=description, metadata=None)
    assert "one file of several" in assert_shows_the_spot(tmp_path / "0.tif").notes[0]


def test_an_index_that_took_pages_for_frames_still_shows_them(tmp_path):
    values = stack().reshape(3, 2, HEIGHT, WIDTH)
    tifffile.imwrite(tmp_path / "a.tif", values, ome=True, metadata={"axes": "TCYX"})
    released = VideoIndex(frame_count=FRAMES, width=WIDTH, height=HEIGHT, levels=(300.0, 3500.0))
    assert_shows_the_spot(tmp_path / "a.tif", index=released)


@pytest.mark.parametrize("suffix", ["tif", "png"])
def test_deep_colour_in_a_zip_is_stretched_too(suffix, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for frame, image in enumerate(colour(stack())):
            file = io.BytesIO()
            tifffile.imwrite(file, image, photometric="rgb")
            archive.writestr(f"{frame}.{suffix}", file.getvalue() if suffix == "tif" else imagecodecs.png_encode(image))
    assert_shows_the_spot(tmp_path / "a.zip")


@pytest.mark.parametrize(("mode", "compression"), [("1", "group4"), ("CMYK", "tiff_lzw"), ("RGB", "jpeg")])
def test_what_pillow_saves_is_read(mode, compression, tmp_path):
    pages = [Image.fromarray(image).convert(mode) for image in stack(np.uint8, 0, 255)]
    pages[0].save(tmp_path / "a.tif", save_all=True, append_images=pages[1:], compression=compression)
    assert_shows_the_spot(tmp_path / "a.tif")


def test_what_cannot_be_bounded_is_refused(tmp_path):
    path = tmp_path / "a.tif"
    tifffile.imwrite(path, stack(), compression="jpeg2000")
    with pytest.raises(InputError, match="Save it with LZW"):
        index_video(path)
    tifffile.imwrite(path, stack(), description="ImageJ=1.54\nimages=9999999999\n", metadata=None)
    with pytest.raises(InputError, match="frames, which is the limit"):
        index_video(path)
    tifffile.imwrite(path, np.zeros((150, 8, 8), np.uint8), metadata=None)
    with tifffile.TiffFile(path) as tiff, path.open("r+b") as file:
        file.seek(tiff.pages.next_page_offset)
        file.write(struct.pack("<I", tiff.pages[120].offset))
    with pytest.raises(InputError, match="damaged"):
        index_video(path)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", ["lzw", "jpeg", "imagej over 4 GB", "ome with time innermost", "unnamed axes"])
def test_random_damage_gives_pictures_or_a_clear_error(kind, tmp_path):
    path, random, pictures = tmp_path / "a.tif", np.random.default_rng(0), 0
    tifffile.imwrite(path, KINDS[kind][0], **KINDS[kind][1])
    whole = np.frombuffer(path.read_bytes(), np.uint8)
    for _ in range(40):
        content = whole.copy()
        content[random.integers(-500, 400, 3)] = random.integers(0, 256, 3)
        path.write_bytes(content.tobytes())
        with contextlib.suppress(InputError), Video(path) as video, contextlib.suppress(MissingFrame):
            assert video.image(video.index.frame_count - 1).size == (video.index.width, video.index.height)
            pictures += 1
    assert pictures


@pytest.mark.parametrize("changes", [False, True])
def test_a_palette_outlives_a_seek(changes, tmp_path):
    """ImageJ saves 8-bit video so."""
    with av.open(str(tmp_path / "a.avi"), "w") as container:
        stream = container.add_stream("rawvideo", rate=7, width=WIDTH, height=HEIGHT)
        stream.pix_fmt = "pal8"
        for frame, image in enumerate(BYTES):
            shift = 100 if changes and frame >= 3 else 0
            palette = np.column_stack([np.full(256, 255), *[np.roll(np.arange(256), shift)] * 3]).astype(np.uint8)
            container.mux(stream.encode(av.VideoFrame.from_ndarray((image + np.uint8(shift), palette), "pal8")))
    assert_shows_the_spot(tmp_path / "a.avi")
