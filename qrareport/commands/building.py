"""The command that assesses a study and writes its report."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from qrareport.commands import watching
from qrareport.commands.common import PATH, formats_in, runner_for, running_options
from qrareport.console import say

if TYPE_CHECKING:
    from qrareport.report.results import Results

MOST_WARNINGS = 20
LONGEST_WARNING = 300  # characters
MOST_GAPS_SHOWN = 20


def _verdict_lines(results: "Results") -> list[str]:
    lines = [f"Verdict: {results.verdict}"] if results.verdict else []
    assessment, whole, gaps = results.appraisal.assessment, results.appraisal.with_left_out, results.appraisal.gaps
    if whole and whole.verdict:
        lines.append(f"With the leaks that the ranking leaves out: {whole.verdict}")
    if assessment.finding != assessment.verdict:
        lines.append(
            f"In the words of these criteria, which the report uses, the risk {assessment.finding} their limits."
        )
    if any(judgement.checked is False for judgement in assessment.judgements):
        lines.append("Some limits were not checked against the regulator's own text; the table 'verdicts' says which.")
    if gaps:
        lines.append(f"The study has {len(gaps):,} {'gaps' if len(gaps) > 1 else 'gap'}, which this result leaves out:")
        lines += [f"  Gap: {gap.text} [{gap.cell}]" for gap in gaps[:MOST_GAPS_SHOWN]]
    if len(gaps) > MOST_GAPS_SHOWN:
        lines.append(f"  ... and {len(gaps) - MOST_GAPS_SHOWN:,} more in the table 'gaps'")
    return lines


def _warning_lines(warnings: Sequence[str]) -> list[str]:
    lines = [f"Warning: {text[:LONGEST_WARNING]}" for text in warnings[:MOST_WARNINGS]]
    if len(warnings) > MOST_WARNINGS:
        lines.append(f"... and {len(warnings) - MOST_WARNINGS} more warnings")
    return lines


@click.command()
@click.argument("study", type=PATH)
@click.option("-o", "--output", type=PATH, default="output", show_default=True, help="Folder for the submission.")
@click.option(
    "--format",
    "formats",
    default="html,pdf,xlsx,tables",
    show_default=True,
    help="Any of html, pdf, xlsx, docx and tables. With --watch the default is html.",
)
@click.option(
    "--templates",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder whose files replace the templates of the same name.",
)
@click.option("--since", type=PATH, help="An earlier study or submission, for a chapter of changes.")
@click.option("--watch", is_flag=True, help="Build again whenever the study is saved, until Ctrl+C.")
@running_options
def build(
    study: Path,
    output: Path,
    formats: str,
    templates: Path | None,
    since: Path | None,
    watch: bool,
    workers: int | None,
    scheduler: str | None,
) -> None:
    """Assess a study and write its report."""
    from qrareport import pipeline
    from qrareport.report.lopa_facts import lopa_lines
    from qrareport.report.writers.submission import SAVED_FOLDER
    from qrareport.review import diff, opening
    from qrareport.study.files.enclosures import announcements

    is_default = click.get_current_context().get_parameter_source("formats") == click.core.ParameterSource.DEFAULT
    wanted = formats_in("html" if watch and is_default else formats)

    def build_once(named: list[Path]) -> None:
        current = pipeline.read(study)
        named[:] = [(study if study.is_dir() else study.parent) / name for name in current.attachments]
        # After a build into the study's own folder, --since that folder plainly means the last build.
        of_since = opening.two_studies(since, as_built=True) if since and since.resolve() != output.resolve() else []
        with runner_for(workers, scheduler, output / SAVED_FOLDER) as runner:
            results = pipeline.assess_with(current, runner)
            changes = diff.compare(diff.assessed(since, runner, as_built=True), results).for_report() if since else None
            messages = pipeline.write_with(results, output, wanted, templates, changes, runner.progress)
            runner.store.prune()
        say([*_warning_lines(results.warnings), *of_since, *messages, *announcements(current)], error=True)
        say(_verdict_lines(results))
        say(lopa_lines(results))
        say([f"Wrote {output}. Consequence cases computed anew: {runner.store.computed:,}."])

    if watch:
        watching.watch(study, build_once, templates)
    else:
        build_once([])
