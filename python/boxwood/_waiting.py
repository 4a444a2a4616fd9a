"""Long calls that Ctrl-C can end.

Python handles signals only in the main thread, and not during a foreign call. So the work has a
thread of its own, where no exception can come between it and its value.
"""
from __future__ import annotations

import threading
from concurrent.futures import Future, wait
from typing import Callable, TypeVar

T = TypeVar("T")
_POLL = 0.05  # seconds; a signal that lands in another thread does not end a wait


def _start(work: Callable[[], T], future: Future[T]) -> None:
    def run() -> None:
        try:
            if future.set_running_or_notify_cancel():
                future.set_result(work())
        except BaseException as problem:
            future.set_exception(problem)

    threading.Thread(target=run, name="boxwood", daemon=True).start()


def run_detached(work: Callable[[], T]) -> T:
    """For work that changes nothing and cannot be stopped: Ctrl-C leaves it to end alone."""
    future: Future[T] = Future()
    _start(work, future)
    while not future.done():
        wait([future], _POLL)
    return future.result()


def run_stoppably(work: Callable[[], T], stop: Callable[[], object],
                  close: Callable[[], object]) -> tuple[T, bool]:
    """Returns the work's value, and whether Ctrl-C cut it short. Closes once it has ended."""
    future: Future[T] = Future()
    interruption: BaseException | None = None
    while not future.done():
        try:
            if interruption is None:
                _start(work, future)
            else:
                future.cancel()  # if it has not begun
            while not future.done():
                if interruption is not None:
                    stop()  # repeated, because a question that has not yet begun forgets a stop
                wait([future], _POLL)
        except BaseException as raised:
            interruption = interruption or raised
    close()
    if interruption and (future.cancelled() or future.exception()
                         or not isinstance(interruption, KeyboardInterrupt)):
        raise interruption
    return future.result(), interruption is not None
