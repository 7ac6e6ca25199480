"""Where a detection's z lies among the slices of a stack."""

from unswap.detections import Detections
from unswap.video.index import VideoIndex

_SLACK = 1.0  # slices, which allows for a z that counts from 1


def guess_z_scale(detections: Detections, index: VideoIndex, scale: float, calibrated: bool = False) -> float | None:
    """Slices per unit of z, or None unless the detections are in 3D and the video is a stack.

    z is either in the unit of x and y, as it surely is in a `calibrated` file, or a slice's number. Of those that keep
    the detections inside the stack, the one that fills more of it is taken. If neither does, they are made to fill it.
    """
    if index.slices == 1 or detections.position.shape[1] < 3:
        return None
    deepest = float(detections.position[:, 2].max(initial=0))
    readings = [scale / index.slice_spacing, 1.0] if index.slice_spacing else [1.0]
    fitting = [each for each in readings if deepest * each <= index.slices - 1 + _SLACK]
    if not fitting:
        return (index.slices - 1) / deepest
    return fitting[0] if calibrated else max(fitting)


def z_mismatch(detections: Detections, index: VideoIndex, z_scale: float) -> str | None:
    """In words for a user."""
    low, high = (float(end) for end in (detections.position[:, 2].min(), detections.position[:, 2].max()))
    if low * z_scale >= -_SLACK and high * z_scale <= index.slices - 1 + _SLACK:
        return None
    return (
        f"Some detections lie outside the stack: z runs from {low:.4g} to {high:.4g}, and there are {index.slices} "
        f"slices, at {z_scale:.4g} for each unit of z. Check the slices per unit."
    )
