"""XML that lists each track's `detection`s, with t from 0, x, y and z: the ISBI 2012 challenge's, and Icy's.

An Icy track has a detection in every frame. Where the object was not seen, that is a virtual one, of type 2.
"""

from functools import partial
from itertools import pairwise
from xml.etree.ElementTree import Element

import numpy as np

from unswap.arrays import Bools, Floats, Ints
from unswap.formats import limits, lineage, shapes
from unswap.formats.containers.documents import add, number, xml_bytes
from unswap.formats.found import Corrected, Found, tidy
from unswap.formats.grouping import first_rows
from unswap.formats.labels import Labels
from unswap.formats.upload import Upload

_ISBI = "TrackContestISBI2012"
_VIRTUAL = "2"


def _read(tracks: list[Element]) -> tuple[Found, list[Element], Ints]:
    """With the detections' elements, and the track of each."""
    spots = [spot for track in tracks for spot in track.findall("detection")]
    usual = {"t": None, "x": None, "y": None, "z": 0.0}
    rows = [[number(spot, name, f"detection {row}", usual[name]) for name in usual] for row, spot in enumerate(spots)]
    values = np.array(rows).reshape(len(spots), 4)
    owner = np.repeat(np.arange(len(tracks)), [len(track.findall("detection")) for track in tracks])
    is_flat = len(np.unique(values[:, 3])) < 2
    found = Found(frame=values[:, 0], position=values[:, 1 : 3 if is_flat else 4], first_frame=0, rewrite=lambda _: b"")
    return found, spots, owner


def _members(frame: Floats | Ints, codes: Ints, kept: Bools) -> list[list[int]]:
    """The rows of each code in order of frame, and then each row that has none."""
    groups: dict[int, list[int]] = {}
    for row in np.lexsort((frame, np.where(codes < 0, len(codes) + codes.max(), codes))).tolist():
        if kept[row]:
            groups.setdefault(int(codes[row]) if codes[row] >= 0 else -1 - row, []).append(row)
    return list(groups.values())


def _contest(upload: Upload) -> Element | None:
    return upload.xml if upload.xml.tag == _ISBI else upload.xml.find(_ISBI)


def recognise_isbi(upload: Upload) -> bool:
    return _contest(upload) is not None


def read_isbi(upload: Upload) -> Found:
    contest = _contest(upload)
    particles = [] if contest is None else contest.findall("particle")
    found, spots, owner = _read(particles)
    found.identity = Labels(owner, [str(code + 1) for code in range(len(particles))])

    def rewrite(corrected: Corrected) -> bytes:
        assert contest is not None and found.identity is not None
        codes = corrected.in_order_of(found.identity.names).codes
        contest[:] = [child for child in contest if child.tag != "particle"]
        for rows in _members(found.frame, codes, ~corrected.removed):
            particle = add(contest, "particle")
            particle.attrib = dict(particles[owner[rows[0]]].attrib)
            particle.extend(spots[row] for row in rows)
            if "nSpots" in particle.attrib:
                particle.set("nSpots", str(len(rows)))
        return xml_bytes(upload.xml)

    found.rewrite = rewrite
    return found


def recognise_icy(upload: Upload) -> bool:
    return upload.xml.find("trackgroup") is not None


def read_icy(upload: Upload) -> Found:
    tracks = [(group, track) for group in upload.xml.findall("trackgroup") for track in group.findall("track")]
    found, spots, owner = _read([track for _, track in tracks])
    # Icy's ids are any whole numbers, and those below 0 are not labels here.
    ids = [track.get("id", "") for _, track in tracks]
    is_named = len(set(ids)) == len(ids) and all(label.isdecimal() for label in ids)
    found.identity = Labels.from_values(ids if is_named else range(1, len(ids) + 1)).at(owner)
    found.category = Labels.from_values(group.get("description") for group, _ in tracks).at(owner)
    virtual = np.array([spot.get("type") == _VIRTUAL for spot in spots], dtype=bool)
    found.excluded["a virtual detection, which fills a gap"] = virtual
    found.mother = lineage.mother_entries(_icy_links(upload.xml, ids, owner, found.frame), found.identity.codes)
    found.rewrite = partial(_rewrite_icy, upload.xml, tracks, spots, owner, found, virtual)
    return found


def _icy_links(root: Element, ids: list[str], owner: Ints, frame: Floats | Ints) -> list[lineage.Link]:
    """From the last detection of one track to the first of another."""
    first, last = (dict(zip(ids, first_rows(owner, len(ids), t).tolist(), strict=False)) for t in (frame, -frame))
    links = root.iterfind("linklist/link")
    ends = [(last.get(link.get("from", ""), -1), first.get(link.get("to", ""), -1)) for link in links]
    return [link for link in dict.fromkeys(ends) if min(link) >= 0]


def _rewrite_icy(
    root: Element,
    tracks: list[tuple[Element, Element]],
    spots: list[Element],
    owner: Ints,
    found: Found,
    virtual: Bools,
    corrected: Corrected,
) -> bytes:
    assert found.identity is not None
    corrected = corrected.in_order_of(found.identity.take(np.unique(owner, return_index=True)[1]).names)
    frame, kept = found.frame, ~corrected.removed & ~virtual
    before = shapes.successors(frame, np.where(virtual, -1, owner))
    old_id = {
        found.identity.names[code]: tracks[track][1].get("id")
        for code, track in set(zip(found.identity.codes, owner, strict=True))
    }
    spare = max((abs(int(number(track, "id", "a track", 0))) for _, track in tracks), default=0)
    for group in root.findall("trackgroup"):
        group[:] = [child for child in group if child.tag != "track"]
    new_id, added = {}, 0
    for rows in _members(frame, corrected.codes, kept):
        code = corrected.codes[rows[0]]
        label = old_id.get(corrected.ids[code]) if code >= 0 else None
        track = add(tracks[owner[rows[0]]][0], "track", id=label or (spare := spare + 1))
        track.extend(_virtual_run(spots, owner, virtual, rows[0], -1)[::-1])
        for row, then in pairwise([*rows, -1]):
            track.append(spots[row])
            new_id[row] = track.get("id", "")
            if then == before[row]:
                track.extend(_virtual_run(spots, owner, virtual, row, 1))
            if then >= 0 and (last := number(track[-1], "t", "a detection")) + 1 < frame[then]:
                added += int(frame[then] - last)
                limits.check(added, limits.MAX_ROWS, "XML elements")
                track.extend(_bridge(track[-1], spots[then]))
    if descent := corrected.descent:
        _drop_links(root, {tracks[track][1].get("id") for track in np.unique(owner[descent.judged]).tolist()})
    _move_links(root, tracks, owner, new_id)
    if descent:
        _add_divisions(root, corrected.codes, descent.mother, new_id)
    return xml_bytes(root)


def _virtual_run(spots: list[Element], owner: Ints, virtual: Bools, row: int, step: int) -> list[Element]:
    """The virtual detections that follow a real one in its old track, or that begin the track before it."""
    run, at = [], row + step
    while 0 <= at < len(spots) and owner[at] == owner[row] and virtual[at]:
        run.append(spots[at])
        at += step
    return [] if step < 0 and at >= 0 and owner[at] == owner[row] else run


def _bridge(a: Element, b: Element) -> list[Element]:
    start, end = (np.array([number(spot, name, "a detection", 0.0) for name in "txyz"]) for spot in (a, b))
    steps = tidy(np.linspace(start, end, int(end[0] - start[0]) + 1)[1:-1]).tolist()
    places = [{"t": str(round(t)), "x": str(x), "y": str(y), "z": str(z)} for t, x, y, z in steps]
    return [Element("detection", a.attrib | place | {"type": _VIRTUAL}) for place in places]


def _move_links(root: Element, tracks: list[tuple[Element, Element]], owner: Ints, new_id: dict[int, str]) -> None:
    """A link joins the end of one track to the start of another, and follows those two detections."""
    first: dict[str | None, str] = {}
    last: dict[str | None, str] = {}
    for row in sorted(new_id):
        old = tracks[owner[row]][1].get("id")
        last[old] = new_id[row]
        first.setdefault(old, new_id[row])
    for links in root.findall("linklist"):
        for link in list(links):
            ends = last.get(link.get("from")), first.get(link.get("to"))
            if ends[0] is None or ends[1] is None or ends[0] == ends[1]:
                links.remove(link)
            else:
                link.attrib |= {"from": ends[0], "to": ends[1]}


def _drop_links(root: Element, daughters: set[str | None]) -> None:
    for links in root.findall("linklist"):
        links[:] = [link for link in links if link.get("to") not in daughters]


def _add_divisions(root: Element, codes: Ints, mother: Ints, new_id: dict[int, str]) -> None:
    id_of = {codes[row]: label for row, label in new_id.items()}
    mothers = {label: id_of[codes[mother[row]]] for row, label in new_id.items() if mother[row] >= 0}
    _drop_links(root, set(mothers))
    links = root.find("linklist")
    for daughter, label in mothers.items():
        links = add(root, "linklist") if links is None else links
        add(links, "link", **{"from": label, "to": daughter})
