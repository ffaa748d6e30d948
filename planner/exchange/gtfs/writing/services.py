"""Finds or makes a service for any set of dates."""

from collections.abc import Iterable
from datetime import date
from functools import cache
from pathlib import PurePath

from planner.exchange.gtfs.feed.calendar import WEEKDAYS, Calendar, Week
from planner.exchange.gtfs.feed.files import Feed
from planner.exchange.gtfs.feed.values import date_text
from planner.exchange.gtfs.writing.days import Day
from planner.exchange.gtfs.writing.drafts import Drafts
from planner.exchange.ids import claim


class Services:
    """The base feed's own calendar rows are never changed."""

    def __init__(self, drafts: Drafts, base: Feed | None) -> None:
        self._drafts = drafts
        self._weekly = base is None or "calendar.txt" in base.names
        self._taken: set[str] = set()
        self._by_dates: dict[frozenset[date], str] = {}
        self._dates = cache(lambda service: frozenset[date]())
        if base:
            calendar = Calendar(base, supplemented=True)
            self._dates = cache(calendar.dates)
            self._taken = {*calendar.services, *base["trips.txt"].values("service_id")}

    def dates(self, service: str) -> frozenset[date]:
        """Those of a service of the base feed."""
        return self._dates(service)

    def of(self, day: Day) -> str:
        """The service that runs on just this day's dates."""
        if day.dates not in self._by_dates:
            running = sorted({journey.listing.service for journey in day.replaced.values()})
            exact = next((name for name in running if self.dates(name) == day.dates), None)
            if exact is None:
                wanted = (
                    PurePath(day.name).stem if day.week else f"plan-{date_text(min(day.dates))}"
                )
                return self._make(wanted, day.dates, day.week)
            spellings = self._drafts["trips.txt"].table.spellings("service_id")
            self._by_dates[day.dates] = spellings[exact]
        return self._by_dates[day.dates]

    def without(self, service: str, days: Iterable[Day]) -> str | None:
        """A service for the other dates of one of the base feed's; None where it has no others."""
        left = self.dates(service).difference(*(day.dates for day in days))
        if not left:
            return None
        return self._by_dates.get(left) or self._make(f"{service}-other", left, None)

    def _make(self, wanted: str, dates: frozenset[date], week: Week | None) -> str:
        name = self._by_dates[dates] = claim(wanted, self._taken)
        week = week or Week.nearest(dates)
        usual: frozenset[date] = frozenset()
        if self._weekly and week.weekdays:
            usual = week.dates
            flags = {day: str(int(index in week.weekdays)) for index, day in enumerate(WEEKDAYS)}
            span = {"start_date": date_text(week.start), "end_date": date_text(week.end)}
            self._drafts["calendar.txt"].add({"service_id": name, **flags, **span})
        for day in sorted(dates ^ usual):
            kind = "1" if day in dates else "2"
            row = {"service_id": name, "date": date_text(day), "exception_type": kind}
            self._drafts["calendar_dates.txt"].add(row)
        return name
