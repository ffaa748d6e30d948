"""Puts the ribbon add-in where Excel loads it, and takes it away."""

from collections.abc import Sequence
from pathlib import Path

from planner.excel import build, machine
from planner.excel.commands import TITLE
from planner.model import InputError, Problem


def install() -> Sequence[str]:
    path = machine.addin_path()
    data = build.addin()
    path.parent.mkdir(parents=True, exist_ok=True)
    # Excel would try to open a draft that was left in its start-up folder.
    draft = path.parent.with_name(f".{path.name}.tmp")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    except PermissionError:
        raise _in_use(path) from None
    finally:
        draft.unlink(missing_ok=True)
    if machine.system() == "other":
        return [
            f"The add-in was built as {path}",
            "Nothing loads it here: Excel runs only on Windows and macOS. It holds the path of "
            "this Python, so run this command again on the computer that has Excel.",
        ]
    return [
        *machine.prepare(),
        f"The add-in is installed as {path}",
        f"Restart Excel, and look for the {TITLE} tab.",
    ]


def remove() -> Sequence[str]:
    """xlwings' AppleScript stays, as macro workbooks and other programs use it too."""
    path = machine.addin_path()
    try:
        path.unlink()
    except FileNotFoundError:
        return [f"The add-in is not installed: there is no {path}"]
    except PermissionError:
        raise _in_use(path) from None
    return [f"Removed {path}"]


def _in_use(path: Path) -> InputError:
    remedy = "Close Excel and try again. If it is closed, check that you may write in that folder."
    return InputError(Problem(f"{path} is in use or protected.", remedy))
