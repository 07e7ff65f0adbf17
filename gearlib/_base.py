"""What every layer shares: the error for bad input, and the check."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeAlias

Values: TypeAlias = Any
"""A number, or a NumPy array of them that broadcasts against the other arguments."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and, where there is one, the remedy."""


@contextmanager
def about(name: str) -> Iterator[None]:
    """Begin the message of any `InputError` with the file, table or key that it is about."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


@dataclass(frozen=True)
class Check:
    """One requirement: `value` must be at least (`relation` ">=") or at most ("<=") `limit`.

    `value` is an array in a sweep, and then so is `ok`. A value that is not a number fails.
    """

    name: str
    value: Values
    relation: str
    limit: Values
    unit: str = ""
    remedy: str = ""

    @property
    def ok(self) -> Values:
        return self.value >= self.limit if self.relation == ">=" else self.value <= self.limit


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the known word nearest to a wrong one, or else lists them all."""
    by_lower = {name.lower(): name for name in known}
    near = [name for name in by_lower if name.startswith(word.lower() + "_")]
    near = near or difflib.get_close_matches(word.lower(), by_lower, n=1)
    if near:
        return f"Did you mean '{by_lower[near[0]]}'?"
    return f"Choose from: {', '.join(by_lower.values())}."
