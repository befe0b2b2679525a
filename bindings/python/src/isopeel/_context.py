"""Contexts, handles, and running a call so that Ctrl-C stops it."""

import operator
import threading
import warnings
import weakref
from collections.abc import Callable
from ctypes import c_float, c_uint32, c_void_p
from typing import Any, NamedTuple, NoReturn

from ._errors import IsopeelWarning, Status, error_for
from ._native import lib

_STAGES = ("idle", "read", "build", "filter", "peel", "extract", "write", "finish")
_WARNINGS = (
    "none",
    "file",
    "ignored-option",
    "points-left-out",
    "degrees",
    "coarse-floats",
    "not-ground",
    "short-struct",
    "flat-caps",
    "over-budget",
    "inner-walls",
    "torn",
    "sparse",
    "normal-signs",
    "filled",
)
# How long the main thread sleeps between looks at its signals. Windows does not wake it for Ctrl-C.
_POLL_SECONDS = 0.05


class Progress(NamedTuple):
    """How far a call has come: its stage's name, and an estimate from 0 to 1."""

    stage: str
    fraction: float


class Handle:
    """Owns what the library stores in `pointer`, and frees it with `free` when collected."""

    def __init__(self, free: Callable[[c_void_p], None]) -> None:
        # ctypes passes this in the object's place, and holds the object for as long as the call runs.
        self._as_parameter_ = self.pointer = c_void_p()
        # At exit a daemon thread may still be using the handle.
        weakref.finalize(self, free, self.pointer).atexit = False

    def __reduce__(self) -> NoReturn:
        raise TypeError("this holds isopeel's own memory: pickle its arrays instead")


class Context:
    """The thread count and memory limit of the calls that it is passed to, and their progress.

    Any thread may read `progress` or call `cancel` at any time. Calls that share a context take turns.

    Args:
        threads: the most threads to use. None is one for each core. No result depends on it.
        memory_limit: the most bytes in the large arrays of the calls, and of the results that are alive.
    """

    def __init__(self, *, threads: int | None = None, memory_limit: int | None = None) -> None:
        self._handle = Handle(lib.isopeel_context_free)
        self._turn = threading.Lock()
        self._cancelled = False
        self._check(lib.isopeel_context_new(self._handle.pointer), "")
        lib.isopeel_context_set_threads(self._handle, _limit(threads, "threads", 2**32 - 1))
        lib.isopeel_context_set_memory_limit(self._handle, _limit(memory_limit, "memory_limit", 2**64 - 1))

    @property
    def progress(self) -> Progress:
        """How far the running call has come."""
        stage, fraction = c_uint32(), c_float()
        lib.isopeel_context_progress(self._handle, stage, fraction)
        return Progress(_STAGES[stage.value], fraction.value)

    def cancel(self) -> None:
        """Makes the running call raise `Error` with `Status.CANCELLED`, and later ones until `resume`."""
        self._cancelled = True
        lib.isopeel_context_cancel(self._handle)

    def resume(self) -> None:
        """Undoes `cancel`."""
        self._cancelled = False
        lib.isopeel_context_resume(self._handle)

    def _call(self, function: Callable[..., int], arguments: tuple[Any, ...], *, slow: bool) -> None:
        with self._turn:
            if slow and threading.current_thread() is threading.main_thread():
                status = self._interruptibly(lambda: function(self._handle, *arguments))
            else:
                status = function(self._handle, *arguments)
            message = lib.isopeel_context_message(self._handle).decode(errors="replace")
            lines = [
                (line, lib.isopeel_context_warning(self._handle, at)) for at, line in enumerate(message.splitlines())
            ]
        self._check(status, message)
        for line, kind in lines:
            warning = IsopeelWarning(line)
            warning.kind = _WARNINGS[kind]
            warnings.warn(warning, stacklevel=4)

    def _interruptibly(self, work: Callable[[], int]) -> int:
        """Python runs signal handlers only on its main thread, and only between its own instructions."""
        outcome: list[int | Exception] = []
        done = threading.Event()

        def run() -> None:
            try:
                outcome.append(work())
            except Exception as error:
                outcome.append(error)
            done.set()

        worker = threading.Thread(target=run, name="isopeel")
        try:
            worker.start()
            while not done.wait(_POLL_SECONDS):
                pass
        except BaseException:
            lib.isopeel_context_cancel(self._handle)
            if worker.ident is not None:
                done.wait()
            if not self._cancelled:
                self.resume()
            raise
        if isinstance(outcome[0], Exception):
            raise outcome[0]
        return outcome[0]

    @staticmethod
    def _check(status: int, message: str) -> None:
        if status:
            raise error_for(message or lib.isopeel_status_name(status).decode(), Status(status))


def call(context: Context | None, function: Callable[..., int], *arguments: Any, slow: bool = True) -> None:
    """Calls an export whose first argument is a context, and raises its failure. Ctrl-C stops a slow one."""
    (context or Context())._call(function, arguments, slow=slow)


def make(context: Context | None, function: Callable[..., int], free: Callable[..., None], *arguments: Any) -> Handle:
    """`call`, for an export whose last argument receives a handle."""
    handle = Handle(free)
    (context or Context())._call(lambda *given: function(*given, handle.pointer), arguments, slow=True)
    return handle


def _limit(value: int | None, name: str, most: int) -> int:
    if value is None:
        return 0
    if operator.index(value) < 1:
        raise ValueError(f"{name} is {value}, and must be positive or None")
    return min(value, most)
