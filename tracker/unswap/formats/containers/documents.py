"""XML and JSON, within the limits on nesting and size. XML may not have a DTD, and so no entities."""

import io
import json
import re
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, iterparse

from unswap.errors import InputError
from unswap.formats import limits

_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+(?:"|\\?\Z)', re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


def parse_xml(data: bytes) -> Element:
    limits.check(data.count(b"<") - data.count(b"</"), limits.MAX_ROWS, "XML elements")
    parser = DefusedXMLParser(target=ElementTree.TreeBuilder(), encoding="utf-8", forbid_dtd=True)
    depth = 0
    try:
        events = iterparse(io.BytesIO(data.lstrip()), ("start", "end"), parser)
        for event, _ in events:
            depth += 1 if event == "start" else -1
            limits.check(depth, limits.MAX_DEPTH, "levels of nesting")
    except DefusedXmlException as error:
        raise InputError("XML with a DOCTYPE or entities is refused, since they can read other files") from error
    except ElementTree.ParseError as error:
        raise InputError(f"the XML is damaged or cut short: {error}") from error
    return events.root


def xml_bytes(root: Element) -> bytes:
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="utf-8", xml_declaration=True) + b"\n"


def add(parent: Element, tag: str, text: object = None, **attributes: object) -> Element:
    child = ElementTree.SubElement(parent, tag, {name: str(value) for name, value in attributes.items()})
    child.text = None if text is None else str(text)
    return child


def number(element: Element, attribute: str, where: str, default: float | None = None) -> float:
    text = element.get(attribute)
    if text is None and default is not None:
        return default
    try:
        return float(text or "")
    except ValueError:
        problem = "is missing" if text is None else f"must be a number, not {text[:60]!r}"
        raise InputError(f"{where}: {attribute} {problem}") from None


def parse_json(data: bytes) -> Any:
    brackets = np.frombuffer(_STRING.sub(b"", data).translate(None, _NOT_BRACKETS), dtype=np.uint8)
    limits.check(len(brackets) // 2, limits.MAX_ROWS, "JSON lists and objects")
    depth = np.cumsum(np.where(np.isin(brackets, list(b"[{")), np.int8(1), np.int8(-1)), dtype=np.int32)
    limits.check(int(depth.max(initial=0)), limits.MAX_DEPTH, "levels of nesting")
    try:
        return json.loads(data)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: the JSON is damaged: {error.msg}") from error
