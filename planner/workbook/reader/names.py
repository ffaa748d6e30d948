"""Names and ids that are nearly right, for "did you mean"."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import cached_property

from planner.workbook.cells.text import folded, shown
from planner.workbook.schema import key

_SUFFIX = re.compile(r"[(\[]([^()\[\]]*)[)\]][\s*:]*$")
_ACCENTS = re.compile("[\u0300-\u036f]")
_DECIMAL = re.compile(r"[0-9]+\.[0-9]+")
_LEADING_ZEROS = re.compile(r"(?<![0-9.])0+(?=[0-9])")
_SHORT_FORMS = {
    "minimum": "min",
    "maximum": "max",
    "latitude": "lat",
    "longitude": "lon",
    "lng": "lon",
    "route": "line",
    "arrival": "arrive",
    "departure": "depart",
    "duties": "duty",
}
_MOST_TO_COMPARE = 2000
_MOST_GUESSES = 50


def suffix(name: str) -> str:
    """What stands in brackets at the end of a name."""
    match = _SUFFIX.search(folded(name))
    return match[1] if match else ""


def nearest_name(typed: str, names: Iterable[str], cutoff: float = 0.75) -> str | None:
    """The sheet, column or setting that this may be a slip for."""
    by_stem = {_stem(name): name for name in names}
    close = get_close_matches(_stem(typed), by_stem, n=1, cutoff=cutoff)
    return by_stem[close[0]] if close else None


def _stem(name: str) -> str:
    stem = key(name)
    for long, short in _SHORT_FORMS.items():
        stem = stem.replace(long, short)
    return re.sub(r"(?<=...)(id|no|number|time)$", "", stem)


def loose(name: str) -> str:
    """An id without its case, accents, spaces, leading zeros or a number's trailing `.0`."""
    text = _ACCENTS.sub("", unicodedata.normalize("NFD", folded(name).replace(" ", "")))
    text = text.removesuffix(".")
    if _DECIMAL.fullmatch(text):
        text = text.rstrip("0").rstrip(".")
    return _LEADING_ZEROS.sub("", text)


class Ids:
    """The ids of one kind. They are not `complete` if a cell that defines one was unreadable."""

    def __init__(self, ids: Iterable[str], complete: bool = True) -> None:
        self.ids = dict.fromkeys(ids)
        self.complete = complete
        self._guesses: dict[str, str | None] = {}

    def __contains__(self, name: object) -> bool:
        return name in self.ids

    @cached_property
    def _by_loose(self) -> dict[str, str]:
        return {loose(name): name for name in reversed(self.ids)}

    def twin(self, name: str) -> str | None:
        """The first id that differs from this one only in case, leading zeros or the like."""
        return self._by_loose.get(loose(name))

    def twins(self) -> dict[str, str]:
        """Each id that has an earlier twin, with that twin."""
        if len(self._by_loose) == len(self.ids):
            return {}
        return {name: twin for name in self.ids if (twin := self.twin(name)) and twin != name}

    def guess(self, name: str) -> str:
        """`Did you mean "007"? `, or nothing."""
        meant = self.twin(name) or self._similar(name)
        return f"Did you mean {shown(meant)}? " if meant else ""

    def _similar(self, name: str) -> str | None:
        affordable = len(self.ids) <= _MOST_TO_COMPARE and len(self._guesses) < _MOST_GUESSES
        if affordable and name not in self._guesses and not name.isdigit():
            close = get_close_matches(name[:100], self.ids, n=1, cutoff=0.8)
            self._guesses[name] = close[0] if close else None
        return self._guesses.get(name)
