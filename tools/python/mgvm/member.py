"""A member that stops between events, with its queries, snapshots and periods."""
from __future__ import annotations

import json
import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ._dispatch import Dispatcher
from ._native import Error, InputError, NoMatchError, Pointer, check, encode, ffi, lib, make, take_text, text
from ._values import word
from .model import Model
from .results import Results

if TYPE_CHECKING:
    from .run import Launch, Run


class Query:
    """A path that is compiled once, for any member of its model."""

    def __init__(self, model: Model, path: str) -> None:
        self.path = path
        self._handle = make("query", lib.mgvm_query_compile, model._handle, encode(path))

    def __repr__(self) -> str:
        return f"<mgvm.Query {self.path}>"


class Match:
    """What a visit has come to. It can be set only during the call that receives it."""

    def __init__(self, handle: Pointer) -> None:
        self._handle = handle
        self.path = text(lib.mgvm_match_path(handle))
        self.name = text(lib.mgvm_match_name(handle))
        kind, number = lib.mgvm_match_type(handle), lib.mgvm_match_number(handle)
        self.value: Any = number
        """A number, a bool, a level's name, or an entity's id; None for a link to nothing."""
        if kind != lib.MGVM_REAL:
            written = text(lib.mgvm_match_text(handle))
            self.value = written if kind in (lib.MGVM_LEVEL, lib.MGVM_TEXT) else json.loads(written)

    def set(self, value: float | str | None) -> None:
        if self._handle is None:
            raise Error("a match can be set only during the call that receives it")
        check(lib.mgvm_match_set(self._handle, value) if isinstance(value, float)
              else lib.mgvm_match_set_text(self._handle, encode(word(value))))


Visit = Callable[[Match], object]


class Member:
    """One member of a run. `member[path]` reads the one value that a path matches, and sets all that it matches."""

    def __init__(self, model: Model, handle: Pointer, launch: Launch | None = None) -> None:
        self.model = model
        self._own = handle
        self._launch = launch
        self._dispatcher: Dispatcher = launch.dispatcher if launch else Dispatcher()

    @property
    def _handle(self) -> Pointer:
        if self._own is None:
            raise Error("the member of a period can be used only while its feedback runs")
        return self._own

    @property
    def index(self) -> int:
        return int(lib.mgvm_member_index(self._handle))

    @property
    def time(self) -> float:
        return float(lib.mgvm_member_time(self._handle))

    def _move(self, function: Any, *arguments: float) -> None:
        handle = self._handle
        self._dispatcher.call(lambda: check(function(handle, *arguments)), lambda: lib.mgvm_member_cancel(handle))

    def advance(self, time: float) -> None:
        """Runs its events up to and including that time."""
        self._move(lib.mgvm_member_advance, time)

    def finish(self) -> Results:
        """Runs it to its end."""
        self._move(lib.mgvm_member_finish)
        return self.results()

    def results(self) -> Results:
        """The tables so far: those that it would give if its simulation ended now."""
        return Results(self.model, make("results", lib.mgvm_member_results, self._handle))

    def snapshot(self) -> Snapshot:
        return Snapshot(self.model, make("snapshot", lib.mgvm_snapshot_take, self._handle), self.time)

    def restore(self, snapshot: Snapshot) -> None:
        check(lib.mgvm_member_restore(self._handle, snapshot._handle))

    def _compiled(self, path: str | Query) -> Pointer:
        return (path if isinstance(path, Query) else Query(self.model, path))._handle

    def visit(self, path: str | Query, value: Visit | None = None, enter: Visit | None = None,
              leave: Visit | None = None) -> None:
        """Calls `value` for each match, and the others around each container. Writes take effect at the end."""
        raised: list[BaseException] = []

        def callback(function: Visit | None) -> Pointer:
            def call(context: Pointer, handle: Pointer) -> Pointer:
                match = Match(handle)
                try:
                    assert function
                    function(match)
                finally:
                    match._handle = None
                return ffi.NULL

            def fail(kind: object, error: BaseException, traceback: object) -> Pointer:
                raised.append(error)
                return lib.mgvm_error_new(b"abandoned")
            return ffi.callback("mgvm_visit *", call, onerror=fail) if function else ffi.NULL

        callbacks = [callback(function) for function in (value, enter, leave)]
        error = lib.mgvm_query_visit(self._compiled(path), self._handle, *callbacks, ffi.NULL)
        if raised:
            lib.mgvm_error_free(error)
            raise raised[0]
        check(error)

    def __getitem__(self, path: str | Query) -> Any:
        found: list[Match] = []

        def keep(match: Match) -> None:
            if found:
                raise InputError(f"{found[0].path} and {match.path} both match; use query() or read()")
            found.append(match)
        self.visit(path, keep)
        return found[0].value

    def __setitem__(self, path: str | Query, value: ArrayLike | None) -> None:
        """One value for all matches, or a number for each in the order of read()."""
        query = self._compiled(path)
        if isinstance(value, float):
            check(lib.mgvm_query_fill(query, self._handle, value, ffi.NULL))
        elif value is None or np.isscalar(value):
            check(lib.mgvm_query_fill_text(query, self._handle, encode(word(value)), ffi.NULL))
        else:
            values = np.ascontiguousarray(value, np.float64)
            check(lib.mgvm_query_write(query, self._handle, ffi.from_buffer("double[]", values), values.size))

    def read(self, path: str | Query) -> NDArray[np.float64]:
        """The matches as numbers; a level is its position."""
        values, count = ffi.new("double **"), ffi.new("size_t *")
        check(lib.mgvm_query_read(self._compiled(path), self._handle, values, count))
        numbers = np.frombuffer(ffi.buffer(values[0], 8 * count[0])).copy() if count[0] else np.empty(0)
        lib.mgvm_free(values[0])
        return numbers

    def query(self, path: str | Query) -> pd.DataFrame:
        """A row for each match, with its path, a column for each dimension and entity, its name and its value."""
        listing = ffi.new("char **")
        try:
            check(lib.mgvm_query_format(self._compiled(path), self._handle, lib.MGVM_FORMAT_JSON, listing))
        except NoMatchError:
            return pd.DataFrame(columns=["path", "name", "value"])
        matches = json.loads(take_text(listing[0]))
        keys = pd.DataFrame([match.pop("keys") for match in matches])
        frame = pd.DataFrame(matches)
        return pd.concat([frame[["path"]], keys, frame[["name", "value"]]], axis=1)


class Snapshot:
    """The whole state of a member, which can be restored any number of times."""

    def __init__(self, model: Model, handle: Pointer, time: float) -> None:
        self.model = model
        self.time = time
        self._handle = handle

    def branch(self, run: Run | None = None) -> Member:
        """A new member in this state, with the periods and feedbacks of `run`, or with none."""
        from .run import Launch
        launch = Launch(run) if run else None
        handle = make("member", lib.mgvm_snapshot_branch, self._handle, launch.handle if launch else ffi.NULL)
        return Member(self.model, handle, launch)


class Period:
    """What a feedback is called with. `period[path]` is short for `period.member[path]`."""

    def __init__(self, member: Member, index: int, start: float, end: float) -> None:
        self.member = member
        self.index = index
        self.start = None if math.isnan(start) else start
        self.end = None if math.isnan(end) else end
        self._stopped = False

    def __getitem__(self, path: str | Query) -> Any:
        return self.member[path]

    def __setitem__(self, path: str | Query, value: ArrayLike | None) -> None:
        self.member[path] = value

    def stop(self) -> None:
        """Makes this period the last."""
        self._stopped = True

    @staticmethod
    def _call(feedback: Callable[[Period], object], model: Model, native: Pointer) -> None:
        period = Period(Member(model, native.member), native.index, native.start, native.end)
        try:
            feedback(period)
        finally:
            period.member._own = None
        native.stop = period._stopped
