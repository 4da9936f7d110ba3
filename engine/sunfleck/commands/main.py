"""The `sunfleck` command."""

from __future__ import annotations

import argparse
import signal
import sys
import threading
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress

from sunfleck import __version__
from sunfleck.commands import grid, run, tables
from sunfleck.commands.score import command as score
from sunfleck.schemes.registry import load_plugin


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="sunfleck", description="Sunlight in plant canopies.")
    parser.add_argument("--version", action="version", version=f"sunfleck {__version__}")
    commands = parser.add_subparsers(required=True, metavar="command")

    for command in (run.add_to(commands), grid.add_to(commands), score.add_to(commands)):
        command.add_argument(
            "--plugin",
            action="append",
            default=[],
            metavar="FILE",
            help="a Python file that registers schemes of your own; may be repeated",
        )
    return parser


class _Stopped(KeyboardInterrupt):
    """A signal asked the command to end. Libraries know to let a KeyboardInterrupt through."""

    def __init__(self, number: int) -> None:
        self.number = number


@contextmanager
def _stopping_tidily() -> Iterator[None]:
    """Turn the signals that would end the process into an exception, so that half-written files are removed."""
    last = -float("inf")

    def stop(number: int, _: object) -> None:
        nonlocal last
        if time.monotonic() > last + 2:  # a signal often comes twice, and the second must not stop the tidying
            last = time.monotonic()
            raise _Stopped(number)

    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():  # no other may set a handler
            for number in (getattr(signal, x) for x in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, x)):
                # One that is ignored, as under nohup, or that a calling program handles, is left as it is.
                if (before := signal.getsignal(number)) in (signal.SIG_DFL, signal.default_int_handler):
                    stack.callback(signal.signal, number, before)
                    signal.signal(number, stop)
        yield


def _say(message: object) -> None:
    with suppress(OSError):  # after a hang-up there is no terminal
        print(f"sunfleck: {message}", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    options = _parser().parse_args(arguments)
    try:
        with _stopping_tidily():
            return _run(options)
    except KeyboardInterrupt as stop:
        number = stop.number if isinstance(stop, _Stopped) else signal.SIGINT
        _say(f"stopped by {'Ctrl-C' if number == signal.SIGINT else signal.Signals(number).name}")
        return 128 + number


def _run(options: argparse.Namespace) -> int:
    try:
        for path in options.plugin:
            load_plugin(path)
    except ValueError as error:
        _say(error)
        return 1
    output, about = options.output, f"{options.input}: " if options.input else ""
    try:
        if output and output.is_file() and options.input and options.input.is_file() and output.samefile(options.input):
            raise ValueError("the output would overwrite the input; choose another name")
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _say(message)
            return options.command(options) or 0
    except ValueError as error:
        _say(f"{about}{error}")
    except BrokenPipeError:  # the reader, such as `head`, has all it wants
        tables.drop(sys.stdout)
        is_stream = not output or (output.exists() and not output.is_file())
        return 0 if is_stream else 1  # it was the account that was cut off, and the file was not written
    except OSError as error:  # such as a full disk behind the standard output
        _say(
            f"cannot use {error.filename}: {error.strerror}"
            if error.filename
            else f"cannot write: {error.strerror or error}"
        )
        if not output:
            tables.drop(sys.stdout)
    except MemoryError:
        _say(f"{about}there is not enough memory")
    return 1
