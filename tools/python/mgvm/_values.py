"""Parameter values from Python to the library: as numbers when they fill a parameter, and otherwise as the text that
`--set` takes, so that levels are found and mistakes are reported by the same rules as in a scenario.
"""
import json
import math
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._native import InputError
from .model import Symbol


def word(value: object) -> str:
    """One value or level."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float) and not math.isfinite(value):
        return "null" if math.isnan(value) else "TIME_INFINITE" if value > 0 else "-infinity"
    if isinstance(value, (str, os.PathLike)):
        return os.fspath(value)
    if value is None or isinstance(value, (int, float)):
        return json.dumps(value)
    raise TypeError(f"a value is a number, a bool or text, not {type(value).__name__}")


def _positions(symbol: Symbol, names: list[Any]) -> list[int] | None:
    """Where each dimension is among the names, when all are there by their own name or that of their type."""
    found = [next((names.index(name) for name in (dimension.name, dimension.type_name) if name in names), -1)
             for dimension in symbol.dimensions]
    return found if -1 not in found and len(set(found)) == len(found) else None


def _series(symbol: Symbol, frame: pd.DataFrame) -> pd.Series:
    """From a column for each dimension and one of values, or from a table whose columns are the last dimension."""
    columns, rank = list(frame.columns), len(symbol.dimensions)
    if len(columns) == rank + 1 and (_positions(symbol, columns) or frame.index.nlevels + 1 != rank):
        positions = _positions(symbol, columns) or range(rank)
        return frame.set_index([columns[position] for position in positions]).iloc[:, 0]
    if len(columns) == 1 and frame.index.nlevels == rank:
        return frame.iloc[:, 0]
    cells = [(*(row if isinstance(row, tuple) else (row,)), *(column if isinstance(column, tuple) else (column,)))
             for row in frame.index for column in columns]
    names = [*frame.index.names, *frame.columns.names]
    return pd.Series(frame.to_numpy().ravel(), pd.MultiIndex.from_tuples(cells, names=names))


def _by_level(symbol: Symbol, series: pd.Series) -> dict[object, object]:
    if series.index.has_duplicates:
        raise InputError(f"{symbol.name}: the cell {series.index[series.index.duplicated()][0]} is given twice")
    positions = _positions(symbol, list(series.index.names))
    if positions and len(positions) == series.index.nlevels > 1:
        series = series.reorder_levels(positions)
    return dict(series.items())


def _nested(value: object) -> object:
    if isinstance(value, (Mapping, pd.Series)):
        levels: dict[str, Any] = {}
        for key, item in value.items():
            *outer, last = map(word, key if isinstance(key, tuple) else (key,))
            inner = levels
            for level in outer:
                inner = inner.setdefault(level, {})
            inner[last] = _nested(item)
        return levels
    return [_nested(item) for item in value] if isinstance(value, (list, tuple, range, np.ndarray)) else word(value)


def convert(symbol: Symbol | None, value: object) -> str | NDArray[np.float64]:
    """`symbol` is None for a part of a parameter."""
    if symbol and isinstance(value, pd.DataFrame):
        value = _series(symbol, value)
    if symbol and isinstance(value, pd.Series):
        value = _by_level(symbol, value)
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if symbol and symbol.dimensions and isinstance(value, (int, float, np.number, np.bool_)):
        value = np.full(symbol.shape, value)
    if symbol and isinstance(value, np.ndarray) and value.shape == symbol.shape:
        if value.dtype.kind in "fb" or (value.dtype.kind in "iu" and np.abs(value).max() < 2 ** 53):
            return np.ascontiguousarray(value, np.float64)
    nested = _nested(value)
    return nested if isinstance(nested, str) else json.dumps(nested, ensure_ascii=False)
