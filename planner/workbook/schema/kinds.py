"""The terms in which sheets, columns and settings are declared."""

import dataclasses
import re
import unicodedata
from dataclasses import dataclass
from enum import Enum
from typing import Any


class Kind(Enum):
    """What a cell holds; the value is how the reference page puts it."""

    ID = "id"  # str
    TEXT = "text"  # str
    CLOCK = "clock time"  # seconds
    MINUTES = "minutes"  # seconds
    COUNT = "whole number"  # int
    EXACT = "amount"  # Fraction
    REAL = "number"  # float
    SHARE = "share"  # Fraction, 85% being 17/20
    FLAG = "yes or no"  # bool
    CHOICE = "choice"  # str
    DATE = "date"  # datetime.date
    STEPS = "list of steps"  # tuple[str, ...], in running order
    BANDS = "list of bands"  # tuple[Band, ...]
    DAYS = "days of the week"  # tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Field:
    """A column or a setting, and the model attribute that it fills.

    `least` and `most` are in the model's units. `off` holds the value that the word `none`
    stands for, and is empty where that word is not allowed. `blank` says in words what an empty
    cell means, where the model's default does not.
    """

    name: str
    attribute: str
    kind: Kind
    help: str
    required: bool = False
    choices: tuple[str, ...] = ()
    least: float | None = 0
    most: float | None = None
    off: tuple[Any, ...] = ()
    blank: str = ""


@dataclass(frozen=True, slots=True)
class Table:
    """An input sheet. `attribute` is its place in a Scenario; `identity` names a row's key."""

    name: str
    attribute: str
    record: type
    help: str
    columns: tuple[Field, ...]
    identity: tuple[str, ...] = ()

    def default(self, field: Field) -> Any:
        """The model's value for a blank cell; None where the model has none."""
        for declared in dataclasses.fields(self.record):
            if declared.name == field.attribute and declared.default is not dataclasses.MISSING:
                return declared.default
        return None


NO_LIMIT = (None,)
ZERO = (0,)


def key(name: str) -> str:
    """A name without its case, spacing or `(unit)` suffix, for finding it."""
    plain = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[\W_]+", "", re.sub(r"[(\[][^()\[\]]*[)\]][\s*:]*$", "", plain))
