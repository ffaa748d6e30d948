"""The running times to plan with, for one route in one band."""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.exchange.avl.bands import Band
from planner.exchange.avl.samples import FEWEST, Stretch
from planner.exchange.matching import retimed
from planner.model import Call, Pattern

Span = tuple[int, int]


class Estimate(NamedTuple):
    """`planned` is the mean, or the stretch's part of the percentile."""

    stretch: Stretch
    mean: float
    deviation: float
    samples: int
    planned: float


def estimate(
    spans: Mapping[Span, Stretch], band: Band, percentile: float | None
) -> dict[Span, Estimate]:
    """Only for the stretches that have enough samples."""
    rows = {span: stretch.seconds[band.runs] for span, stretch in spans.items()}
    rows = {span: row for span, row in rows.items() if np.isfinite(row).sum() >= FEWEST}
    if not rows:
        return {}
    seconds = np.array(list(rows.values()))
    means = np.nanmean(seconds, axis=1)
    deviations, counts = np.nanstd(seconds, axis=1, ddof=1), np.isfinite(seconds).sum(1)
    planned = means if percentile is None else _percentiles(seconds, means, percentile)
    planned = np.diff(np.round(np.cumsum(planned)), prepend=0)
    figures = zip(rows, means, deviations, counts.tolist(), planned, strict=True)
    return {span: Estimate(spans[span], *rest) for span, *rest in figures}


def _percentiles(seconds: np.ndarray, means: np.ndarray, percentile: float) -> np.ndarray:
    """The percentile is of the time from the start to each timepoint.

    Few buses are slow on every stretch, so adding up the stretches' own would allow too much.
    """
    seen = np.isfinite(seconds)
    fair = seen.sum(0) * 3 >= 2 * len(seconds)
    if fair.sum() < FEWEST:
        return np.nanpercentile(seconds, percentile, axis=1)
    filled = np.where(seen, seconds, means[:, None])[:, fair]
    return np.diff(np.percentile(np.cumsum(filled, axis=0), percentile, axis=1), prepend=0)


def waits_within(pattern: Pattern, span: Span, stretch: Stretch) -> int:
    """The planned waits at the stretch's ends that its samples could not leave out."""
    start, end = (pattern.calls[position] for position in span)
    inner_start, inner_end = span[0] > 0, span[1] < len(pattern.calls) - 1
    at_start = start.depart - start.arrive if stretch.from_arrival and inner_start else 0
    return at_start + (end.depart - end.arrive if stretch.to_departure and inner_end else 0)


def observed_calls(pattern: Pattern, estimates: Mapping[Span, Estimate]) -> tuple[Call, ...]:
    """The pattern with these running times. Its waits, and the other stretches, stay."""
    calls = pattern.calls
    ends = sorted({0, len(calls) - 1, *(position for span in estimates for position in span)})
    times = {0: (calls[0].arrive, 0)}
    for start, end in pairwise(ends):
        running = calls[end].arrive - calls[start].depart
        if found := estimates.get((start, end)):
            running = max(
                0, int(found.planned) - waits_within(pattern, (start, end), found.stretch)
            )
        arrive = times[start][1] + running
        times[end] = arrive, arrive + calls[end].depart - calls[end].arrive
    return retimed(calls, times)
