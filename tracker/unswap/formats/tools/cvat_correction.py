"""CVAT's XML with corrected identities. A track that nothing entered or left stays as it is.

A shape in an image stays there if it can hold its identity: as the attribute `track_id`, or for a mask as its group.
CVAT imports only the first mask of a track, and loses its group, so masks always go in images.
"""

import itertools
import re
from collections import defaultdict
from xml.etree.ElementTree import Element

from unswap.formats.containers.documents import add, xml_bytes
from unswap.formats.found import Corrected
from unswap.formats.labels import Labels, is_number
from unswap.formats.tools.cvat_output import add_visible
from unswap.formats.tools.cvat_shape import Shape


def rewrite(root: Element, shapes: list[Shape], old: Labels, corrected: Corrected) -> bytes:
    labels, old_labels = [*corrected.ids, ""], [*old.names, ""]
    new = {shape: labels[code] for shape, code in zip(shapes, corrected.codes.tolist(), strict=True)}
    removed = set(itertools.compress(shapes, corrected.removed))
    read = set(itertools.compress(shapes, corrected.read))
    moved = {shape for shape, code in zip(shapes, old.codes.tolist(), strict=True) if new[shape] != old_labels[code]}
    moved = {shape for shape in moved | removed if not shape.is_outside}
    affected = {label for shape in moved for label in (new[shape], shape.track_id)} - {""}
    redone = {s.parent for s in shapes if s.parent.tag == "track" and (s in moved or s.track_id in affected)}
    redone |= {shape.parent for shape in read if shape.element.tag == "mask" and shape.parent.tag == "track"}
    has_attribute = any(shape.id_attribute is not None for shape in shapes if shape.parent.tag == "image")
    images = {(image.get("task_id"), image.get("id")): image for image in root.iterfind("image")}
    group_of = _groups(corrected.ids)
    groups: dict[tuple[str | Shape, str, str], list[Shape]] = defaultdict(list)
    for shape in shapes:
        in_image = shape.parent.tag == "image"
        if shape.is_outside or not (shape in moved if in_image else shape.parent in redone):
            continue
        if shape in removed:
            shape.parent.remove(shape.element)
        elif shape.element.tag == "mask" or (in_image and has_attribute):
            if not in_image:
                _move_to_image(root, images, shape)
            _mark(shape, new[shape], group_of, has_attribute)
        elif new[shape] or not in_image:
            groups[new[shape] or shape, shape.element.tag, shape.label].append(shape)
            if in_image:
                _lift(root, shape)
    _set_tracks(root, shapes, redone, groups)
    return xml_bytes(root)


def _groups(labels: list[str]) -> dict[str, str]:
    """A group's number for each label. Group 0 is none."""
    spare = itertools.count(max((int(label) for label in labels if is_number(label)), default=0) + 1)
    return {label: label if is_number(label) and int(label) else str(next(spare)) for label in labels} | {"": "0"}


def _mark(shape: Shape, label: str, group_of: dict[str, str], has_attribute: bool) -> None:
    if shape.id_attribute is not None:
        shape.id_attribute.text = label or "-1"
    elif has_attribute:
        add(shape.element, "attribute", label or "-1", name="track_id")
    else:
        shape.element.set("group_id", group_of[label])


def _move_to_image(root: Element, images: dict[tuple[str | None, str | None], Element], shape: Shape) -> None:
    key = shape.parent.get("task_id"), f"{shape.frame:.0f}"
    if key not in images:
        about = {name: value for name, value in shape.parent.attrib.items() if name in ("task_id", "subset")}
        about |= {side.tag: side.text or "" for side in root.iterfind("meta//original_size/*")}
        images[key] = add(root, "image", id=key[1], name=f"frame_{shape.frame:06.0f}", **about)
    for name in ("frame", "keyframe", "outside"):
        shape.element.attrib.pop(name, None)
    shape.element.attrib.update(label=shape.label, source=shape.parent.get("source", "auto"))
    images[key].append(shape.element)


def _lift(root: Element, shape: Shape) -> None:
    """Take a shape out of its image, to go in a track. A file with tracks states the frame size once."""
    shape.parent.remove(shape.element)
    meta = root.find("meta/*")
    if meta is not None and root.find("meta//original_size") is None:
        size = add(meta, "original_size")
        for side in ("width", "height"):
            add(size, side, shape.parent.get(side, "0"))


def _set_tracks(
    root: Element, shapes: list[Shape], redone: set[Element], groups: dict[tuple[str | Shape, str, str], list[Shape]]
) -> None:
    """Put tracks in the place of those `redone`. A track has one label, so an identity with two takes two tracks."""
    before = {track.get("id", ""): track for track in root.iterfind("track")}
    wanted = [label for label, _, _ in groups if isinstance(label, str)]
    spare = itertools.count(max((int(label) for label in [*before, *wanted] if is_number(label)), default=0) + 1)
    taken = {label for label, track in before.items() if track not in redone}
    following = {a.element: b.element for a, b in itertools.pairwise(shapes) if a.parent is b.parent}
    step, last = _frame_range(root, max(int(shape.frame) for shape in shapes))
    fixed = _immutable_attributes(root)
    values = {label: _values(track, fixed[track.get("label", "")]) for label, track in before.items()}
    rebuilt, added = {}, []
    for members in groups.values():
        members.sort(key=lambda shape: shape.frame)
    for (identity, _, label), members in sorted(groups.items(), key=lambda item: item[1][0].frame):
        number = identity if isinstance(identity, str) and is_number(identity) and identity not in taken else ""
        taken.add(number := number or str(next(spare)))
        origin = before[number] if number in before and before[number].get("label") == label else members[0].parent
        own = {
            name: text for name, text in origin.attrib.items() if origin.tag == "track" or name in ("task_id", "subset")
        }
        track = Element("track", own | {"id": number, "label": label})
        add_visible(track, [(int(shape.frame), shape.element) for shape in members], step, last, following)
        shared = _values(track, fixed[label]) | (values[number] if origin is before.get(number) else {})
        for attribute in track.iterfind("*/attribute"):
            attribute.text = shared.get(attribute.get("name", ""), attribute.text)
        if number in before:
            rebuilt[before[number]] = track
        else:
            added.append(track)
    root[:] = [rebuilt.get(child, child) for child in root if child not in redone or child in rebuilt] + added


def _immutable_attributes(root: Element) -> dict[str, set[str]]:
    """By label, those of which a track has one value."""
    fixed = defaultdict(set)
    for label in root.iterfind("meta//labels/label"):
        for attribute in label.iterfind("attributes/attribute"):
            if attribute.findtext("mutable", "").strip().lower() == "false":
                fixed[label.findtext("name", "")].add(attribute.findtext("name", ""))
    return fixed


def _values(track: Element, names: set[str]) -> dict[str, str | None]:
    """The first value that a track has of each attribute."""
    attributes = reversed(track.findall("*/attribute")) if names else ()
    return {name: attribute.text for attribute in attributes if (name := attribute.get("name", "")) in names}


def _frame_range(root: Element, last_seen: int) -> tuple[int, int]:
    """The step between the task's frames, and its last frame."""
    step = re.search(r"step\s*=\s*([1-9][0-9]{0,8})", root.findtext("meta//frame_filter", ""))
    stop = root.findtext("meta//stop_frame", "").strip()
    return int(step[1]) if step else 1, max(last_seen, int(stop) if is_number(stop) else 0)
