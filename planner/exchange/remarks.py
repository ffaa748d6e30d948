"""Gathers what was skipped or mended, so that each kind is said once with its count."""

from collections import defaultdict

from planner.model import Problem, Severity
from planner.model.words import counted, listed


class Remarks:
    def __init__(self) -> None:
        self._single: dict[Problem, None] = {}
        self._kinds: dict[tuple[Problem, str], dict[str, None]] = defaultdict(dict)

    def add(self, *problems: Problem) -> None:
        self._single |= dict.fromkeys(problems)

    def warn(self, file: str | None, message: str, remedy: str = "") -> None:
        self.add(Problem(message, remedy, file, severity="warning"))

    def note(self, file: str | None, message: str, remedy: str = "") -> None:
        self.add(Problem(message, remedy, file, severity="note"))

    def count(
        self,
        file: str | None,
        message: str,
        name: str,
        *,
        noun: str = "trip",
        remedy: str = "",
        severity: Severity = "warning",
    ) -> None:
        """One more of a kind. The `{}` in `message` becomes the count, and the names follow."""
        self._kinds[Problem(message, remedy, file, severity=severity), noun][name] = None

    @property
    def problems(self) -> tuple[Problem, ...]:
        gathered = [
            Problem(
                f"{kind.message.replace('{}', counted(len(names), noun), 1)}: {listed(names, 4)}.",
                kind.remedy,
                kind.sheet,
                severity=kind.severity,
            )
            for (kind, noun), names in self._kinds.items()
        ]
        return tuple(sorted([*self._single, *gathered], key=lambda p: p.severity == "note"))
