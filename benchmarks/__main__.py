"""Time whole builds in fresh processes, beside HyRAM+ and the first release. Linux only, for the memory."""

import contextlib
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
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


def _resident(process: int) -> int:
    """Bytes held by a process and all that it started. A page that several share counts once."""
    try:
        children = [
            int(child)
            for task in Path(f"/proc/{process}/task").iterdir()
            for child in (task / "children").read_text().split()
        ]
        own = re.search(r"^Pss: +(\d+)", Path(f"/proc/{process}/smaps_rollup").read_text(), re.MULTILINE)
        return (1024 * int(own[1]) if own else 0) + sum(map(_resident, children))
    except OSError:
        return 0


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
    start, peak = time.perf_counter(), 0
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log, cwd=program)  # type: ignore[arg-type]
        while process.poll() is None:
            peak = max(peak, _resident(process.pid))
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(0.25)
        if process.returncode:
            log.seek(0)
            raise SystemExit(log.read())
    return Timing(time.perf_counter() - start, peak / 1e9)


def show(work: str, timing: Timing, ratio: str = "") -> None:
    print(f"| {work} | {timing.seconds:.1f} | {timing.gigabytes:.2f} | {ratio} |", flush=True)


def _beside(timing: Timing, other: Timing) -> str:
    return f"{other.seconds / timing.seconds:.1f} × the release ({other.seconds:.1f} s, {other.gigabytes:.2f} GB)"


def _over(timing: Timing, smaller: Timing) -> str:
    return f"{timing.seconds / smaller.seconds:.1f} × the time, {timing.gigabytes / smaller.gigabytes:.1f} × the memory"


def _add_paragraph(study: Path) -> None:
    (study / "text.csv").write_text(f"chapter,text\nscope,Written at {time.time()}.\n")


def _change_frequency(study: Path, old: str = "1.7e-3", new: str = "2.7e-3") -> None:
    text = (study / "scenarios.csv").read_text()
    assert old in text
    (study / "scenarios.csv").write_text(text.replace(old, new))


def large_sites(folder: Path) -> None:
    """A shared machine changes its pace, so HyRAM+ is timed before and after each build."""
    peers = [hyram_seconds()]
    for work, sections, services in (("Gas site", 50, sites.GASES), ("Refinery", 200, sites.REFINERY)):
        study, cases = sites.write_site(folder / work, sections, services), sections * sites.CASES_IN_A_SECTION
        full = build(study)
        peers.append(hyram_seconds())
        peer = statistics.mean(peers[-2:])
        show(f"{work}, {cases:,} cases", full, f"{peer * cases / full.seconds:.0f} × HyRAM+ ({peer:.2f} s a case)")
    _change_frequency(study, ",0.003", ",0.004")
    again = build(study)
    show("The same after editing frequencies", again, f"{100 * again.seconds / full.seconds:.0f} % of the full build")
    _add_paragraph(study)
    again = build(study)
    show("The same after editing a paragraph", again, f"{100 * again.seconds / full.seconds:.0f} % of the full build")


def reports(folder: Path) -> None:
    study = Path(shutil.copytree(release() / "inputs/sorbitol", folder / "sorbitol"))
    ours = build(study, "html,pdf")
    show("Sorbitol, first built, with the PDF", ours, _beside(ours, build(study, "html,pdf", release())))
    for work, edit, formats in (
        ("Sorbitol to HTML, after a paragraph", _add_paragraph, "html"),
        ("The same with the PDF", _add_paragraph, "html,pdf"),
        ("Sorbitol to HTML, after a frequency", _change_frequency, "html"),
    ):
        edit(study)
        ours = build(study, formats)
        show(work, ours, _beside(ours, build(study, formats, release())))


def pipelines(folder: Path) -> None:
    study = sites.write_pipeline(folder / "50 km", 50)
    short = build(study)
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
