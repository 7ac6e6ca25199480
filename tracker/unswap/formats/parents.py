"""A table's columns of parents, which name either the row before or the mother's track."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from unswap.arrays import Floats, Ints
from unswap.formats import lineage
from unswap.formats.containers.grid import Cells, normalise
from unswap.formats.found import Corrected
from unswap.formats.grouping import first_rows, keys, previous_rows
from unswap.formats.labels import Labels

_PARENT = re.compile(
    r"(parent|mother|predecessor|previous|prev)(track|tracklet|node|cell|spot|object)?(id|label|number)?"
)
_ROOT = re.compile(r"root(track)?(id)?")
_NODE = re.compile(r"(node|spot|cell|object|detection)?id|node")
_RESOLVED = 0.9  # the share of a column's parents that must be earlier rows, for it to link rows


@dataclass(frozen=True, eq=False)
class Table:
    """A table's rows, with the identities `old` from its column `index`, if it has them."""

    cells: Cells
    frame: Floats | Ints
    video: Labels | None = None
    old: Labels | None = None
    index: int | None = None

    def _named(self, pattern: re.Pattern[str]) -> list[int]:
        return [at for at, name in enumerate(self.cells.names) if pattern.fullmatch(normalise(name).replace("_", ""))]

    def _scoped(self, codes: Ints) -> Ints:
        """Each video has ids of its own."""
        return codes if self.video is None else np.where(codes >= 0, keys(self.video.codes, codes), -1)

    def _codes_among(self, names: list[str], labels: Labels) -> Ints:
        code_of = {name: code for code, name in enumerate(names)}
        return np.array([*(code_of.get(name, -1) for name in labels.names), -1])[labels.codes]

    @cached_property
    def graph(self) -> tuple[int, int, Ints] | None:
        """If rows name the row before them: the column of their ids, that of the parents, and each row's parent."""
        for column in self._named(_PARENT):
            parent = self.cells.labels(column)
            for node in self._named(_NODE):
                ids = self.cells.labels(node)
                if len(ids.names) < len(self.cells):
                    continue
                rows = first_rows(ids.codes, len(ids.names))[self._codes_among(ids.names, parent)]
                rows[~(self.frame[rows] < self.frame)] = -1
                if "0" in parent.names and np.count_nonzero(is_zero := parent.among(["0"])) > 2:  # stands for none
                    rows[is_zero] = -1
                linked = len(np.unique(rows[rows >= 0]))
                if linked >= _RESOLVED * (len(parent.names) - 1) and 2 * linked >= np.count_nonzero(rows >= 0) > 0:
                    return node, column, rows
        return None

    def _links(self) -> list[lineage.Link]:
        return [(a, b) for b, a in enumerate(self.graph[2].tolist()) if a >= 0] if self.graph else []

    def numbers_trees(self, labels: Labels) -> bool:
        """Whether the rows' links fork, and a label goes on along all of them."""
        if self.graph is None:
            return False
        rows = np.flatnonzero(self.graph[2] >= 0)
        before = self.graph[2][rows]
        return len(np.unique(before)) < len(rows) and bool((labels.codes[rows] == labels.codes[before]).all())

    def roots(self, corrected: Corrected) -> Ints:
        """The first row of each one's lineage, once corrected."""
        before = self._before(corrected)
        return lineage.past(before >= 0, before)[:-1]

    def roles(self) -> dict[int, str]:
        """The columns that are kept true, for the report."""
        nodes = {self.graph[0]: "node"} if self.graph else {}
        return nodes | dict.fromkeys(self._named(_PARENT) + self._named(_ROOT), "parent")

    def branches(self) -> Labels | None:
        """The identities that the rows' links show."""
        if self.graph is None:
            return None
        codes = lineage.branches(self._links(), len(self.frame))
        return Labels(codes, [str(code + 1) for code in range(codes.max() + 1)])

    @cached_property
    def of_tracks(self) -> list[int]:
        """The columns that name the mother's track."""
        if self.old is None or self.index is None:
            return []
        known, taken = {"0", *self.old.names}, (self.index, self.graph[1] if self.graph else None)
        named = {at: self.cells.labels(at).names for at in self._named(_PARENT) if at not in taken}
        return [at for at, names in named.items() if 2 * len(known.intersection(names)) >= len(names)]

    def mother_entries(self) -> Ints:
        """For each row, one of its mother's, or -1."""
        if self.old is None or not len(self.frame) or not (self.graph or self.of_tracks):
            return np.broadcast_to(-1, len(self.frame))
        if self.graph:
            return lineage.mother_entries(self._links(), self._scoped(self.old.codes))
        stated = self.cells.labels(self.of_tracks[0])
        both = np.array([self.old.codes, self._codes_among(self.old.names, stated)])
        video = 0 if self.video is None else self.video.codes + 1
        codes, named = np.where(both >= 0, both + video * len(self.old.names), -1)
        last = first_rows(codes, int(max(codes.max(), named.max())) + 1, -self.frame)
        mother = np.where((named >= 0) & (named != codes), last[named], -1)
        # 0 may be a track, but it stands for none if a track that is there before her end has it.
        is_zero = stated.among(["0"]) & (mother >= 0)
        return np.where(is_zero & (is_zero & (self.frame <= self.frame[mother])).any(), -1, mother)

    def corrected(self, corrected: Corrected) -> dict[int, dict[int, str]]:
        """By column and row, the cells that must change."""
        changes = {self.graph[1]: self._relinked(corrected)} if self.graph else {}
        for column in self._named(_PARENT) + self._named(_ROOT) if self.index is not None else ():
            if column not in changes and column != self.index:
                changes[column] = self._mothers(column, corrected)
        return changes

    def _none(self, column: int, rows: Ints) -> str:
        """How the table spells no parent."""
        value = self.cells.columns[column][int(rows[0])].as_py() if len(rows) else None
        return "" if value is None else str(value)

    def _before(self, corrected: Corrected) -> Ints:
        """The row that is now before each, which for a daughter's first is her mother's last; or -1."""
        assert self.graph is not None
        assert self.old is not None
        old = self.graph[2]
        before = previous_rows(self._scoped(np.where(corrected.removed, -1, self.old.codes)), self.frame)
        after = previous_rows(self._scoped(corrected.codes), self.frame)
        new = np.where(before == after, lineage.past(corrected.removed, old)[old], after)
        if descent := corrected.descent:
            new = np.where((after < 0) & (descent.judged | (descent.mother >= 0)), descent.mother, new)
        return new

    def _relinked(self, corrected: Corrected) -> dict[int, str]:
        assert self.graph is not None
        (node, column, old), new = self.graph, self._before(corrected)
        ids, none = self.cells.columns[node], self._none(column, np.flatnonzero(old < 0))
        return {
            row: str(ids[new[row]].as_py()) if new[row] >= 0 else none for row in np.flatnonzero(new != old).tolist()
        }

    def _mothers(self, column: int, corrected: Corrected) -> dict[int, str]:
        """A track has the parent that its first row had, by the identity that the mother's last row has now."""
        assert self.old is not None
        stated, is_root = self.cells.labels(column), column in self._named(_ROOT)
        mother = self._codes_among(self.old.names, stated)
        count, video = len(self.old.names), 0 if self.video is None else self.video.codes + 1
        present = np.where(corrected.removed | (self.old.codes < 0), -1, self.old.codes + video * count)
        scoped = np.where(mother >= 0, mother + video * count, -1)
        size = int(max(present.max(), scoped.max())) + 1
        first, last = (first_rows(present, size, time) for time in (self.frame, -self.frame))
        anchor = np.where(scoped >= 0, (first if is_root else last)[scoped], -1)
        is_own = (mother == self.old.codes) & (mother >= 0)  # some tools give a founder itself as its parent
        anchor[is_own | ~(self.frame[anchor] <= self.frame)] = -1
        founders = np.flatnonzero((anchor < 0) & ~is_own & ((mother < 0) | stated.among(["0"])))
        none = self._none(column, founders)
        new = self._scoped(corrected.codes)
        start = first_rows(new, int(new.max()) + 1, self.frame)[new]
        is_steady = (stated.codes == stated.codes[first[present]])[present >= 0].all()
        donor = start if is_steady else np.arange(len(new))
        begins = (first[present[donor]] == donor) | (not is_steady)
        was, labels = [*stated.names, ""], [*corrected.names, ""]
        anchored = np.where(anchor >= 0, corrected.codes[anchor], -1)
        keeps = (stated.codes == stated.codes[donor]) & begins & (anchor[donor] < 0) & ~is_own[donor]
        changes = {}
        for row in np.flatnonzero((corrected.codes >= 0) & ~keeps).tolist():
            source, code = donor[row], corrected.codes[row]
            if begins[row] and anchored[source] not in (-1, code):
                text = labels[anchored[source]]
            elif is_own[source] or (len(founders) == 0 and is_own.any()):
                text = labels[code]
            else:
                text = self._none(column, donor[row : row + 1]) if begins[row] and scoped[source] < 0 else none
            if text != was[stated.codes[row]]:
                changes[row] = text
        if not (descent := corrected.descent) or not (is_root or column in self.of_tracks):
            return changes
        rows = np.flatnonzero((descent.mother >= 0) | descent.judged[np.where(new >= 0, start, np.arange(len(new)))])
        named = descent.mother if is_steady or is_root else np.where(start == np.arange(len(new)), descent.mother, -1)
        for _ in range(len(corrected.ids).bit_length() if is_root else 0):
            named = np.where((named >= 0) & (named[named] >= 0), named[named], named)
        for row in rows.tolist():
            code = corrected.codes[named[row] if named[row] >= 0 else row]
            changes[row] = labels[code] if code >= 0 and (named[row] >= 0 or is_own.any()) else none
        return {row: text for row, text in changes.items() if text != was[stated.codes[row]]}
