"""The text files of tracking data sets other than MOTChallenge, none of which has a header."""

from unswap.formats.layouts import Placed

_NUMBER = r"(?:(?:n|-?[0-9]+) )"

# frame, id, type, truncated, occluded, alpha, the box's edges, seven numbers of a 3D box and, in results, a score
KITTI = Placed(
    roles={"frame": 0, "identity": 1, "class": 2, "left": 6, "top": 7, "right": 8, "bottom": 9, "score": 17},
    row=rf"{_NUMBER}{{2}}t {_NUMBER}{{14,15}}",
    first_frame=0,
    left_out={"a DontCare region": (2, "DontCare")},
)

# As VATIC writes it: id, the box's edges, frame, lost, occluded, generated, label, and any attributes
STANFORD_DRONE = Placed(
    roles={"identity": 0, "left": 1, "top": 2, "right": 3, "bottom": 4, "frame": 5, "class": 9},
    row=rf"{_NUMBER}{{6}}([01] ){{3}}(\S+ )*",
    first_frame=0,
    left_out={"marked lost, outside the picture": (6, "1")},
)

# MOTChallenge's first six columns, and then a flag, a category, truncation and occlusion
VISDRONE = Placed(
    roles={"frame": 0, "identity": 1, "left": 2, "top": 3, "w": 4, "h": 5, "class": 7},
    row=rf"{_NUMBER}{{6}}(0 [0-9]+|1 [1-9][0-9]?) [012] [012] ",
    first_frame=1,
    varying=(6, 7, 8, 9),
    left_out={"marked to be ignored in the ground truth": (6, "0")},
)
