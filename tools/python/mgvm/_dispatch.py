"""Long calls of the library. Python handles Ctrl-C only while its main thread runs Python code, so the library works on
another thread while the caller's waits. Callbacks are handed back to the caller's, where Ctrl-C reaches them too.
"""
import queue
import threading
from collections.abc import Callable
from typing import TypeVar

from ._native import Pointer, ffi, lib

T = TypeVar("T")
PATIENCE = 0.02  # seconds between two looks at whether a call has been abandoned


class Dispatcher:
    def __init__(self) -> None:
        self._jobs: queue.SimpleQueue[Callable[[], object] | None] | None = None
        self._abandoned = False

    def call(self, work: Callable[[], T], cancel: Callable[[], object]) -> T:
        """Does the work on another thread. An exception on this one cancels it, and is raised once it has ended."""
        if self._jobs is not None:
            return work()
        values: list[T] = []
        errors: list[Exception] = []
        jobs = self._jobs = queue.SimpleQueue()
        self._abandoned = False

        def run() -> None:
            try:
                values.append(work())
            except Exception as error:
                errors.append(error)
            jobs.put(None)

        thread = threading.Thread(target=run, name="mgvm", daemon=True)
        try:
            thread.start()
            while (job := jobs.get()) is not None:
                job()
        except BaseException:
            self._abandoned = True
            self._wind_up(thread, lambda: bool(values or errors), cancel)
            raise
        finally:
            self._jobs = None
        if errors:
            raise errors[0]
        return values[0]

    @staticmethod
    def _wind_up(thread: threading.Thread, ended: Callable[[], bool], cancel: Callable[[], object]) -> None:
        """The library is using objects that the caller is about to drop, so a second Ctrl-C must wait as well."""
        while thread.ident is not None and not ended():
            try:
                cancel()
                thread.join(PATIENCE)
            except KeyboardInterrupt:
                pass

    def relay(self, job: Callable[[], object]) -> Pointer:
        """From a callback: has the job done by the thread that waits, and returns an error if that has given up."""
        jobs, done = self._jobs, threading.Event()
        if jobs is None:
            job()
            return ffi.NULL
        jobs.put(job)
        jobs.put(done.set)
        while not done.wait(PATIENCE):
            if self._abandoned:
                return lib.mgvm_error_new(b"abandoned")
        return ffi.NULL

    def post(self, job: Callable[[], object]) -> None:
        """The same without waiting."""
        jobs = self._jobs
        if jobs is None:
            job()
        else:
            jobs.put(job)
