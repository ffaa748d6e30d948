"""Rebuild everything that is generated from the source: `python -m scripts.refresh`.

That is the templates, the workbook reference and the examples' expected results.
"""

import json
import tempfile
from pathlib import Path

from planner import examples, resources
from planner.workbook import template
from scripts import reference
from tests.support.regression import EXPECTED, results_of


def main() -> None:
    page = reference.PAGE.read_text(encoding="utf-8")
    reference.PAGE.write_text(reference.refreshed(page), encoding="utf-8", newline="\n")
    folder = resources.folder("workbook_templates")
    (folder / "blank.xlsx").write_bytes(template.build())
    for name in examples.EXAMPLES:
        example = examples.load(name)
        book = folder / f"{name.replace('-', '_')}.xlsx"
        book.write_bytes(template.build(example.scenario(), about=example.ABOUT))
        with tempfile.TemporaryDirectory() as scratch:
            results = results_of(book, Path(scratch) / "out.xlsx")
        text = json.dumps(results, indent=1, ensure_ascii=False)
        (EXPECTED / f"{book.stem}.json").write_text(text + "\n", encoding="utf-8")
        print(f"Refreshed {name}")


if __name__ == "__main__":
    main()
