"""What the user is told: errors, warnings and Ctrl-C."""

from __future__ import annotations

import re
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


def input_error(messages: list[str]) -> InputError:
    """The native module raises its errors through this."""
    return InputError("\n".join(map(with_keywords, messages)))


def warn(notes: _Notes) -> None:
    """Called by a public function, so that warnings point at the user's line."""
    for text, is_warning in notes:
        if is_warning:
            warnings.warn(with_keywords(text), InputWarning, stacklevel=3)


_QUOTED = r'"(?:[^"\\]|\\.)*"'
_FLAG = rf"""(?x)
    {_QUOTED}
    | (?<!\S)--column\ (?P<role>\w+)=(?P<heading>{_QUOTED}|\.\.\.)?
    | (?<!\S)--(?P<flag>column|dates?|decimal|from|holiday|hours|machines|sheet|start|steps|to|totals-row|unit)(?![\w-])
      (?:\ (?P<value>point|comma|yes|no|s\|min\|h\|d|\d{{4}}-[\dT:-]+)\b)?
"""


def with_keywords(message: str) -> str:
    """The Rust crates name the command's flags. This names the keywords instead, and leaves quoted text alone."""

    def keyword(found: re.Match[str]) -> str:
        if found["role"]:
            heading = found["heading"] or '""'
            return f'column={{"{found["role"]}": {heading}}}'
        if not found["flag"]:
            return found[0]
        name = "from_" if found["flag"] == "from" else found["flag"].replace("-", "_")
        return name + '="' + found["value"].replace("|", '"|"') + '"' if found["value"] else f"`{name}`"

    return re.sub(_FLAG, keyword, message)
