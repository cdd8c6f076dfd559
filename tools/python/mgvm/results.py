"""The tables of a run, as data frames."""
from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._native import FilePath, InputError, Pointer, check, encode, ffi, lib, make
from .model import Model

if TYPE_CHECKING:
    from .member import Member, Query

Column = Literal["value", "se", "cv"]
_COLUMNS = {"value": lib.MGVM_VALUE, "se": lib.MGVM_STANDARD_ERROR, "cv": lib.MGVM_COEFFICIENT_OF_VARIATION}


class Results(Mapping[str, pd.DataFrame]):
    """Each table by its name, with a row for each cell and a column for each measure."""

    def __init__(self, model: Model, handle: Pointer) -> None:
        self.model = model
        self._handle = handle
        self._member: Member | None = None
        self.members: int = lib.mgvm_results_count(handle, lib.MGVM_MEMBERS)
        self.cases: int = lib.mgvm_results_count(handle, lib.MGVM_CASES)
        self.entities: int = lib.mgvm_results_count(handle, lib.MGVM_ENTITIES)
        self.events: int = lib.mgvm_results_count(handle, lib.MGVM_EVENTS)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and bool(lib.mgvm_results_has(self._handle, encode(name)))

    def __iter__(self) -> Iterator[str]:
        return (name for name in self.model.tables if name in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __getitem__(self, name: str) -> pd.DataFrame:
        try:
            return self.table(name)
        except InputError as error:
            raise KeyError(str(error)) from None

    def __eq__(self, other: object) -> bool:
        """Whether the tables are the same to the last bit."""
        return isinstance(other, Results) and list(self) == list(other) and all(
            np.array_equal(self.array(name), other.array(name), equal_nan=True) for name in self)

    def __repr__(self) -> str:
        return f"<mgvm.Results of {self.model.name}: {', '.join(self)}>"

    def array(self, name: str, column: Column = "value") -> NDArray[np.float64]:
        """A table whose first axis is its measures."""
        values, count = ffi.new("const double **"), ffi.new("size_t *")
        check(lib.mgvm_results_table(self._handle, encode(name), _COLUMNS[column], values, count))
        symbol = self.model.tables[name]
        return np.frombuffer(ffi.buffer(values[0], 8 * count[0])).reshape(len(symbol.parts), *symbol.shape).copy()

    def table(self, name: str, column: Column = "value") -> pd.DataFrame:
        """A table's values, or their standard errors or coefficients of variation."""
        values = self.array(name, column)
        symbol = self.model.tables[name]
        return pd.DataFrame(values.reshape(len(symbol.parts), -1).T, symbol.index(), list(symbol.parts))

    def _queried(self) -> Member:
        from .member import Member
        self._member = self._member or Member(self.model, make("member", lib.mgvm_results_member, self._handle))
        return self._member

    def query(self, path: str | Query) -> pd.DataFrame:
        """As Member.query, over the tables and the parameters of the last period."""
        return self._queried().query(path)

    def value(self, path: str | Query) -> Any:
        """The one value that a path matches there."""
        return self._queried()[path]

    def write(self, path: FilePath) -> None:
        """As `mgvm run -o PATH`."""
        check(lib.mgvm_results_write(self._handle, encode(path)))
