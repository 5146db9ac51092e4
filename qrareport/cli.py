"""The command line: its commands, and what their failures come to."""

import contextlib
import signal
import sys
import threading
import traceback
from collections.abc import Iterator
from typing import Any, NoReturn

import click

from qrareport.commands import building, importing, reviewing, weather, workbooks
from qrareport.commands.common import BAD_INPUT, INTERRUPTED, OUR_FAULT
from qrareport.compute.own_process import take_over_process
from qrareport.console import say
from qrareport.study.problems import StudyError


def _stop(_number: int, _frame: object) -> None:
    raise KeyboardInterrupt


def _fail(status: int, lines: list[str]) -> NoReturn:
    with contextlib.suppress(OSError):  # the terminal may be what failed
        say(lines, error=True)
    sys.exit(status)


@contextlib.contextmanager
def _terminating_as_interrupt() -> Iterator[None]:
    """So that a request to end also stops the workers and removes what was half written."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGTERM, _stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, handler or signal.SIG_DFL)


class _Commands(click.Group):
    """Python's own status for a crash is 1, which here means that a review found differences. So none gets past."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with _terminating_as_interrupt():
                return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, click.Abort):
            raise
        except StudyError as error:
            count = sum(problem.is_error for problem in error.problems)
            _fail(BAD_INPUT, [f"{count} errors:" if count > 1 else "Error:", *error.lines()])
        except KeyboardInterrupt:
            _fail(INTERRUPTED, ["Interrupted. No output is half written, and a build resumes where it stopped."])
        except OSError as error:
            _fail(BAD_INPUT, ["Error:", ": ".join(map(str, filter(None, (error.filename, error.strerror or error))))])
        except MemoryError:
            _fail(BAD_INPUT, ["Error:", "the memory ran out; try --workers 1, or fewer map cells"])
        except Exception:
            _fail(OUR_FAULT, [*traceback.format_exc().splitlines(), "This is a fault in qrareport. Please report it."])


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="qrareport")
def main() -> None:
    """Quantitative risk assessment, from a spreadsheet to a report.

    A STUDY is an .xlsx workbook, or a folder with one CSV file for each sheet.
    Exit status: 0 done, 1 a review found differences or a failed claim, 2 bad input or a file or cluster that
    failed, 3 a fault in qrareport.
    """
    take_over_process()


for _command in (
    building.build,
    workbooks.check,
    workbooks.init,
    workbooks.convert,
    workbooks.merge,
    weather.weather,
    importing.import_register,
    importing.import_fault_tree,
    reviewing.verify,
    reviewing.explain,
    reviewing.diff,
    reviewing.audit,
):
    main.add_command(_command)
