"""What the command line prints: messages as they are, and a progress bar for long runs."""

import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import click

QUIET_SECONDS = 3.0  # work that is done sooner shows no progress
LOG_SECONDS = 10.0
REDRAW_SECONDS = 0.1
# Control characters, line breaks, and the marks that reverse the order of letters.
_COMMANDS_TO_A_TERMINAL = re.compile("[\x00-\x08\x0a-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def _as_text(line: object) -> str:
    r"""
    >>> _as_text("1.0\x1b[2K\nVerified.")
    '1.0\\x1b[2K\\nVerified.'
    """
    return _COMMANDS_TO_A_TERMINAL.sub(lambda match: match[0].encode("unicode_escape").decode(), str(line))


def say(lines: Iterable[object], error: bool = False) -> None:
    """Each on one line, whatever a file has put into it."""
    stream = sys.stderr if error else sys.stdout
    encoding = stream.encoding or "utf-8"
    for line in lines:  # a console that lacks a character must not stop the run
        click.echo(_as_text(line).encode(encoding, "backslashreplace").decode(encoding), err=error)


@contextmanager
def progress() -> Iterator[Callable[[str, int, int], None]]:
    """A bar on a terminal; otherwise a line now and then."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console = Console(stderr=True)
    due = time.monotonic() + QUIET_SECONDS
    # It has no thread of its own to redraw it, since workers start sooner from a process with one thread.
    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    bar = Progress(*columns, console=console, transient=True, auto_refresh=False)
    shown = ""
    task = bar.add_task("")

    def update(stage: str, done: int, total: int) -> None:
        nonlocal due, shown
        if time.monotonic() < due and shown in {"", stage}:
            return
        if console.is_terminal:
            bar.update(task, description=stage, completed=done, total=total)
            bar.start()
            bar.refresh()
            due, shown = time.monotonic() + REDRAW_SECONDS, stage
        elif done < total:
            say([f"{stage}: {done:,} of {total:,}"], error=True)
            due = time.monotonic() + LOG_SECONDS

    try:
        yield update
    finally:
        if console.is_terminal:
            bar.stop()
