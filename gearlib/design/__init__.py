"""Design files and their analysis.

>>> result = analyse("winch", {"load.torque_Nm": 20})
>>> round(result.output_torque_Nm)
2889
"""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from gearlib._base import InputError, about
from gearlib.design._load import bundled_designs, kind_module, load
from gearlib.design._result import Result
from gearlib.design._schema import Design

__all__ = ["Design", "Result", "analyse", "bundled_designs", "load"]


def analyse(
    source: str | os.PathLike[str] | Mapping[str, Any] | Design,
    changes: Mapping[str, Any] | None = None,
    *,
    kind: str | None = None,
) -> Any:
    """The `Result` of a design, given as for `load`. With `kind`, a design of another kind is refused."""
    design = source if isinstance(source, Design) and not changes else load(source, changes)
    with about(design._origin):
        if kind and design.kind != kind:
            raise InputError(f"kind: this needs a {kind} design, not a {design.kind} design.")
        return kind_module(design.kind).analyse(design)
