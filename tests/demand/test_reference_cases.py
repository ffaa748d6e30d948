"""The papers' cases through the command line."""

import json
import subprocess
import sys

import openpyxl
import pytest

from tests.support.shared import shared


def planner(book, out):
    command = [sys.executable, "-m", "planner", "run", str(book), "-o", str(out), "--json"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    return done.returncode, json.loads(done.stdout)


def table(path, name):
    header, *rows = openpyxl.load_workbook(path)[name].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def chen_with(budget, folder):
    book = openpyxl.load_workbook(shared("cases/chen.xlsx"))
    book["Lines"]["C2"] = budget
    book.save(folder / "chen.xlsx")
    return folder / "chen.xlsx"


def test_skopje(tmp_path):
    status, figures = planner(shared("cases/skopje.xlsx"), tmp_path / "out.xlsx")
    [row] = table(tmp_path / "out.xlsx", "Sizing")
    assert (status, figures["blocks"]["after"], figures["broken_rules"]["after"]) == (0, 16, 0)
    assert (row["Vehicles"], row["Headway"], row["Cycle"], row["Status"]) == (16, 7, 112, "ok")
    assert row["Occupancy"] == pytest.approx(0.918, abs=5e-4)


def test_chen(tmp_path):
    out = tmp_path / "out.xlsx"
    assert planner(shared("cases/chen.xlsx"), out)[0] == 0
    rows = table(out, "Allocation")
    assert [row["Trips"] for row in rows] == [10, 7, 5, 4, 5, 9]
    assert round(sum(row["Waiting"] for row in rows)) == 9895
    curve = {row[0]: row[1] for row in openpyxl.load_workbook(out)["Budget Curve"].values}
    assert [round(curve[budget]) for budget in (39, 38, 37, 36)] == [10171, 10540, 10930, 11390]
    times = [round(row["Departure"].total_seconds() / 60) for row in table(out, "Plan")]
    assert times[9:17] == [480, 489, 497, 506, 514, 523, 531, 540] and times[-1] == 780


def test_chen_cannot_do_with_35(tmp_path):
    status, figures = planner(chen_with(35, tmp_path), tmp_path / "out.xlsx")
    [problem] = figures["problems"]
    assert (status, problem["sheet"], problem["cell"]) == (1, "Lines", "C2")
    assert "The least that works is 36" in problem["message"]
