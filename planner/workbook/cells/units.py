"""Units that planners write after a name or a figure, and the ones that we count in."""

import re

from planner.workbook.cells.text import CellError, Plain, folded, shown
from planner.workbook.schema import Field, Kind

_SPELLINGS = {
    "seconds": "s sec secs second seconds",
    "minutes": "min mins minute minutes mn",
    "hours": "h hr hrs hour hours decimalhours",
    "days": "day days",
    "hours and minutes": "h:mm hh:mm h:mm:ss hh:mm:ss hhmm time",
    "minutes and seconds": "m:ss mm:ss min:sec",
    "metres": "m metre metres meter meters",
    "kilometres": "km kilometres kilometers",
    "feet": "ft feet",
    "yards": "yd yards",
    "miles": "mi mile miles",
    "km/h": "km/h kmh kph km/hr",
    "mph": "mph mi/h",
    "m/s": "m/s",
    "degrees": "° deg degrees",
    "percent": "% percent",
    "passengers per hour": "/h perhour pax/h pax/hr pax/hour passengers/h passengers/hour "
    "passengersperhour pph",
    "passengers per period": "perperiod pax/period passengersperperiod",
    "passengers per day": "perday pax/day passengersperday",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_OURS = {
    "same_place": "metres",
    "deadhead_speed": "km/h",
    "time_limit": "seconds",
    "lat": "degrees",
    "lon": "degrees",
    "peak_load": "passengers per hour",
    "passengers": "passengers per period",
}
_FIGURE_AND_UNIT = re.compile(r"([-+0-9.,' ]*[0-9]) ?([^0-9]+)")


def unit_named(text: str) -> str | None:
    """The unit that `min`, `(min)` or `in minutes` names."""
    word = folded(text).strip("()[]. ").removeprefix("in ")
    return _UNITS.get(word.replace(" ", ""))


def unit_of(field: Field) -> str | None:
    """What a bare number counts in this column or setting."""
    return "minutes" if field.kind is Kind.MINUTES else _OURS.get(field.attribute)


def without_unit(cell: Plain, field: Field) -> Plain:
    """`200 m` as `200`, where metres are what the field counts."""
    ours = unit_of(field)
    match = _FIGURE_AND_UNIT.fullmatch(folded(cell)) if ours and isinstance(cell, str) else None
    if not match or not (unit := unit_named(match[2])):
        return cell
    if unit != ours:
        raise CellError(f"{shown(cell)} is in {unit}.", f"Give it in {ours}.")
    return match[1]
