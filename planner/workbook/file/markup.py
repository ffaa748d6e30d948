"""Small helpers for a workbook's XML, in its usual form and in the Strict one."""

import re
from collections.abc import Sequence
from typing import Any

from lxml import etree

from planner.workbook import limits
from planner.workbook.columns import column_number, letters

Element = Any

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
STRICT = "http://purl.oclc.org/ooxml/"
STRICT_RELATIONSHIPS = f"{STRICT}officeDocument/relationships"
DECLARATION = b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\r\n'

_HAS_STRICT_FORM = re.compile(
    rb'(?<==")http://schemas\.openxmlformats\.org/(spreadsheetml|drawingml|officeDocument)/2006/'
)
_NEEDS_CODE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_HALF_CHARACTER = re.compile(r"[\ud800-\udfff]")
_ADDRESS = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d+)")


class DamageError(Exception):
    """A part of the file is missing or makes no sense."""


def parse(data: bytes) -> Element:
    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    try:
        return etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise DamageError(error.msg) from error


def serialize(root: Element) -> bytes:
    return DECLARATION + etree.tostring(root, encoding="UTF-8", xml_declaration=False)


def local_name(element: Element) -> str:
    """The tag without its namespace; empty for a comment."""
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def add(parent: Element, tag: str, /, **attributes: object) -> Element:
    """Append a child in its parent's namespace."""
    texts = {name: str(value) for name, value in attributes.items()}
    return etree.SubElement(parent, etree.QName(etree.QName(parent).namespace, tag), texts)


def add_link(parent: Element, tag: str, link_id: str, /, **attributes: object) -> Element:
    """Append a child that names a relationship. Some readers know that only as `r:id`."""
    name = etree.QName(etree.QName(parent).namespace, tag)
    links = link_namespace(parent)
    texts = {attribute: str(value) for attribute, value in attributes.items()}
    return etree.SubElement(parent, name, texts | {f"{{{links}}}id": link_id}, {"r": links})


def link_namespace(element: Element) -> str:
    return STRICT_RELATIONSHIPS if element.tag.startswith("{" + STRICT) else RELATIONSHIPS


def section(parent: Element, tag: str, order: Sequence[str]) -> Element:
    """The child with this tag, made if need be. `order` lists it after all that go before it."""
    found = parent.find(f"{{*}}{tag}")
    if found is None:
        earlier = order[: order.index(tag)]
        places = [at + 1 for at, child in enumerate(parent) if local_name(child) in earlier]
        found = add(parent, tag)
        parent.insert(max(places, default=0), found)
    return found


def number(element: Element, attribute: str, default: int = 0) -> int:
    try:
        return int(element.get(attribute, default))
    except ValueError as error:
        raise DamageError(f"its {attribute} is not a number") from error


def is_true(text: str | None) -> bool:
    return text in ("1", "true")


def to_strict(data: bytes) -> bytes:
    return _HAS_STRICT_FORM.sub(STRICT.encode() + rb"\1/", data)


def coded(text: str) -> str:
    """Text as a cell holds it: no longer than Excel allows, with `_x0007_` for a control code."""
    text = _HALF_CHARACTER.sub("\ufffd", text)
    if len(text) * 2 > limits.CELL_CHARACTERS:
        units = text.encode("utf-16-le")  # Excel counts an emoji as two.
        if len(units) > 2 * limits.CELL_CHARACTERS:
            text = units[: 2 * limits.CELL_CHARACTERS - 2].decode("utf-16-le", "ignore") + "…"
    return _NEEDS_CODE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def escaped(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def quoted(sheet: str) -> str:
    """A sheet's name as a formula has it."""
    return "'" + sheet.replace("'", "''") + "'"


def corners(area: str) -> tuple[int, int, int, int]:
    """Top, left, bottom and right of `B2:D9` or `B2`, from 0."""
    ends = [(int(row) - 1, column_number(column)) for column, row in _ADDRESS.findall(area)]
    if not ends:
        raise DamageError(f"{area!r} is not a range of cells")
    return (*ends[0], *ends[-1])


def area_text(top: int, left: int, bottom: int, right: int, fixed: str = "") -> str:
    """`B2:D9`, or `$B$2:$D$9` with `fixed="$"`."""
    ends = ((top, left), (bottom, right))
    return ":".join(f"{fixed}{letters(column)}{fixed}{row + 1}" for row, column in ends)
