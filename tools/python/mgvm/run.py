"""A scenario for a model, and how to run it."""
from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _values
from ._dispatch import Dispatcher
from ._native import FilePath, Pointer, check, encode, ffi, lib, make, take_text, text, warn
from .member import Member, Period
from .model import Model
from .results import Results

Value: TypeAlias = "float | FilePath | Sequence[Any] | Mapping[Any, Any] | NDArray[Any] | pd.Series | pd.DataFrame"
Feedback = Callable[[Period], object]


class Launch:
    """A copy of a run for one execution or one member, whose callbacks reach the thread that waits for it."""

    def __init__(self, run: Run) -> None:
        self.handle: Pointer = make("run", lib.mgvm_run_copy, run._handle)
        self.dispatcher: Dispatcher = Dispatcher()
        self._callbacks: list[Pointer] = []
        for before, after in run._feedbacks:
            check(lib.mgvm_run_add_feedback(self.handle, self._feedback(run.model, before),
                                            self._feedback(run.model, after), ffi.NULL))
        if run.log:
            lib.mgvm_run_watch(self.handle, self._log(run.log), ffi.NULL, ffi.NULL)
        # A function may well keep its state from one call to the next, so members take their turns unless asked.
        in_turn = run.model.time_based and run._feedbacks
        lib.mgvm_run_set_threads(self.handle, run.threads or (1 if in_turn else 0))

    def _keep(self, kind: str, function: Callable[..., Pointer]) -> Pointer:
        self._callbacks.append(ffi.callback(kind, function))
        return self._callbacks[-1]

    def _feedback(self, model: Model, function: Feedback | None) -> Pointer:
        if function is None:
            return ffi.NULL
        relay, given = self.dispatcher.relay, function
        return self._keep("mgvm_feedback *", lambda native: relay(lambda: Period._call(given, model, native)))

    def _log(self, log: Callable[[str], object]) -> Pointer:
        post = self.dispatcher.post

        def receive(context: Pointer, member: int, native: Pointer) -> None:
            message = text(native)
            post(lambda: log(message))
        return self._keep("mgvm_log *", receive)

    def make(self, kind: str, function: Any, *arguments: object) -> Pointer:
        return self.dispatcher.call(partial(make, kind, function, self.handle, *arguments),
                                    partial(lib.mgvm_run_cancel, self.handle))


class Run:
    """A scenario that can be changed and executed any number of times. `run[name]` reads and sets a parameter."""

    def __init__(self, model: Model, scenario: FilePath | None = None, parameters: Mapping[str, Value] | None = None, *,
                 members: int | None = None, threads: int | None = None, allow_exec: bool = False,
                 log: Callable[[str], object] | None = None) -> None:
        self.model = model
        self.threads = threads
        self.log = log
        """Receives what model code prints."""
        self._handle = make("run", lib.mgvm_run_new, model._handle)
        self._feedbacks: list[tuple[Feedback | None, Feedback | None]] = []
        lib.mgvm_run_allow_exec(self._handle, allow_exec)
        if scenario is not None:
            self.read(scenario)
        self.update(parameters or {})
        if members is not None:
            self.members = members

    def copy(self) -> Run:
        copy = Run(self.model, threads=self.threads, log=self.log)
        copy._handle = make("run", lib.mgvm_run_copy, self._handle)
        copy._feedbacks = list(self._feedbacks)
        return copy

    def read(self, scenario: FilePath) -> None:
        """Applies anything that `mgvm run` takes as a scenario."""
        check(lib.mgvm_run_read(self._handle, encode(scenario)))
        warn(lib.mgvm_run_warnings(self._handle))

    def allow_path(self, folder: FilePath, writing: bool = False) -> None:
        """Lets model code read, or write, the files below a folder."""
        check(lib.mgvm_run_allow_path(self._handle, encode(folder), writing))

    @property
    def members(self) -> int:
        return int(lib.mgvm_run_members(self._handle))

    @members.setter
    def members(self, members: int) -> None:
        check(lib.mgvm_run_set_members(self._handle, members))

    def update(self, parameters: Mapping[str, Value]) -> None:
        for name, value in parameters.items():
            self[name] = value

    def __setitem__(self, target: str, value: Value) -> None:
        converted = _values.convert(self.model.parameters.get(target), value)
        if isinstance(converted, str):
            check(lib.mgvm_run_set(self._handle, encode(target), encode(converted)))
        else:
            values = ffi.from_buffer("double[]", converted)
            check(lib.mgvm_run_set_values(self._handle, encode(target), values, converted.size))
        warn(lib.mgvm_run_warnings(self._handle))

    def __getitem__(self, name: str) -> Any:
        """A number, a bool or text; for a parameter with dimensions, a Series."""
        symbol = self.model.parameters.get(name)
        if symbol and not symbol.dimensions and symbol.type in ("integer", "file"):
            cell = ffi.new("char **")
            check(lib.mgvm_run_get_text(self._handle, encode(name), 0, cell))
            return int(take_text(cell[0])) if symbol.type == "integer" else take_text(cell[0])
        values: NDArray[Any] = np.empty(math.prod(symbol.shape) if symbol else 0)
        check(lib.mgvm_run_get_values(self._handle, encode(name), ffi.from_buffer("double[]", values), values.size))
        assert symbol
        if symbol.type != "real":
            values = values.astype(bool if symbol.type == "bool" else np.int64)
        if symbol.type == "level":
            values = np.array(symbol.values, object)[values]
        return pd.Series(values, symbol.index(), name=name) if symbol.dimensions else values.tolist()[0]

    def add_feedback(self, before: Feedback | None = None, after: Feedback | None = None) -> None:
        """Functions of a Period, to call before and after each one."""
        self._feedbacks.append((before, after))

    def set_periods(self, *, length: float = math.nan, start: float = math.nan, count: int = 0) -> None:
        """As "periods" in a scenario."""
        check(lib.mgvm_run_set_periods(self._handle, start, length, count))

    def execute(self) -> Results:
        """Runs all members to their end."""
        return Results(self.model, Launch(self).make("results", lib.mgvm_run_execute))

    def start(self, member: int = 0) -> Member:
        """One member, stopped before its first event."""
        launch = Launch(self)
        return Member(self.model, launch.make("member", lib.mgvm_member_start, member), launch)
