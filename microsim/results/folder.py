"""Putting a run folder in place whole, or not at all."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from microsim.engine.interrupts import uninterrupted
from microsim.results.run import COMPARISON, MANIFEST, own_files, read_manifest
from synthetic_pop.errors import InputError


def check_destination(folder: Path, *, comparison: bool = False) -> None:
    """Refuse, before any work, a place that a run could not be written to or should not replace."""
    folder = folder.resolve()
    _restore_if_killed(folder)
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file, not a folder.")
    if Path.cwd().is_relative_to(folder):
        raise InputError(
            f"{folder}: a run cannot replace the folder that you are in. Name one inside it."
        )
    if folder.exists() and any(folder.iterdir()):
        try:
            alike = (read_manifest(folder).get("model") == COMPARISON) == comparison
        except InputError:
            alike = False
        if not alike:
            raise InputError(
                f"{folder}: exists and is not a {COMPARISON if comparison else 'run'}, so it is "
                "left alone. Choose another folder."
            )
    nearest = next(parent for parent in folder.parents if parent.exists())
    try:
        Path(tempfile.mkdtemp(dir=nearest)).rmdir()
    except OSError as error:
        raise InputError(f"{folder}: cannot be created: {error.strerror}.") from None


@contextmanager
def replacing(folder: Path, *, comparison: bool = False) -> Iterator[Path]:
    """Yield a scratch folder, which takes the place of `folder` if the block succeeds.

    Files that a user has added to an earlier run are carried over.
    """
    check_destination(folder, comparison=comparison)
    folder = folder.resolve()
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(".partial", f".{folder.name}.", folder.parent) as scratch:
        new = Path(scratch) / "run"
        new.mkdir()
        yield new
        written = sorted(new.iterdir())
        for file in written:
            with file.open("rb+") as opened:
                os.fsync(opened.fileno())
        if (folder / MANIFEST).exists():
            replaced = [*own_files(read_manifest(folder)), *(file.name for file in written)]
            shutil.copytree(
                folder,
                new,
                symlinks=True,
                dirs_exist_ok=True,
                ignore=lambda parent, _: replaced if Path(parent) == folder else (),
            )
        with uninterrupted():
            _swap(new, folder)


def _set_aside(folder: Path) -> Path:
    return folder.with_name(f".{folder.name}.previous")


def _swap(new: Path, folder: Path) -> None:
    earlier = _set_aside(folder)
    shutil.rmtree(earlier, ignore_errors=True)
    if folder.exists():
        folder.rename(earlier)
    try:
        new.rename(folder)
    except OSError:
        _restore_if_killed(folder)
        raise
    shutil.rmtree(earlier, ignore_errors=True)


def _restore_if_killed(folder: Path) -> None:
    """A kill between the two renames leaves the earlier run under its hidden name."""
    if folder.name and _set_aside(folder).is_dir() and not folder.exists():
        _set_aside(folder).rename(folder)
