"""Whether a video and a set of detections belong together, and how their frame numbers line up."""

import numpy as np

from unswap.detections import Detections
from unswap.video.index import VideoIndex

# Boxes at the edge often have their centres just outside the picture.
_MARGIN = 0.02
_TOLERATED_OUTSIDE = 0.02


def guess_first_frame(detections: Detections, index: VideoIndex, convention: int | None = None) -> int:
    """The frame number of the video's first image. `convention` is where the file's format counts from, if known."""
    if not len(detections):
        return convention or 0
    first, last = int(detections.frame.min()), int(detections.frame.max())
    usual = convention if convention is not None else min(max(first, 0), 1)
    for candidate in (usual, 0, 1):
        if candidate <= first and last < candidate + index.frame_count:
            return candidate
    # A clip cut from a longer recording, whose detections kept the recording's numbers.
    if last - first + 1 == index.frame_count or first > index.frame_count > last - first:
        return first
    return usual


def mismatches(
    detections: Detections,
    index: VideoIndex,
    first_frame: int,
    scale: float = 1.0,
    image_size: tuple[float, float] | None = None,
) -> list[str]:
    """How the video's length or size disagrees with the detections, in words for a user.

    `scale` is video pixels per unit of the detections; `image_size` is the size that their file states, in those units.
    """
    if not len(detections):
        return []
    found = (_length(detections, index, first_frame), _size(detections, index, scale, image_size))
    return [message for message in found if message]


def _length(detections: Detections, index: VideoIndex, first_frame: int) -> str | None:
    first, last = int(detections.frame.min()), int(detections.frame.max())
    last_frame = first_frame + index.frame_count - 1
    ranges = f"The detections run from frame {first} to {last}, and the video from {first_frame} to {last_frame}"
    unseen = int(((detections.frame < first_frame) | (detections.frame > last_frame)).sum())
    if last - first >= index.frame_count:
        return (
            f"The video is shorter than the detections. {ranges}, so {unseen:,} of them have no picture. "
            "Check that it is the right video, and whole."
        )
    if unseen:
        return f"{ranges}, so {unseen:,} of them have no picture. Check the first frame, and the file."
    if index.frame_count - (last - first + 1) > max(10, index.frame_count // 4):
        return f"{ranges}. If the detector skipped frames or saw only a part, check that they line up."
    return None


def _size(
    detections: Detections, index: VideoIndex, scale: float, image_size: tuple[float, float] | None
) -> str | None:
    picture = np.array([index.width, index.height])
    video = f"the video is {index.width} x {index.height} pixels"
    if image_size is not None and np.abs(np.multiply(image_size, scale) - picture).max() > 2:
        stated = f"The detections were made on pictures of {image_size[0]:g} x {image_size[1]:g}, but {video}."
        ratio = picture / np.maximum(image_size, 1e-9)
        same_shape = abs(ratio[0] / ratio[1] - 1) < 0.01
        return f"{stated} Set the scale to {ratio[0]:.4g}." if same_shape else f"{stated} It may be cropped or turned."
    centres = detections.position[:, :2] * scale / picture
    reach = np.maximum(detections.position[:, :2].max(axis=0), 0) * scale
    spans = f"they reach x = {reach[0]:.4g} and y = {reach[1]:.4g}, and {video}"
    outside = ((centres < -_MARGIN) | (centres > 1 + _MARGIN)).any(axis=1).mean()
    if outside > _TOLERATED_OUTSIDE:
        return f"{outside:.0%} of the detections lie outside the picture: {spans}. Check the scale."
    if centres.max() < 0.55:
        return f"The detections all lie towards the top left: {spans}. Check the scale."
    if detections.position.shape[1] == 3 and index.slices == 1:
        return "The detections are in 3D. They are drawn on the video by x and y alone."
    return None
