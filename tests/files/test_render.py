import io
import math

import numpy as np
import openpyxl
from hypothesis import example, given
from hypothesis import strategies as st

from planner.report.layout import Axis, Cell, Chart, Column, Series, Sheet, Style
from planner.workbook import limits
from planner.workbook.file import frames
from planner.workbook.file.render import render
from tests.support.office import assert_valid, parts
from tests.support.workbooks import rows_of


def loaded(sheet):
    data = render([sheet])
    assert_valid(data)
    return openpyxl.load_workbook(io.BytesIO(data)).active


def read_back(folder, values):
    path = folder / "text.xlsx"
    path.write_bytes(render([Sheet("Trips", [[Cell(value) for value in values]])]))
    return rows_of(path)[0]


def test_text_is_never_a_formula_link_or_number():
    texts = ["=1+1", "+A1", "@SUM(A1)", "{=A1}", "http://example.org", "007", "#N/A", "<&>"]
    cells = loaded(Sheet("S", [[Cell(text) for text in texts]]))[1]
    assert [(c.value, c.data_type, c.hyperlink) for c in cells] == [(t, "s", None) for t in texts]


@given(st.lists(st.text(st.characters(exclude_categories=["Cs"]), min_size=1), min_size=1))
@example(["_x0041_", "a\r\nb", "\x00\x1b", " ", "\t x", "_x005F_x0041_"])
def test_any_text_reads_back(tmp_path_factory, texts):
    assert read_back(tmp_path_factory.getbasetemp(), texts) == texts


def test_text_and_numbers_that_excel_cannot_hold(tmp_path):
    values = [
        "x" * 40_000,
        "🚌" * 20_000,
        "\ud800",
        math.nan,
        math.inf,
        np.float64(1.5),
        np.int64(3),
    ]
    long, wide, *others = read_back(tmp_path, values)
    assert (long, wide) == ("x" * 32_766 + "…", "🚌" * 16_383 + "…")
    assert others == ["\ufffd", None, None, 1.5, 3]


def test_styles_spans_and_sizes():
    style = Style("0.0%", True, True, 14, "#112233", "#445566", "right", "vcenter", True, True)
    rows = [[None, Cell(0.5, style, span=2)], [], [Cell("x", Style(rule_left=True, indent=1))]]
    sheet = loaded(Sheet("S", rows, [20, 10], {1: 30}, freeze=(1, 2)))
    cell = sheet["B1"]
    assert (cell.number_format, cell.font.b, cell.font.i, cell.font.sz) == ("0.0%", True, True, 14)
    assert (cell.font.color.rgb, cell.fill.fgColor.rgb) == ("FF112233", "FF445566")
    assert (cell.alignment.horizontal, cell.alignment.vertical) == ("right", "center")
    assert cell.alignment.wrap_text and cell.border.top.style and sheet["A3"].border.left.style
    assert (sheet["A3"].alignment.horizontal, sheet["A3"].alignment.indent) == ("left", 1)
    assert [str(area) for area in sheet.merged_cells] == ["B1:C1"]
    assert (sheet.row_dimensions[2].height, round(sheet.column_dimensions["A"].width)) == (30, 21)
    assert (sheet.freeze_panes, sheet.sheet_view.showGridLines) == ("C2", False)


def test_print_set_up():
    rows = [[Cell(n)] for n in range(9)]
    sheet = loaded(Sheet("S", rows, print_area=(8, 3), repeat_rows=(0, 1), page_breaks=[0, 4]))
    assert (sheet.print_area, sheet.print_title_rows) == ("'S'!$A$1:$C$8", "$1:$2")
    assert [page.id for page in sheet.row_breaks.brk] == [4]
    assert (sheet.page_setup.orientation, sheet.page_setup.fitToHeight) == ("landscape", 0)


def test_every_kind_of_chart():
    rows = [[Cell(n), None if n == 1 else Cell(n * 2), Cell(1), Cell("Go!A1")] for n in range(3)]
    x, y, lengths, labels = (Column(at, 0, 2) for at in range(4))
    series = (
        Series("base", x, lengths, hidden=True),
        Series("=Trips!A1", x, y, markers=True, whisker_up=lengths, whisker_down=y, labels=labels),
        Series("no rows", x, Column(1, 1, 0)),
    )
    kinds = ("column", "stacked column", "line", "scatter")
    axis = Axis("Stop\x07", "0.0", 0, 8, 2, reverse=True)
    charts = [Chart(kind, "Hi!B2", series, y=axis, row=4 + 16 * n) for n, kind in enumerate(kinds)]
    data = render([Sheet("S", rows, [10], charts=[*charts, Chart("line", "Empty", ())])])
    assert_valid(data)
    sheet = openpyxl.load_workbook(io.BytesIO(data)).active
    assert sheet.print_area == "'S'!$A$1:$J$68"
    assert len(sheet._charts) == 4
    for chart in sheet._charts:
        assert [entry.idx for entry in chart.legend.legendEntry] == [0]
        assert chart.series[1].errBars.errBarType == "both"
        assert len(chart.series[1].dLbls.dLbl) == 3
        assert not chart.varyColors and not chart.y_axis.delete
        scale = chart.y_axis.scaling
        assert (scale.min, scale.max, scale.orientation) == (0, 8, "maxMin")
    for xml in (xml for name, xml in parts(data).items() if "charts/chart" in name):
        assert xml.count(b"<c:f>") == xml.count(b"<c:f>'S'!") == 6
        assert b'<c:dispBlanksAs val="gap"/>' in xml
        assert xml.count(b'<c:smooth val="0"/>') + xml.count(b'<c:invertIfNegative val="0"/>') == 2
        assert b'<c:pt idx="2"><c:v>4</c:v>' in xml


def test_a_sheet_past_the_last_row_is_cut_with_a_note():
    cut = frames.within_limits(Sheet("S", [[Cell(1)]] * (limits.SHEET_ROWS + 9)))
    assert len(cut.rows) == limits.SHEET_ROWS
    assert "last 10 rows are left out" in cut.rows[-1][0].value


def test_page_breaks_past_the_limit_are_dropped_with_a_note():
    sheet = loaded(Sheet("S", [[Cell(1)]] * 1100, page_breaks=list(range(1, 1100))))
    assert len(sheet.row_breaks.brk) == limits.PAGE_BREAKS
    assert "After row 1,023" in sheet["A1101"].value
