"""Lower bounds that need no search."""

import numpy as np

from planner.solvers.cut.work import NEVER, Whole, Work


def least_duties(work: Work) -> int:
    driving = int(work.tasks["driving"].sum())
    return max(1, -(-driving // max(1, work.limits.driving)), _busy_at_once(work))


def least_paid(work: Work, duties: int) -> int:
    """No plan with this many duties pays less: each signs on, and each task is worked."""
    tasks, limits = work.tasks, work.limits
    worked = int((tasks["end"] - tasks["start"] - tasks["unpaid"]).sum()) + duties * limits.signing
    if limits.unpaid_break == NEVER:
        worked += int(np.sort(tasks["turnaround"])[: len(tasks) - duties].sum())
    overtime = max(0, worked - duties * limits.overtime_after)
    premium = max(0, int(overtime * limits.premium) - duties)
    return max(duties * limits.guarantee, worked + premium)


def _busy_at_once(work: Work) -> int:
    """The most tasks under way at moments that are each too far apart for one duty."""
    tasks = work.tasks
    start, end, turnaround = tasks["start"], tasks["end"], tasks["turnaround"]
    moments = np.unique(start)

    def under_way(until: Whole) -> Whole:
        begun = np.searchsorted(start, moments, "right")
        return begun - np.searchsorted(np.sort(until), moments, "right")

    # A driver who is turning round at a moment may have ended the task well before it.
    running, turning = under_way(end), under_way(end + turnaround)
    far = np.searchsorted(moments, moments + max(1, work.limits.max_span))
    further = np.searchsorted(moments, moments + max(1, work.limits.max_span) + turnaround.max())
    from_running, from_turning = np.zeros((2, len(moments) + 1), np.int64)
    for at in reversed(range(len(moments))):
        later = max(from_running[far[at]], from_turning[further[at]])
        from_running[at] = max(from_running[at + 1], running[at] + later)
        from_turning[at] = max(from_turning[at + 1], turning[at] + later)
    return int(from_turning[0])
