"""The words that timetables use for their columns, directions and days."""

import re
from enum import StrEnum

from planner.workbook.cells.text import folded


class Role(StrEnum):
    """What a column holds, in the words of the report."""

    STOP = "a stop"
    TRIP = "the trip"
    BLOCK = "the block"
    DUTY = "the duty"
    LINE = "the line"
    DIRECTION = "the direction"
    DAYS = "the days, left out"
    EVERY = "the minutes between repeats"
    UNTIL = "the last repeat"
    HALF = "a.m. or p.m."
    FIGURE = "a duration or a distance, left out"
    OTHER = "not a stop, left out"


_NUMBER = r"( ?(id|no|nr|num|number|#|name|code|short name))?"
_MINUTES = r"( (time|times|min|mins|minutes))*"
_ROLES = {
    Role.TRIP: rf"(trip|journey|train|fahrt|course){_NUMBER}",
    Role.BLOCK: rf"(block|blk|vehicle block|bus block|bus|vehicle|working|umlauf){_NUMBER}",
    Role.DUTY: rf"(duty|run|driver|operator|crew|shift|driver run|dienst){_NUMBER}",
    Role.LINE: rf"(line|route|rte|rt|service|linie|ligne){_NUMBER}",
    Role.DIRECTION: rf"(direction|dir){_NUMBER}",
    Role.DAYS: r"days?( of (operation|week))?|day type|service days?|runs on",
    Role.EVERY: rf"((then|and|repeats?) )+every{_MINUTES}|every{_MINUTES}|repeat",
    Role.UNTIL: r"(repeat )?(until|till)",
    Role.HALF: r"am ?pm",
    Role.FIGURE: (
        r"(total |min |sched |scheduled )?(rec|recov|recovery|layover|lay over|lay|l o|lo|dwell"
        r"|wait|stand|slack|total|totals|cycle|round trip|running|runtime|duration|elapsed|headway"
        r"|hdwy|frequency|freq|interval|gap|min|mins|minutes|km|miles|mileage|distance|hours|sum"
        r"|average|avg|mean|max|maximum|minimum"
        rf"|(run|trip|travel|journey|revenue) (time|min|mins|minutes|hours|miles|km)){_MINUTES}"
        r"|(recovery|layover) (at|in) .*"
    ),
    Role.OTHER: (
        r"(foot)?notes?|remarks?|comments?|headsign|destination|pull ?(out|in)( time)?"
        r"|sign (on|off)|report( time)?|(next|previous|prev) (trip|departure|dep|line|route).*"
        rf"|(shape|pattern|variant){_NUMBER}|no|nr|#"
    ),
}
_PATTERNS = {role: re.compile(words) for role, words in _ROLES.items()}
_ARRIVE = r"arrivals?|arrives?|arriving|arr|arv|ar|ank|ankunft|arrivée"
_DEPART = r"departures?|departs?|departing|dep|dpt|dp|leaves?|leaving|lve|lv|abf|abfahrt|départ"
_SIDE = rf"(?:(?P<arr>{_ARRIVE})|(?P<dep>{_DEPART}))\b\.?(?: time)?"
_SIDE_ALONE = re.compile(rf"[(\[]?(?:{_SIDE}|(?P<short>an|ab|a|d)\.?)[)\]:]?", re.IGNORECASE)
_SIDE_FORMS = (
    re.compile(rf"(?P<name>.+?)[ ,:/_-]*(?:[ _/-]|[(\[]){_SIDE}[)\]]?", re.IGNORECASE),
    re.compile(rf"[(\[]?{_SIDE}[)\]:]?(?: at| from| -)? (?P<name>.+)", re.IGNORECASE),
    re.compile(r"(?P<name>.+?) \(?(?:(?P<arr>an|a)|(?P<dep>ab|d))\)?"),
)
_HALF = re.compile(
    r"(?:(?P<am>a\.? ?m\.?|morning)|p\.? ?m\.?|afternoon|evening)( (times?|service|trips|peak))?:?"
)
_WAY = re.compile(
    r"\b((?:in|out|north|south|east|west)[ -]?bound|(?:counter|anti)?-?clockwise|outward|inward)\b",
    re.IGNORECASE,
)
_COMPASS = re.compile(r"(?<![A-Z])([NSEWIO]B)(?![A-Za-z])")
_TOWARDS = re.compile(r"(?:direction:? (.{1,40})|((?:to|towards?) .{1,40}))", re.IGNORECASE)
_DAY = re.compile(r"\b(weekday|mon(?=days?\b|\b)|sat(?=urday|\b)|sun(?=day)|weekend)")
_LINE = re.compile(r"\b(?:line|route) #?([\w/-]*\d[\w/-]*|[A-Z]\b)", re.IGNORECASE)
_STOP_IDS = re.compile(r"((bus )?stop|station|timepoint) ?(id|no|nr|number|code|#)s?|ids?|codes?")


def _words(text: str) -> str:
    without_unit = re.sub(r"(?<=.)[(\[].*", "", folded(text))
    return " ".join(re.sub(r"[_./:-]", " ", without_unit).split())


def role_of(heading: str) -> Role | None:
    words = _words(heading)
    return next((role for role, known in _PATTERNS.items() if known.fullmatch(words)), None)


def names_stop_ids(label: str) -> bool:
    return bool(_STOP_IDS.fullmatch(_words(label)))


def side_alone(text: str) -> str:
    """`arr` or `dep` for a cell such as `Ar` or `Lv`, and otherwise nothing."""
    if not (match := _SIDE_ALONE.fullmatch(text)) or text in ("A", "D", "AB"):
        return ""
    return "arr" if match["arr"] or (match["short"] or "").lower() in ("a", "an") else "dep"


def name_and_side(heading: str) -> tuple[str, str]:
    """`Market (dep)` as `Market` and `dep`."""
    for form in _SIDE_FORMS:
        if match := form.fullmatch(heading):
            return match["name"], "arr" if match["arr"] else "dep"
    return heading, ""


def half_of(text: str) -> int | None:
    """0 for a heading such as `AM`, and 1 for `PM`."""
    match = _HALF.fullmatch(folded(text))
    return None if match is None else int(not match["am"])


def direction_in(caption: str) -> str | None:
    if match := _WAY.search(caption) or _COMPASS.search(caption):
        return match[1]
    match = _TOWARDS.fullmatch(caption)
    return (match[1] or match[2]) if match else None


def day_in(caption: str) -> str | None:
    match = _DAY.search(folded(caption))
    return match[1].replace("mon", "weekday") if match else None


def line_in(caption: str) -> str | None:
    match = _LINE.search(caption)
    return match[1] if match else None
