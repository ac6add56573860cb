from types import SimpleNamespace

from microsim.cli import display


def test_a_log_has_a_line_for_each_stage_and_then_one_a_minute(monkeypatch, capsys):
    clock = SimpleNamespace(monotonic=lambda: 0)
    monkeypatch.setattr(display, "time", clock)
    with display.progress_bar() as progress:
        for done in range(5):
            clock.monotonic = lambda done=done: 40 * done
            progress(f"Simulating {2025 + done}", done / 5)
    lines = ["Simulating ...", "Simulating 2027, 40%", "Simulating 2029, 80%"]
    assert capsys.readouterr().err.splitlines() == lines
