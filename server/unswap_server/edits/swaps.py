"""`POST /swaps` replies with answers: the `same` answers that the swap makes true, which are stored with its edit."""

import numpy as np

import unswap
from unswap.arrays import Ints
from unswap_server.answers.schemas import Swap


def links_across(frame: Ints, tracks: Ints, swap: Swap) -> list[unswap.Answer]:
    """From each track's last detection before the frame to the other's first from that frame on."""
    links = []
    for one, other in ((swap.track_a, swap.track_b), (swap.track_b, swap.track_a)):
        before = np.flatnonzero((tracks == one) & (frame < swap.frame))
        after = np.flatnonzero((tracks == other) & (frame >= swap.frame))
        if len(before) and len(after):
            links.append(unswap.Answer(int(before[frame[before].argmax()]), int(after[frame[after].argmin()]), "same"))
    return links
