"""Checks on written workbooks: the file format's rules, and LibreOffice."""

import csv
import io
import re
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from zipfile import ZipFile

import pytest
from lxml import etree

EVERY_SHEET_AS_CSV = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,false,false,false,-1"


def parts(source):
    """Each part's bytes by name, from a path or a workbook's bytes."""
    with ZipFile(io.BytesIO(source) if isinstance(source, bytes) else source) as archive:
        names = archive.namelist()
        assert len(names) == len({name.lower() for name in names}), "a part is there twice"
        return {name: archive.read(name) for name in names}


def audit(source):
    """What openxml-audit finds wrong, as lines of text."""
    from openxml_audit import OpenXmlValidator, ValidationSeverity

    with tempfile.TemporaryDirectory() as folder:
        if isinstance(source, bytes):
            macros = b"macroEnabled" in parts(source)["[Content_Types].xml"]
            path = Path(folder, "book.xlsm" if macros else "book.xlsx")
            path.write_bytes(source)
            source = path
        errors = OpenXmlValidator().validate(source).errors
    return [str(error) for error in errors if error.severity is ValidationSeverity.ERROR]


def style_faults(source):
    """Indices that are out of range, which openxml-audit does not look for."""
    found = parts(source)
    root = etree.fromstring(found["xl/styles.xml"])
    limits = {"fontId": "fonts", "fillId": "fills", "borderId": "borders", "xfId": "cellStyleXfs"}
    custom = {entry.get("numFmtId") for entry in root.iterfind("{*}numFmts/{*}numFmt")}
    formats = root.findall("{*}cellXfs/{*}xf")
    faults = []
    for entry in formats:
        for name, tag in limits.items():
            if int(entry.get(name, 0)) >= len(root.findall(f"{{*}}{tag}/*")):
                faults.append(f"{name} {entry.get(name)} is out of range")
        if int(entry.get("numFmtId", 0)) >= 164 and entry.get("numFmtId") not in custom:
            faults.append(f"number format {entry.get('numFmtId')} is not declared")
    for name, data in found.items():
        if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            used = set(re.findall(rb'<(?:\w+:)?(?:c|row|col)\b[^>]* (?:s|style)="(\d+)"', data))
            faults += [f"{name} has style {int(s)}" for s in used if int(s) >= len(formats)]
    return faults


def assert_valid(source):
    """`source` is a path or a workbook's bytes."""
    faults = audit(source) + style_faults(source)
    assert not faults, "\n".join(faults)


def convert(path, to, folder):
    """Have LibreOffice save a file as `xlsx`, `ods` and so on, in `folder`."""
    _save_as(path, to, folder)
    made = Path(folder, f"{path.stem}.{to}")
    assert made.exists(), "LibreOffice could not open the file"
    return made


def shown(path):
    """Each sheet's rows by name, as the text that LibreOffice shows."""
    with tempfile.TemporaryDirectory() as folder:
        _save_as(path, EVERY_SHEET_AS_CSV, folder)
        return {
            made.stem.removeprefix(f"{path.stem}-"): list(
                csv.reader(io.StringIO(made.read_text(encoding="utf-8")))
            )
            for made in Path(folder).iterdir()
        }


def _save_as(path, to, folder):
    office = shutil.which("soffice")
    if office is None:
        pytest.skip("LibreOffice is not installed")
    options = [f"-env:UserInstallation={Path(_profile().name).as_uri()}", "--headless"]
    command = [office, *options, "--convert-to", to, "--outdir", folder, path]
    subprocess.run(command, check=True, capture_output=True, timeout=300)


@cache
def _profile():
    """One for each process, as LibreOffice starts faster on a profile that it has made before."""
    return tempfile.TemporaryDirectory()
