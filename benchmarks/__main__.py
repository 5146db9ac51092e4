"""Time whole builds in fresh processes, beside HyRAM+ and the first release. Linux only, for the memory."""

import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks import sites
from benchmarks.terminals import write_terminals

ROOT = Path(__file__).parents[1]
HYRAM = ROOT / ".venv-hyram"
RELEASE, RELEASE_COMMIT = ROOT / ".venv-release", "863c863"


def hyram_seconds() -> float:
    python = HYRAM / "bin/python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", HYRAM], check=True)
    subprocess.run([python, "-m", "pip", "install", "-q", "hyram==6.1", "scipy<1.17"], check=True, capture_output=True)
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(
            [python, ROOT / "benchmarks/hyram_case.py"], check=True, capture_output=True, text=True, cwd=folder
        )
    return float(done.stdout.split()[-1])


def _resident(process: int, shared_once: bool = False) -> int:
    """Bytes held by a process and all that it started. It is slow to find which pages they share."""
    try:
        children = [
            int(child)
            for task in Path(f"/proc/{process}/task").iterdir()
            for child in (task / "children").read_text().split()
        ]
        text = Path(f"/proc/{process}/{'smaps_rollup' if shared_once else 'status'}").read_text()
    except OSError:
        return 0
    own = re.search(r"^(?:Pss|VmRSS):\s+(\d+)", text, re.MULTILINE)
    return (1024 * int(own[1]) if own else 0) + sum(_resident(child, shared_once) for child in children)


def release() -> Path:
    """The source of the first release, which runs on the same libraries."""
    if not RELEASE.exists():
        archive = subprocess.run(["git", "archive", RELEASE_COMMIT], cwd=ROOT, check=True, capture_output=True).stdout
        RELEASE.mkdir()
        subprocess.run(["tar", "-x", "-C", RELEASE], input=archive, check=True)
    return RELEASE


class Timing(NamedTuple):
    seconds: float
    gigabytes: float  # the peak of all processes together


def build(study: Path, formats: str = "tables", program: Path = ROOT) -> Timing:
    """A second build of a study finds what the first has saved."""
    command = [sys.executable, "-m", "qrareport", "build", study, "-o", f"{study}-{program.name}", "--format", formats]
    start, peak, last_looked = time.perf_counter(), 0, 0
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log, cwd=program)  # type: ignore[arg-type]
        while process.poll() is None:
            if (rough := _resident(process.pid)) > 1.03 * last_looked:
                peak, last_looked = max(peak, _resident(process.pid, shared_once=True)), rough
            time.sleep(0.1)
        if process.returncode:
            log.seek(0)
            raise SystemExit(log.read())
    return Timing(time.perf_counter() - start, peak / 1e9)


def typical(run: Callable[[], Timing]) -> Timing:
    """The middle one of three, since a shared machine changes its pace."""
    return sorted(run() for _ in range(3))[1]


def fresh(study: Path, program: Path = ROOT) -> Timing:
    shutil.rmtree(f"{study}-{program.name}", ignore_errors=True)
    return build(study, program=program)


def show(work: str, timing: Timing, ratio: str = "") -> None:
    print(f"| {work} | {timing.seconds:.1f} | {timing.gigabytes:.2f} | {ratio} |", flush=True)


def _beside(timing: Timing, other: Timing) -> str:
    return f"{other.seconds / timing.seconds:.1f} × the release ({other.seconds:.1f} s, {other.gigabytes:.2f} GB)"


def _over(timing: Timing, smaller: Timing) -> str:
    return f"{timing.seconds / smaller.seconds:.1f} × the time, {timing.gigabytes / smaller.gigabytes:.1f} × the memory"


def _add_paragraph(study: Path) -> None:
    (study / "text.csv").write_text(f"chapter,text\nscope,Written at {time.time()}.\n")


def _change_frequency(study: Path) -> None:
    """Of every scenario that has 3e-3 or 1.7e-3, by one more digit."""
    text = (study / "scenarios.csv").read_text()
    changed, count = re.subn(r",(0\.003\d*|1\.7\d*(?=e-3))", r",\g<1>5", text)
    assert count
    (study / "scenarios.csv").write_text(changed)


def _rebuilt(study: Path, edit: Callable[[Path], None], formats: str = "tables", program: Path = ROOT) -> Timing:
    edit(study)
    return build(study, formats, program)


def large_sites(folder: Path) -> None:
    """HyRAM+ is timed before and after each."""
    peers = [hyram_seconds()]
    for work, sections, services in (("Gas site", 50, sites.GASES), ("Refinery", 200, sites.REFINERY)):
        study, cases = sites.write_site(folder / work, sections, services), sections * sites.CASES_IN_A_SECTION
        full = typical(partial(fresh, study))
        peers.append(hyram_seconds())
        peer = statistics.mean(peers[-2:])
        show(f"{work}, {cases:,} cases", full, f"{peer * cases / full.seconds:.0f} × HyRAM+ ({peer:.2f} s a case)")
    for work, edit in (("frequencies", _change_frequency), ("a paragraph", _add_paragraph)):
        again = typical(partial(_rebuilt, study, edit))
        show(f"The same after editing {work}", again, f"{100 * again.seconds / full.seconds:.0f} % of the full build")


def reports(folder: Path) -> None:
    study = Path(shutil.copytree(release() / "inputs/sorbitol", folder / "sorbitol"))
    ours = build(study, "html,pdf")
    show("Sorbitol, first built, with the PDF", ours, _beside(ours, build(study, "html,pdf", release())))
    for work, edit, formats in (
        ("Sorbitol to HTML, after a paragraph", _add_paragraph, "html"),
        ("The same with the PDF", _add_paragraph, "html,pdf"),
        ("Sorbitol to HTML, after a frequency", _change_frequency, "html"),
    ):
        pairs = [[_rebuilt(study, edit, formats, program) for program in (ROOT, release())] for _ in range(3)]
        ours, theirs = sorted(pairs, key=lambda pair: pair[1].seconds / pair[0].seconds)[1]
        show(work, ours, _beside(ours, theirs))


def pipelines(folder: Path) -> None:
    study = sites.write_pipeline(folder / "50 km", 50)
    short = typical(partial(fresh, study))
    show("A pipeline of 50 km", short, _beside(short, build(study, program=release())))
    long = build(sites.write_pipeline(folder / "500 km", 500))
    show("A pipeline of 500 km", long, _over(long, short))


def terminals(folder: Path) -> None:
    one = build(write_terminals(folder / "terminal", 1))
    show("The terminal", one)
    ten = build(write_terminals(folder / "terminals", 10))
    show("Ten terminals", ten, _over(ten, one))


def main() -> None:
    """Arguments choose among the parts."""
    parts = {part.__name__: part for part in (large_sites, reports, pipelines, terminals)}
    with tempfile.TemporaryDirectory() as name:
        # The first build after installing compiles the models; that is not timed.
        warm = sites.write_site(Path(name, "warm"), 10, sites.REFINERY)
        for program in (ROOT, release()):
            build(warm, program=program)
        print("| Work | Seconds | Peak GB | Ratio |\n|---|--:|--:|---|")
        for part in sys.argv[1:] or parts:
            parts[part](Path(name))


if __name__ == "__main__":
    main()
