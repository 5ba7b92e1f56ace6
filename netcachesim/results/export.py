"""Tables as files for people."""

from __future__ import annotations

import math
import numbers
import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from netcachesim.errors import InputError, instance_of, whole_number

_FORMULA = re.compile(r"(?![-+]?[\d.]+(?:[eE][-+]?\d+)?$)\s*[-=+@]")
_LATEX = str.maketrans(
    {
        **{sign: f"\\{sign}" for sign in "&%$#_{}"},
        # After the \\ that ends a row, [ and * would be read as its options.
        **{sign: f"{{{sign}}}" for sign in "[*`"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "±": r"$\pm$",
    }
)


def export_table(table: pd.DataFrame | pd.Series, path: str | os.PathLike[str], digits: int = 4) -> None:
    """Write a table as CSV, Markdown or LaTeX, as the path ends in .csv, .md or .tex. Text stays text.

    CSV keeps every digit; the others keep so many significant ones, and all before the point.
    LaTeX needs the booktabs package.
    """
    path, digits = Path(path), whole_number("digits", digits, 1)
    suffix = suffix_of(path, (".csv", ".md", ".tex"))
    if isinstance(table, pd.Series):
        table = table.to_frame("value" if table.name is None else table.name)
    instance_of("table", table, pd.DataFrame, "results.intervals()")
    if any(table.index.names) or not pd.api.types.is_integer_dtype(table.index):
        table = table.reset_index()
    with writing(path):
        if suffix == ".csv":
            write_csv(table, path)
        else:
            path.write_text((_markdown if suffix == ".md" else _latex)(table, digits), encoding="utf-8")


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write a CSV file. Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    table.map(_as_text).rename(columns=_as_text).to_csv(path, index=False)


def suffix_of(path: Path, known: Iterable[str]) -> str:
    """The path's suffix in lower case, which must be one of these."""
    if path.suffix.lower() not in known:
        raise InputError(f'"{path}" does not end in a known format. End it in one of {", ".join(known)}.')
    return path.suffix.lower()


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a failure to write this file into an `InputError`."""
    try:
        yield
    except OSError as error:
        raise InputError(f'"{path}" cannot be written ({error.strerror or error}). Check the path.') from None


def written(cell: Any, digits: int = 4) -> str:
    """A cell on one line: a number to so many significant digits, but with all before the point."""
    if cell is None or cell is pd.NA or (isinstance(cell, float) and math.isnan(cell)):
        return "-"
    if isinstance(cell, float):
        return f"{cell:.0f}" if 10**digits - 1 <= abs(cell) < 1e15 else f"{cell:.{digits}g}"
    return " ".join(str(cell).split())


def is_number(cell: object) -> bool:
    """Whether it is one, and no truth value."""
    return isinstance(cell, numbers.Real) and not isinstance(cell, bool)


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def _markdown(table: pd.DataFrame, digits: int) -> str:
    head, *body = _cells(table, digits, lambda text: re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", text))
    rule = ["---:" if right else "---" for right in _numeric(table)]
    return "".join(f"| {' | '.join(row)} |\n" for row in (head, rule, *body))


def _latex(table: pd.DataFrame, digits: int) -> str:
    def escaped(text: str) -> str:
        text = re.sub("-(?=-)", "-{}", text.translate(_LATEX))
        return re.sub(r"^-(?=\d)", "$-$", text)

    head, *body = (" & ".join(row) + r" \\" for row in _cells(table, digits, escaped))
    columns = "".join("r" if right else "l" for right in _numeric(table))
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", head, r"\midrule", *body, r"\bottomrule"]
    return "\n".join([*lines, r"\end{tabular}", ""])


def _cells(table: pd.DataFrame, digits: int, escaped: Callable[[str], str]) -> list[list[str]]:
    rows: list[Iterable[Any]] = [table.columns, *table.itertuples(index=False)]
    return [[escaped(written(cell, digits)) for cell in row] for row in rows]


def _numeric(table: pd.DataFrame) -> list[bool]:
    return [all(map(is_number, column.dropna())) for _, column in table.items()]
