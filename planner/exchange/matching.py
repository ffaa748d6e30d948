"""Lays stops and times from outside over the workbook's own patterns."""

import re
import unicodedata
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise

from planner.model import Call


@lru_cache(maxsize=65536)
def name_key(name: str) -> str:
    """A name without its case, accents, spacing and punctuation."""
    spelt = unicodedata.normalize("NFKD", name.casefold().replace("&", "and"))
    return re.sub(r"[\W_]+", "", spelt) or name


def align(choices: Iterable[Sequence[int]]) -> dict[int, int]:
    """Gives as many items as possible one of their positions, so that the positions rise.

    Each item's positions come in rising order. The result maps the item's index to its position.
    """
    choices = list(choices)
    first = {index: positions[0] for index, positions in enumerate(choices) if positions}
    if all(earlier < later for earlier, later in pairwise(first.values())):
        return first
    ends: list[int] = []
    chains: list[tuple[int, int, int]] = []
    heads: list[int] = []
    for index, positions in enumerate(choices):
        for position in reversed(positions):
            length = bisect_left(ends, position)
            if length < len(ends) and ends[length] == position:
                continue
            chains.append((index, position, heads[length - 1] if length else -1))
            ends[length : length + 1] = [position]
            heads[length : length + 1] = [len(chains) - 1]
    found = []
    link = heads[-1] if heads else -1
    while link >= 0:
        index, position, link = chains[link]
        found.append((index, position))
    return dict(reversed(found))


def retimed(calls: Sequence[Call], times: Mapping[int, tuple[int, int]]) -> tuple[Call, ...]:
    """The calls with a new (arrive, depart) at some positions, which include both ends.

    The stops in between keep their share of the time.
    """
    new = dict(times)
    for start, end in pairwise(sorted(times)):
        was, now = calls[start].depart, times[start][1]
        planned, wanted = calls[end].arrive - was, times[end][0] - now
        for index in range(start + 1, end):
            call = calls[index]
            arrive, depart = (
                (time - was) / planned if planned else (index - start) / (end - start)
                for time in (call.arrive, call.depart)
            )
            new[index] = now + round(arrive * wanted), now + round(depart * wanted)
    return tuple(Call(call.stop, *new[index], call.timepoint) for index, call in enumerate(calls))
