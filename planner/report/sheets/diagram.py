"""The Diagram sheet: one line's trips against time and distance, coloured by block."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from planner.model import HOUR, Pattern, Scenario, Trip, clock_text
from planner.model.schedule import running_order
from planner.model.words import counted, natural
from planner.pipeline import Run
from planner.report import styles
from planner.report.builder import ROW_PIXELS, Head, SheetBuilder
from planner.report.layout import Axis, Chart, Column, Series, Sheet, Value
from planner.report.line_axis import LineAxis

WIDTH, HEIGHT = 960, 520
TRIPS_A_CHART = 90
MOST_POINTS = 12
"""A trip is drawn through at most this many of its timepoints."""
MOST_NAMES = 20
EDGE = 0.04
NAME_LENGTH = 26
GUIDE = "#D5DAE1"
UNBLOCKED = "No block"
COLOURS = (
    *styles.PALETTE,
    *("#12305A", "#8F3F00", "#14522B", "#74140F", "#46277A", "#C9A08A"),
    *("#8E1F63", "#0B6470", "#C3D84A", "#111111", "#7BD6A8", "#FF8C82"),
)
_HEADS = (
    Head("Block", width=24),
    Head("Trip", width=42),
    Head("Stop", width=48),
    Head("Time", styles.CLOCK._replace(number_format="[h]:mm;;[h]:mm"), 12),
    Head("Place", styles.HUNDREDTHS, 12),
)
STOP, TIME, PLACE = 2, 3, 4

Rows = list[Sequence[Value]]
Window = tuple[int, int]
Group = tuple[str, str, list[Trip]]
"""The name, colour and trips of one series."""


def sheets(run: Run) -> list[Sheet]:
    line = _chosen_line(run)
    trips = sorted((trip for trip in run.after.trips if trip.line == line), key=running_order)
    if line is None or not trips:
        return []
    plan = run.after
    patterns = _by_use(plan, trips)
    axis = LineAxis(plan, patterns[0])
    groups, windows = _groups(trips), _windows(trips)
    blocks = len({trip.block for trip in trips} - {None})
    builder = SheetBuilder("Diagram")
    builder.title(f"Line {plan.lines[line].label}", _note(len(trips), blocks, axis))
    # Above the table's body: each chart with an empty row, and three rows of heading and header.
    first = builder.next_row + len(windows) * (1 + math.ceil(HEIGHT / ROW_PIXELS)) + 3
    drawing = _Drawing(plan, axis, patterns, first)
    for index, window in enumerate(windows):
        if index:
            builder.page_break()
        builder.chart(drawing.chart(groups, window, legend=0 < blocks <= len(COLOURS)))
    builder.sheet.print_area = (builder.next_row, len(_HEADS))
    builder.heading("The points that the charts draw")
    builder.table(_HEADS, drawing.rows)
    return [builder.finish()]


def _chosen_line(run: Run) -> str | None:
    """The setting, or else the first generated line, or else the one with most trips."""
    if (line := run.after.settings.diagram_line) is not None:
        return line
    if run.steps.generate and (made := run.steps.generate.trips):
        return made[0].line
    busiest = Counter(trip.line for trip in run.after.trips).most_common(1)
    return busiest[0][0] if busiest else None


def _by_use(plan: Scenario, trips: Sequence[Trip]) -> list[Pattern]:
    """The forward direction's patterns first, each direction's by their hours of service."""
    use: Counter[str] = Counter()
    for trip in trips:
        use[trip.pattern.id] += trip.running_time
    directions = list(plan.directions[trips[0].line])
    patterns = (plan.patterns[name] for name in use)
    return sorted(patterns, key=lambda p: (directions.index(p.direction), -use[p.id]))


def _note(trips: int, blocks: int, axis: LineAxis) -> str:
    colours = "Each colour is a block." if blocks else "No trip has a block."
    if blocks > len(COLOURS):
        colours = f"Colours tell its {blocks} blocks apart, and repeat after {len(COLOURS)}."
    spacing = "distance" if axis.by_distance else "running time"
    return (
        f"{counted(trips, 'trip')}, with stops spaced by {spacing}. {colours} "
        "Set Diagram line on the Settings sheet to see another line."
    )


def _groups(trips: Sequence[Trip]) -> list[Group]:
    """A series for each block. Blocks that must share a colour share a series."""
    blocks: dict[str | None, list[Trip]] = defaultdict(list)
    for trip in trips:
        blocks[trip.block].append(trip)
    names = [name for name in blocks if name is not None]
    if len(names) <= len(COLOURS):
        names.sort(key=natural)
    found = []
    for index, colour in enumerate(COLOURS[: len(names)]):
        sharing = names[index :: len(COLOURS)]
        title = sharing[0] + (" and others" if sharing[1:] else "")
        found.append((title, colour, [trip for name in sharing for trip in blocks[name]]))
    if None in blocks:
        found.append((UNBLOCKED, styles.BEFORE if names else styles.AFTER, blocks[None]))
    return found


def _windows(trips: Sequence[Trip]) -> list[Window]:
    """Equal runs of whole hours, short enough to tell trips apart. Empty ones are left out."""
    start = trips[0].departure // HOUR * HOUR
    hours = max(1, math.ceil((max(trip.arrival for trip in trips) - start) / HOUR))
    count = max(math.ceil(hours / 10), math.ceil(len(trips) / TRIPS_A_CHART))
    length = max(2, math.ceil(hours / count)) * HOUR
    windows = [(time, time + length) for time in range(start, start + hours * HOUR, length)]
    return [window for window in windows if any(_within(trip, window) for trip in trips)]


def _within(trip: Trip, window: Window) -> bool:
    return trip.departure < window[1] and max(trip.arrival, trip.departure + 1) > window[0]


class _Drawing:
    """Makes the charts, and the rows of the table that they draw, whose body starts at `first`."""

    def __init__(
        self, plan: Scenario, axis: LineAxis, patterns: Sequence[Pattern], first: int
    ) -> None:
        self.rows: Rows = []
        self._plan, self._first = plan, first
        places = {pattern.id: axis.places(pattern) for pattern in patterns}
        lowest = min(map(min, places.values()))
        self._length = max(0.1, max(map(max, places.values())) - lowest)
        # The time axis is drawn at place 0, so every stop is lifted clear of it.
        lift = EDGE * self._length - lowest
        self._places = {name: [place + lift for place in row] for name, row in places.items()}
        self._names = self._stop_names(axis, patterns)

    def chart(self, groups: Sequence[Group], window: Window, *, legend: bool) -> Chart:
        """A chart's value axis cannot hold text, so the stop names label points in a margin."""
        start, end = window
        step = HOUR if end - start > 4 * HOUR else HOUR // 2
        longest = max(len(name) for _, name in self._names)
        left = start - step * math.ceil((end - start) * (longest + 2) / 110 / step)
        guides = [
            row
            for place, name in self._names
            for row in (*(_row(None, name, time, place) for time in window), ())
        ]
        series = [Series("", *self._add(guides), GUIDE)]
        times, places = self._add([_row(None, name, left, place) for place, name in self._names])
        series.append(Series("", times, places, hidden=True, labels=times._replace(column=STOP)))
        for name, colour, trips in groups:
            shown = (trip for trip in trips if _within(trip, window))
            if rows := [row for trip in shown for row in (*self._trip(trip, window), ())]:
                series.append(Series(name, *self._add(rows), colour))
        top = (1 + 2 * EDGE) * self._length
        clock = f'[<{styles.day_fraction(start - 1):.6f}]"";[h]:mm'
        least, most, unit = map(styles.day_fraction, (left, end, step))
        return Chart(
            "scatter",
            f"{clock_text(start)} to {clock_text(end)}",
            tuple(series),
            Axis("", clock, least, most, unit),
            Axis("", ";;;", 0, top, top),
            legend,
            WIDTH,
            HEIGHT,
        )

    def _add(self, rows: Rows) -> tuple[Column, Column]:
        """Returns the times and places of these rows."""
        first = self._first + len(self.rows)
        self.rows += rows
        last = first + len(rows) - 1
        return Column(TIME, first, last), Column(PLACE, first, last)

    def _trip(self, trip: Trip, window: Window) -> Iterator[Sequence[Value]]:
        """The trip's points, cut off where it leaves the window."""
        points = list(self._points(trip))
        for before, (time, place, stop) in zip([points[0], *points], points, strict=False):
            for edge in window:
                if before[0] < edge < time:
                    share = (edge - before[0]) / (time - before[0])
                    yield _row(trip, None, edge, before[1] + share * (place - before[1]))
            if window[0] <= time <= window[1]:
                yield _row(trip, stop, time, place)

    def _points(self, trip: Trip) -> Iterator[tuple[int, float, str]]:
        pattern = trip.pattern
        last = len(pattern.calls) - 1
        marked = pattern.timepoints if len(pattern.timepoints) > 2 else range(last)
        for position in sorted({0, last, *marked[:: math.ceil(len(marked) / MOST_POINTS)]}):
            call = pattern.calls[position]
            arrive = call.arrive if position else 0
            depart = call.arrive if position == last else call.depart
            stop, place = self._plan.stop_label(call.stop), self._places[pattern.id][position]
            for time in sorted({arrive, depart}):
                yield trip.departure + time, place, stop

    def _stop_names(self, axis: LineAxis, patterns: Sequence[Pattern]) -> list[tuple[float, str]]:
        """As many as fit: the patterns' ends, then the main one's timepoints and other stops."""
        main = patterns[0]
        calls = [(pattern, end) for pattern in patterns for end in (0, -1)]
        calls += [(main, position) for position in (*main.timepoints, *range(len(main.calls)))]
        apart = self._length / MOST_NAMES
        names: list[tuple[float, str]] = []
        for pattern, position in calls:
            place, stop = self._places[pattern.id][position], pattern.calls[position].stop
            if all(abs(place - other) > apart for other, _ in names):
                name = self._plan.stop_label(stop)
                if len(name) > NAME_LENGTH:
                    name = name[: NAME_LENGTH - 1].rstrip() + "…"
                names.append((place, name if axis.meets(stop) else f"({name})"))
        return sorted(names)


def _row(trip: Trip | None, stop: str | None, time: int, place: float) -> Sequence[Value]:
    names = (trip.block, trip.id) if trip else (None, None)
    return *names, stop, styles.day_fraction(time), place
