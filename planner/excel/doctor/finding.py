"""What one of the doctor's checks found."""

from dataclasses import dataclass

WITHOUT_MACROS = "Meanwhile 'planner run BOOK.xlsx' does the same work with no macros."


@dataclass(frozen=True, slots=True)
class Finding:
    """`ok` is None for what cannot be told from here."""

    check: str
    ok: bool | None
    detail: str
    remedy: str = ""
