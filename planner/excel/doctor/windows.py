"""Checks of Windows: Excel, its policies, and xlwings' server for worksheet functions."""

import subprocess
import sys
import threading
import uuid
from collections.abc import Iterator
from pathlib import Path

from planner.excel import machine
from planner.excel.doctor.finding import WITHOUT_MACROS, Finding

USER, MACHINE = "HKEY_CURRENT_USER", "HKEY_LOCAL_MACHINE"
SECURITY = r"Microsoft\Office\16.0\Excel\Security"
DEFENDER = r"SOFTWARE\Policies\Microsoft\Windows Defender"
RULES = {
    "d4f940ab-401b-4efc-aadc-ad5f3c50688a": "Defender stops Office from starting other programs.",
    "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b": "Defender stops macros that call Windows itself.",
}
_SERVER_SECONDS = 90


def examine() -> Iterator[Finding]:
    if registry("HKEY_CLASSES_ROOT", r"Excel.Application\CLSID", ""):
        yield Finding("Excel", True, "It is installed.")
    else:
        detail = "The desktop program is not installed, and Excel on the web runs no macros."
        yield Finding("Excel", False, detail, f"Install Excel. {WITHOUT_MACROS}")
    yield _macro_policy()
    yield _child_processes()
    yield _server()


def registry(root: str, path: str, name: str) -> object:
    """None where there is no such value."""
    if sys.platform == "win32":
        import winreg

        try:
            with winreg.OpenKey(getattr(winreg, root), path) as key:
                return winreg.QueryValueEx(key, name)[0]
        except OSError:
            pass
    return None


def _macro_policy() -> Finding:
    ordered = registry(USER, rf"Software\Policies\{SECURITY}", "VBAWarnings")
    level = ordered or registry(USER, rf"Software\{SECURITY}", "VBAWarnings")
    policy = r"Software\Policies\Microsoft\Office\16.0\Common"
    switched_off = any(registry(root, policy, "VBAOff") == 1 for root in (USER, MACHINE))
    if level not in (3, 4) and not switched_off:
        return Finding("Macros", True, "Excel may run them.")
    remedy = (
        "Ask your IT department to allow them, or for a Trusted Location."
        if ordered or switched_off
        else "In Excel choose File, Options, Trust Center, Trust Center Settings, Macro Settings, "
        'and "Disable VBA macros with notification".'
    )
    detail = "Excel is set to refuse unsigned macros outside its Trusted Locations."
    return Finding("Macros", False, detail, f"{remedy} {WITHOUT_MACROS}")


def _child_processes() -> Finding:
    by_policy = rf"{DEFENDER}\Windows Defender Exploit Guard\ASR\Rules"
    managed = str(registry(MACHINE, rf"{DEFENDER}\Policy Manager", "ASRRules")).lower().split("|")
    blocks = [
        meaning
        for rule, meaning in RULES.items()
        if str(registry(MACHINE, by_policy, rule)) == "1" or f"{rule}=1" in managed
    ]
    if registry(USER, r"Software\Policies\Microsoft\Windows\System", "DisableCMD") == 1:
        blocks.append("The command prompt, through which Excel starts Python, is switched off.")
    if not blocks:
        return Finding("Starting Python", True, "No policy that can be read from here forbids it.")
    remedy = f"Ask your IT department for an exception for {sys.executable}. {WITHOUT_MACROS}"
    return Finding("Starting Python", False, " ".join(blocks), remedy)


def _server() -> Finding:
    check, version = "Worksheet functions", machine.xlwings_version()
    folders = Path(sys.executable).parents[:2]
    if not any(next(folder.glob(f"xlwings*-{version}.dll"), None) for folder in folders):
        detail = f"xlwings64-{version}.dll is not beside Python. The buttons do not need it."
        return Finding(check, False, detail, machine.REINSTALL)
    if fault := _start_server():
        detail = f"Their COM server does not start: {fault}"
        remedy = f"{machine.REINSTALL} If that fails, ask whether a virus scanner stops Python."
        return Finding(check, False, detail, remedy)
    return Finding(check, True, "Their COM server starts.")


def _start_server() -> str | None:
    """Start it as Excel would, and stop it. Gives its last words if it never said that it runs."""
    script = f"import planner.excel.udfs, xlwings; xlwings.serve('{{{uuid.uuid4()}}}')"
    last = f"it said nothing for {_SERVER_SECONDS} seconds."
    with subprocess.Popen(
        [sys.executable, "-u", "-c", script],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        errors="replace",
    ) as server:
        patience = threading.Timer(_SERVER_SECONDS, server.kill)
        patience.start()
        try:
            for line in server.stdout or ():
                if "server running" in line:
                    return None
                last = line.strip() or last
        finally:
            patience.cancel()
            server.kill()
    return last
