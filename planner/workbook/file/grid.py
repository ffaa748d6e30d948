"""Finds the rows and cells in a sheet's XML without building a tree, which large sheets forbid."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from planner.workbook import limits
from planner.workbook.columns import column_number
from planner.workbook.file import markup
from planner.workbook.file.contents import Contents, Tab
from planner.workbook.file.markup import DamageError

_DATA = re.compile(rb"<((?:[\w.-]+:)?)sheetData\b[^>]*?(/?)>")
_ROW_NUMBER = re.compile(rb"""\sr\s*=\s*["'](\d+)["']""")
_COLUMN = re.compile(rb"""\sr\s*=\s*["']\$?([A-Za-z]{1,3})\$?\d+["']""")
_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w-]+)["'][^>]*>""")


@dataclass(frozen=True, slots=True)
class Grid:
    """A sheet's XML, whose rows lie from `start` up to `end`. `prefix` is `x:` in `<x:row>`."""

    xml: bytes
    start: int
    end: int
    prefix: bytes

    @classmethod
    def load(cls, contents: Contents, tab: Tab) -> "Grid":
        size = contents.package.size(tab.part)
        limits.check_size(size, limits.SHEET_BYTES, tab.name, "unpacks to")
        return cls.of(contents.package.read(tab.part), tab.name)

    @classmethod
    def of(cls, xml: bytes, name: str) -> "Grid":
        xml = as_utf8(xml)
        found = _DATA.search(xml)
        if found is None:
            raise DamageError(f"the sheet {name} has no cells")
        closing = b"</%bsheetData" % found[1]
        if found[2]:
            pair = found[0][:-2] + b">" + closing + b">"
            return cls.of(xml[: found.start()] + pair + xml[found.end() :], name)
        end = xml.rfind(closing)
        if end < 0:
            raise DamageError(f"the sheet {name} is cut short")
        return cls(xml, found.end(), end, found[1])

    def frame(self) -> markup.Element:
        """The sheet without its rows, as a tree."""
        return markup.parse(self.xml[: self.start] + self.xml[self.end :])

    def rows(self, end: int | None = None) -> Iterator[tuple[int, bytes, bytes]]:
        """Each row's number from 0, attributes and content."""
        opening = re.compile(rb"<%brow\b([^>]*)>" % re.escape(self.prefix))
        closing = b"</%brow" % self.prefix
        row, at = -1, self.start
        while found := opening.search(self.xml, at, self.end if end is None else end):
            attributes, content, at = found[1], b"", found.end()
            if not attributes.endswith(b"/"):
                at = self.xml.find(closing, at)
                if at < 0:
                    raise DamageError("a row has no end")
                content = self.xml[found.end() : at]
            number = _ROW_NUMBER.search(attributes)
            row = int(number[1]) - 1 if number else row + 1
            if not 0 <= row < limits.SHEET_ROWS:
                raise DamageError(f"a sheet has a row {row + 1:,}, which Excel does not")
            yield row, attributes.removesuffix(b"/"), content

    def cells(self, row: bytes) -> Iterator[tuple[int, bytes, bytes]]:
        """Each cell's column from 0, attributes and content."""
        column = -1
        pattern = rb"(?s)<%bc\b([^>]*)(?:(?<=/)>|>(.*?)</%bc\s*>)" % (self.prefix, self.prefix)
        for attributes, content in re.findall(pattern, row):
            name = _COLUMN.search(attributes)
            column = column_number(name[1].decode()) if name else column + 1
            yield column, attributes.removesuffix(b"/"), content


def attribute(attributes: bytes, name: bytes) -> bytes | None:
    found = _attribute_pattern(name).search(attributes)
    return found[1] if found else None


def without(attributes: bytes, names: bytes) -> bytes:
    """The attributes less those named, as in `b"r|spans"`."""
    return _attribute_pattern(names).sub(b"", attributes)


@cache
def _attribute_pattern(names: bytes) -> re.Pattern[bytes]:
    return re.compile(rb"""\s(?:%b)\s*=\s*["']([^"']*)["']""" % names)


def as_utf8(xml: bytes) -> bytes:
    try:
        if xml[:2] in (b"\xff\xfe", b"\xfe\xff"):
            return _ENCODING.sub(b"", xml.decode("utf-16").encode(), count=1)
        declared = _ENCODING.match(xml)
        if declared and declared[1].lower() not in (b"utf-8", b"utf8"):
            return xml[declared.end() :].decode(declared[1].decode()).encode()
    except (UnicodeError, LookupError) as error:
        raise DamageError("its text is garbled") from error
    return xml
