"""What a user can say about a file, where the file does not say it itself."""

import codecs
import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, Self

from unswap.errors import InputError

ROLES = (
    *("frame", "seconds", "x", "y", "z", "w", "h", "left", "top", "right", "bottom"),
    *("area", "score", "identity", "tag", "class", "video"),
)

OPTION_HELP = {
    "format": "The file's format, when it is not recognised or is taken for another.",
    "columns": "Which column holds what, by name or by number from 1, such as frame:t,x:2,y:3. "
    "A role with no column, such as score:, is left out.",
    "anchor": "Whether a box's x and y are its centre or its top-left corner: centre or corner.",
    "image_size": "The video's size in pixels, such as 1920x1080, for coordinates from 0 to 1.",
    "encoding": "The text encoding, such as cp1251 or shift_jis.",
    "decimal": "The decimal mark: point or comma.",
    "fps": "Frames per second, for a table that has times instead of frames.",
    "video": "Which video to read, from a file that holds several.",
    "classes": "The classes to keep, such as 0,2 or person.",
    "min_score": "Leave out detections that score less than this.",
    "identities": "The file's identities: use them as evidence, trust them until an answer says otherwise, or ignore.",
}


class OptionNeeded(InputError):
    """The file can be read in more than one way, and `option` settles which.

    `choices` are the option's possible values, if they are few. `columns` are those seen, if it is "columns".
    """

    def __init__(self, message: str, option: str = "", choices: Iterable[str] = (), columns: Iterable[str] = ()):
        super().__init__(message)
        self.option = option
        self.choices = tuple(choices)
        self.columns = tuple(columns)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Every option may be left as None, to take it from the file. `OPTION_HELP` describes each."""

    format: str | None = None
    columns: dict[str, str] | None = None
    anchor: Literal["centre", "corner"] | None = None
    image_size: tuple[int, int] | None = None
    encoding: str | None = None
    decimal: Literal["point", "comma"] | None = None
    fps: float | None = None
    video: str | None = None
    classes: tuple[str, ...] | None = None
    min_score: float | None = None
    identities: Literal["use", "trust", "ignore"] | None = None

    def __post_init__(self) -> None:
        for name, convert in _CONVERTERS.items():
            value = getattr(self, name)
            try:
                object.__setattr__(self, name, None if value is None or value == "" else convert(value))
            except (ValueError, TypeError, LookupError, OverflowError) as error:
                detail = f" {error}" if isinstance(error, InputError) else ""
                raise InputError(f"the option {name} cannot be {value!r}. {OPTION_HELP[name]}{detail}") from error

    @classmethod
    def from_dict(cls, values: Any) -> Self:
        """Options from a JSON object. A value may also be the text that `parse` takes."""
        if not isinstance(values, Mapping):
            raise InputError("the options must be an object of names and values")
        for name in values:
            if name not in OPTION_HELP:
                raise InputError(f"there is no option {name!r}; the options are {', '.join(OPTION_HELP)}")
        return cls(**values)

    @classmethod
    def parse(cls, settings: Iterable[str]) -> Self:
        """Options from a command line's `name=value` settings."""
        values = {}
        for setting in settings:
            name, equals, value = setting.partition("=")
            if not equals:
                raise InputError(f"write an option as name=value, not {setting!r}")
            values[name.strip().replace("-", "_")] = value.strip()
        return cls.from_dict(values)


def _text(value: Any) -> str:
    if not isinstance(value, str | int):
        raise TypeError(value)
    return str(value).strip()


def _one_of(choices: tuple[str, ...], value: Any) -> str:
    word = _text(value).lower()
    word = {"center": "centre", ".": "point", ",": "comma"}.get(word, word)
    return choices[choices.index(word)]


def _columns(value: Any) -> dict[str, str]:
    pairs = [re.split("[:=]", pair, maxsplit=1) for pair in value.split(",")] if isinstance(value, str) else value
    columns = {_text(role).lower(): _text(column) for role, column in dict(pairs).items()}
    if not columns.keys() <= set(ROLES):
        raise InputError(f"The roles are {', '.join(ROLES)}.")
    return columns


def _image_size(value: Any) -> tuple[int, int]:
    width, height = map(
        int, re.split("[x,\N{MULTIPLICATION SIGN}]", value.lower()) if isinstance(value, str) else value
    )
    if not (0 < width < 2**31 and 0 < height < 2**31):
        raise ValueError(value)
    return width, height


def _encoding(value: Any) -> str:
    "".encode(value)  # refuses the codecs that are not text encodings
    name = codecs.lookup(value).name
    if name in ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "utf-7"):
        raise ValueError(value)
    return name


def _number(above: float, value: Any) -> float:
    if not above < float(value) < math.inf:
        raise ValueError(value)
    return float(value)


def _classes(value: Any) -> tuple[str, ...] | None:
    names = _text(value).split(",") if isinstance(value, str | int) else value
    return tuple(_text(name) for name in names) or None


_CONVERTERS: dict[str, Callable[[Any], Any]] = {
    "format": lambda value: _text(value).lower(),
    "columns": _columns,
    "anchor": partial(_one_of, ("centre", "corner")),
    "image_size": _image_size,
    "encoding": _encoding,
    "decimal": partial(_one_of, ("point", "comma")),
    "fps": partial(_number, 0.0),
    "video": _text,
    "classes": _classes,
    "min_score": partial(_number, -math.inf),
    "identities": partial(_one_of, ("use", "trust", "ignore")),
}
