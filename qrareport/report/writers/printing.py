"""Printing the report's HTML as a PDF: with WeasyPrint, or with a browser where its Pango library is missing."""

import contextlib
import io
from collections.abc import Mapping
from typing import Any

from lxml import html

from qrareport.compute.store import Store
from qrareport.report.saved import saved_key
from qrareport.report.writers import browser_printing, pdf_figures
from qrareport.report.writers.floats import float_figures

_PANGO_ADVICE = (
    "Install Edge or Chrome, or name a browser in the environment variable QRAREPORT_BROWSER. Or install Pango, with "
    "'apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0' on Debian or Ubuntu, 'brew install pango' "
    "on macOS, or MSYS2's 'pacman -S mingw-w64-x86_64-pango' on Windows."
)


def _text_of(root: Any) -> str:
    return str(html.tostring(root, encoding="unicode", doctype="<!DOCTYPE html>"))


def _typesetter() -> str:
    from weasyprint.text.ffi import harfbuzz, pango

    # Its bindings can only be asked whether it is at least some version.
    major = max(number for number in range(100) if harfbuzz.hb_version_atleast(number, 0, 0))
    minor = max(number for number in range(100) if harfbuzz.hb_version_atleast(major, number, 0))
    return f"Pango {pango.pango_version()} and HarfBuzz {major}.{minor}"


def _with_weasyprint(page: str, page_size: str, store: Store) -> bytes | None:
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # it prints advice of its own before it fails
            from weasyprint import HTML
            from weasyprint.text.fonts import FontConfiguration
            from weasyprint.urls import URLFetcher
    except (OSError, ImportError):
        return None
    fonts = FontConfiguration()

    def laid_out(text: str) -> Any:
        # Everything is inside the page, so nothing else may be opened or fetched.
        return HTML(string=text, url_fetcher=URLFetcher(allowed_protocols={"data"})).render(font_config=fonts)

    def tops(root: Any) -> dict[str, float]:
        return {name: place[1] for name, place in laid_out(_text_of(root)).pages[0].anchors.items()}

    def printed(figure: str) -> bytes:
        if (pdf := store.get(key := saved_key("printed", figure))) is None:
            store.keep(key, pdf := bytes(laid_out(figure).write_pdf()))
        return pdf

    root = html.document_fromstring(page, parser=html.HTMLParser(huge_tree=True))
    figures = pdf_figures.put_stand_ins(root)
    float_figures(root, page_size, tops, store, _typesetter())
    return pdf_figures.with_figures(bytes(laid_out(_text_of(root)).write_pdf()), figures, printed)


def print_pdf(page: str, about: Mapping[str, str], store: Store) -> tuple[bytes | None, list[str]]:
    """The PDF, if it can be made, and what the user should be told."""
    if pdf := _with_weasyprint(page, about["page_size"], store):
        return pdf, []
    try:
        return browser_printing.print_pdf(page, about)
    except browser_printing.NoPrintError as error:
        return None, [f"The PDF was not written, because the Pango library is missing and {error}. {_PANGO_ADVICE}"]


def printer_of(pdf: bytes) -> str:
    """What set the type of a PDF that this process has just printed. Another printer may break lines elsewhere."""
    import pypdf

    about = pypdf.PdfReader(io.BytesIO(pdf)).metadata
    producer = str(about.producer) if about else ""
    return f"{producer} with {_typesetter()}" if producer.startswith("WeasyPrint") else producer
