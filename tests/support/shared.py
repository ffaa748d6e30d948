"""Reference cases and public feeds, which are used in place and are no part of the project."""

import os
from pathlib import Path

import pytest

SHARED = Path(os.environ.get("PLANNER_SHARED") or Path(__file__).resolve().parents[3] / "shared")


def shared(relative):
    """The path of a reference file; the test is skipped where it is absent."""
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"{relative} is not in the reference folder (set PLANNER_SHARED)")
    return path
