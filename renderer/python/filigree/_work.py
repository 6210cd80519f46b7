"""Runs long work on a thread of its own, so that the caller's can show progress, warn, and hear Ctrl-C."""
import os
import sys
import threading
import time
import warnings
from collections.abc import Callable
from typing import TypeVar

from . import _core, _values

Result = TypeVar("Result")
Progress = bool | Callable[[float], object] | None


class SceneWarning(UserWarning):
    """What the command would print as a warning, such as a key without effect or an empty picture."""


class Meter:
    """Progress on standard error: one line that is rewritten, or in a log, a new one now and then."""

    def __init__(self, delay: float) -> None:
        self.start = time.monotonic()
        self.due = self.start + delay
        self.rewrites = sys.stderr.isatty() or "ipykernel" in sys.modules
        self.shown = False

    def __call__(self, share: float) -> None:
        now = time.monotonic()
        if now < self.due and not (share == 1 and self.shown):
            return
        elapsed = now - self.start
        self.due = now + (0.2 if self.rewrites else min(max(elapsed / 4, 2), 60))
        state = f"rendering {share:4.0%}, {elapsed * (1 - share) / share:.0f} s left" if share else "preparing"
        if share == 1:
            state = f"rendered 100% in {elapsed:.1f} s"
        sys.stderr.write(f"\r{state:36}" if self.rewrites else state + "\n")
        sys.stderr.flush()
        self.shown = True

    def close(self) -> None:
        if self.shown and self.rewrites:
            sys.stderr.write("\n")


def warn_caller(message: str) -> None:
    """Points at the first line outside this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back is not None and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, SceneWarning, stacklevel=level)


def run(work: Callable[[_core.Task], Result], threads: int | None = None, progress: Progress = False) -> Result:
    task = _core.Task(0 if threads is None else _values.whole(threads, "threads", 0, 1024))
    if not (progress is None or isinstance(progress, int) or callable(progress)):
        raise _core.InputError(f"progress must be True, False or a function, but is {progress!r}")
    wanted = (progress is None or progress is True) and sys.stderr is not None
    meter = Meter(0 if progress else 2) if wanted else None
    report = progress if callable(progress) else meter
    results: list[Result] = []
    failures: list[BaseException] = []
    done = threading.Event()

    def body() -> None:
        try:
            results.append(work(task))
        except BaseException as failure:
            failures.append(failure)
        finally:
            done.set()

    # As it is no daemon, the interpreter does not shut down under it.
    worker = threading.Thread(target=body, name="filigree", daemon=False)
    try:
        worker.start()
        finished = False
        while not finished:
            finished = done.wait(0.05)
            for message in task.take_warnings():
                warn_caller(message)
            if report is not None and not failures:
                report(1.0 if finished else min(task.share(), 0.999))
            if threading.current_thread().daemon and not threading.main_thread().is_alive():
                raise SystemExit
    finally:
        task.cancel()
        if worker.is_alive():
            done.wait()
        if meter is not None:
            meter.close()
    if failures:
        raise failures.pop()
    return results[0]
