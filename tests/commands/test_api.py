import pandas as pd
import pytest

import planner
from tests.support import command


def test_load_plan_and_save_equal_the_command(book, tmp_path):
    workbook = planner.load(book)
    result = planner.plan(workbook, settings={"Min layover": 11})
    saved = planner.save(result, tmp_path / "api.xlsx")
    figures = command.planner_json(
        "run", book, "-o", tmp_path / "cli.xlsx", "--set", "Min layover=11"
    )
    assert command.cells(saved) == command.cells(tmp_path / "cli.xlsx")
    assert result.summary["vehicles"] == figures["vehicles"] == {"before": None, "after": 3}


def test_tables_are_dataframes_with_real_times(book):
    workbook = planner.load(book)
    assert workbook.tables["Trips"]["Trip"].tolist() == ["007", "=1+1", "late", "feed"]
    assert workbook.tables["Trips"]["Departure"][2] == pd.Timedelta("24h10min")
    tables = planner.plan(workbook).tables
    assert tables["Plan"]["Arrival"][0] == pd.Timedelta("7h30min")
    assert tables["Blocks"]["Trips"].tolist() == [4]
    assert tables["Summary"].set_index("Measure")["After"]["Vehicles"] == 1
    assert tables["Problems"].empty


def test_no_steps_only_measures(book):
    assert planner.plan(book, steps=[]).summary["vehicles"]["after"] is None


def test_errors_carry_their_problems(tmp_path):
    with pytest.raises(planner.InputError) as caught:
        planner.load(tmp_path / "missing.xlsx")
    assert isinstance(caught.value, planner.PlannerError)
    assert caught.value.problems[0].remedy


def test_every_public_name_exists():
    assert all(callable(getattr(planner, name)) for name in planner.__all__)
    assert not hasattr(planner, "no_such_name")
