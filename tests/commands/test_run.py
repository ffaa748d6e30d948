from datetime import timedelta

import openpyxl
import pytest

from planner import pipeline
from tests.commands.conftest import BACK, OUT
from tests.support.build import trip
from tests.support.command import cells, planner, planner_json, table
from tests.support.office import assert_valid
from tests.support.shared import shared

MEASURES = (
    *("trips", "vehicles", "blocks", "duties", "transfer_score", "transfer_opportunities"),
    *("excess_wait", "broken_rules"),
)


def edit(path, changes):
    book = openpyxl.load_workbook(path)
    for place, value in changes.items():
        sheet, cell = place.split("!")
        book[sheet][cell] = value
    book.save(path)


def test_a_run_writes_the_result_sheets_and_leaves_the_inputs(book):
    before = cells(book)
    said = planner("run", book).stdout
    after = cells(book)
    assert "1 vehicle" in said and "layover of 5 min" in said
    assert {name: after[name] for name in before} == before
    assert {"Summary", "Problems", "Plan", "Timetables", "Blocks", "Transfer Scores"} <= set(after)
    plan = {row["Trip"]: row for row in table(book, "Plan")}
    assert set(plan) == {"007", "=1+1", "late", "feed"}
    assert plan["late"]["Arrival"] == timedelta(hours=24, minutes=40)
    assert_valid(book)


def test_a_second_run_gives_the_same_sheets_in_a_file_no_larger(book):
    planner("run", book)
    first, size = cells(book), book.stat().st_size
    planner("run", book)
    assert cells(book) == first
    assert book.stat().st_size <= size


def test_json_has_the_promised_keys_and_out_leaves_the_workbook(book, tmp_path):
    given = book.read_bytes()
    figures = planner_json("run", book, "-o", tmp_path / "out.xlsx", "--set", "min LAYOVER = 11")
    assert book.read_bytes() == given
    assert all(set(figures[name]) == {"before", "after"} for name in MEASURES)
    assert figures["vehicles"] == {"before": None, "after": 3}
    assert figures["transfer_score"] == {"before": 1, "after": 1}
    assert list(figures["seconds"]) == ["read", "block", "write"]
    assert figures["steps"]["block"] == {
        "value": 3,
        "bound": 3,
        "proven": True,
        "stopped": "finished",
    }


def test_bad_input_gets_all_its_errors_and_nothing_is_written(book):
    edit(book, {"Trips!B2": "nowhere", "Trips!A3": "007", "Patterns!E3": -4, "Trips!C4": "#N/A"})
    given = book.read_bytes()
    problems = planner_json("run", book, status=2)["problems"]
    places = {(problem["sheet"], problem["cell"]) for problem in problems if problem["remedy"]}
    assert places >= {("Trips", "B2"), ("Trips", "A3"), ("Patterns", "E3"), ("Trips", "C4")}
    assert book.read_bytes() == given


@pytest.mark.parametrize(
    ("options", "word"),
    [
        (("--set", "Max shfit=5"), "Max shift"),
        (("--set", "Max shift"), "equals"),
        (("--steps", "blok"), "block"),
    ],
)
def test_a_wrong_option_is_named_with_its_remedy(book, options, word):
    assert word in planner("run", book, *options, status=2).stderr


def test_a_broken_rule_fails_check_and_only_warns_in_run(make_book):
    book = make_book([trip("a", OUT, "7:00", "x"), trip("b", BACK, "7:32", "x")])
    given = book.read_bytes()
    assert "Trips!C3" in planner("check", book, status=1).stdout
    assert book.read_bytes() == given
    planner("check", book, "--set", "Min layover=2")
    assert planner_json("run", book)["broken_rules"] == {"before": 1, "after": 1}


def test_accept_makes_the_plan_the_trips_and_keeps_a_backup(book):
    assert "Run the workbook" in planner("accept", book, status=2).stderr
    planner("run", book)
    ran = book.read_bytes()
    planner("accept", book)
    assert [row["Block"] for row in table(book, "Trips")] == ["B1"] * 4
    assert [path.read_bytes() for path in book.parent.iterdir() if path != book] == [ran]


def test_accept_refuses_a_plan_older_than_the_inputs(book):
    planner("run", book)
    edit(book, {"Trips!C2": "7:01"})
    given = book.read_bytes()
    planner("accept", book, status=2)
    assert book.read_bytes() == given


def test_a_fault_of_our_own_is_a_message_and_a_log(book, monkeypatch, tmp_path):
    monkeypatch.setattr(pipeline, "run", lambda *_: 1 / 0)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert "report it" in planner("run", book, status=3).stderr
    (log,) = tmp_path.glob("*.log")
    assert "ZeroDivisionError" in log.read_text()


@pytest.mark.parametrize(("case", "score"), [("marin", 334.57), ("whatcom", 3343.01)])
def test_reference_transfer_scores(case, score):
    figures = planner_json("check", shared(f"cases/{case}_transfers.xlsx"), status=1)
    assert figures["transfer_score"]["before"] == pytest.approx(score, abs=0.005)


def test_keeping_a_what_if_plan_needs_its_rules_on_settings_and_not_its_seed(tmp_path):
    path = tmp_path / "plan.xlsx"
    planner("new", path, "--example", "sizing")
    said = planner("run", path, "--set", "Seed=2", "--set", "Max shift=3").stdout
    assert "accept it, and put Max shift on the Settings sheet." in " ".join(said.split())
