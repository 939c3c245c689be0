"""The engine's C interface. ctypes releases the GIL for every call."""

import ctypes
import json
import operator
import os
import threading
import weakref
from collections.abc import Callable
from typing import Any, NoReturn

from ._errors import EngineError, InputError
from ._hosting import find_exports

_EXCEPTIONS: dict[str, type[Exception]] = {
    "input": InputError,
    "value": ValueError,
    "type": TypeError,
    "os": OSError,
    "memory": MemoryError,
}


class Engine:
    def __init__(self) -> None:
        call, free, evaluate = find_exports("Call", "Free", "Evaluate")
        long, integer, address = ctypes.c_int64, ctypes.c_int32, ctypes.c_void_p
        self.is_forked = False
        self._call: Callable[[bytes | None], int] = ctypes.CFUNCTYPE(address, ctypes.c_char_p)(call)
        self._free: Callable[[int], None] = ctypes.CFUNCTYPE(None, address)(free)
        self.evaluate: Callable[..., int] = ctypes.CFUNCTYPE(long, long, address, long, integer, integer, address, address, long)(evaluate)

    def ask(self, action: str, **fields: object) -> Any:
        return self._exchange(json.dumps({"action": action, **fields}, allow_nan=False, default=operator.index).encode())

    def raise_last_fault(self) -> NoReturn:
        """Raises what made this thread's last evaluation fail."""
        self._exchange(None)
        raise EngineError("The engine failed, and gave no reason.")

    def abandon(self) -> None:
        """A forked child has the runtime's memory but none of its threads, so any call could hang."""
        self.is_forked = True
        self._call = self.evaluate = _refuse

    def _exchange(self, request: bytes | None) -> Any:
        address = self._call(request)
        try:
            reply = json.loads(ctypes.string_at(address))
        finally:
            self._free(address)
        if "error" in reply:
            raise _EXCEPTIONS.get(reply["error"], EngineError)(reply["message"])
        return reply["value"]


class Handle:
    """One of the engine's objects, which is freed by close() or when nothing refers to it."""

    def __init__(self, action: str, **fields: object) -> None:
        self.engine = start()
        self.number: int = self.engine.ask(action, **fields)
        self.close = weakref.finalize(self, _close, self.engine, self.number)

    def __reduce__(self) -> NoReturn:
        raise TypeError("benchmarks and runs cannot go to another process, since their counts would not come back; threads can share them")

    def ask(self, action: str, **fields: object) -> Any:
        return self.engine.ask(action, handle=self.number, **fields)

    def open(self, action: str, **fields: object) -> "Handle":
        return Handle(action, handle=self.number, **fields)


_engine: Engine | None = None
_starting = threading.Lock()


def start() -> Engine:
    """Starts the runtime on first use, so that a process that has only imported the package can still fork."""
    global _engine
    with _starting:
        _engine = _engine or Engine()
        return _engine


def _close(engine: Engine, number: int) -> None:
    if not engine.is_forked:
        engine.ask("close", handle=number)


def _refuse(*_: object) -> NoReturn:
    raise EngineError(
        "The .NET runtime does not survive a fork, and the parent process had started it. Use threads, or "
        "multiprocessing.get_context('spawn'), or load problems only after the fork."
    )


def _after_fork() -> None:
    global _starting
    _starting = threading.Lock()
    if _engine is not None:
        _engine.abandon()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
