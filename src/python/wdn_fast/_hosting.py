"""Starts the .NET runtime in this process, through its hostfxr library."""

import ctypes
import os
import re
import shutil
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ._errors import EngineError

_ASSEMBLY = Path(__file__).resolve().parent / "engine" / "Wdn.Fast.Interop.dll"
_EXPORTS = "Wdn.Fast.Interop.Exports, Wdn.Fast.Interop"
_LIBRARY = {"win32": "hostfxr.dll", "darwin": "libhostfxr.dylib"}.get(sys.platform, "libhostfxr.so")
_USUAL_ROOTS = ["~/.dotnet", "/usr/share/dotnet", "/usr/lib/dotnet", "/usr/local/share/dotnet", "C:/Program Files/dotnet"]
_ADVICE = "Install the .NET 10 runtime, and put its dotnet on the PATH or its folder in DOTNET_ROOT."
_ROOM_FOR_SIGACTION = 512

# From hostfxr.h and coreclr_delegates.h.
_LOAD_ASSEMBLY_AND_GET_FUNCTION_POINTER = 5
_UNMANAGED_CALLERS_ONLY = ctypes.c_void_p(-1)
_IS_WIDE = sys.platform == "win32"
_Text = ctypes.c_wchar_p if _IS_WIDE else ctypes.c_char_p


class _Parameters(ctypes.Structure):
    _fields_ = [("size", ctypes.c_size_t), ("host_path", _Text), ("dotnet_root", _Text)]


def find_exports(*names: str) -> list[int]:
    """The addresses of some of the engine's functions."""
    if not _ASSEMBLY.is_file():
        raise EngineError(f"{_ASSEMBLY} is missing. The package must be installed with pip, which builds it.")

    with _keeping_signals():
        loader = _start()

    load = ctypes.CFUNCTYPE(ctypes.c_int32, _Text, _Text, _Text, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_void_p)(loader)
    addresses = []
    for name in names:
        address = ctypes.c_void_p()
        status = load(_text(_ASSEMBLY), _text(_EXPORTS), _text(name), _UNMANAGED_CALLERS_ONLY, None, ctypes.byref(address))
        if address.value is None:
            raise EngineError(f"{_ASSEMBLY} could not be loaded (status {status & 0xFFFFFFFF:#x}). Install the package again.")
        addresses.append(address.value)
    return addresses


@contextmanager
def _keeping_signals() -> Iterator[None]:
    """The runtime takes over the signals that end a process. In a forked child, its handlers would end the parent instead.

    This goes through the C library, since Python lets only its main thread set handlers.
    """
    if sys.platform == "win32":
        yield
        return

    sigaction = ctypes.CDLL(None).sigaction
    saved = {number: ctypes.create_string_buffer(_ROOM_FOR_SIGACTION) for number in (signal.SIGINT, signal.SIGQUIT, signal.SIGTERM)}
    for number, action in saved.items():
        sigaction(int(number), None, action)
    try:
        yield
    finally:
        for number, action in saved.items():
            sigaction(int(number), action, None)


def _text(value: str | Path) -> str | bytes:
    return str(value) if _IS_WIDE else os.fsencode(value)


def _roots() -> list[Path]:
    if given := os.environ.get("DOTNET_ROOT"):
        return [Path(given)]
    dotnet = shutil.which("dotnet")
    on_path = [] if dotnet is None else [Path(dotnet).resolve().parent]
    return on_path + [Path(os.path.expanduser(root)) for root in _USUAL_ROOTS]


def _find_library() -> Path:
    roots = _roots()
    for root in roots:
        if any(root.glob("shared/Microsoft.NETCore.App/10.*")) and (found := list(root.glob(f"host/fxr/*/{_LIBRARY}"))):
            return max(found, key=lambda path: [int(number) for number in re.findall(r"\d+", path.parent.name)])
    raise EngineError(f"No .NET 10 runtime was found in {', '.join(map(str, roots))}. {_ADVICE}")


def _start() -> int:
    """Returns the address of the runtime's function that loads assemblies."""
    path = _find_library()
    try:
        hostfxr = ctypes.CDLL(str(path))
    except OSError as error:
        raise EngineError(f"{path} could not be loaded: {error}. {_ADVICE}") from error

    messages: list[str] = []
    writer = ctypes.CFUNCTYPE(None, _Text)(lambda message: messages.append(os.fsdecode(message)))
    hostfxr.hostfxr_set_error_writer(writer)
    parameters = _Parameters(ctypes.sizeof(_Parameters), None, _text(path.parents[3]))
    context = ctypes.c_void_p()
    loader = ctypes.c_void_p()
    try:
        settings = _text(_ASSEMBLY.with_suffix(".runtimeconfig.json"))
        status = hostfxr.hostfxr_initialize_for_runtime_config(settings, ctypes.byref(parameters), ctypes.byref(context))
        if context.value is not None:
            status = hostfxr.hostfxr_get_runtime_delegate(context, _LOAD_ASSEMBLY_AND_GET_FUNCTION_POINTER, ctypes.byref(loader))
            hostfxr.hostfxr_close(context)
    finally:
        hostfxr.hostfxr_set_error_writer(None)

    if loader.value is None:
        raise EngineError(f"The .NET runtime did not start (status {status & 0xFFFFFFFF:#x}). {' '.join(messages)} {_ADVICE}")
    return loader.value
