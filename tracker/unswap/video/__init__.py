"""Exact frames from a video, and what its detections look like.

with Video("arena.mp4") as video:
    video.image(120).save("frame.png")

embedding = describe(detections, "arena.mp4")
"""

from unswap.video.alignment import guess_first_frame, mismatches
from unswap.video.appearance import describe
from unswap.video.drawing import draw_tracks
from unswap.video.index import MissingFrame, Planes, VideoIndex
from unswap.video.reader import Video, index_video, picture_size

__all__ = [
    "MissingFrame",
    "Planes",
    "Video",
    "VideoIndex",
    "describe",
    "draw_tracks",
    "guess_first_frame",
    "index_video",
    "mismatches",
    "picture_size",
]
