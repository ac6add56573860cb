"""A real scheduler and real workers on loopback, each in a folder of its own."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
_DEADLINE = 600


def _wait_until(condition):
    end = time.monotonic() + _DEADLINE
    while not condition():
        assert time.monotonic() < end, "waited in vain"
        time.sleep(0.02)


class Cluster:
    def __init__(self, folders):
        from distributed import Client

        self._folders, self._processes, self.workers = folders, [], {}
        file = folders.mktemp("address") / "scheduler.json"
        self._start("scheduler", "--port", "0", "--scheduler-file", file)
        _wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.client = Client(self.address, set_as_default=False, timeout=_DEADLINE)

    def fill(self):
        """Two workers, whichever an earlier test has killed."""
        self.workers = {name: one for name, one in self.workers.items() if one.poll() is None}
        while len(self.workers) < 2:
            name = f"worker-{len(self._processes)}"
            options = "--no-nanny", "--nthreads", "2", "--memory-limit", "4GiB", "--name", name
            self.workers[name] = self._start("worker", self.address, *options)
        _wait_until(lambda: set(self.names().values()) == set(self.workers))

    def names(self):
        workers = self.client.scheduler_info(n_workers=-1)["workers"]
        return {address: about["name"] for address, about in workers.items()}

    def close(self):
        self.client.close()
        for process in self._processes:
            process.kill()
            process.wait()

    def _start(self, role, *arguments):
        folder = self._folders.mktemp(role)
        private = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        with (folder / "log").open("w") as log:
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", role, *arguments, *private],
                cwd=folder,
                env=os.environ | {"PYTHONPATH": str(ROOT), "TMPDIR": str(folder)},
                stdout=log,
                stderr=log,
            )
        self._processes.append(process)
        return process


@pytest.fixture(scope="session")
def wait_until():
    return _wait_until


@pytest.fixture(scope="module")
def _cluster(tmp_path_factory):
    pytest.importorskip("distributed")
    started = Cluster(tmp_path_factory)
    yield started
    started.close()


@pytest.fixture
def cluster(_cluster):
    _cluster.fill()
    return _cluster
