"""The tables that ImageJ and its tracking plug-ins save. ImageJ counts slices from 1, but MOSAIC its frames from 0."""

from unswap.formats.layouts import Named

# "Track n°", whose last sign comes through in many ways.
MANUAL_TRACKING = Named(
    roles={"identity": r"track_?n[^a-z]*", "frame": r"slice_?n[^a-z]*", "x": "x", "y": "y"},
    marks=r"track_?n[^a-z]* slice_?n[^a-z]* x y",
    first_frame=1,
    units="pixels",
)

# The table of points. A track's number starts again in each cluster, and t is in the image's own unit of time.
MTRACKJ = Named(
    roles={"class": "cid", "identity": "tid", "seconds": "t", "x": "x", "y": "y", "z": "z"},
    marks="tid pid x y t",
    first_frame=None,
)

MOSAIC = Named(
    roles={"identity": "trajectory", "frame": "frame", "x": "x", "y": "y", "z": "z"},
    marks="trajectory frame x y m0",
    first_frame=0,
    units="pixels",
)

# Analyze Particles, with the centroid, the centre of mass or the bounding rectangle measured, and the stack position.
RESULTS = Named(
    roles={
        **{"frame": "frame slice", "x": "x xm", "y": "y ym", "area": "area", "identity": "track track_id"},
        **{"left": "bx", "top": "by", "w": "width", "h": "height"},
    },
    marks="frame|slice xm|bx ym|by",
    first_frame=1,
)
