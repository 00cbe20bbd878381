"""Results for other programs: JSON, CSV and pandas. Counts keep every digit."""

import csv
import io
import json
import math
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from loopan.render.document import Bold, Inline, Math, Stack, Table, plain
from loopan.spreadsheet import as_text

if TYPE_CHECKING:
    import pandas as pd


def built_in(value: Any) -> Any:
    """`value` in the types of JSON: fractions become floats, and what is not finite, None."""
    if isinstance(value, Mapping):
        return {key: built_in(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [built_in(item) for item in value]
    if hasattr(value, "tolist"):  # numpy
        return built_in(value.tolist())
    if isinstance(value, Fraction | float):
        return float(value) if math.isfinite(value) else None
    return value


@contextmanager
def _every_digit() -> Iterator[None]:
    """Lift Python's cap on printing long integers, which large Hurwitz determinants pass."""
    cap = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(cap)


def json_text(record: dict[str, Any]) -> str:
    """A record as JSON."""
    with _every_digit():
        return json.dumps(record, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def _value(cell: Inline) -> Any:
    if isinstance(cell, Bold):
        return _value(cell.content)
    return plain(cell) if isinstance(cell, Math | Stack | tuple) else built_in(cell)


def csv_text(table: Table) -> str:
    """A table as CSV, in which no text can be taken for a spreadsheet formula."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    with _every_digit():
        for row in (table.columns, *table.rows):
            writer.writerow(as_text(x) if isinstance(x, str) else x for x in map(_value, row))
    return out.getvalue()


def frame(table: Table) -> "pd.DataFrame":
    """A table as a frame indexed by its label columns."""
    import pandas as pd

    def series(column: int) -> pd.Series:
        values = [_value(row[column]) for row in table.rows]
        counts = [value for value in values if type(value) is int]
        # pandas would round counts to floats to make room for a gap or a very large one.
        exact = counts and (None in values or max(map(abs, counts)) >= 2**63)
        return pd.Series(values, dtype=object if exact else None, name=plain(table.columns[column]))

    columns = [series(column) for column in range(len(table.columns))]
    labels, values = columns[: table.index], columns[table.index :]
    result = pd.concat(values, axis=1) if values else pd.DataFrame(index=range(len(table.rows)))
    return result.set_index(labels) if labels else result
