"""The report's figures, by the names that templates know them by."""

import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import matplotlib
from matplotlib.figure import Figure

from qrareport.report.figures import charts, diagrams, effects, fault_trees, maps, method, style
from qrareport.report.figures.plot_plan import with_small_pictures
from qrareport.report.results import Results
from qrareport.report.wording import Wording

DRAWINGS: dict[str, Callable[..., Figure | None]] = {
    "site": maps.site,
    "contours": maps.contours,
    "lesser contours": maps.lesser_contours,
    "zone 2": maps.zone_2,
    "measure contours": maps.measure_contours,
    "wind rose": charts.wind_rose,
    "fn": charts.fn,
    "fn per km": charts.fn_per_km,
    "transects": charts.transects,
    "fn bands": charts.fn_bands,
    "fn measures": charts.fn_measures,
    "fn claims": charts.fn_claims,
    "contributors": charts.contributors,
    "exceedance": charts.exceedance,
    "tornado": charts.tornado,
    "event tree": diagrams.event_tree,
    "fault tree": fault_trees.fault_tree,
    "bow tie": diagrams.bow_tie,
    "curves": effects.curves,
    "cloud": effects.cloud,
    "footprints": maps.footprints,
    "flow diagram": method.flow_diagram,
}


@contextmanager
def _styled() -> Iterator[None]:
    with matplotlib.rc_context(style.parameters()), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a script that no shipped font has is drawn as boxes
        yield


def drawn(results: Results, wording: Wording, kind: str, *names: str) -> Figure | None:
    with _styled():
        return DRAWINGS[kind](results, wording, *names)


def file_of(figure: Figure, file_format: str, dpi: int) -> bytes:
    content, about = io.BytesIO(), {"Date": None, "Creator": None} if file_format == "svg" else None
    with _styled():
        figure.savefig(content, format=file_format, dpi=dpi, metadata=about)
    return with_small_pictures(content.getvalue()) if file_format == "svg" else content.getvalue()
