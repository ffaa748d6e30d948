"""Checks on written workbooks: the file format's rules, and LibreOffice."""

import io
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from zipfile import ZipFile

import pytest
from lxml import etree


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


def convert(paths, to, folder):
    """Have LibreOffice save files as `xlsx`, `pdf` and so on, in `folder`; skips without it.

    Takes one path and returns one, or a list and returns a list, which costs a single start.
    """
    office = shutil.which("soffice")
    if office is None:
        pytest.skip("LibreOffice is not installed")
    sources = [Path(path) for path in (paths if isinstance(paths, list) else [paths])]
    with tempfile.TemporaryDirectory() as profile:
        options = [f"-env:UserInstallation={Path(profile).as_uri()}", "--headless"]
        command = [office, *options, "--convert-to", to, "--outdir", folder, *sources]
        subprocess.run(command, check=True, capture_output=True, timeout=300)
    made = [Path(folder, f"{source.stem}.{to.partition(':')[0]}") for source in sources]
    assert all(path.exists() for path in made), "LibreOffice could not open a file"
    return made if isinstance(paths, list) else made[0]
