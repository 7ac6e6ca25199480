"""Which column of a table holds what, from common names and the user's own mapping."""

import re

from unswap.formats.containers.grid import normalise
from unswap.formats.labels import is_number, listing, printable
from unswap.formats.options import OptionNeeded


def _axis(axis: str) -> str:
    words = ("center", "centre", "centroid", "position", "pos", "coord", "coordinate", "location", "body", "c")
    return " ".join([axis, *(f"{axis}{word} {word}{axis}" for word in words), f"{axis}px {axis}m bbox{axis} box{axis}"])


# Names are compared without their punctuation. An earlier one wins over a later one.
_NAMES = {
    "frame": "frame frameid frameidx frameindex framenumber framenum frameno framenr frames fr imagenumber slice "
    "timepoint imageid t",
    "x": _axis("x") + " locationcenterx centroid1",
    "y": _axis("y") + " locationcentery centroid0",
    "z": _axis("z"),
    "w": "w width bbwidth bboxwidth boxwidth bboxw bbw",
    "h": "h height bbheight bboxheight boxheight bboxh bbh",
    "left": "left bbleft bboxleft xmin minx bboxxmin xtl tlx x1 bboxx1",
    "top": "top bbtop bboxtop ymin miny bboxymin ytl tly y1 bboxy1",
    "right": "right bbright bboxright xmax maxx bboxxmax xbr brx x2 bboxx2",
    "bottom": "bottom bbbottom bboxbottom ymax maxy bboxymax ybr bry y2 bboxy2",
    "area": "area volume areashapearea areashapevolume areapx npixels numpixels size",
    "score": "score conf confidence likelihood probability prob detectionscore detscore quality",
    "identity": "track trackid trackerid identity particle individual individuals objectid objid animal animalid "
    "trajectory tracknumber trackno targetid instanceid id",
    "tag": "tag tagid eartag barcode rfid jerseynumber shirtnumber",
    "class": "classname class classid category categoryid cls bodypart keypoint",
    "video": "video videoid videoname videopath sequence",
    "seconds": "seconds times timesec timeseconds ts tsec secs time timems tms timestamp timestamps timestampms "
    "positiont trialtime",
}
_IDENTITY = re.compile(
    r"(track|tracklet|individual|instance|identity|animal|subject|agent|player|person|pedestrian|vehicle|fish|fly|mouse)"
    r"(name|id|label|identity)|trackobjectslabel[0-9]*"
)
_EMBEDDING = re.compile(r"(?:emb|embedding|feat|feature|reid)_?([0-9]{1,5})")

Roles = dict[str, int]


def recognise(names: list[str]) -> Roles:
    """The roles of normalised names."""
    first = {name.replace("_", ""): index for index, name in reversed(list(enumerate(names)))}
    known = {role: [first[name] for name in aliases.split() if name in first] for role, aliases in _NAMES.items()}
    roles = {role: indices[0] for role, indices in known.items() if indices}
    if named := [index for index, name in enumerate(names) if may_name_an_identity(name)]:
        roles.setdefault("identity", named[0])
    if "centroid_2" in names and "centroid_0" in names:  # scikit-image's axes run z, y, x
        roles |= {
            axis: names.index(f"centroid_{2 - index}")
            for index, axis in enumerate("xyz")
            if f"centroid_{2 - index}" in names
        }
    return roles


def may_name_an_identity(name: str) -> bool:
    """Names such as mouse_id, which may also say whose cells these are."""
    return (
        _IDENTITY.fullmatch(name.replace("_", "")) is not None
        and name.replace("_", "") not in _NAMES["identity"].split()
    )


def names_an_identity(name: str) -> bool:
    return "identity" in recognise([name])


def has_position(roles: Roles) -> bool:
    return {"x", "y"} <= roles.keys() or {"left", "top"} <= roles.keys()


def embedding_columns(names: list[str]) -> list[int]:
    numbered = [(int(match[1]), index) for index, name in enumerate(names) if (match := _EMBEDDING.fullmatch(name))]
    return [index for _, index in sorted(numbered)] if len(numbered) > 1 else []


def assign(header: list[str], recognised: Roles, mapping: dict[str, str]) -> Roles:
    """The user's mapping, and then the recognised roles that it leaves open. An empty column name drops a role."""
    chosen = {role: _index(header, role, column) for role, column in mapping.items() if column}
    for role, index in chosen.items():
        if (first := next(other for other in chosen if chosen[other] == index)) != role:
            name = header[index].strip() or index + 1
            raise ask(header, f"the column {name!r} cannot be both {first} and {role}")
    dropped = set(mapping)
    if "frame" in chosen:
        dropped.add("seconds")
    if "seconds" in chosen:
        dropped.add("frame")
    if "x" in chosen:
        dropped |= {"left", "top", "right", "bottom"}
    if "left" in chosen:
        dropped |= {"x", "y"}
    rest = {role: index for role, index in recognised.items() if role not in dropped and index not in chosen.values()}
    names = [normalise(cell) for cell in header]
    for role, index in rest.items():
        if (
            role != "area"
            and names[index]
            and [cell.strip().lower() for cell in header].count(header[index].strip().lower()) > 1
        ):
            raise ask(header, f"two columns are named {header[index].strip()!r}", f"{role}:{index + 1}")
    return rest | chosen


def ask(header: list[str], problem: str, example: str = "frame:1,x:2,y:3") -> OptionNeeded:
    seen = [printable(cell.strip()) or str(index + 1) for index, cell in enumerate(header)]
    hint = f"Set the option columns, by name or number, such as columns={example}"
    return OptionNeeded(f"{problem}. The columns are {listing(seen, 30)}. {hint}", "columns", columns=seen)


def _index(header: list[str], role: str, column: str) -> int:
    for names, wanted in (
        ([cell.strip() for cell in header], column),
        (list(map(normalise, header)), normalise(column)),
    ):
        if wanted and wanted in names:
            return names.index(wanted)
    if is_number(column) and 1 <= int(column) <= len(header):
        return int(column) - 1
    raise ask(header, f"there is no column {column!r} for {role}")
