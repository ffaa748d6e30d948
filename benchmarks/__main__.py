"""`python -m benchmarks [NAME...]` runs all benchmarks, or the named ones, and prints Markdown.

Each runs in a process of its own, so that its peak memory is its own.
"""

import os
import pkgutil
import platform
import resource
import subprocess
import sys
from importlib import import_module
from pathlib import Path

from benchmarks.harness import ROOT, SHARED, Row, megabytes

NAMES = sorted(
    module.name
    for module in pkgutil.iter_modules([str(Path(__file__).parent)])
    if not module.ispkg and module.name not in ("__main__", "harness")
)


def line(row: Row) -> str:
    phases = ", ".join(f"{name} {seconds:.2f}" for name, seconds in row.phases.items())
    peak = row.peak_mb or megabytes(resource.getrusage(resource.RUSAGE_SELF))
    verdict = {True: " (met)", False: " (**missed**)", None: ""}[row.met]
    cells = (row.case, row.measured, row.baseline, row.target + verdict, phases, f"{peak:,.0f}")
    return f"| {' | '.join(cells)} |"


def report(name: str) -> None:
    print(f"\n### {name}\n")
    print("| Case | Measured | Baseline | Target | Seconds by phase | Peak MB |")
    print("|---|---|---|---|---|---|", flush=True)
    for row in import_module(f"benchmarks.{name}").run():
        print(line(row), flush=True)


def main(names: list[str]) -> int:
    if unknown := set(names) - set(NAMES):
        sys.exit(f"There is no benchmark {', '.join(unknown)}. There are: {', '.join(NAMES)}.")
    if not SHARED.is_dir():
        sys.exit("Set PLANNER_SHARED to the folder with the reference cases and public feeds.")
    if len(names) == 1:
        report(names[0])
        return 0
    print(
        f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}",
        flush=True,
    )
    commands = ([sys.executable, "-m", "benchmarks", name] for name in names or NAMES)
    return max(subprocess.call(command, cwd=ROOT) != 0 for command in commands)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
