"""Result tables as CSV files."""

import re

import numpy as np
import pandas as pd

from qrareport.study.files.book import guarded

_NEEDS_QUOTES = re.compile('[,"\r\n]')


def _flag_as_word(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value


def cell_columns(frame: pd.DataFrame) -> list[list[object]]:
    """Each column as plain values: None for what is missing, and yes or no for a flag."""
    columns: list[list[object]] = []
    for name in frame:
        values = frame[name].astype(object).where(frame[name].notna(), None).tolist()
        columns.append([_flag_as_word(value) for value in values])
    return columns


def _field(value: object) -> str:
    value = _flag_as_word(value)
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = guarded(value)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _fields(column: pd.Series) -> list[str]:
    """A value is written out once, however often it occurs."""
    if column.dtype == object:  # in which 1, 1.0 and True would count as one value
        return list(map(_field, column.where(column.notna(), None).tolist()))
    if column.dtype == np.float64:  # by their bits, since 0.0 and -0.0 would too
        numbers, bits = pd.factorize(column.to_numpy().view(np.int64))
        fields = ["" if text == "nan" else text for text in map(repr, bits.view(np.float64).tolist())]
    else:
        numbers, values = pd.factorize(column)
        fields = [*map(_field, values.tolist()), ""]  # what is missing has the number -1
    return np.array(fields, object)[numbers].tolist()  # type: ignore[no-any-return]


def table_csv(frame: pd.DataFrame) -> bytes:
    """UTF-8 at full precision, the same byte for byte each time."""
    rows = zip(*(_fields(frame[name]) for name in frame), strict=True)
    return "\n".join([",".join(map(_field, frame.columns)), *map(",".join, rows), ""]).encode()
