"""Runs a built file's macros, xlwings' included, in pyOpenVBA's Excel.

Only the edge is replaced: dialogs take queued answers, and the command that would start Python
is kept in `launches`.
"""

import re

from pyopenvba import ExcelFile
from pyopenvba.apps.excel import Application, ExcelApplication
from pyopenvba.interpreter import VBAObject, method
from pyopenvba.interpreter._objects import MemberSpec

from planner.excel import vba

YES, NO, CANCEL = 6, 7, 2
EDGE = {
    "WScript": "Function WScript() As Object\nSet WScript = Application.Edge\nEnd Function",
    "FileExists": "Function FileExists(ByVal p) As Boolean\n"
    "FileExists = Application.Edge.Exists(p)\nEnd Function",
    "CreateGUID": 'Function CreateGUID()\nCreateGUID = "1"\nEnd Function',
    "ReadFile": 'Function ReadFile(ByVal p)\nReadFile = ""\nEnd Function',
    "ToPosixPath": "Function ToPosixPath(ByVal p)\nToPosixPath = p\nEnd Function",
    "ParentFolder": 'Function ParentFolder(ByVal p)\nParentFolder = "bin"\nEnd Function',
}
INTRINSICS = """
Function Environ(variable)
    Environ = "temp"
End Function
Function AppleScriptTask(script, handler, parameters)
    Application.Edge.Run parameters
End Function
Sub Forget(path)
End Sub
"""


class Edge(VBAObject):
    def __init__(self):
        self.launches, self.files, self.meanwhile = [], {vba.machine.interpreter()}, None

    @method
    def Run(self, command, *options):
        self.launches.append(command)
        if self.meanwhile:
            self.meanwhile()
        return 0

    @method
    def Exists(self, path):
        return path in self.files

    @method
    def ExpandEnvironmentStrings(self, text):
        return text


def modules(path):
    with ExcelFile(path) as file:
        return file.vba_modules()


class Macros:
    """`path` is open as ThisWorkbook. `replies` answers file and text dialogs; False cancels."""

    def __init__(self, path, monkeypatch, *, mac=False):
        self.excel = ExcelApplication.open(path, with_vba=False)
        self.excel.application._this_workbook = self.excel.workbook
        self.edge, self.replies, self.described = Edge(), [], []
        for name, source in modules(path).items():
            if name.startswith("Planner") or name == "xlwings":
                source = _at_the_edge(source) if name == "xlwings" else source
                source = re.sub(r"(?m)^( *#(?:If|ElseIf) .*)\bMac\b", rf"\g<1>{mac}", source)
                source = re.sub(r"(?m)^Attribute \w+\.VB_Description.*", "", source)
                self.excel.add_module(source, name=name)
        lacking = {
            "Edge": lambda *_: self.edge,
            "Hwnd": lambda *_: 4242,
            "Path": lambda *_: "Office.app",
            "MacroOptions": lambda _, *options: self.described.append(options),
            **dict.fromkeys(("InputBox", "GetOpenFilename", "GetSaveAsFilename"), self._reply),
        }
        for name, getter in lacking.items():
            spec = MemberSpec(name, "method", getter, parameters=PARAMETERS.get(name, ()))
            monkeypatch.setitem(Application._vba_members, name.lower(), spec)

    def _reply(self, *arguments, **named):
        return self.replies.pop(0)

    def press(self, macro, *arguments, replies=(), clicks=()):
        """The launches that the macro made. `clicks` answers its message boxes."""
        self.replies[:], self.edge.launches = replies, []
        self.excel.interpreter.answers[:] = clicks
        self.excel.run(macro, *arguments)
        return self.edge.launches


PARAMETERS = {
    "InputBox": ("Prompt", "Title", "Type"),
    "GetOpenFilename": ("FileFilter", "FilterIndex", "Title"),
    "GetSaveAsFilename": ("InitialFilename", "FileFilter", "FilterIndex", "Title"),
    "MacroOptions": ("Macro", "Description", "Category", "ArgumentDescriptions"),
}


def _at_the_edge(source):
    # The interpreter cannot read a comment after a directive, nor macOS's Dictionary class.
    source = source.replace("New Dictionary", 'CreateObject("Scripting.Dictionary")')
    source = source.replace("As Dictionary", "As Object")
    source = re.sub(r"(?m)^( *#.*?) '.*", r"\1", source)
    for name, stub in EDGE.items():
        source, found = re.subn(
            rf"(?ms)^(Public )?Function {name}\(.*?^End Function", lambda _, s=stub: s, source
        )
        assert found == 1, name
    return source.replace("Kill LOG_FILE", "Forget LOG_FILE") + INTRINSICS
