"""Lines with periods, for the size, allocate and generate tests. Times are minutes or `h:mm`."""

from fractions import Fraction
from itertools import pairwise

from planner.model import Flow, Line, Origin, Period
from planner.solvers.allocate import allocate
from planner.solvers.generate import generate
from planner.solvers.size import size
from tests.support.build import at, pattern, scenario


def two_way(running=30, line="1"):
    return [
        pattern(f"{line}-out", "AMB", [0, running // 2, running], line, "out"),
        pattern(f"{line}-back", "BMA", [0, running // 2, running], line, "back"),
    ]


def period(direction, start, end, trips=None, line="1", load=None, **more):
    for name in ("min_headway", "max_headway"):
        if more.get(name) is not None:
            more[name] = at(more[name])
    load = None if load is None else Fraction(load)
    return Period(line, direction, at(start), at(end), trips=trips, peak_load=load, **more)


def both(*args, **more):
    return [period(direction, *args, **more) for direction in ("out", "back")]


def flow(start, ride, passengers, direction="out", line="1"):
    return Flow(line, direction, at(start), *ride, Fraction(passengers))


def row_of(sheet, row, *columns):
    """An origin whose columns are A, B, C and so on."""
    return Origin(sheet, row, dict(zip(columns, "ABCDEFGH", strict=False)))


def line_with(periods, patterns=None, demand=(), deadheads=(), settings=None, **line):
    return scenario(
        patterns=patterns or two_way(),
        lines=[Line("1", **{"capacity": 60, **line})],
        settings=settings,
        periods=periods,
        demand=demand,
        deadheads=deadheads,
    )


def made(given):
    return generate(given, size(given), allocate(given))


def minutes(generation, direction="out"):
    return [trip.departure // 60 for trip in generation.trips if trip.direction == direction]


def gaps(times):
    return [later - earlier for earlier, later in pairwise(times)]


def within(times, row):
    return [time for time in times if row.start <= time * 60 < row.end]


def said(result, severity):
    return [str(problem) for problem in result.outcome.problems if problem.severity == severity]
