"""What the package raises."""
from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .questions import Answer
    from .results import Result


class Error(Exception):
    """The base of the package's errors."""


class InputError(Error, ValueError):
    """A bad model, option or run file."""


class SystemFailure(Error, OSError):
    """A failure to read or write."""


class OutOfMemory(Error, MemoryError):
    """An allocation failed."""


class ModelWarning(UserWarning):
    """The model is valid, but may not mean what its writer meant."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped the work. `result` is what the call would have returned at a limit."""

    def __init__(self, result: Result | Answer) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return "what was found is this exception's result; at a prompt, sys.last_value.result"
