import signal

import pytest
from numba.core import event

from microsim.engine.compiling import kernel


class Interrupter(event.Listener):
    def on_start(self, _event):
        signal.raise_signal(signal.SIGTERM)

    def on_end(self, _event):
        pass


def test_an_interrupt_while_compiling_waits_and_is_not_lost(tmp_path, monkeypatch):
    monkeypatch.setenv("MICROSIM_CACHE", str(tmp_path))
    double = kernel(lambda number: 2 * number)
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with (
            pytest.raises(KeyboardInterrupt),
            event.install_listener("numba:compile", Interrupter()),
        ):
            double(1)
    finally:
        signal.signal(signal.SIGTERM, before)
    assert len(double.signatures) == 1
    assert double(21) == 42
