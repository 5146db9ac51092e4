"""The report as one HTML document, from which the PDF and the Word file are made too."""

import base64
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import metadata
from itertools import count
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from jinja2.sandbox import ImmutableSandboxedEnvironment
from lxml import html
from markdown_it import MarkdownIt
from markupsafe import Markup, escape

from qrareport.appraisal.importance import scenarios_by_importance
from qrareport.compute.runner import Progress, silent
from qrareport.compute.store import Store
from qrareport.report import excerpts, facts, listing, wording
from qrareport.report.excerpts import changes as changed
from qrareport.report.excerpts.sheets import sheets_of
from qrareport.report.gallery import Gallery
from qrareport.report.results import Results
from qrareport.report.saved import remembered, without_prose
from qrareport.report.wording import Wording
from qrareport.report.writers import numbering
from qrareport.resources import shipped
from qrareport.study.files.book import decode
from qrareport.study.files.images import as_shown
from qrareport.study.model import Study
from qrareport.study.problems import refusal
from qrareport.study.values.cells import storable
from qrareport.study.values.columns import fold

USUAL_FIGURES = 40  # for the progress bar; the templates decide how many there are


@dataclass(frozen=True)
class Document:
    html: str
    gallery: Gallery
    about: Mapping[str, str]
    store: Store

    @cached_property
    def on_paper(self) -> str:
        root = html.document_fromstring(self.html, parser=html.HTMLParser(huge_tree=True))
        for element in root.find_class("screen-only"):
            element.drop_tree()
        for link in root.find_class("traced"):
            link.drop_tag()
        return str(html.tostring(root, encoding="unicode", doctype="<!DOCTYPE html>"))

    def files(
        self, stem: str, formats: tuple[str, ...], progress: Progress = silent
    ) -> tuple[dict[str, bytes], list[str]]:
        files = {}
        messages: list[str] = []
        if "html" in formats:
            files[f"{stem}.html"] = self.html.encode()
        if "pdf" in formats:
            from qrareport.report.writers.printing import print_pdf

            progress("Printing the PDF", 0, 1)
            pdf, messages = print_pdf(self.on_paper, self.about, self.store)
            if pdf:
                files[f"{stem}.pdf"] = pdf
        if "docx" in formats:
            from qrareport.report.writers.docx_writer import word_file

            progress("Writing the Word file", 0, 1)
            files[f"{stem}.docx"] = word_file(self.on_paper, self.gallery, self.about)
        return files, messages


def _paragraphs(study: Study, chapter: str, position: str) -> Iterator[Markup]:
    """The author's own: text from a cell as typed, and Markdown with no raw HTML, links or images."""
    for row in study.text:
        if (row.chapter, row.position) != (chapter, position):
            continue
        for paragraph in filter(None, map(str.strip, row.text.split("\n\n"))):
            yield Markup('<p class="own" dir="{}">{}</p>').format(
                "rtl" if wording.right_to_left(paragraph) else "ltr", wording.isolated(paragraph)
            )
        if row.file:
            parser = (
                MarkdownIt("commonmark", {"html": False})
                .enable("table")
                .disable(["image", "link", "autolink", "reference"])
            )
            tokens = parser.parse(storable(decode(row.file, study.attachments[row.file])[0]))
            for token, following in zip(tokens, [*tokens[1:], None], strict=False):
                if token.type.startswith("heading"):  # below the chapter's own
                    token.tag = "h2" if token.tag == "h1" else "h3"
                if token.nesting == 1 and following and wording.right_to_left(following.content):
                    token.attrSet("dir", "rtl")
            yield Markup(parser.renderer.render(tokens, parser.options, {}))


def _image_address(original: bytes) -> str:
    content = as_shown(original)
    kind = "png" if content.startswith(b"\x89PNG") else "jpeg"
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def _environment(folders: list[Path], words: Wording) -> jinja2.Environment:
    own = jinja2.FileSystemLoader(folders[-1])
    environment = ImmutableSandboxedEnvironment(
        # 'default/NAME' is always ours, so that an author's template can extend the one that it replaces.
        loader=jinja2.ChoiceLoader([jinja2.PrefixLoader({"default": own}), jinja2.FileSystemLoader(folders)]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: escape(wording.isolated(value)) if type(value) is str else value,
    )
    environment.filters |= {
        "number": lambda value, digits=3: wording.html(
            wording.NOTHING if value is None else wording.number(value, digits)
        ),
        "scientific": lambda value, digits=2: wording.html(wording.scientific(value, digits)),
        "unit": lambda value, ending: wording.html(words.quantity(value, ending)),
        "word": words.word,
    }
    return environment


def _wording(study: Study, folders: list[Path]) -> Wording:
    """The author's labels are read last, so that they override ours."""
    paths = [folder / "labels.csv" for folder in reversed(folders)]
    labels = [decode("labels.csv", path.read_bytes())[0] for path in paths if path.is_file()]
    return Wording(labels, us_units=study.settings.units == "US")


# These two need matplotlib, which a build that finds them saved is spared.
def _explorer_data(results: Results, words: Wording, by_importance: list[str]) -> str:
    from qrareport.report.explorer import explorer_data

    return explorer_data(results, words, by_importance)


def _font_faces(letters: str) -> str:
    from qrareport.report.writers.fonts import font_faces

    return font_faces(letters)


def compose(
    results: Results,
    templates: Path | None,
    extra: Mapping[str, Any],
    root: str = "report.html",
    for_screen: bool = True,
    progress: Progress = silent,
) -> Document:
    """`extra` may hold the changes since an earlier revision, or an audit's weak spots. Paper needs no explorer."""
    study = results.study
    folders = [templates, shipped("templates")] if templates else [shipped("templates")]
    words = _wording(study, folders)
    by_importance = scenarios_by_importance(results.appraisal.assessment)
    sheets, input_sheets = sheets_of(study)
    frames = results.frames | excerpts.all_excerpts(results, words, by_importance) | sheets
    changes = extra.get("changes")
    if changes:
        frames |= changed.excerpts(changes, words)
    frames["weak_spots"] = extra.get("weak_spots", pd.DataFrame())
    assessment, drawn = results.appraisal.assessment, count()
    gallery = Gallery(results, words, lambda: progress("Figures", min(next(drawn), USUAL_FIGURES - 1), USUAL_FIGURES))

    def explorer() -> str:
        inputs = "explorer", without_prose(study), words.labels
        return str(remembered(assessment.store, lambda: _explorer_data(results, words, by_importance), *inputs))

    colours = {rank.code: rank.colour for rank in study.matrix.ranks}
    context: dict[str, Any] = facts.facts(results, frames, by_importance) | {
        "changes": changes and {key: changes[key] for key in ("old_hash", "old_verdict", "new_verdict")},
        "input_sheets": input_sheets,
        "about": lambda scenario: facts.about_scenario(results, scenario),
        "explorer_data": lambda: Markup(explorer() if for_screen else ""),
        "version": metadata.version("qrareport"),
        "logo": _image_address(study.attachments[study.settings.logo]) if study.settings.logo else "",
        "wanted": lambda chapter: fold(chapter) not in map(fold, study.settings.omit_chapters),
        "has_own_text": lambda chapter: any(row.chapter == chapter for row in study.text),
        "own_text": lambda chapter, position: Markup("\n").join(_paragraphs(study, chapter, position)),
        "listing": lambda name, columns, limit=None: listing.listing(
            frames[name], columns.split(), words, colours, limit
        ),
        "drawing": cache(gallery.svg),
    }
    environment = _environment(folders, words)
    environment.globals |= context
    try:
        page = numbering.numbered(environment.get_template(root).render(), words)
    except Exception as error:
        if templates is None:
            raise
        raise refusal(f"a template failed: {type(error).__name__}: {error}", _where(error, templates)) from error
    letters = "".join(sorted(set(page)))
    faces = remembered(assessment.store, lambda: _font_faces(letters), "fonts", letters)
    return Document(page.replace("/*fonts*/", faces, 1), gallery, context["document"], assessment.store)


def _where(error: BaseException, templates: Path) -> str:
    import traceback

    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if Path(frame.filename).resolve().is_relative_to(templates.resolve())
    ]
    return f"{frames[-1].filename}, line {frames[-1].lineno}" if frames else str(templates)
