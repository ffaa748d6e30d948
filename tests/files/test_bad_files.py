import contextlib
import io
import random
from pathlib import Path
from zipfile import ZipFile

import pytest

from planner.model import InputError
from planner.workbook import limits
from planner.workbook.book import NewValue, SheetEdit
from planner.workbook.file import FileBook
from tests.support.office import parts
from tests.support.workbooks import SHEET, planners_own, results, rewrite, with_rows, zipped

COMPOUND = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.xlsx"


def refusal(book):
    with pytest.raises(InputError) as caught:
        book.read()
    (problem,) = caught.value.problems
    assert problem.sheet and problem.remedy
    return problem.message


def main_part(path, name, data):
    members = parts(planners_own(path))
    links = members["_rels/.rels"].replace(b"xl/workbook.xml", name.encode())
    zipped(path, members | {"_rels/.rels": links, name: data})


def without(path, name):
    zipped(path, {part: data for part, data in parts(planners_own(path)).items() if part != name})


BAD = {
    "no such file": lambda path: None,
    "a folder": Path.mkdir,
    "empty": Path.touch,
    "not an Excel workbook": lambda path: path.write_text("Trip,Pattern\n"),
    "protected by a password.": lambda path: path.write_bytes(
        COMPOUND + "EncryptedPackage".encode("utf-16-le")
    ),
    "old .xls": lambda path: path.write_bytes(COMPOUND),
    ".xlsb": lambda path: main_part(path, "xl/workbook.bin", b"\x83\x01"),
    "This is not an Excel": lambda path: main_part(path, "word/document.xml", b"<document/>"),
    ".ods": lambda path: zipped(
        path, {"mimetype": "application/vnd.oasis.opendocument.spreadsheet"}
    ),
    "a zip, but not": lambda path: zipped(path, {"trips.txt": "trip_id"}),
    "cut short or garbled": lambda path: path.write_bytes(planners_own(path).read_bytes()[:3000]),
    "sheet1.xml is missing": lambda path: without(path, SHEET),
    "list of sheets is missing": lambda path: without(path, "xl/workbook.xml"),
    "Trips is cut short": lambda path: rewrite(planners_own(path), SHEET, "</sheetData>", ""),
    "Trips cannot be read": lambda path: without(path, "xl/sharedStrings.xml"),
    "row 2,000,000": lambda path: with_rows(path, '<row r="2000000"><c><v>1</v></c></row>'),
}


@pytest.mark.parametrize("cause", BAD)
def test_the_message_names_the_cause(path, cause):
    BAD[cause](path)
    assert cause in refusal(FileBook(path))


def test_no_permission_to_read(path, monkeypatch):
    def deny(_):
        raise PermissionError

    planners_own(path)
    monkeypatch.setattr(Path, "read_bytes", deny)
    assert "no permission" in refusal(FileBook(path))


@pytest.mark.parametrize(
    ("out", "cause"),
    [
        ("nowhere/out.xlsx", "does not exist"),
        ("out.xlsm", "is an .xlsx file"),
        ("out.csv", "is an .xlsx file"),
        (".", "is a folder"),
    ],
)
def test_a_bad_output_is_refused_before_the_run(path, out, cause):
    assert cause in refusal(FileBook(planners_own(path), path.parent / out))


def test_any_damage_gives_a_result_or_our_own_error(path):
    whole = planners_own(path).read_bytes()
    members = parts(whole)
    names = ["[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", SHEET]
    names += ["xl/styles.xml", "xl/sharedStrings.xml", "xl/tables/table1.xml"]
    chance = random.Random(1)
    refused = 0
    for trial in range(90):
        name = chance.choice(names)
        data = bytearray(members[name] if trial % 3 else whole)
        data[chance.randrange(len(data))] = chance.choice(b'x9"<\xff')
        zipped(path, members | {name: bytes(data)}) if trial % 3 else path.write_bytes(data)
        before, book = path.read_bytes(), FileBook(path, path.with_name("out.xlsx"))
        refused += 1
        with contextlib.suppress(InputError):
            book.read()
            book.edit_inputs([SheetEdit("Trips", {(3, 0): NewValue("c", "@")})])
            book.write_results(results()[1:], "f")
            refused -= 1
        assert path.read_bytes() == before
    assert 20 < refused < 90


@pytest.mark.parametrize(
    ("limit", "value", "said"),
    [
        ("WORKBOOK_BYTES", 100, "It takes 1 MB"),
        ("SHEET_BYTES", 100, "It unpacks to"),
        ("MEMBER_BYTES", 100, "which takes"),
        ("UNPACKED_BYTES", 100, "It unpacks to"),
        ("ZIP_MEMBERS", 3, "files, and the limit is 3"),
        ("SHEET_CELLS", 5, "spans 12 cells"),
    ],
)
def test_each_limit_refuses(path, monkeypatch, limit, value, said):
    planners_own(path)
    monkeypatch.setattr(limits, limit, value)
    assert said in refusal(FileBook(path))


def test_a_zip_that_swells_is_refused_by_its_declared_sizes():
    with ZipFile(io.BytesIO(), "w") as archive:
        archive.writestr("stop_times.txt", "x")
        member = archive.infolist()[0]
        member.file_size, member.compress_size = 900 * limits.MB, 30 * limits.MB
        limits.check_zip(archive, "feed.zip")
        member.compress_size = limits.MB
        with pytest.raises(InputError, match=r"feed\.zip: It unpacks from 1 MB to 900 MB"):
            limits.check_zip(archive, "feed.zip")


def test_names_in_the_zip_never_become_files(tmp_path):
    folder = tmp_path / "inner"
    folder.mkdir()
    path = planners_own(folder / "plan.xlsx")
    FileBook(zipped(path, parts(path) | {"../outside.txt": "x"})).write_results(results(), "f")
    assert set(tmp_path.rglob("*")) == {folder, path}
