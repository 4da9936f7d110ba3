"""Writing files without losing old ones, and without handing a spreadsheet a formula."""

import csv
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO


def as_text(cell: str) -> str:
    """A cell that a spreadsheet will show and not run."""
    if not cell.lstrip().startswith(("=", "+", "-", "@")):
        return cell
    try:
        float(cell)
    except ValueError:
        return f"'{cell}"
    return cell


def write_csv(file: TextIO, rows: Iterable[Iterable[object]]) -> None:
    """Write rows, with text made safe and floats to ten significant digits."""

    def show(cell: object) -> str:
        return f"{cell:.10g}" if isinstance(cell, float) else as_text(str(cell))

    csv.writer(file, lineterminator="\n").writerows([show(cell) for cell in row] for row in rows)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path to write to, which takes the place of `path` only if all goes well."""
    if path.is_dir():
        raise ValueError(f"cannot write {path}: it is a folder")
    if path.exists() and not path.is_file():  # a device or a pipe
        yield path
        return
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        draft.touch()
        yield draft
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise ValueError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        if draft.exists():
            draft.unlink()
