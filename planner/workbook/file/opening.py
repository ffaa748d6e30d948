"""Opens a workbook file, or says in a planner's words why it cannot be opened."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from zipfile import BadZipFile

from planner.model.errors import InputError, Problem
from planner.workbook import limits
from planner.workbook.file.contents import Contents
from planner.workbook.file.markup import DamageError
from planner.workbook.file.package import TYPES, Package

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
"""Starts both an .xls and any workbook with a password."""
_SAVE_AS = "Open it and save it as an Excel Workbook (.xlsx)."
_NO_WORKBOOK = "This is not an Excel workbook."
_GIVE_WORKBOOK = "Give an .xlsx or .xlsm file; `planner new` makes one."


def refusal(path: Path, message: str, remedy: str) -> InputError:
    return InputError(Problem(message, remedy, sheet=str(path)))


def load(path: Path) -> bytes:
    """The file's bytes, in one go, so that it is not held open."""
    try:
        if path.is_dir():
            raise refusal(path, "This is a folder, not a workbook.", _GIVE_WORKBOOK)
        size = path.stat().st_size
        if not path.is_file():
            raise refusal(path, _NO_WORKBOOK, _GIVE_WORKBOOK)
        limits.check_size(size, limits.WORKBOOK_BYTES, str(path))
        return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        remedy = "Check the name and the folder, or make a workbook with `planner new`."
        for meant in (Path(f"{path}{suffix}") for suffix in (".xlsx", ".xlsm")):
            remedy = f"Did you mean {meant.name}?" if meant.is_file() else remedy
        raise refusal(path, "There is no such file.", remedy) from None
    except PermissionError:
        remedy = "Close it in any other program, or ask for access to it."
        raise refusal(path, "You have no permission to read this file.", remedy) from None
    except OSError as error:
        message = f"The file cannot be read: {error.strerror}."
        raise refusal(path, message, "Check the name and the drive.") from None


@contextmanager
def opened(data: bytes, path: Path) -> Iterator[Contents]:
    """The workbook in these bytes. Damage that shows up while it is in use is reported too."""
    try:
        yield _contents(data, path)
    except DamageError as error:
        remedy = "Open it in Excel, let Excel repair it and save it again, or use a backup."
        raise refusal(path, f"The workbook is damaged: {error}.", remedy) from error


def _contents(data: bytes, path: Path) -> Contents:
    if data.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            remedy = "Remove it in Excel (File, Info, Protect Workbook) and save the file again."
            raise refusal(path, "The workbook is protected by a password.", remedy)
        message = "This is a file in the old .xls format, or one protected by a password."
        raise refusal(path, message, _SAVE_AS)
    if not data:
        raise refusal(path, "The file is empty, so it is not a workbook.", _GIVE_WORKBOOK)
    try:
        package = Package(data)
    except (BadZipFile, ValueError, NotImplementedError) as error:
        if data.startswith(b"PK"):
            raise DamageError("the file is cut short or garbled") from error
        raise refusal(path, _NO_WORKBOOK, _GIVE_WORKBOOK) from None
    limits.check_zip(package.archive, str(path))
    if any(member.flag_bits & 1 for member in package.archive.infolist()):
        raise refusal(path, "This is a zip that is protected by a password.", _GIVE_WORKBOOK)
    return Contents(package, _workbook_part(package, path))


def _workbook_part(package: Package, path: Path) -> str:
    if "mimetype" in package and b"opendocument.spreadsheet" in package.read("mimetype", 99):
        raise refusal(path, "This is an OpenDocument spreadsheet (.ods).", _SAVE_AS)
    parts = package.linked("", "officeDocument") if TYPES in package else []
    if not parts:
        if any(name.startswith("xl/") for name in package.archive.namelist()):
            raise DamageError("its list of sheets is missing")
        remedy = "If it is a GTFS feed, bring it in with `planner import-gtfs`."
        raise refusal(path, "This is a zip, but not an Excel workbook.", remedy)
    if parts[0].endswith(".bin"):
        raise refusal(path, "This is a binary workbook (.xlsb).", _SAVE_AS)
    if b"spreadsheetml" not in package.read(parts[0], 4096).replace(b"\0", b""):
        raise refusal(path, _NO_WORKBOOK, _GIVE_WORKBOOK)
    return parts[0]


def check_suffix(contents: Contents, path: Path) -> None:
    """Excel will not open a file whose name ends in the wrong way for what it holds."""
    kind = contents.package.content_type(contents.part)
    suffix = ".xl" + ("t" if "template" in kind else "s") + ("m" if "macroEnabled" in kind else "x")
    if path.suffix.lower() != suffix:
        message = f"This workbook is an {suffix} file, and Excel would not open it by this name."
        raise refusal(path, message, f"Give a name that ends in {suffix}.")
