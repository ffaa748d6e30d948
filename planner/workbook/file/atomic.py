"""Writes a file whole or not at all, and beside it when it is in use."""

import errno
import itertools
import os
import stat
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from planner.model.errors import InputError, Problem
from planner.workbook.book import Saved

_DRAFT = ".planner-{}.tmp"
_ABANDONED_SECONDS = 3600
_REPLACE_PAUSES = (0.05, 0.2, 0.5)
"""A virus scanner or a sync client may hold a file for a moment."""
_OTHER_PLACE = "Choose another folder, with -o where the command has it."


def write_bytes(path: Path, data: bytes, *, before: Callable[[], None] | None = None) -> Saved:
    """Replace or create the file, or the one that it is a link to.

    `before` is called at the last moment, and may raise to leave the file as it is.
    """
    path = Path(path)
    check_target(path)
    with _reported(path):
        real = Path(os.path.realpath(path))
        hindrance = _hindrance(path) or _hindrance(real)
        if hindrance is None:
            with _draft(real, data, like=real) as draft:
                if before:
                    before()
                if _replace(draft, real):
                    return Saved(path)
            hindrance = ("is in use or protected", "Close it")
    beside = _write_new(_free_path(path, "new"), data, like=path)
    message = f"{path.name} {hindrance[0]}, so it is unchanged and {beside.name} was written."
    remedy = f"{hindrance[1]} and try again, or carry on in {beside.name}."
    return Saved(beside, (Problem(message, remedy, severity="warning"),))


def write_backup(path: Path, data: bytes) -> Path:
    return _write_new(backup_path(path), data, like=path)


def backup_path(path: Path) -> Path:
    """A free name beside the file, such as `plan (backup 2026-03-02 14.05.09).xlsx`."""
    return _free_path(path, f"backup {datetime.now():%Y-%m-%d %H.%M.%S}")


def check_target(path: Path) -> None:
    """Refuse a place where no file can be written, before any work is spent on it."""
    with _reported(path):
        if path.is_dir():
            raise _refusal(path, "This is a folder.", "Give the name of a file.")
        if path.exists() and not path.is_file():
            raise _refusal(path, "This is not an ordinary file.", "Give the name of a file.")
        if not path.parent.is_dir():
            message = f"The folder {path.parent} does not exist."
            raise _refusal(path, message, "Make it, or choose another.")
        if not os.access(Path(os.path.realpath(path)).parent, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))


def _free_path(path: Path, label: str) -> Path:
    labels = itertools.chain([label], (f"{label} {number}" for number in itertools.count(2)))
    names = (path.with_name(f"{path.stem} ({text}){path.suffix}") for text in labels)
    return next(name for name in names if not os.path.lexists(name))


def _write_new(path: Path, data: bytes, like: Path) -> Path:
    with _reported(path), _draft(path, data, like) as draft:
        os.replace(draft, path)
    return path


def _refusal(path: Path, message: str, remedy: str) -> InputError:
    return InputError(Problem(message, remedy, sheet=str(path)))


@contextmanager
def _reported(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            cause, remedy = "The disk is full", "Make room on it and try again."
        elif error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
            cause, remedy = "You have no permission to write in this folder", _OTHER_PLACE
        else:
            cause, remedy = f"The file cannot be written ({error.strerror})", _OTHER_PLACE
        raise _refusal(path, f"{cause}, so nothing was changed.", remedy) from error


def _hindrance(path: Path) -> tuple[str, str] | None:
    """Why the file must not be replaced, and what would help."""
    if not path.exists():
        return None
    for program, lock in (("Excel", f"~${path.name}"), ("LibreOffice", f".~lock.{path.name}#")):
        if os.path.lexists(path.with_name(lock)):
            return f"is open in {program}", f"Close it (if it is closed, delete the file {lock})"
    if not path.stat().st_mode & 0o222 or not os.access(path, os.W_OK):
        return "is read-only", "Allow changes to it"
    return None


@contextmanager
def _draft(beside: Path, data: bytes, like: Path) -> Iterator[Path]:
    """A hidden file that holds all the data, safely on the disk. It goes unless it is renamed."""
    _clear_abandoned(beside.parent)
    draft = beside.with_name(_DRAFT.format(os.urandom(6).hex()))
    try:
        with open(draft, "xb") as file:
            _copy_access(like, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()


def _copy_access(source: Path, target: Path) -> None:
    """As far as the system allows: some drives have no owners or permissions."""
    with suppress(OSError):
        status = source.stat()
        if hasattr(os, "chown"):
            for owner in (-1, status.st_uid):
                with suppress(OSError):
                    os.chown(target, owner, status.st_gid)
        target.chmod(stat.S_IMODE(status.st_mode) | stat.S_IWUSR)


def _clear_abandoned(folder: Path) -> None:
    """A process that is killed cannot remove its draft."""
    with suppress(OSError):
        for draft in folder.glob(_DRAFT.format("[0-9a-f]" * 12)):
            if time.time() - draft.stat().st_mtime > _ABANDONED_SECONDS:
                draft.unlink()


def _replace(draft: Path, target: Path) -> bool:
    for pause in (0, *_REPLACE_PAUSES):
        time.sleep(pause)
        try:
            os.replace(draft, target)
        except OSError as error:
            if not isinstance(error, PermissionError) and error.errno != errno.EBUSY:
                raise
        else:
            return True
    return False
