"""A compiled model and its symbols."""
from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count, takewhile
from typing import TYPE_CHECKING

import pandas as pd

from ._native import FilePath, Pointer, check, encode, lib, make, text, warn

if TYPE_CHECKING:
    from .results import Results
    from .run import Feedback, Value

_TYPES = {lib.MGVM_REAL: "real", lib.MGVM_INTEGER: "integer", lib.MGVM_BOOL: "bool", lib.MGVM_LEVEL: "level",
          lib.MGVM_TEXT: "file"}


@dataclass(frozen=True)
class Dimension:
    name: str
    label: str
    type_name: str
    levels: Sequence[int | str]
    """Names, or the values of a range; and last "all" when there is a margin."""


@dataclass(frozen=True)
class Symbol:
    name: str
    label: str
    dimensions: tuple[Dimension, ...]
    parts: tuple[str, ...]
    """The measures of a table, or the attributes of an entity."""
    type: str | None
    """Of a parameter: "real", "integer", "bool", "level" or "file"."""
    values: Sequence[int | str]
    """The levels that a parameter of type "level" takes."""
    settable: bool

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(dimension.levels) for dimension in self.dimensions)

    def index(self) -> pd.Index:
        """Its cells, in the order of its values."""
        indices = [pd.Index(dimension.levels, name=dimension.name) for dimension in self.dimensions]
        return pd.MultiIndex.from_product(indices) if len(indices) > 1 else indices[0] if indices else pd.RangeIndex(1)


def _dimension(native: Pointer) -> Dimension:
    levels: Sequence[int | str] = range(native.first, native.first + native.size)
    if native.levels:
        levels = tuple(text(native.levels[level]) for level in range(native.size))
    return Dimension(text(native.name), text(native.label), text(native.type_name),
                     (*levels, "all") if native.margin else levels)


def _symbol(native: Pointer) -> Symbol:
    return Symbol(text(native.name), text(native.label),
                  tuple(_dimension(native.dimensions[index]) for index in range(native.dimension_count)),
                  tuple(text(native.parts[index]) for index in range(native.part_count)),
                  _TYPES[native.type] if native.kind == lib.MGVM_PARAMETER else None,
                  _dimension(native.values).levels if native.values else (), native.settable)


class Model:
    """Compiles a model folder, or loads an image. It never changes, and threads may share it."""

    def __init__(self, path: FilePath) -> None:
        self._handle = make("model", lib.mgvm_model_open, encode(path))
        warn(lib.mgvm_model_warnings(self._handle))
        self.name = text(lib.mgvm_model_name(self._handle))
        self.time_based: bool = lib.mgvm_model_is_time_based(self._handle)
        self.parameters = self._symbols(lib.MGVM_PARAMETER)
        self.tables = self._symbols(lib.MGVM_TABLE)
        self.entities = self._symbols(lib.MGVM_ENTITY)
        self.sets = self._symbols(lib.MGVM_SET)

    def _symbols(self, kind: int) -> Mapping[str, Symbol]:
        found = takewhile(bool, (lib.mgvm_model_symbol(self._handle, kind, index) for index in count()))
        return {symbol.name: symbol for symbol in map(_symbol, found)}

    def __repr__(self) -> str:
        return f"<mgvm.Model {self.name}: {len(self.parameters)} parameters, {len(self.tables)} tables>"

    def save(self, path: FilePath) -> None:
        """Writes its image."""
        check(lib.mgvm_model_save(self._handle, encode(path)))

    def run(self, scenario: FilePath | None = None, parameters: Mapping[str, Value] | None = None, *,
            members: int | None = None, threads: int | None = None, allow_exec: bool = False,
            log: Callable[[str], object] | None = None, before: Feedback | None = None,
            after: Feedback | None = None) -> Results:
        """Makes a Run and executes it."""
        from .run import Run
        run = Run(self, scenario, parameters, members=members, threads=threads, allow_exec=allow_exec, log=log)
        if before or after:
            run.add_feedback(before, after)
        return run.execute()
