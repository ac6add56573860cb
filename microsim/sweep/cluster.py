"""A Dask client: of the user's scheduler, or of a cluster on this machine's loopback."""

import logging
import signal
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from importlib.util import find_spec
from multiprocessing import resource_tracker
from typing import Any

from microsim.scenario import memory, options
from synthetic_pop.errors import InputError

_CONNECT_SECONDS = 5
_BYTES_PER_WORKER = 250 * 2**20  # Python with its libraries
_LOCAL: dict[str, Any] = {
    "distributed.worker.profile.enabled": False,
    # Trimming after every array that is freed slows NumPy down.
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None,
    "distributed.scheduler.worker-ttl": None,  # a nanny sees a death, so silence need not mean one
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
}


@dataclass(frozen=True)
class Machines:
    """Where the user wants the runs. None leaves the choice to us."""

    scheduler: str | None = None
    workers: int | None = None
    threads: int | None = None


def require_dask() -> None:
    if find_spec("distributed") is None:
        raise InputError('microsim sweep needs Dask. In a clone, run: pip install ".[sweep]"')


def bytes_needed(persons: int) -> int:
    return _BYTES_PER_WORKER + memory.needed_bytes(persons, panel=0, years=1)


def local_workers(machines: Machines, runs: int, persons: int) -> int:
    """As many as there are cores and memory for."""
    needed, free = bytes_needed(persons), memory.free_bytes()
    fitting = min(options.checked_threads(None) // (machines.threads or 1), free // needed)
    count = min(runs, machines.workers or max(1, fitting))
    if count * needed > free:
        fewer = "--workers" if count > 1 else "--persons"
        raise InputError(
            f"{count} run(s) at a time need about {count * needed / 2**30:.1f} GiB of memory, and "
            f"{free / 2**30:.1f} GiB are free. Choose fewer {fewer}."
        )
    return count


@contextmanager
def local_client(workers: int) -> Iterator[Any]:
    import dask
    from distributed import Client, LocalCluster

    scratch = tempfile.TemporaryDirectory(prefix="microsim-", ignore_cleanup_errors=True)
    with scratch, _quiet(), dask.config.set(_LOCAL), ExitStack() as stack:
        with _children_deaf_to_ctrl_c():
            cluster = LocalCluster(
                n_workers=workers,
                threads_per_worker=max(1, options.checked_threads(None) // workers),
                host="127.0.0.1",
                scheduler_port=0,
                dashboard_address=None,
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                memory_limit=0,  # a run cannot be spilled, so the manager could only stall it
                local_directory=scratch.name,
                silence_logs=logging.CRITICAL + 1,
            )
            stack.enter_context(cluster)
        yield stack.enter_context(Client(cluster, set_as_default=False))


@contextmanager
def remote_client(address: str) -> Iterator[Any]:
    from distributed import Client

    with _quiet():
        try:
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except OSError:
            raise InputError(
                f"--scheduler {address}: no Dask scheduler answered within {_CONNECT_SECONDS} "
                "seconds. Use the address that `dask scheduler` prints."
            ) from None
        except (ValueError, TypeError, RuntimeError, OverflowError) as error:
            raise InputError(
                f"--scheduler {address}: cannot be used: {error}. Write it as tcp://HOST:PORT."
            ) from None
        with client:
            yield client


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs tracebacks for what a sweep expects, and reports in its own words."""
    before = logging.root.manager.disable
    logging.disable(logging.CRITICAL)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            yield
    finally:
        logging.disable(before)


@contextmanager
def _children_deaf_to_ctrl_c() -> Iterator[None]:
    """A terminal signals the workers too, and each would print a traceback. We close them."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # starting it later would lift the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
