import signal
import subprocess
import sys

import pytest

from tests.support.command import cells, planner


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGINT to send")
def test_ctrl_c_in_a_search_writes_the_best_plan_so_far(tmp_path):
    book = tmp_path / "plan.xlsx"
    planner("new", book, "--example", "transfers")
    command = [sys.executable, "-m", "planner", "run", book, "--steps", "retime,simulate"]
    with subprocess.Popen(
        [*command, "--set", "Effort=1000", "--set", "Time limit=120"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as child:
        next(line for line in child.stderr if "round" in line and "round 1 " not in line)
        child.send_signal(signal.SIGINT)
        said, errors = child.communicate()
    assert (child.returncode, "Traceback" in errors) == (0, False)
    assert "was interrupted" in said and "trips moved" in said
    assert "Robustness" not in cells(book)
