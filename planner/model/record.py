"""What every record of an input sheet shares."""

from dataclasses import dataclass, field

from planner.model.errors import Origin


@dataclass(frozen=True, slots=True)
class Record:
    """Remembers its row, for messages. The row plays no part in equality."""

    origin: Origin | None = field(default=None, compare=False, repr=False, kw_only=True)
