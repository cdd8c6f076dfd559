"""libmgvm through cffi, which reads its declarations from mgvm.h; and its errors as exceptions."""
import os
import re
import warnings
from pathlib import Path
from typing import Any

import cffi

Pointer = Any
FilePath = str | os.PathLike[str]


class Error(Exception):
    """Its text is what the mgvm command would show."""


class ModelError(Error):
    """The model cannot be compiled or loaded."""


class InputError(Error, ValueError):
    """A name, a value, a file or a write is refused. Nothing has changed."""


class PathError(Error, ValueError):
    """A query is malformed, or names what the model does not have."""


class NoMatchError(Error, LookupError):
    """A query matches nothing at present."""


class RunError(Error):
    """Model code or a feedback of the scenario has failed."""


class ModelWarning(UserWarning):
    """A warning about a model or a scenario."""


def _load() -> tuple[Any, Any]:
    folder = Path(__file__).parent
    header = (folder / "mgvm.h").read_text(encoding="utf-8")
    interface = cffi.FFI()
    interface.cdef(re.sub(r"(?ms)^#ifdef .*?^#endif$|^#.*?$", "", header))
    bundled = folder / "libmgvm.so.0"
    path = os.environ.get("MGVM_LIBRARY") or str(bundled if bundled.exists() else bundled.name)
    return interface, interface.dlopen(path)


ffi, lib = _load()
_EXCEPTIONS: dict[int, type[Exception]] = {
    lib.MGVM_ERROR_MODEL: ModelError, lib.MGVM_ERROR_INPUT: InputError, lib.MGVM_ERROR_PATH: PathError,
    lib.MGVM_ERROR_NO_MATCH: NoMatchError, lib.MGVM_ERROR_MEMORY: MemoryError}


def text(pointer: Pointer) -> str:
    return str(ffi.string(pointer), "utf-8", "replace")


def take_text(pointer: Pointer) -> str:
    return text(ffi.gc(pointer, lib.mgvm_free))


def encode(value: FilePath) -> bytes:
    encoded = os.fspath(value).encode("utf-8", "surrogateescape")
    if b"\0" in encoded:
        raise InputError(f"{value!r} holds a null character")
    return encoded


def check(error: Pointer) -> None:
    if error:
        kind, message = lib.mgvm_error_kind_of(error), text(lib.mgvm_error_text(error))
        lib.mgvm_error_free(error)
        raise _EXCEPTIONS.get(kind, RunError)(message.removeprefix("error: "))


def warn(messages: Pointer) -> None:
    if text(messages):
        warnings.warn(text(messages).rstrip(), ModelWarning, stacklevel=3)


def make(kind: str, function: Any, *arguments: object) -> Pointer:
    """The handle that a function leaves in its last argument, which is freed when it is dropped."""
    handle = ffi.new(f"mgvm_{kind} **")
    check(function(*arguments, handle))
    return ffi.gc(handle[0], getattr(lib, f"mgvm_{kind}_free"))
