"""What a format's reader hands back, before the checks that all formats share."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from unswap.arrays import Bools, Floats, Ints
from unswap.formats.labels import Labels
from unswap.formats.report import Column

if TYPE_CHECKING:
    from unswap.formats.tools.masks import Masks
    from unswap.formats.wide import Slots


@dataclass(frozen=True, eq=False)
class Descent:
    """A result's lineage, over every entry of a file.

    Attributes:
        mother: (entries,) the last entry of each one's mother; -1 for none.
        judged: (entries,) whether the file's own mother for it is replaced by that.
        differs: whether any division is not the file's.
    """

    mother: Ints
    judged: Bools
    differs: bool = True


@dataclass(frozen=True, eq=False)
class Corrected:
    """The corrected identity of every entry of a file.

    Attributes:
        codes: (entries,) indices into `ids` and `names`; -1 for none.
        ids: labels in the file's own style, first those that it had, in their order. Two classes may share one.
        names: the name that the user gave, or else the label.
        read: (entries,) whether each was read as a detection.
        removed: (entries,) whether a person removed each. Only those leave the file.
        descent: the lineage, if divisions are on and the format can hold them.
    """

    codes: Ints
    ids: list[str]
    names: list[str]
    read: Bools
    removed: Bools
    descent: Descent | None = None

    @property
    def given(self) -> list[str]:
        """The names, empty where they only repeat the label."""
        return ["" if name == label else name for name, label in zip(self.names, self.ids, strict=True)]

    def at(self, entries: Ints) -> "Corrected":
        return replace(self, codes=self.codes[entries], read=self.read[entries], removed=self.removed[entries])

    def in_order_of(self, old: list[str], keep_unused: bool = False) -> "Corrected":
        """Identities that the file had keep their order, and new ones follow."""
        name_of = dict(zip(self.ids, self.names, strict=True))
        ids = list(dict.fromkeys([label for label in old if keep_unused or label in name_of] + self.ids))
        place = {label: code for code, label in enumerate(ids)}
        codes = np.array([place[label] for label in self.ids] + [-1])[self.codes]
        return replace(self, codes=codes, ids=ids, names=[name_of.get(label, label) for label in ids])


@dataclass(eq=False, kw_only=True)
class Found:
    """One row per entry of the file, in the order of the detection ids. NaN marks what an entry lacks.

    Attributes:
        position: centres; None to derive them from the keypoints.
        identity_is_certain: False where the column might only number the rows.
        mother: an entry of each one's mother, or -1; None if the format cannot hold a lineage.
        checked: the entries that a person placed or confirmed.
        area: areas or volumes.
        tag: reads of a mark of identity.
        excluded: entries that are not detections, by the reason to report.
        where: names an entry's place in the file, for a message.
        videos_shown_by: why the entries are taken to be of several videos, where the file does not say so.
        slots: for a format with a slot for each identity in each frame, where every entry needs an identity.
        masks: the label images in which the entries were measured.
        is_closed: whether the tool knows a fixed set of individuals, to which none may be added.
        needs_rewriting: whether the file changes even if its identities are right, as when it gains a column of them.
        rewrite: gives the file again, with other identities.
    """

    frame: Floats | Ints
    position: Floats | None = None
    size: Floats | None = None
    score: Floats | None = None
    embedding: Floats | None = None
    keypoints: Floats | None = None
    keypoint_scores: Floats | None = None
    keypoint_names: list[str] = field(default_factory=list)
    skeleton: list[tuple[int, int]] = field(default_factory=list)
    identity: Labels | None = None
    identity_is_certain: bool = True
    mother: Ints | None = None
    checked: Bools | None = None
    category: Labels | None = None
    area: Floats | None = None
    tag: Labels | None = None
    video: Labels | None = None
    excluded: dict[str, Bools] = field(default_factory=dict)
    first_frame: int | None = None
    last_frame: float | None = None
    units: str = "pixels"
    pixel_size: float | None = None
    image_size: tuple[int, int] | None = None
    fps: float | None = None
    columns: list[Column] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    where: Callable[[int], str] = "detection {}".format
    videos_shown_by: str = ""
    slots: "Slots | None" = None
    masks: "Masks | None" = None
    is_closed: bool = False
    needs_rewriting: bool = False
    rewrite: Callable[[Corrected], bytes]

    def set_role(self, column: int, role: str | None) -> None:
        self.columns[column] = Column(self.columns[column].name, role)


def tidy(values: Floats, out: Floats | None = None) -> Floats:
    """Without the last-digit noise of converting between corners and centres."""
    return np.round(values, 10, out=out)


def centre_of(corner: Floats, size: Floats) -> Floats:
    centre = corner + size / 2
    return tidy(centre, out=centre)


def corner_of(centre: Floats, size: Floats) -> Floats:
    return tidy(centre - size / 2)
