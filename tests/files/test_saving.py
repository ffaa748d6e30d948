import errno
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from planner.model import InputError
from planner.workbook.book import NewValue, SheetEdit
from planner.workbook.file import FileBook, atomic
from tests.support.workbooks import SHEET, marks_of, planners_own, results, rewrite, rows_of

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX links, modes and limits")
EDIT = [SheetEdit("Trips", {(1, 0): NewValue("z")})]


@pytest.fixture
def path(tmp_path):
    return planners_own(tmp_path / "plan.xlsx")


def files(path):
    return {found.name: found.read_bytes() for found in path.parent.iterdir()}


def failing(error):
    def fail(*_):
        raise error

    return fail


def test_with_out_the_source_is_untouched_and_writes_add_up(path):
    before, out = path.read_bytes(), path.with_name("out.XLSX")
    book = FileBook(path, out)
    book.read()
    book.edit_inputs(EDIT)
    assert book.write_results(results(), "f").path == out
    assert path.read_bytes() == before
    assert rows_of(out)[1][0] == "z" and marks_of(out)


def test_backups_never_replace_each_other(path):
    copies = {FileBook(path).backup() for _ in range(3)}
    assert [(c.suffix, c.read_bytes()) for c in copies] == [(".xlsx", path.read_bytes())] * 3


@pytest.mark.parametrize("cause", ["Excel", "LibreOffice", "read-only", "in use"])
def test_a_locked_workbook_is_left_alone_and_the_result_goes_beside_it(path, monkeypatch, cause):
    replace = os.replace

    def replace_unless_held(source, target):
        if Path(target).name == path.name:
            raise PermissionError
        replace(source, target)

    match cause:
        case "Excel":
            path.with_name("~$plan.xlsx").touch()
        case "LibreOffice":
            path.with_name(".~lock.plan.xlsx#").touch()
        case "read-only":
            path.chmod(0o444)
        case _:
            monkeypatch.setattr(os, "replace", replace_unless_held)
            monkeypatch.setattr(time, "sleep", lambda _: None)
    before = files(path)
    for name in ("plan (new).xlsx", "plan (new 2).xlsx"):
        saved = FileBook(path).write_results(results(), "f")
        (problem,) = saved.problems
        assert saved.path == path.with_name(name) and marks_of(saved.path)
        assert saved.path.stat().st_mode & 0o200
        assert (
            problem.severity == "warning" and cause in problem.message and name in problem.message
        )
        saved_now = files(path)
        assert saved_now == before | {name: saved_now[name]}
        before = saved_now


def test_a_folder_that_cannot_be_written_is_refused_before_the_run(path, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)
    assert FileBook(path).read().sheets
    with pytest.raises(InputError, match="no permission to write"):
        FileBook(path, path.with_name("out.xlsx")).read()


@posix
def test_a_link_stays_a_link_and_permissions_stay(path):
    link = path.with_name("link.xlsx")
    link.symlink_to(path.name)
    path.chmod(0o640)
    FileBook(link).write_results(results(), "f")
    assert link.is_symlink() and marks_of(path)
    assert path.stat().st_mode & 0o777 == 0o640


def test_what_the_planner_saves_during_a_run_is_kept(path):
    book = FileBook(path)
    book.read()
    rewrite(path, "xl/sharedStrings.xml", "Some ", "Other ")
    assert not book.write_results(results(), "f").problems
    rewrite(path, SHEET, "<v>0.25</v>", "<v>0.75</v>")
    (problem,) = book.write_results(results(), "f").problems
    assert "changed during the run" in problem.message
    assert rows_of(path)[1][2] == 0.75


def test_what_the_planner_saves_at_the_last_moment_is_kept(path, monkeypatch):
    def save_once(_):
        monkeypatch.undo()
        rewrite(path, SHEET, "<v>0.25</v>", "<v>0.75</v>")

    monkeypatch.setattr(os, "fsync", save_once)
    FileBook(path).write_results(results(), "f")
    assert rows_of(path)[1][2] == 0.75 and marks_of(path)


def test_an_edit_is_refused_when_its_cells_may_have_moved(path):
    book = FileBook(path)
    book.read()
    before = files(rewrite(path, SHEET, "<v>0.25</v>", "<v>0.75</v>"))
    with pytest.raises(InputError, match="changed meanwhile"):
        book.edit_inputs(EDIT)
    assert files(path) == before


@pytest.mark.parametrize("call", ["fsync", "replace"])
@pytest.mark.parametrize(
    ("error", "said"),
    [
        (KeyboardInterrupt(), None),
        (OSError(errno.ENOSPC, "No space"), "disk is full"),
        (OSError(errno.EROFS, "Read-only"), "no permission"),
        (OSError(errno.EIO, "Input/output error"), "Input/output error"),
    ],
)
def test_a_fault_leaves_the_old_file_and_nothing_else(path, monkeypatch, call, error, said):
    before = files(path)
    monkeypatch.setattr(os, call, failing(error))
    with pytest.raises(InputError if said else KeyboardInterrupt, match=said):
        FileBook(path).write_results(results(), "f")
    assert files(path) == before


def child(code, path):
    start = "import sys, pathlib; from planner.workbook.file import atomic; "
    start += "path = pathlib.Path(sys.argv[1])\n"
    command = [sys.executable, "-c", start + code, path]
    root = Path(__file__).parents[2]
    return subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE, stderr=subprocess.PIPE)


@posix
def test_a_write_that_the_system_cuts_off_leaves_the_old_file(path):
    before = files(path)
    code = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))\n"
    _, errors = child(code + "atomic.write_bytes(path, bytes(50_000))", path).communicate(
        timeout=60
    )
    assert b"InputError" in errors and b"disk is full" in errors
    assert files(path) == before


@pytest.mark.parametrize("pause", [0.0, 0.013, 0.05])
def test_a_killed_process_leaves_a_whole_file(path, pause):
    code = (
        "for n in range(10_000):\n"
        "    atomic.write_bytes(path, bytes([n % 256]) * 3_000_000)\n"
        "    print(flush=True)"
    )
    with child(code, path) as process:
        process.stdout.readline()
        time.sleep(pause)
        process.kill()
    data = path.read_bytes()
    assert data == data[:1] * 3_000_000


def test_the_draft_of_a_killed_process_is_cleared_once_it_is_old(path):
    old, recent = (path.with_name(f".planner-{digit * 12}.tmp") for digit in "01")
    old.touch()
    recent.touch()
    os.utime(old, (0, 0))
    atomic.write_bytes(path, b"new")
    assert set(files(path)) == {path.name, recent.name}
