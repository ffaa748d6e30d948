"""Compiles the search loops with numba, and tells the planner when that takes time.

Import this, and any module that uses it, only inside the step that needs it.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from planner.model import Progress

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """The compiled function lets go of the interpreter lock, so threads can share the work.

    Its code is cached beside the source, or in the user's cache folder where the install is
    read-only. Where neither can be written it is compiled anew in each run.
    """
    try:
        return cast(Function, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:
        return cast(Function, numba.njit(nogil=True)(function))


@contextmanager
def compile_notice(progress: Progress, what: str) -> Iterator[None]:
    """Say so, once, if anything inside has to be compiled."""

    class Notice(event.Listener):
        told = False

        def on_start(self, _: object) -> None:
            if not self.told:
                self.told = True
                progress(f"Compiling {what}. This happens once, and may take half a minute")

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Notice()):
        yield
