"""Which row each record gets. Rows are never inserted or deleted, only filled or emptied."""

from collections.abc import Sequence, Set
from dataclasses import dataclass

MOST_HOLES = 20
"""Past this many emptied rows inside a table, records with no note beside them close up."""


@dataclass(frozen=True, slots=True)
class Chain:
    """Records that must stand in order: a pattern's stops, or one record of any other sheet.

    `rows` has each one's present row, or None for a new one. `after` is the position of an
    earlier chain that has to start above this one.
    """

    rows: Sequence[int | None]
    after: int | None = None


@dataclass(frozen=True, slots=True)
class Space:
    """A table's rows from `first` on. `held` have records, and `noted` the planner's own cells.

    `closed` are the other rows that are not empty, such as repeated headers.
    """

    first: int
    held: Set[int]
    noted: Set[int]
    closed: Set[int]


def place(chains: Sequence[Chain], space: Space) -> list[list[int]]:
    """The rows of each chain. Records stay where they are, unless that leaves many holes.

    When most of a table is replaced, the few ids that happen to recur do not hold their rows.
    """
    kept = sum(row is not None for chain in chains for row in chain.rows)
    if len(space.held) - kept > max(kept, MOST_HOLES):
        return _Placer(chains, space, compact=True).all()
    placed = _Placer(chains, space, compact=False).all()
    used = {row for rows in placed for row in rows}
    last = max(used, default=0)
    holes = sum(row < last for row in space.held - used - space.noted)
    if not holes:
        return placed
    closed_up = _Placer(chains, space, compact=True).all()
    no_dearer = _written(chains, closed_up) <= _written(chains, placed)
    return closed_up if holes > MOST_HOLES or no_dearer else placed


def _written(chains: Sequence[Chain], placed: Sequence[Sequence[int]]) -> int:
    """How many records are new or have to move."""
    return sum(
        was != now
        for chain, rows in zip(chains, placed, strict=True)
        for was, now in zip(chain.rows, rows, strict=True)
    )


class _Placer:
    def __init__(self, chains: Sequence[Chain], space: Space, compact: bool) -> None:
        self.space = space
        self.compact = compact
        self.chains = [self._loosened(chain) for chain in chains] if compact else chains
        self.cursor = space.first
        taken = {row for chain in self.chains for row in chain.rows if row is not None}
        taken.update(space.noted, space.closed, () if compact else self._spacers())
        size = max((*taken, *space.held, space.first)) + 1
        self.free = bytearray(b"\1") * size
        for row in taken:
            self.free[row] = 0

    def _loosened(self, chain: Chain) -> Chain:
        if self.space.noted.isdisjoint(chain.rows):
            return Chain([None] * len(chain.rows), chain.after)
        return chain

    def _spacers(self) -> set[int]:
        """Empty rows between records are the planner's layout, and are left empty."""
        return set(range(self.space.first, max(self.space.held, default=0))) - self.space.held

    def all(self) -> list[list[int]]:
        placed: list[list[int]] = []
        for chain in self.chains:
            floor = self.space.first if chain.after is None else placed[chain.after][0] + 1
            placed.append(self._rows(chain, floor))
        return placed

    def _rows(self, chain: Chain, floor: int) -> list[int]:
        rows = self._staying(chain, floor)
        if len(rows) < len(chain.rows) and self.space.noted.isdisjoint(rows):
            self._release(rows)
            rows = []
        kept = set(rows)
        self._release([row for row in chain.rows if row is not None and row not in kept])
        missing = len(chain.rows) - len(rows)
        if not rows:
            rows = self._take(max(floor, self.cursor), missing)
            if not self.compact or floor <= self.cursor:
                self.cursor = rows[-1] + 1
        else:
            if not self.compact:
                self.cursor = rows[-1] + 1
            rows += self._take(rows[-1] + 1, missing)
        return rows

    def _staying(self, chain: Chain, floor: int) -> list[int]:
        """As many of the chain's records as can keep their row or slip in right below another."""
        rows: list[int] = []
        for row in chain.rows:
            if row is None or row < floor:
                if not rows or (floor < len(self.free) and not self.free[floor]):
                    break
                (row,) = self._take(floor, 1)
            rows.append(row)
            floor = row + 1
        return rows

    def _take(self, start: int, count: int) -> list[int]:
        """The first run of free rows that is long enough. Below the table there always is one."""
        run = b"\1" * count
        while (found := self.free.find(run, start)) < 0:
            self.free += b"\1" * len(self.free)
        self.free[found : found + count] = bytes(count)
        return list(range(found, found + count))

    def _release(self, rows: Sequence[int]) -> None:
        for row in rows:
            self.free[row] = row not in self.space.noted
