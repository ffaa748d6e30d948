"""agency.txt, for a feed that has no base."""

import re
from collections.abc import Sequence
from zoneinfo import available_timezones

from planner.exchange.gtfs.writing.days import Day
from planner.exchange.gtfs.writing.drafts import Drafts
from planner.exchange.remarks import Remarks
from planner.model import Problem
from planner.workbook.schema import SETTINGS

AGENCY_ID = "1"
_URL = re.compile(r"https?://[^\s/.]+(\.[^\s/.]+)+(/\S*)?", re.IGNORECASE)
_REMEDIES = {
    "Agency name": "Give the name that passengers know.",
    "Agency URL": "Give the agency's web address, beginning with https://.",
    "Agency timezone": "Give a name from the tz database, such as America/Los_Angeles.",
}


def write_agency(
    days: Sequence[Day], drafts: Drafts, remarks: Remarks, errors: list[Problem]
) -> None:
    """Each setting needs to be in one workbook only."""
    row = {"agency_id": AGENCY_ID}
    for setting, remedy in _REMEDIES.items():
        column = SETTINGS[setting].attribute
        given = [(day, text) for day in days if (text := getattr(day.scenario.settings, column))]
        if not given:
            errors.append(days[0].setting_problem(setting, "is blank", remedy))
        for day, text in given:
            value = _valid(setting, text)
            if value is None:
                errors.append(day.setting_problem(setting, f'cannot be "{text}"', remedy))
            elif row.setdefault(column, value) == value:
                continue
            elif setting == "Agency timezone":
                fault = f"is {value}, but {row[column]} in another workbook"
                errors.append(day.setting_problem(setting, fault, "A feed has one timezone."))
            else:
                message = f'The workbooks differ in {setting}, and "{row[column]}" was used.'
                remarks.warn("Settings", message)
    drafts["agency.txt"].add(row)


def _valid(setting: str, text: str) -> str | None:
    if setting == "Agency URL":
        return text if _URL.fullmatch(text) else None
    if setting == "Agency timezone":
        zones = {zone.casefold(): zone for zone in available_timezones() - {"localtime", "Factory"}}
        return zones.get(text.casefold().replace(" ", "_"))
    return text
