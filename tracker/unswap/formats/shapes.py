"""What annotation tools' documents share: a list of shapes, each with a frame and some attributes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from unswap.arrays import Bools, Floats, Ints
from unswap.errors import InputError
from unswap.formats import columns, limits
from unswap.formats.containers.grid import normalise
from unswap.formats.found import Corrected, Found, centre_of, tidy
from unswap.formats.labels import Labels, is_number, listing
from unswap.formats.options import OptionNeeded, ReadOptions

# Left, top, width and height. A point has NaN for the last two, and a shape that is not read has it for all.
Outline = Sequence[float]

UNREAD = (np.nan,) * 4


@dataclass(frozen=True, slots=True)
class Shape:
    frame: float
    outline: Outline
    identity: Any = None
    category: Any = None
    video: Any = None
    score: float | None = None


def point(x: float, y: float) -> Outline:
    return x, y, np.nan, np.nan


def ellipse(x: float, y: float, across: float, down: float) -> Outline:
    return x - across, y - down, 2 * across, 2 * down


def polygon(x: Sequence[float], y: Sequence[float]) -> Outline:
    return min(x), min(y), max(x) - min(x), max(y) - min(y)


def gather(shapes: list[Shape], where: Callable[[int], str], rewrite: Callable[[Found, Corrected], bytes]) -> Found:
    """Shapes with an area are tracked as their boxes. Points are tracked only where there is nothing else."""
    limits.check(len(shapes), limits.MAX_ROWS, "rows")
    outlines = np.array([shape.outline for shape in shapes], dtype=np.float64).reshape(len(shapes), 4)
    corner, size = outlines[:, :2], tidy(outlines[:, 2:])
    unread, has_area = np.isnan(outlines).sum(axis=1) == 4, np.isnan(size).sum(axis=1) < 2
    frame = np.array([shape.frame for shape in shapes], dtype=np.float64)
    found: Found = Found(
        frame=frame,
        position=centre_of(corner, size) if has_area.any() else corner,
        size=size if has_area.any() else None,
        score=np.array([shape.score for shape in shapes], dtype=np.float64),
        identity=Labels.from_identities((_text(shape.identity) for shape in shapes), frame),
        category=Labels.from_values(_text(shape.category) for shape in shapes),
        video=Labels.from_values(shape.video for shape in shapes),
        excluded={"not a shape that is tracked": unread, "a point among boxes": ~has_area & has_area.any()},
        where=where,
        rewrite=lambda corrected: rewrite(found, corrected),
    )
    return found


def _text(value: Any) -> Any:
    """A set of ticked boxes as one label."""
    return ",".join(map(str, value)) if isinstance(value, dict | list) else value


def relabelled(found: Found, corrected: Corrected) -> Iterator[tuple[int, str]]:
    """The entries that stay and get another label, and that label; empty for none."""
    assert found.identity is not None
    old, new = [*found.identity.names, ""], [*corrected.ids, ""]
    for row, (was, code) in enumerate(zip(found.identity.codes.tolist(), corrected.codes.tolist(), strict=True)):
        if old[was] != new[code] and not corrected.removed[row]:
            yield row, new[code]


def attribute_roles(names: Iterable[str], options: ReadOptions) -> dict[str, str]:
    """Which attribute is the identity, the class and the score: by its name, or as the option `columns` says."""
    known = list(dict.fromkeys(names))
    plain = [normalise(name) for name in known]
    roles = {role: known[index] for role, index in columns.recognise(plain).items()}
    for role, others in (("identity", ("name",)), ("class", ("label", "type"))):
        if role not in roles and (other := next((name for name in others if name in plain), None)):
            roles[role] = known[plain.index(other)]
    for role, name in (options.columns or {}).items():
        if name and name not in known:
            message = f"there is no attribute {name!r} for {role}. The attributes are {listing(known)}"
            raise OptionNeeded(message, "columns", columns=known)
        roles = {other: taken for other, taken in roles.items() if taken != name} | {role: name}
    return {role: name for role, name in roles.items() if name and role in ("identity", "class", "score")}


def score_of(value: Any) -> float | None:
    try:
        return None if value in (None, "") else float(value)
    except (ValueError, TypeError):
        raise InputError(f"a score must be a number, not {str(value)[:60]!r}") from None


def in_kind(label: str, like: Any) -> str | int:
    """A label as a number, unless the value that it replaces was text."""
    return int(label) if is_number(label) and label == str(int(label)) and not isinstance(like, str) else label


def successors(frame: Floats | Ints, codes: Ints) -> Ints:
    """The next entry with the same code; -1 for the last, and for entries with no code."""
    order = np.lexsort((frame, codes))
    follows = (np.diff(codes[order]) == 0) & (codes[order][1:] >= 0)
    after = np.full(len(codes), -1)
    after[order[:-1][follows]] = order[1:][follows]
    return after


def relinked(old: Ints, new: Ints) -> Bools:
    """From two sets of successors, the entries at either end of a link that was made or broken."""
    changed = np.append(old != new, False)
    ends = np.concatenate([old[changed[:-1]], new[changed[:-1]]])
    changed[ends] = True
    return changed[:-1]
