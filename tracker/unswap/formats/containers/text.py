"""Text in any encoding and with any line ending, as UTF-8 with newlines."""

import codecs
import re
from dataclasses import dataclass

from unswap.errors import InputError
from unswap.formats.options import OptionNeeded

_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding=["']([\w.-]{1,40})["']""")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")


@dataclass(frozen=True)
class Text:
    """`data` is the text as UTF-8. The rest says how it was saved, so that it can be saved that way again."""

    data: bytes
    encoding: str = "utf-8"
    mark: bytes = b""
    newline: bytes = b"\n"
    guessed: bool = False

    def encode(self, data: bytes) -> bytes:
        data = data.replace(b"\n", self.newline)
        try:
            return self.mark + (data if self.encoding == "utf-8" else data.decode().encode(self.encoding))
        except UnicodeEncodeError:  # a track's name that the code page lacks
            return codecs.BOM_UTF8 + data


def decode(raw: bytes, encoding: str | None) -> Text:
    mark = next((mark for mark in _MARKS if raw.startswith(mark)), b"")
    raw = raw[len(mark) :]
    stated = _MARKS.get(mark) or encoding or _wide_encoding(raw)
    for candidate in [stated] if stated else ["utf-8", *_declared_encoding(raw), "cp1252", "latin-1"]:
        try:
            data = raw if candidate == "utf-8" and raw.isascii() else raw.decode(candidate).encode()
            break
        except UnicodeError as error:
            failure = error
    else:
        if mark or not encoding:
            raise InputError(f"its text is damaged or cut short ({failure})")
        raise OptionNeeded(f"it is not {stated} text ({failure}). Change the option encoding", "encoding")
    if len(_CONTROL.findall(data, 0, 4096)) > min(len(data), 4096) / 50:
        raise InputError("it is neither text nor a binary format that Unswap reads")
    newline = b"\n"
    if b"\r" in data:
        newline = b"\r\n" if b"\r\n" in data else b"\r"
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    guessed = not stated and candidate not in ("utf-8", *_declared_encoding(raw))
    return Text(data.removesuffix(b"\x1a").removeprefix(codecs.BOM_UTF8), candidate, mark, newline, guessed)


def _wide_encoding(raw: bytes) -> str | None:
    """Without a byte-order mark, UTF-16 shows in the zero half of each digit."""
    even, odd = raw[:2000:2], raw[1:2000:2]
    for encoding, low, high in (("utf-16-le", even, odd), ("utf-16-be", odd, even)):
        if high.count(0) > 0.6 * len(high) and low.count(0) < 0.1 * len(low):
            return encoding
    return None


def _declared_encoding(raw: bytes) -> list[str]:
    declaration = _DECLARATION.match(raw)
    name = declaration[1].decode().lower() if declaration else ""
    return (
        [name] if re.fullmatch(r"iso-8859-[1-9]|iso-8859-15|windows-125[0-8]|shift_jis|gbk|gb2312|euc-kr", name) else []
    )
