"""Install the project as a planner would, and try it: `python -m scripts.try_install PYTHON HOW`.

HOW is `wheel` or `git`. The install lies outside the checkout, in a folder whose name has a space
and an accent, and is read-only while it is tried. For Linux and macOS.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]

# Root may write anywhere unless it gives up that right.
OBEY_PERMISSIONS = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []


def call(*command: object, **options: Any) -> str:
    return subprocess.check_output([str(part) for part in command], text=True, **options)


def install(base: str, how: str, folder: Path) -> Path:
    home = folder / "planner é"
    call(base, "-m", "venv", home)
    pip = (home / "bin" / "python", "-m", "pip", "--quiet", "--disable-pip-version-check")
    source: object = f"git+{ROOT.as_uri()}"
    if how == "wheel":
        call(*pip, "wheel", "--no-deps", "--wheel-dir", folder, ROOT)
        (source,) = folder.glob("*.whl")
    call(*pip, "install", source)
    return home


def try_out(home: Path, work: Path) -> None:
    user = work / "home"
    user.mkdir(parents=True)
    plain = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "NUMBA", "XDG"))}

    def planner(*arguments: str) -> str:
        command = (*OBEY_PERMISSIONS, home / "bin" / "planner", *arguments)
        return call(*command, cwd=work, env=plain | {"HOME": str(user)})

    installed = set(home.rglob("*"))
    figures = json.loads(planner("demo", "--json"))
    if figures["broken_rules"]["after"] or len(figures["steps"]) != 8:
        sys.exit(f"The demo went wrong: {figures}")
    planner("new", "plan é.xlsm")
    planner("check", "plan é.xlsm")
    planner("addin", "install")
    if not list(user.rglob("*.xlam")):
        sys.exit("addin install made no add-in.")
    planner("addin", "remove")
    if set(home.rglob("*")) != installed:
        sys.exit("Something was written inside the read-only install.")


def main(base: str, how: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        home = install(base, how, Path(scratch))
        call("chmod", "-R", "a-w", home)
        try:
            try_out(home, Path(scratch) / "my plans")
        finally:
            call("chmod", "-R", "u+w", home)
        versions = (
            "import sys, pulp; print('Python', sys.version.split()[0], 'PuLP', pulp.__version__)"
        )
        print(f"The {how} install works on {call(home / 'bin' / 'python', '-c', versions)}", end="")


if __name__ == "__main__":
    main(*sys.argv[1:])
