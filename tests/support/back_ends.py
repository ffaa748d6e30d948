"""xlwings' own Windows and macOS modules, loaded with the system's libraries stubbed."""

import ctypes
import importlib.util
import sys
from datetime import datetime
from functools import cache
from unittest import mock

import xlwings

PYWIN32 = (
    *("pythoncom", "pywintypes", "win32api", "win32con", "win32gui", "win32process"),
    *("win32timezone", "win32com", "win32com.client", "xlwings._win32patch"),
)


class ComTime(datetime):
    """Stands for pywintypes' datetime."""


def _load(name, absent):
    """The module is left out of sys.modules, and leaves nothing to run at exit."""
    stubs = {library: mock.MagicMock(name=library) for library in absent}
    if "pywintypes" in stubs:
        stubs["pywintypes"].TimeType = ComTime
    spec = importlib.util.find_spec(f"xlwings.{name}")
    module = importlib.util.module_from_spec(spec)
    windows_only = {library: mock.MagicMock() for library in ("oledll", "windll", "PyDLL")}
    stubs.get("pythoncom", mock.Mock()).__file__ = "pythoncom"
    sys.modules.update(stubs)
    try:
        with (
            mock.patch("atexit.register"),
            mock.patch.multiple(ctypes, create=True, **windows_only),
        ):
            spec.loader.exec_module(module)
    finally:
        for library in stubs:
            del sys.modules[library]
    return module


@cache
def windows():
    return _load("_xlwindows", PYWIN32)


@cache
def mac():
    return _load("_xlmac", ("aem", "appscript", "appscript.reference", "osax", "psutil"))


@cache
def udf_server():
    """`xlwings.udfs`: the real decorators, wrapper generator and `call_udf`."""
    return _load("udfs", PYWIN32)


def decorated(module_name):
    """A fresh copy of a module of UDFs, as it is when imported on Windows."""
    server = udf_server()
    spec = importlib.util.find_spec(module_name)
    module = importlib.util.module_from_spec(spec)
    with mock.patch.multiple(xlwings, func=server.xlfunc, arg=server.xlarg, ret=server.xlret):
        spec.loader.exec_module(module)
    return module
