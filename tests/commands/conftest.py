import pytest

from planner.model import Transfer
from planner.workbook import template
from tests.support.build import at, pattern, scenario, trip

OUT, BACK = pattern("out", "AB", [0, 30]), pattern("back", "BA", [0, 30], direction="back")
FEEDER = pattern("feeder", "CA", [0, 10], line="2")
TRIPS = (
    trip("007", OUT, "7:00"),
    trip("=1+1", BACK, "7:40"),
    trip("late", OUT, "24:10"),
    trip("feed", FEEDER, "6:45"),
)


@pytest.fixture
def make_book(tmp_path):
    def make(trips=TRIPS, name="plan é.xlsx"):
        day = scenario(
            trips,
            patterns=[OUT, BACK, FEEDER],
            transfers=[Transfer("2", "A", "1", "A", at(2), at(5), at(12))],
            settings={"steps": ("block",)},
        )
        path = tmp_path / name
        path.write_bytes(template.build(day))
        return path

    return make


@pytest.fixture
def book(make_book):
    return make_book()
