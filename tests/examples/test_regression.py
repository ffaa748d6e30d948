"""After a deliberate change, `python -m scripts.refresh` rebuilds what these compare with."""

import json

import pytest

from planner import examples, resources
from planner.workbook import template
from tests.support.command import cells
from tests.support.office import assert_valid, parts, shown
from tests.support.regression import EXPECTED, results_of

FOLDER = resources.folder("workbook_templates")
NAMES = [name.replace("-", "_") for name in examples.EXAMPLES]


def test_the_committed_templates_are_those_that_the_schema_builds():
    built = {"blank.xlsx": template.build()}
    for name in NAMES:
        example = examples.load(name)
        built[f"{name}.xlsx"] = template.build(example.scenario(), about=example.ABOUT)
    assert {path.name for path in FOLDER.glob("*.xls*")} == set(built)
    for name, data in built.items():
        assert _content(FOLDER / name) == _content(data), name


def _content(workbook):
    """Leaves out the fixed parts that differ between releases of XlsxWriter."""
    return {
        n: part for n, part in parts(workbook).items() if not n.startswith(("docProps", "xl/theme"))
    }


@pytest.mark.parametrize("name", NAMES)
def test_an_example_gives_its_stored_results_in_a_sound_file(name, tmp_path):
    out = tmp_path / "out.xlsx"
    results = results_of(FOLDER / f"{name}.xlsx", out)
    assert results == json.loads((EXPECTED / f"{name}.json").read_text(encoding="utf-8"))
    assert_valid(out)
    opened, written = shown(out), cells(out)
    assert set(opened) == set(written)
    assert [row[0] for row in opened["Plan"]] == [row[0] for row in written["Plan"]]
