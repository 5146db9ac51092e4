"""Building again whenever the study is saved."""

import time
from collections.abc import Callable
from pathlib import Path

from qrareport.console import say
from qrareport.study.litter import is_litter
from qrareport.study.problems import StudyError

POLL_SECONDS = 0.3  # a file that has not changed for so long is taken to be written
_TEMPLATES = {".html", ".css", ".js", ".csv"}

State = dict[Path, tuple[int, int]]


def state_of(study: Path, others: list[Path], templates: Path | None) -> State:
    """The time and size of the study's files. One that is being replaced may be missing for a moment."""
    files = [*study.glob("*.[cC][sS][vV]"), *others] if study.is_dir() else [study, *others]
    files += [path for path in templates.rglob("*") if path.suffix.lower() in _TEMPLATES] if templates else []
    found = {}
    for path in files:
        try:
            if not is_litter(path):
                found[path] = (stat := path.stat()).st_mtime_ns, stat.st_size
        except OSError:
            continue
    return found


def watch(study: Path, build: Callable[[list[Path]], None], templates: Path | None) -> None:
    """Until it is interrupted. `build` adds to its list the other files that it reads."""
    others: list[Path] = []
    while True:
        others[:] = [path for path in others if not path.is_dir()]
        before, named = state_of(study, others, templates), set(others)
        try:
            build(others)
        except StudyError as error:
            say(["The report was not rebuilt:", *error.lines()], error=True)
            # A file that is missing has no name here yet, but its coming changes the folder.
            others.append(study if study.is_dir() else study.parent)
        except OSError as error:  # as when a viewer holds a file open
            say([f"The report was not rebuilt: {error}"], error=True)
        # What was saved during the build still counts as a change, and a file that has only now been named does not.
        built = {path: state for path, state in state_of(study, others, templates).items() if path in others}
        built |= {path: state for path, state in before.items() if path in built or path not in named}
        say([f"Watching {study}. Press Ctrl+C to stop."], error=True)
        last = built
        while True:
            time.sleep(POLL_SECONDS)
            now = state_of(study, others, templates)
            if now == last != built:
                break
            last = now
