"""Least fleets of real networks, against figures worked out apart from this program."""

from dataclasses import replace
from datetime import date

import pytest

from planner import pipeline
from planner.exchange.gtfs import import_gtfs
from planner.model import Scenario
from tests.support.shared import shared


@pytest.mark.parametrize(
    ("feed", "day", "agency", "least"),
    [
        ("us_kings_rural_2019", date(2019, 7, 12), 14, {0: (12, 0), 5: (19, 0)}),
        ("us_lynchburg_2025", date(2022, 1, 3), 14, {0: (13, 0), 5: (18, 1143)}),
        ("us_marin_2019", date(2019, 8, 26), 57, {0: (57, 188), 5: (62, 459)}),
        ("us_whatcom_2026", date(2026, 6, 15), 42, {0: (41, 44), 5: (56, 399)}),
        ("fi_kuopio_2016", date(2016, 12, 2), None, {0: (84, 1085), 5: (96, 1240)}),
        ("lt_vilnius_2015", date(2015, 9, 4), 529, {0: (491, 1147), 5: (547, 1778)}),
    ],
)
def test_least_fleet_and_its_deadhead(feed, day, agency, least):
    given = import_gtfs(shared(f"data/gtfs/{feed}.zip"), Scenario(), date=day).scenario
    for minutes, expected in least.items():
        settings = replace(given.settings, keep_blocks=False, layover_everywhere=60 * minutes)
        run = pipeline.run(replace(given, settings=settings))
        after = run.figures_after
        assert (after.vehicles, after.hours.deadhead / 60) == expected
        assert run.figures_before.vehicles == agency
        assert not after.broken
