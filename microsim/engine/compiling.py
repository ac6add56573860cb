"""How functions are compiled, and a compile cache that cannot serve stale code."""

import pickle
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numba
from numba.core import event, serialize, sigutils
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.extending import register_jitable

from microsim.engine.cache import keep, recall
from microsim.engine.fingerprint import fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so reference counting is off: its atomic updates on shared arrays
# would have the threads wait on each other.
# Dividing by multiplying may differ in the last bit, but in the same way on every thread.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": {"arcp", "nnan", "nsz"}}
_SHELF = "kernels"


def inline(function: Function) -> Function:
    """A plain function that is also compiled into every kernel that calls it."""
    return register_jitable(forceinline=True, **_OPTIONS)(_named_apart(function))


def kernel(function: Function) -> Function:
    """A compiled loop. It releases the GIL, so threads run it on different rows at once."""
    compiled: Any = numba.njit(nogil=True, **_OPTIONS)(_named_apart(function))
    compiled._cache = _KernelCache(function)
    return compiled


def _named_apart(function: Function) -> Function:
    """Closures of one function, cached by different processes, could get the same symbol."""
    if function.__closure__:
        function.__qualname__ += f"_{uuid.uuid4().hex}"
    return function


class _KernelCache(NullCache):
    """One file for each fingerprint.

    Numba's own cache notices edits to a kernel's own file only, and its index can point at the
    wrong code after two processes have written at once.
    """

    def __init__(self, function: Any) -> None:
        self._function = function
        self._names: dict[Any, str | None] = {}

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        arguments, returned = sigutils.normalize_signature(signature)
        target = context.codegen().magic_tuple()  # the processor and its features
        name = self._names[signature] = fingerprint(self._function, (arguments, returned), target)
        kept = recall(_SHELF, name) if name else None
        return CompileResult._rebuild(context, *pickle.loads(kept)) if kept else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        name = self._names.pop(signature)
        if name and not compiled.library.has_dynamic_globals:  # addresses of this process
            keep(_SHELF, name, serialize.dumps(compiled._reduce()))


class _CompileListener(event.Listener):
    def __init__(self, notify: Callable[[], None]) -> None:
        self._notify = notify

    def on_start(self, _: object) -> None:
        self._notify()

    def on_end(self, _: object) -> None:
        pass


@contextmanager
def on_compiling(notify: Callable[[], None]) -> Iterator[None]:
    """Call `notify` whenever something is compiled rather than taken from the cache."""
    with event.install_listener("numba:compile", _CompileListener(notify)):
        yield


@contextmanager
def compile_clock() -> Iterator[list[float]]:
    """Afterwards, the list sums to the seconds spent compiling or loading compiled code."""
    seconds: list[float] = []
    with event.install_timer("numba:compiler_lock", seconds.append):
        yield seconds
