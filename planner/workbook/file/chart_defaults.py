"""Spells out the chart options that XlsxWriter leaves unsaid.

Its charts rely on the defaults of Excel 2007. In a workbook that another program made, the
standard's defaults apply: lines are smoothed, gaps drop to zero, and axes disappear.
"""

from planner.workbook.file import markup
from planner.workbook.file.markup import Element

_SERIES = "idx order tx spPr"
_AXIS = (
    "axId scaling delete=0 axPos majorGridlines minorGridlines title numFmt majorTickMark=out "
    "minorTickMark=none"
)
_SHOWN = (
    "dLblPos showLegendKey=0 showVal=0 showCatName=0 showSerName=0 showPercent=0 showBubbleSize=0"
)
_CHILDREN = {
    "chartSpace": "date1904=0 lang roundedCorners=0",
    "chart": "title autoTitleDeleted=0 plotArea legend plotVisOnly dispBlanksAs=gap",
    "title": "tx layout overlay=0",
    "legend": "legendPos legendEntry layout overlay=0",
    "barChart": "barDir grouping varyColors=0",
    "lineChart": "grouping varyColors=0",
    "scatterChart": "scatterStyle varyColors=0",
    "barChart/ser": f"{_SERIES} invertIfNegative=0",
    "lineChart/ser": f"{_SERIES} marker dPt dLbls trendline errBars cat val smooth=0",
    "scatterChart/ser": f"{_SERIES} marker dPt dLbls trendline errBars xVal yVal smooth=0",
    "errBars": "errDir errBarType errValType noEndCap=0",
    "catAx": _AXIS,
    "valAx": _AXIS,
    "dLbls": f"dLbl numFmt spPr txPr {_SHOWN}",
    "dLbl": f"idx layout tx numFmt spPr txPr {_SHOWN}",
}
"""Each element's children in the standard's order, with the value for one that is missing."""


def spell_out(chart: Element) -> None:
    for path, children in _CHILDREN.items():
        defaults = {tag: value for tag, _, value in (c.partition("=") for c in children.split())}
        search = "." if path == "chartSpace" else ".//{*}" + path.replace("/", "/{*}")
        for element in chart.findall(search):
            if path == "dLbl" and element.find("{*}delete") is not None:
                continue
            for tag, value in defaults.items():
                if value and element.find(f"{{*}}{tag}") is None:
                    markup.section(element, tag, list(defaults)).set("val", value)
