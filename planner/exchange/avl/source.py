"""Reads the columns that matter from an observations file, as text."""

import csv
import io
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.exchange.avl.columns import find_header
from planner.exchange.remarks import Remarks
from planner.exchange.text import decode, find_separator, split_rows
from planner.model import InputError, Problem
from planner.workbook import limits
from planner.workbook.cells import clean

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

_MISSING = frozenset({"", "null", "na", "n/a", "nan", "nat", "none", "\\n", "-", "#n/a"})
_TITLE_LINES = 50


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING


@dataclass(frozen=True)
class Labels:
    """A column of ids: each row's number in `names`. Number 0 is the blank."""

    codes: Ints
    names: list[str]


@dataclass(frozen=True)
class Source:
    """`headings` and `values` go by role. Row 0 is on line `first_line` of the file."""

    name: str
    headings: Mapping[str, str]
    values: Mapping[str, NDArray[Any]]
    first_line: int

    def __len__(self) -> int:
        return len(self.values["trip"])

    def labels(self, role: str) -> Labels:
        """Numbered in alphabetical order, so that the order of the rows plays no part."""
        if role not in self.values:
            return Labels(np.zeros(len(self), dtype=np.int64), [""])
        codes, distinct = pd.factorize(self.values[role])
        tidy = ["" if is_missing(text) else text for text in map(clean, distinct)]
        names = sorted({"", *tidy})
        numbers = {name: number for number, name in enumerate(names)}
        return Labels(np.array([numbers[text] for text in tidy], dtype=np.int64)[codes], names)

    def line_of(self, row: int) -> str:
        return f"line {self.first_line + row}"


def read_source(path: Path, named: Mapping[str, str], remarks: Remarks) -> Source:
    decoded = decode(_load(path), path.name)
    remarks.add(*decoded.notes)
    separator, text = find_separator(decoded.text)
    source = io.StringIO(text[: 2**20], newline="")
    top = list(islice(source, _TITLE_LINES))
    rows = [
        next(csv.reader([line[:60_000]], delimiter=separator, skipinitialspace=True))
        for line in top
    ]
    header, roles = find_header(rows, named, path.name)
    body = text[sum(map(len, top[:header])) :]
    try:
        frame = pd.read_csv(
            io.BytesIO(body.encode()),
            sep=separator,
            usecols=sorted(set(roles.values())),
            index_col=False,
            dtype=object,
            na_filter=False,
            skipinitialspace=True,
            skip_blank_lines=False,
        )
    except ValueError as error:
        split_rows(text, separator, path.name)  # Names the line of an unclosed quotation.
        remedy = "Export it again as CSV, with one row for each stop of each trip."
        raise InputError(Problem("The file is not a table.", remedy, path.name)) from error
    order = sorted(set(roles.values()))
    values = {role: frame.iloc[:, order.index(column)].to_numpy() for role, column in roles.items()}
    headings = {role: clean(rows[header][column]) for role, column in roles.items()}
    return Source(path.name, headings, values, header + 2)


def _load(path: Path) -> bytes:
    try:
        limits.check_size(path.stat().st_size, limits.MEMBER_BYTES, path.name)
        if not path.is_file():
            raise InputError(Problem("This is not a file.", "Give a CSV file.", str(path)))
        data = path.read_bytes()
    except OSError as error:
        message = f"The file cannot be read: {error.strerror}."
        raise InputError(Problem(message, "Check its name and folder.", str(path))) from error
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        remedy = "Unpack it, or save the sheet as CSV."
        raise InputError(Problem("This is a workbook or a zip, not a CSV file.", remedy, path.name))
    if (lines := max(data.count(b"\n"), data.count(b"\r"))) > limits.TEXT_ROWS:
        raise limits.too_large(path.name, f"has {lines:,} lines", f"{limits.TEXT_ROWS:,}")
    return data
