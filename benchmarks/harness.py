"""What the benchmarks share. Each benchmark is a module with `run() -> Iterable[Row]`."""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

ROOT = Path(__file__).resolve().parents[1]
SHARED = Path(os.environ.get("PLANNER_SHARED") or ROOT.parent / "shared")

Result = TypeVar("Result")


@dataclass(frozen=True)
class Row:
    """One line of the report. `met` is None where there is no target."""

    case: str
    measured: str
    baseline: str = ""
    target: str = ""
    met: bool | None = None
    phases: Mapping[str, float] = field(default_factory=dict)
    peak_mb: float | None = None


@dataclass(frozen=True)
class Process:
    seconds: float
    peak_mb: float
    output: str

    @property
    def json(self) -> Any:
        return json.loads(self.output)


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    """The result, and the seconds on the clock."""
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def megabytes(usage: resource.struct_rusage) -> float:
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def python(arguments: Sequence[object], env: Mapping[str, str] | None = None) -> Process:
    """Run Python in a process of its own, and measure the whole of it (Linux and macOS)."""
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as errors:
        started = time.perf_counter()
        child = subprocess.Popen(
            [sys.executable, *map(str, arguments)],
            stdout=out,
            stderr=errors,
            cwd=ROOT,
            # An installed package has its byte code, so let the first run write it.
            env={**os.environ, "PYTHONDONTWRITEBYTECODE": "", **(env or {})},
        )
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - started
        child.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        errors.seek(0)
        if child.returncode:
            raise RuntimeError(f"{arguments} ended with {child.returncode}:\n{errors.read()}")
        return Process(seconds, megabytes(usage), out.read())


def planner(*arguments: object, env: Mapping[str, str] | None = None) -> Process:
    return python(["-m", "planner", *arguments], env)
