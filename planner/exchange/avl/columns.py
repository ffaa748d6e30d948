"""Finds the header of an observations file, and what each column holds."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from planner.exchange.matching import name_key
from planner.model import InputError, Problem
from planner.model.words import listed
from planner.workbook.cells import shown

_NAMES = {
    "trip": "tripidperformed tripid trip tripidscheduled halftripid tripnumber tripno tripkey "
    "journeyid journey",
    "stop": "stopid stop stopcode stopnumber stopno timepointid stopname timepointname station",
    "stop name": "stopname timepointname",
    "arrival": "actualarrivaltime actualarrival actarrivaltime actarrival actarrtime actarr "
    "observedarrivaltime observedarrival arrivalactual arrivaltime arrival arrivetime arrived "
    "arrive arrtime arr",
    "departure": "actualdeparturetime actualdeparture actdeparturetime actdeparture actdeptime "
    "actdep observeddeparturetime observeddeparture departureactual departuretime departure "
    "leavetime departed depart deptime dep",
    "date": "servicedate date operatingdate operationdate operatingday opdate calendardate day",
    "line": "routeid lineid route line routename linename routeshortname routenumber linenumber",
    "direction": "directionid direction routedirectionname directionname routedirection dir",
    "sequence": "tripstopsequence stopsequence scheduledstopsequence sequence stopseq seq "
    "stopoffset stoporder timepointorder",
    "scheduled": "scheduledeparturetime scheduleddeparturetime scheduleddeparture scheduledtime "
    "scheduled scheddeptime schedtime planneddeparture plannedtime schedulearrivaltime "
    "scheduledarrivaltime scheduledarrival",
    "block": "blockid block blocknumber",
    "pattern": "patternid patternname pattern",
    "scheduled trip": "tripidscheduled",
    "status": "schedulerelationship",
    "latitude": "stoplat latitude lat",
    "longitude": "stoplon longitude lon lng",
}
"""The usual names, best first, without case or punctuation. TIDES' own lead each list."""
_TIMES = {"arrival", "departure"}
_ACTUAL = {n for role in _TIMES for n in _NAMES[role].split() if "act" in n or "observed" in n}
_ANY_TIME = "actualtime actual observedtime observed timestamp time"


def find_header(
    rows: Sequence[Sequence[str]], named: Mapping[str, str], file: str
) -> tuple[int, dict[str, int]]:
    """The header's row, and the column of each role. `named` gives headings by role."""
    if unknown := [role for role in named if role not in _NAMES]:
        raise InputError(
            Problem(f"No column can hold {listed(unknown)}.", f"Name {listed(_NAMES)}.")
        )
    if not any(any(row) for row in rows):
        raise InputError(Problem("The file is empty.", "Export the observations again.", file))
    found = [_recognise(row, named) for row in rows]
    header = max(range(len(rows)), key=lambda row: (len(found[row]), len(rows[row]), -row))
    roles, headings = found[header], [text.strip() for text in rows[header] if text.strip()]
    has = f"The file has {listed(map(shown, headings), 30)}."
    problems = []
    for role, heading in named.items():
        if role not in roles:
            guess = "".join(
                f"Did you mean {shown(c)}? " for c in get_close_matches(heading, headings, 1)
            )
            problems.append(Problem(f"There is no column {shown(heading)}.", guess + has, file))
    for needed in (("trip",), ("stop",), ("arrival", "departure")):
        if not any(role in roles or role in named for role in needed):
            flags = " or ".join(f"--{role}-column" for role in needed)
            message = f"No column was recognised as the {' or the '.join(needed)}."
            problems.append(Problem(message, f"Name it with {flags}. {has}", file))
    if problems:
        raise InputError(problems)
    return header, roles


def _recognise(headings: Sequence[str], named: Mapping[str, str]) -> dict[str, int]:
    keys: dict[str, int] = {}
    for column, heading in enumerate(headings):
        keys.setdefault(name_key(heading), column)
    roles = {role: keys[name_key(text)] for role, text in named.items() if name_key(text) in keys}

    def take(role: str, names: str) -> None:
        free = (keys[n] for n in names.split() if n in keys and keys[n] not in roles.values())
        if role not in named and (column := next(free, None)) is not None:
            roles[role] = column

    for role, names in _NAMES.items():
        # Beside an actual time, a bare "arrival_time" may well be the scheduled one.
        if role in _TIMES and (_TIMES & set(named) or _ACTUAL & set(keys)):
            names = " ".join(name for name in names.split() if name in _ACTUAL)
        take(role, names)
    if not _TIMES & {*roles, *named}:
        take("departure", _ANY_TIME)
    return roles
