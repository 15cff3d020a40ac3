"""Estimates the time that a run has left, from the jobs of each rule that have finished."""

from collections import Counter, defaultdict
from collections.abc import Mapping

_TELLING = 3  # jobs of a rule from which its pace is known


class Estimate:
    """Takes each job to last as long as the finished ones of its rule did on average.

    Jobs that began before any of their rule had finished do not count. They wait for the compiler,
    and can take twenty times as long as the rest.
    """

    def __init__(self) -> None:
        self.counts: Mapping[str, int] = {}  # by rule: how many of its jobs are to run
        self._running: dict[int, tuple[str, float, bool]] = {}  # by job: rule, start, if it counts
        self._finished, self._spent = Counter[str](), 0.0
        # By rule, of the jobs that count.
        self._timed, self._seconds = Counter[str](), defaultdict[str, float](float)

    def start(self, job: int, rule: str, now: float) -> None:
        self._running[job] = rule, now, self._finished[rule] > 0

    def finish(self, job: int, now: float) -> None:
        rule, start, counts = self._running.pop(job, ("", now, False))
        self._finished[rule] += 1
        self._spent += now - start
        self._timed[rule] += counts
        self._seconds[rule] += (now - start) * counts

    def share_done(self, now: float) -> float | None:
        """Return the share of the work that is done; None until most jobs are of a known pace."""
        means = {rule: self._seconds[rule] / n for rule, n in self._timed.items() if n >= _TELLING}
        left = Counter(self.counts) - self._finished
        unknown = sum(count for rule, count in left.items() if rule not in means)
        if not means or 3 * unknown >= sum(self.counts.values()):
            return None
        quickest = min(means.values())  # what has not begun by now is mostly tables and figures
        due = sum(count * means.get(rule, quickest) for rule, count in left.items())
        begun = sum(
            min(now - start, means.get(rule, 0)) for rule, start, _ in self._running.values()
        )
        return min((self._spent + begun) / (self._spent + due), 1.0) if self._spent else None
