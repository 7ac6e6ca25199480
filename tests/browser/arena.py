"""A SLEAP project and its video, with four faults that motion cannot tell, so that only a person can fix them."""

import av
import numpy as np
import sleap_io
from PIL import Image, ImageDraw

from tests.formats.samples import as_slp, load_slp

WIDTH, HEIGHT, FRAMES = 640, 384, 150
TOUCH, GAP, BREAK, REFLECTED = 40, range(95, 105), range(50, 110), range(20, 80)
COATS = {"white": (235, 230, 220), "brown": (150, 90, 50), "grey": (130, 140, 160), "reflection": (75, 80, 90)}
BODY = np.array([[12.0, 0], [0, 0], [-12, 0]])


def animals(frame):
    """By coat: its centre, and the track that the file gives it."""
    x, apart = 40 + 3.7 * frame, 60 * np.tanh((frame - TOUCH) / 25)
    lanes = {"ada": (x, 123 + apart), "bo": (x, 117 - apart)}
    # They touch and turn back, where the file has them cross. Out of sight they change sides, where it has them stay.
    white, brown = ("bo", "ada") if TOUCH <= frame < GAP.start else ("ada", "bo")
    seen = {} if frame in GAP else {"white": (lanes[white], white), "brown": (lanes[brown], brown)}
    if frame < BREAK.start:
        seen["grey"] = (500 + 2.5 * frame, 260), "cy"
    elif frame >= BREAK.stop:
        seen["grey"] = (15 + 2.5 * (frame - BREAK.stop), 300), "stray"
    if frame in REFLECTED:
        seen["reflection"] = (x, 355), "ghost"
    return seen


def project():
    rng, skeleton, video = (
        np.random.default_rng(0),
        sleap_io.Skeleton(["nose", "back", "tail"]),
        sleap_io.Video("a.mp4"),
    )
    tracks = {name: sleap_io.Track(name) for name in ("ada", "bo", "cy", "ghost", "stray")}

    def instance(centre, name):
        points = BODY + centre + rng.normal(0, 0.4, BODY.shape)
        return sleap_io.PredictedInstance.from_numpy(points, skeleton, np.full(3, 0.9), 0.9, track=tracks[name])

    frames = [
        sleap_io.LabeledFrame(video, frame, [instance(*each) for each in animals(frame).values()])
        for frame in range(FRAMES)
        if animals(frame)
    ]
    return as_slp(sleap_io.Labels(frames, tracks=list(tracks.values())))


def film(path):
    with av.open(str(path), "w") as container:
        stream = container.add_stream("libx264", rate=25, options={"g": "12", "preset": "ultrafast"})
        stream.width, stream.height, stream.pix_fmt = WIDTH, HEIGHT, "yuv420p"
        for frame in range(FRAMES):
            picture = Image.new("RGB", (WIDTH, HEIGHT), (40, 44, 50))
            for coat, ((x, y), _) in animals(frame).items():
                ImageDraw.Draw(picture).ellipse((x - 14, y - 6, x + 14, y + 6), COATS[coat])
            container.mux(stream.encode(av.VideoFrame.from_image(picture)))
        container.mux(stream.encode())
    return path


def tracks_by_coat(slp):
    """For each coat, the track of its instance in each frame of a SLEAP file."""
    found = {}
    for labelled in load_slp(slp):
        seen = animals(labelled.frame_idx)
        for instance in labelled.instances:
            coat = min(seen, key=lambda coat: np.linalg.norm(instance.numpy()[1] - seen[coat][0]))
            found.setdefault(coat, {})[labelled.frame_idx] = instance.track and instance.track.name
    return found
