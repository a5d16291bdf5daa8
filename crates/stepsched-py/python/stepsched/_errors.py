"""What the user is told: errors, warnings and Ctrl-C."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from ._native import _Notes

_T = TypeVar("_T")


class InputError(ValueError):
    """The data or an option is wrong. Each line of the message names one place and its fix."""

    @property
    def messages(self) -> list[str]:
        """One line for each fault."""
        return str(self).split("\n")


class InputWarning(UserWarning):
    """Data was changed or may have been misread, or an output leaves out something that matters."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. `result` is what the call would have returned: the best so far, with its bound."""

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return "the best so far is this exception's `result`; at a prompt, that is sys.last_value.result"


def unless_interrupted(result: _T, raised: BaseException | None) -> _T:
    """Passes on what a signal handler raised during a search."""
    if raised is None:
        return result
    if isinstance(raised, KeyboardInterrupt):
        raise Interrupted(result)
    raise raised


def warn(notes: _Notes) -> None:
    """Called by a public function, so that warnings point at the user's line."""
    for text, is_warning in notes:
        if is_warning:
            warnings.warn(text, InputWarning, stacklevel=3)
