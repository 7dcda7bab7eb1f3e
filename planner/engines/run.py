"""Run control: a deadline, a seed, a thread count and a way to stop."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

from planner.right_of_way import give_way

POLL_SECONDS = 0.02


# A first plan is worth this much more than the limit, since a short limit should not mean no plan at all.
_GRACE_SECONDS = 20.0


class OutOfTime(Exception):
    """Ends work that has no result until it is whole, such as building a model."""


class TooLarge(OutOfTime):
    """A model would not fit in memory."""


class Run:
    def __init__(
        self,
        seconds: float,
        seed: int = 0,
        threads: int | None = None,
        cancel: threading.Event | None = None,
        parent: "Run | None" = None,
    ) -> None:
        self.started = time.monotonic()
        self.seconds = seconds
        self.seed = seed % 2**30
        self.threads = threads or min(os.cpu_count() or 1, 8)
        self._cancel = cancel
        self._parent = parent
        self._finished = False
        self._whole: Run = parent._whole if parent else self
        self._has_plan = False

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        return max(0.0, self.seconds - self.elapsed)

    @property
    def interrupted(self) -> bool:
        """Told to stop, as opposed to out of time."""
        return (
            self._finished
            or bool(self._cancel and self._cancel.is_set())
            or bool(self._parent and self._parent.interrupted)
        )

    @property
    def over(self) -> bool:
        give_way()
        return self.interrupted or self.elapsed >= self.seconds

    def note_plan(self) -> None:
        self._whole._has_plan = True

    def check(self) -> None:
        """Raises OutOfTime once the whole run, and not just this part of it, is over and has a plan."""
        whole = self._whole
        if whole.over and (whole.interrupted or whole._has_plan or whole.elapsed > whole.seconds + _GRACE_SECONDS):
            raise OutOfTime

    def check_strictly(self) -> None:
        """As `check`, with no grace for a first plan."""
        if self._whole.over:
            raise OutOfTime

    def finish(self) -> None:
        """End this run and its parts, but not the run that it is part of."""
        self._finished = True

    def part(self, seconds: float | None = None, threads: int | None = None) -> "Run":
        share = self.remaining if seconds is None else min(seconds, self.remaining)
        return Run(share, self.seed, threads or self.threads, parent=self)

    def afterwards(self, seconds: float) -> "Run":
        """A short run with a clock of its own, which hears the same Stop."""
        return Run(seconds, self.seed, self.threads, self._whole._cancel)

    def side_by_side(self, *jobs: Callable[[], object]) -> None:
        """Run the jobs in threads of their own and wait for all. A failure stops the others and is raised here."""
        failures: list[BaseException] = []

        def guarded(job: Callable[[], object]) -> None:
            try:
                job()
            except BaseException as failure:
                failures.append(failure)
                self.finish()

        threads = [threading.Thread(target=guarded, args=(job,), name="linewright-search") for job in jobs[1:]]
        for thread in threads:
            thread.start()
        guarded(jobs[0])
        for thread in threads:
            thread.join()
        if failures:
            raise next((failure for failure in failures if not isinstance(failure, OutOfTime)), failures[0])

    def stopping(self, stop: Callable[[], object]) -> AbstractContextManager[None]:
        """Call `stop` again and again once the run is over, since a solver can miss the first call."""
        return self._watching(lambda: self.over, stop)

    def until(self, is_done: Callable[[], bool]) -> AbstractContextManager[None]:
        """Finish this run as soon as the condition holds."""
        return self._watching(is_done, self.finish)

    @contextmanager
    def _watching(self, condition: Callable[[], bool], action: Callable[[], object]) -> Iterator[None]:
        done = threading.Event()

        def watch() -> None:
            while not done.wait(POLL_SECONDS):
                if condition():
                    action()

        watcher = threading.Thread(target=watch, name="linewright-watch")
        watcher.start()
        try:
            yield
        finally:
            done.set()
            watcher.join()
