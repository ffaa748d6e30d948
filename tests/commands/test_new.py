import pytest

from planner import examples, newbook
from tests.support.command import planner, planner_json


def test_a_blank_workbook_runs_and_says_what_to_do(tmp_path):
    planner("new", tmp_path / "a.xlsx")
    assert "Fill in Patterns" in planner("run", tmp_path / "a.xlsx").stdout


@pytest.mark.parametrize("command", ["new", "demo"])
def test_a_workbook_that_is_there_is_never_replaced(book, command):
    given = book.read_bytes()
    assert "already" in planner(command, book, status=2).stderr
    assert book.read_bytes() == given


@pytest.mark.parametrize("arguments", [("a.csv",), ("a.xlsx", "--example", "none"), ("no/a.xlsx",)])
def test_a_bad_name_makes_no_file(tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    planner("new", *arguments, status=2)
    assert not list(tmp_path.iterdir())


def test_help_names_every_example():
    shown = " ".join(planner("new", "--help").stdout.split()).replace("- ", "-")
    assert all(name in shown for name in examples.EXAMPLES)


def test_demo_reuses_its_own_workbook_and_steps_round_any_other(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "demo.xlsx").write_text("mine")
    assert [newbook.demo(None, bytes).name for _ in range(2)] == ["demo-2.xlsx"] * 2
    assert (tmp_path / "demo.xlsx").read_text() == "mine"
    assert planner_json("check", "demo-2.xlsx")["broken_rules"]["before"] == 0


def test_the_first_run_of_an_imported_timetable_moves_nothing(tmp_path):
    rows = [f"{7 + m // 60}:{m % 60:02d},{8 + m // 60}:{m % 60:02d}" for m in (0, 3, 20, 24, 40)]
    (tmp_path / "grid.csv").write_text("\n".join(["Mill,Quay", *rows]))
    planner("import-timetable", tmp_path / "grid.csv", tmp_path / "a.xlsx", "--line", "1")
    assert list(planner_json("run", tmp_path / "a.xlsx")["steps"]) == ["block"]


def test_a_forgotten_ending_and_swapped_names_are_pointed_out(book):
    assert f"Did you mean {book.name}?" in planner("run", book.with_suffix(""), status=2).stderr
    assert "workbook second" in planner("import-gtfs", book, "feed.zip", status=2).stderr
