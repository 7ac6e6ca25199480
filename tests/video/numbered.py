"""Videos with the frame number drawn in, in the forms that labs bring."""

import io
import zipfile
from fractions import Fraction

import av
import numpy as np
from PIL import Image

WIDTH, HEIGHT, FRAMES = 160, 96, 90
BITS = 10


def picture(number):
    """The number in binary along the top, its complement below, and moving texture so that frames refer to others."""
    bits = np.repeat((number >> np.arange(BITS)) & 1, WIDTH // BITS)
    grey = np.empty((HEIGHT, WIDTH), np.uint8)
    grey[:24], grey[24:48] = 30 + 190 * bits, 220 - 190 * bits
    grey[48:] = 128 + 60 * np.sin((np.arange(WIDTH) + 2 * number) / 5) * np.cos(np.arange(48) / 4)[:, None]
    return np.dstack([grey] * 3)


def number_in(image):
    """The number that an upright, whole frame shows. Fails if any of the picture is not that frame's."""
    if isinstance(image, bytes):
        image = Image.open(io.BytesIO(image))
    assert abs(image.width / image.height - WIDTH / HEIGHT) < 0.05
    grey = np.asarray(image.convert("L").resize((WIDTH, HEIGHT)), float)
    number = int((grey[12, 8::16] > 125) @ (1 << np.arange(BITS)))
    assert np.abs(grey - picture(number)[..., 0]).mean() < 22
    return number


def write(path, codec="libx264", options=None, *, frames=FRAMES, pixels="yuv420p", times=None, **more):
    """`times` are in ticks of 1/25 s, or of `tick`. `stored` turns each picture as `rotation` and `hflip` undo."""
    tick = more.get("tick", Fraction(1, 25))
    stored = more.get("stored", lambda image: image)
    with av.open(str(path), "w", format=more.get("format"), options=more.get("muxer", {})) as container:
        stream = container.add_stream(codec, rate=25, options={"g": "12"} | (options or {}))
        stream.height, stream.width = stored(picture(0)).shape[:2]
        stream.pix_fmt, stream.codec_context.time_base, stream.codec_context.thread_count = pixels, tick, 1
        if "rotation" in more:
            stream.set_display_rotation(more["rotation"], hflip=more.get("hflip", False))
        for number in range(frames):
            frame = av.VideoFrame.from_ndarray(np.ascontiguousarray(stored(picture(number))), "rgb24")
            frame.pts, frame.time_base = number if times is None else int(times[number]), tick
            container.mux(stream.encode(frame))
        container.mux(stream.encode())
    return path


def encoded(number, kind="PNG"):
    file = io.BytesIO()
    Image.fromarray(picture(number)).save(file, kind)
    return file.getvalue()


def write_zip(path):
    """Unpadded names in no order, among the litter that a Mac adds."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for number in np.random.default_rng(0).permutation(FRAMES).tolist():
            name, kind = (f"Frame{number}.JPG", "JPEG") if number % 2 else (f"frame{number}.png", "PNG")
            archive.writestr(f"run 1/{name}", encoded(number, kind))
        for name in ("__MACOSX/run 1/._frame0.png", "run 1/.hidden.png", "run 1/notes.txt"):
            archive.writestr(name, "litter")
    return path


def write_stack(path):
    """Twelve-bit values in a 16-bit TIFF, as microscopes write."""
    pages = [Image.fromarray(picture(number)[..., 0].astype(np.uint16) * 16) for number in range(FRAMES)]
    pages[0].save(path, "TIFF", save_all=True, append_images=pages[1:])
    return path


def restart_clock(path):
    """Two recordings joined end to end, so that every timestamp occurs twice."""
    half, offset = FRAMES // 2, iter([0, *range(FRAMES // 2, FRAMES)])
    first = write(path, format="mpegts", frames=half).read_bytes()
    second = write(path, format="mpegts", frames=half, stored=lambda _: picture(next(offset))).read_bytes()
    path.write_bytes(first + second)
    return path


def cut_short(path, share=0.7):
    content = path.read_bytes()
    path.write_bytes(content[: int(share * len(content))])
    return path


B_FRAMES = {"x264-params": "bframes=3:b-adapt=0:scenecut=0"}
OPEN_GOP = {"x264-params": "bframes=3:b-adapt=0:scenecut=0:open-gop=1"}
UNEVEN = np.cumsum(np.random.default_rng(1).choice([7, 40, 41, 300], FRAMES))


def _form(suffix, *args, **kwargs):
    return lambda folder: write(folder / f"video.{suffix}", *args, **kwargs)


FORMS = {
    "b-frames": _form("mp4", options=B_FRAMES),
    "open groups": _form("mkv", options=OPEN_GOP),
    "gradual refresh": _form("mp4", options={"x264-params": "intra-refresh=1:bframes=0:scenecut=0"}),
    "one keyframe": _form("mp4", options={"g": "999", "sc_threshold": "0"}),
    "variable rate": _form("mp4", options=B_FRAMES, times=UNEVEN, tick=Fraction(1, 1000)),
    "variable rate webm": _form("webm", "libvpx", {"auto-alt-ref": "1"}, times=UNEVEN, tick=Fraction(1, 1000)),
    "late start": _form("mp4", options=B_FRAMES, times=np.arange(FRAMES) + 2500),
    "late start ts": _form("ts", options=B_FRAMES, times=np.arange(FRAMES) + 2500),
    "fragmented": _form("mp4", options=B_FRAMES, muxer={"movflags": "frag_keyframe+empty_moov"}),
    "turned 90": _form("mp4", rotation=90, stored=lambda image: np.rot90(image, -1)),
    "turned 180": _form("mov", rotation=180, stored=lambda image: np.rot90(image, 2)),
    "turned 270": _form("mp4", rotation=-90, stored=np.rot90),
    "mirrored": _form("mp4", rotation=0, hflip=True, stored=np.fliplr),
    "hevc": _form("mp4", "libx265", {"x265-params": "log-level=none:pools=none:b-adapt=0:scenecut=0"}),
    "hevc 10-bit": _form("mkv", "libx265", {"x265-params": "log-level=none:pools=none"}, pixels="yuv420p10le"),
    "mjpeg avi": _form("avi", "mjpeg", pixels="yuvj420p"),
    "avi with dropped frames": _form("avi", "mjpeg", pixels="yuvj420p", times=np.arange(FRAMES) * 3 // 2),
    "h264 avi": _form("avi", options=B_FRAMES),
    "mpeg4 avi": _form("avi", "mpeg4", {"bf": "2"}),
    "mpeg2": _form("mpg", "mpeg2video", {"bf": "2"}),
    "wmv": _form("wmv", "wmv2"),
    "flv": _form("flv", options=B_FRAMES),
    "mxf": _form("mxf", "mpeg2video", {"bf": "2"}),
    "gif": _form("gif", "gif", pixels="gray"),
    "bare hevc": _form("hevc", "libx265", {"x265-params": "log-level=none:pools=none"}),
    "bare h264": _form("h264", options=B_FRAMES),
    "greyscale": _form("avi", "rawvideo", pixels="gray"),
    "greyscale 16-bit": _form("mkv", "ffv1", pixels="gray16le"),
    "restarted clock": lambda folder: restart_clock(folder / "video.ts"),
    "zip": lambda folder: write_zip(folder / "video.zip"),
    "tiff stack": lambda folder: write_stack(folder / "video.tif"),
}

DAMAGED = {
    "mp4": _form("mp4", options=B_FRAMES, muxer={"movflags": "faststart"}),
    "mkv": _form("mkv", options=B_FRAMES),
    "mjpeg avi": _form("avi", "mjpeg", pixels="yuvj420p"),
    "h264 avi": _form("avi", options=B_FRAMES),
    "ts": _form("ts", options=B_FRAMES),
}
