"""Example workbooks. Each module has `ABOUT`, the lines of its start sheet, and `scenario()`."""

from importlib import import_module
from types import ModuleType

from planner.model import InputError, Problem
from planner.model.words import listed

EXAMPLES = ("town", "sizing", "allocation", "two-way", "regularity", "transfers")


def load(name: str) -> ModuleType:
    wanted = name.strip().lower().replace("_", "-")
    if wanted not in EXAMPLES:
        raise InputError(
            Problem(f'There is no example called "{name}".', f"There are {listed(EXAMPLES)}.")
        )
    return import_module(f"planner.examples.{wanted.replace('-', '_')}")
