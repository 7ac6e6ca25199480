"""A column of names, such as identities or classes, held as codes."""

import itertools
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from unswap.arrays import Bools, Floats, Ints

MISSING = ("", "nan", "-nan", "na", "n/a", "#n/a", "<na>", "null", "none", "-", "?", "-nan(ind)", "missing")

_FORMULA_STARTS = tuple("=+-@\t\r")
_WHOLE_NUMBER = re.compile(r"([+-]?[0-9]{1,18})(?:[.,]0*)?")
_EXPONENT = re.compile(r"[+-]?[0-9](?:[.,][0-9]+)?[eE][+-][0-9]{1,2}")  # as NumPy saves whole numbers too


@dataclass(frozen=True, eq=False)
class Labels:
    """`codes` index `names`; -1 is for no label."""

    codes: Ints
    names: list[str]

    @classmethod
    def from_numbers(cls, values: Floats) -> Self:
        """NaN and negative numbers are no label."""
        labelled = values >= 0
        codes = np.full(len(values), -1)
        distinct, codes[labelled] = np.unique(values[labelled], return_inverse=True)
        return cls(codes, [str(int(value) if value.is_integer() else value) for value in distinct.tolist()])

    @classmethod
    def from_values(cls, values: Iterable[Any]) -> Self:
        """Names are ordered as they first appear, and numbers by size."""
        seen: dict[Any, int] = {}
        raw = np.array([seen.setdefault(value, len(seen)) for value in values], dtype=np.int64)
        return cls.from_spellings(raw, [spell(value) for value in seen])

    @classmethod
    def from_identities(cls, values: Iterable[Any], frame: Floats | Ints) -> Self:
        """As `from_values`, but 007, 7 and NA are three names where the file uses them so."""
        seen: dict[Any, int] = {}
        raw = np.array([seen.setdefault(value, len(seen)) for value in values], dtype=np.int64)
        return cls.from_spellings(raw, spell_identities(list(seen), raw, frame))

    @classmethod
    def from_spellings(cls, raw: Ints, spelled: list[str]) -> Self:
        """From indices into `spelled`, which may repeat a name and is empty for none."""
        names = [name for name in dict.fromkeys(spelled) if name]
        if all(map(is_number, names)):
            names.sort(key=int)
        code_of = {name: code for code, name in enumerate(names)}
        return cls(np.array([code_of.get(name, -1) for name in spelled], dtype=np.int64)[raw], names)

    def at(self, rows: Ints) -> Self:
        return type(self)(self.codes[rows], self.names)

    def take(self, rows: Ints | Bools | slice) -> Self:
        """The labels of some rows, without the names that they do not use."""
        codes = self.codes[rows]
        is_used = np.zeros(len(self.names) + 1, dtype=bool)
        is_used[codes] = True
        if is_used[:-1].all():
            return type(self)(codes, self.names)
        used = np.flatnonzero(is_used[:-1])
        renumbered = np.full(len(self.names) + 1, -1)
        renumbered[used] = np.arange(len(used))
        return type(self)(renumbered[codes], [self.names[code] for code in used.tolist()])

    def among(self, names: Iterable[str]) -> Bools:
        wanted = {spell(name).lower() for name in names}
        return np.array([name.lower() in wanted for name in self.names] + [False])[self.codes]


def spell(value: Any) -> str:
    """One spelling for a label however it was saved, so that 7, "7.0" and "007" agree; empty for none."""
    text = unicodedata.normalize("NFC", str(value).strip()).replace("\N{MINUS SIGN}", "-")
    if _EXPONENT.fullmatch(text):
        text = str(float(text.replace(",", ".")))
    if number := _WHOLE_NUMBER.fullmatch(text):
        return str(int(number[1])) if int(number[1]) >= 0 else ""
    if text.startswith("'") and text[1:].startswith(_FORMULA_STARTS):
        return text[1:]
    return "" if text.lower() in MISSING else text


def spell_identities(values: list[Any], raw: Ints, frame: Floats | Ints) -> list[str]:
    """The name of each distinct value in a column of identities, whose rows are `values[raw]`."""
    texts = [value.strip() if isinstance(value, str) else None for value in values]
    spelled = [text if text and is_number(text) else spell(value) for text, value in zip(texts, values, strict=True)]
    # Among plain numbers NA is a missing one. Among names it is a name, unless a frame has two of it.
    if any(name and (not is_number(name) or name != str(int(name))) for name in spelled):
        for index, text in enumerate(texts):
            if text and not spelled[index] and text.isalpha() and text not in ("nan", "NaN"):
                frames = frame[raw == index]
                spelled[index] = text if len(np.unique(frames)) == len(frames) > 1 else ""
    return spelled


def distinct(names: list[str]) -> list[str]:
    """Names for things that a file keeps apart, even if it names them alike or not at all."""
    names = [printable(name).strip() for name in names]
    taken, seen = set(names), {""}
    for index, name in enumerate(names):
        if name in seen:
            names[index] = unused(f"{name}_{index + 1}" if name else str(index + 1), taken)
        seen.add(name)
    return names


def unused(name: str, taken: set[str]) -> str:
    """The name, or one like it that is not `taken`; it is then taken."""
    candidates = itertools.chain([name], (f"{name}_{count}" for count in itertools.count(2)))
    free = next(candidate for candidate in candidates if candidate not in taken)
    taken.add(free)
    return free


def stem(name: str) -> str:
    """A file's name without its suffix, or the hash that Roboflow adds."""
    return re.sub(r"(\.rf\.[0-9a-f]+)?\.[A-Za-z]\w{0,4}$", "", name[-255:])


def last_number(name: str) -> float:
    """The frame in a name such as clip_0012.png, or NaN."""
    numbers = re.findall(r"[0-9]+", stem(name))
    return float(numbers[-1]) if numbers else np.nan


def is_number(name: str) -> bool:
    return name.isascii() and name.isdigit() and len(name) <= 18


def as_spreadsheet_text(name: str) -> str:
    """Spreadsheets run a cell that starts like a formula, unless an apostrophe comes first."""
    return f"'{name}" if name.startswith(_FORMULA_STARTS) or name.lstrip().startswith(_FORMULA_STARTS) else name


def printable(name: str) -> str:
    """Without the characters that XML, workbooks or UTF-8 cannot hold."""
    return re.sub("[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", name)


def listing(names: Iterable[str], most: int = 12) -> str:
    """Some names for a message."""
    shown = [printable(name)[:60] for name in names]
    return ", ".join(shown[:most]) + (f" and {len(shown) - most:,} more" if len(shown) > most else "")
