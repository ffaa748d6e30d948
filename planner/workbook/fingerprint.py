"""A short digest of what the inputs mean, to tell whether a Plan still belongs to them."""

import hashlib
from collections.abc import Iterator, Set
from fractions import Fraction
from functools import cache, partial
from itertools import islice
from operator import itemgetter
from typing import Any

from planner.model import Scenario, Settings
from planner.model.bulk import rare_collection
from planner.workbook.schema import TABLES, Field, Kind, Table
from planner.workbook.tabulate import changed_settings, records

_HALF = 12
"""The characters that stand for Trips, and before them those for all other sheets."""
_DIGITS = 12
"""Fewer than any spreadsheet keeps, so that saving a workbook again changes nothing."""


@rare_collection()
def fingerprint(scenario: Scenario) -> str:
    """The same for the same inputs, however they are spelled, sorted or saved.

    Values at their default play no part, so a new setting or column leaves it as it was.
    """
    return _digest(scenario, TABLES.keys() - {"Trips"}) + _digest(scenario, {"Trips"})


def same_but_for_trips(first: str, second: str) -> bool:
    """Whether two fingerprints agree on every other sheet."""
    return first[:_HALF] == second[:_HALF]


def _digest(scenario: Scenario, sheets: Set[str]) -> str:
    digest = hashlib.sha256()
    for name in sorted(sheets):
        if lines := _lines(scenario, TABLES[name]):
            digest.update("\n".join((name, *lines, "")).encode("utf-8", "surrogatepass"))
    return digest.hexdigest()[:_HALF]


def _lines(scenario: Scenario, table: Table) -> list[str]:
    if table.name == "Settings":
        changed = changed_settings(scenario.settings, Settings())
        return sorted(_entry(field, value) for field, value in changed if field.name != "Format")
    rows = _rows(scenario, table)
    if table.name != "Patterns":
        return sorted(rows)
    whole = ["".join(islice(rows, len(pattern.calls))) for pattern in scenario.patterns.values()]
    # The order of patterns says only which direction is forward and which pattern is its first.
    firsts = [
        repr([patterns[0].id for patterns in ways.values()])
        for ways in scenario.directions.values()
    ]
    return sorted(whole + firsts)


def _rows(scenario: Scenario, table: Table) -> Iterator[str]:
    rows = [values for _, values in records(scenario, table)]
    columns = [
        map(cache(partial(_unless_default, table, field)), map(itemgetter(position), rows))
        for position, field in sorted(enumerate(table.columns), key=lambda item: item[1].name)
    ]
    return map("".join, zip(*columns, strict=True))


def _unless_default(table: Table, field: Field, value: Any) -> str:
    return "" if value == table.default(field) else _entry(field, value)


def _entry(field: Field, value: Any) -> str:
    if isinstance(value, int | float | Fraction) and field.kind is not Kind.COUNT:
        value = f"{float(value) + 0.0:.{_DIGITS}g}"
    return f"{field.name}={str(value)!r};"
