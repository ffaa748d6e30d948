"""Where the templates and the macros' text are, installed or in a checkout."""

from pathlib import Path
from typing import Literal


def folder(name: Literal["macros", "workbook_templates"]) -> Path:
    """A wheel holds these folders inside the package; a checkout has them beside it."""
    package = Path(__file__).resolve().parent
    packaged = package / "data" / name
    return packaged if packaged.is_dir() else package.parent / name
