"""From a file, a bundled name or a dictionary to a validated design."""

from __future__ import annotations

import copy
import importlib
import os
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

from pydantic import ValidationError

from gearlib._base import InputError, about, suggestion
from gearlib._files import DATA, encoding_notes, read_bytes, text_encoding
from gearlib.design._schema import BOOKS, FORMAT, FRONT_MATTER, Design

MAX_FILE_BYTES = 1_000_000
_D = TypeVar("_D", bound=Design)


def kind_module(kind: str) -> ModuleType:
    """The module with a kind's `SCHEMA` and `analyse`, imported only when it is needed."""
    return importlib.import_module(f"gearlib.design._{kind}")


def bundled_designs() -> list[str]:
    """The names that `load` and the commands take in place of a file."""
    return sorted(path.stem for path in (DATA / "designs").glob("*.toml"))


def bundled_path(name: str) -> Path:
    return DATA / "designs" / f"{name}.toml"


def _find(source: str | os.PathLike[str]) -> Path:
    path = Path(source)
    if os.path.isfile(path):
        return path
    if str(source) in bundled_designs():
        return bundled_path(str(source))
    if not os.path.exists(path):
        hint = suggestion(path.stem, bundled_designs())
        raise InputError(f"{source}: no such file, and no bundled design of that name. {hint}")
    return path


def _parse(text: str, origin: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{origin}: lists or tables are nested too deeply.") from None
    except ValueError as error:
        if "\xa0" in text:  # No-break spaces come with text that is copied from a web page.
            return _parse(text.replace("\xa0", " "), origin)
        number = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(number[1]) - 1].strip()[:200] if number else ""
        hint = "Write each line as key = value, with text in straight double quotes."
        if re.search(r"=\s*-?\d+,\d", line):
            hint = "Write numbers with a decimal point and no thousands separator, and lists in [brackets]."
        raise InputError(f"{origin}: not valid TOML: {error}.\n  {line}\n{hint}") from None


def is_text_key(name: str) -> bool:
    return name in FRONT_MATTER or name.endswith(".name")


def parse_setting(name: str, text: str) -> Any:
    """The value that typed text stands for: a TOML value, a number with a decimal comma, or the text."""
    text = text.strip()
    if is_text_key(name):
        return text
    if text.lower().endswith((".csv", ".tsv", ".txt", ".xlsx")) and os.path.isfile(text):
        # A file that was typed is looked for in the working folder before the design's.
        return os.path.abspath(text)
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text):
        raise InputError(f"{name}: '{text}' could hold a decimal or a thousands separator. Write it plainly.")
    if re.fullmatch(r"[-+]?\d*[.,]?\d+([eE][-+]?\d+)?", text):
        number = float(text.replace(",", "."))
        return int(number) if text.lstrip("+-").isdigit() and abs(number) < 1e15 else number
    try:
        return tomllib.loads(f"value = {text.lower() if text.isalpha() else text}")["value"]
    except (ValueError, RecursionError):
        return text


def _plain(value: Any) -> Any:
    """NumPy numbers and tuples as the numbers and lists that a file would hold."""
    if isinstance(value, Mapping):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.tolist() if hasattr(value, "tolist") else value


def _set(tables: dict[str, Any], name: str, value: Any) -> None:
    parts = name.split(".")
    node: Any = tables
    for depth, part in enumerate(parts):
        parent = ".".join(parts[:depth])
        index: Any = part
        if isinstance(node, list):
            if not (part.isdecimal() and 1 <= int(part) <= len(node)):
                raise InputError(f"{name}: '{parent}' is followed by a number from 1 to {len(node)}.")
            index = int(part) - 1
        elif not isinstance(node, dict) or part.isdecimal():
            raise InputError(
                f"{name}: the design has no list or table '{parent}'. Set '{parent}' as a whole."
            )
        if depth < len(parts) - 1:
            node = node[index] if isinstance(node, list) else node.setdefault(index, {})
        elif value == "" and (isinstance(node, list) or index in node):
            del node[index]
        elif value != "":
            node[index] = value


def _explain(error: Mapping[str, Any]) -> str:
    steps = (part + 1 if isinstance(part, int) else part for part in error["loc"])
    name = ".".join(str(step) for step in steps if not str(step).startswith("<"))
    message = error["msg"].removeprefix("Value error, ")
    if error["type"] == "missing":
        message = "this key is required."
    elif error["type"] == "model_type":
        message = f"should be a table, written [{name}] above its keys."
    elif error["type"] == "list_type" and isinstance(error["input"], dict):
        message = f"write [[{name}]], with double brackets."
    elif error["type"] != "value_error":
        message = (
            message.replace("Input should", "should").replace("a valid ", "a ").replace("a int", "an int")
        )
        message = message.replace("greater than or equal to 0.000000001", "greater than 0")
        message = f"{message}, not {error['input']!r:.60}."
    return f"{name}: {message}" if name else message


def _validate(tables: dict[str, Any], origin: str, folder: Path) -> Any:
    kind = str(tables.get("kind", "")).strip().lower()
    if kind not in BOOKS:
        problem = f"'{kind}' is not known" if kind else "this key is required, above the first [table]"
        raise InputError(f"{origin}: kind: {problem}. {suggestion(kind, BOOKS)}")
    if isinstance(tables.get("format"), int) and tables["format"] > FORMAT:
        raise InputError(
            f"{origin}: format {tables['format']} comes from a newer gearlib. Upgrade to open it."
        )
    try:
        design = kind_module(kind).SCHEMA.model_validate({**tables, "kind": kind}, context={"folder": folder})
    except ValidationError as error:
        raise InputError("\n".join(f"{origin}: {_explain(item)}" for item in error.errors()[:12])) from None
    design._tables, design._origin, design._folder = tables, origin, folder
    return design


def _apply(tables: Mapping[str, Any], changes: Mapping[str, Any], origin: str, folder: Path) -> Any:
    tables = copy.deepcopy(_plain(tables))
    given = {name: _plain(value) for name, value in changes.items() if value is not None}
    with about(origin):
        for name, value in given.items():
            _set(tables, name, parse_setting(name, value) if isinstance(value, str) else copy.deepcopy(value))
    design = _validate(tables, origin, folder)
    design._changes = given
    return design


def change(design: _D, changes: Mapping[str, Any]) -> _D:
    changed = _apply(design._tables, changes, design._origin, design._folder)
    changed._text, changed._changes = design._text, design._changes | changed._changes
    return changed


def load(
    source: str | os.PathLike[str] | Mapping[str, Any] | Design, changes: Mapping[str, Any] | None = None
) -> Any:
    """A `Design` from a TOML file of up to 1 MB, a bundled design's name, or a dictionary of tables.

    `changes` sets dotted keys, counting stages and list items from 1. Text is read as `--set` reads it,
    an empty text removes the key, and None leaves it as it is.

    >>> load("winch", {"stage.1.face_width_mm": 40}).stage[0].face_width_mm
    40.0
    """
    if isinstance(source, Design):
        return change(source, changes or {})
    if isinstance(source, Mapping):
        return _apply(source, changes or {}, "design", Path.cwd())
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"A design is a file or a bundled name, not {source!r}.")
    path = _find(source)
    raw = read_bytes(path, MAX_FILE_BYTES)
    encoding = text_encoding(raw)
    text = re.sub(r"\r\n?", "\n", raw.decode(encoding, errors="replace")).lstrip("\ufeff").rstrip("\x1a")
    design = _apply(_parse(text, str(source)), changes or {}, str(source), path.resolve().parent)
    design._text, design._notes = text, encoding_notes(path, raw, encoding)
    return design
