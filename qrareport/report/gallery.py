"""The report's figures, drawn when a template asks for them."""

import base64
import json
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from qrareport.compute.store import key_of
from qrareport.report.results import Results
from qrareport.report.saved import remembered, without_prose
from qrareport.report.wording import Wording

if TYPE_CHECKING:
    from matplotlib.figure import Figure

OF_ONE_CASE = ("curves", "cloud")


class Gallery:
    """A figure is drawn only if an earlier build has not saved it."""

    def __init__(self, results: Results, wording: Wording, progress: Callable[[], None] = lambda: None) -> None:
        self._results, self._wording, self._progress = results, wording, progress
        self._study, self._words = without_prose(results.study), key_of(wording.labels, wording.us_units)
        self._figures: dict[tuple[str, ...], Figure | None] = {}

    def _shown_in(self, kind: str, *names: str) -> object:
        """What a figure depends on. Those of one case outlast an edit of anything else."""
        if kind not in OF_ONE_CASE:
            return self._study
        modelled = next(each for each in self._results.appraisal.assessment.described if each.id == names[0])
        return modelled.cases[modelled.release][names[1]].key, modelled.reached[modelled.release]

    def _remembered(self, file_format: str, key: tuple[str, ...], dpi: int) -> list[Any] | None:
        """The file in base64, with its width and height in inches."""

        def drawn() -> list[Any] | None:
            from qrareport.report import figures  # matplotlib takes half a second to import

            if key not in self._figures:
                self._figures[key] = figures.drawn(self._results, self._wording, *key)
            if (figure := self._figures[key]) is None:
                return None
            file = figures.file_of(figure, file_format, dpi)
            return [base64.b64encode(file).decode(), *figure.get_size_inches().tolist()]

        self._progress()
        found: list[Any] | None = remembered(
            self._results.appraisal.assessment.store, drawn, file_format, self._words, self._shown_in(*key), key
        )
        return found

    def svg(self, kind: str, *names: str) -> dict[str, str] | None:
        """What an img element needs; None if there is nothing to draw."""
        if (found := self._remembered("svg", (kind, *names), dpi=200)) is None:
            return None
        return {
            "src": f"data:image/svg+xml;base64,{found[0]}",
            "key": json.dumps([kind, *names]),
            "width": f"{found[1]:.2f}in",
            "height": f"{found[2]:.2f}in",
        }

    def png(self, *key: str) -> tuple[bytes, float]:
        """Of a figure that the page holds, with its width in inches."""
        found = self._remembered("png", key, dpi=220)
        assert found
        return base64.b64decode(found[0]), found[1]
