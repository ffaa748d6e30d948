"""Puts an unexpected failure into a planner's words, and keeps its traceback for us."""

import tempfile
import traceback

from planner.model import Problem


def problem_for(error: Exception) -> Problem:
    if isinstance(error, OSError) and error.strerror:
        name = f"{error.filename}: " if error.filename else ""
        remedy = "Check the name, your permission to use it and the free disk space."
        return Problem(f"{name}{error.strerror}.", remedy)
    if isinstance(error, MemoryError):
        return Problem("There is not enough memory.", "Close other programs, or plan fewer lines.")
    message = f"The planner failed through a fault of its own ({type(error).__name__}: {error})."
    try:
        with tempfile.NamedTemporaryFile(
            "w", encoding="utf-8", prefix="bus-planner-", suffix=".log", delete=False
        ) as log:
            traceback.print_exception(error, file=log)
    except OSError:
        return Problem(message, "Please report it.")
    return Problem(message, f"Please report it, with the file {log.name}")
