"""The footprints of one case, with their lethality worked out when first asked for."""

from collections.abc import Sequence

import numpy as np

from qrareport.consequence.consequences import CONGESTED, Cause, Consequences, causes, turned_name
from qrareport.consequence.harm import Shelter
from qrareport.consequence.lethality import either, lethality_cells
from qrareport.consequence.polar import GROUND_WINDS, Footprint, Lethality, Polar
from qrareport.physics.base import FloatArray
from qrareport.risk.layouts import Layout
from qrareport.study.substances import Toxic


class CaseFootprints:
    def __init__(self, consequences: Consequences, toxics: tuple[Toxic, ...], grid: Polar) -> None:
        self.consequences, self.toxics, self.grid = consequences, toxics, grid
        self._cells: dict[tuple[Cause, int], FloatArray] = {}
        self._lethality: dict[tuple[tuple[Cause, ...], bool], Lethality] = {}
        self._causes: dict[tuple[object, ...], tuple[Cause, ...]] = {}
        self._by_bearing: dict[tuple[tuple[Cause, ...], int], FloatArray] = {}

    def footprint(self, name: str, layout: Layout, height: float | None = None) -> Footprint | None:
        found = self.consequences.footprint(name, height, layout.ground_wind)
        return found.mirrored if found and layout.mirrored else found

    def causes(self, outcome: str, shelter: Shelter, layout: Layout, unburnt: bool = False) -> tuple[Cause, ...]:
        """Those that this case has, and that turn with the layout."""
        key, consequences = (outcome, shelter, layout.flame_angle, unburnt), self.consequences
        if key not in self._causes:
            self._causes[key] = tuple(
                Cause(turned_name(name, layout.flame_angle) if name == "jet_fire" else name, rule)
                for name, rule in causes(outcome, shelter, self.toxics, consequences.durations, unburnt)
                if name != CONGESTED and name in consequences.halves and not consequences.is_on_ground(name)
            )
        return self._causes[key]

    def bund_fires(self, outcome: str, shelter: Shelter) -> tuple[Cause, ...]:
        found = causes(outcome, shelter, self.toxics, self.consequences.durations)
        return tuple(cause for cause in found if self.consequences.is_on_ground(cause.name))

    def by_bearing(self, fires: tuple[Cause, ...], wind: int) -> FloatArray:
        """The lethality of fires in a bund, by band and bearing."""
        if (fires, wind) not in self._by_bearing:
            drawn = self.drawn(fires, Layout(ground_wind=wind))
            cells = np.fft.irfft(self.grid.terms(self._half(drawn, 0), self._half(drawn, 1)), self.grid.directions)
            turn = wind * self.grid.directions // len(GROUND_WINDS)
            self._by_bearing[fires, wind] = np.roll(np.clip(cells.round(12), 0.0, 1.0), turn, axis=1)
        return self._by_bearing[fires, wind]

    def drawn(self, lethal: Sequence[Cause], layout: Layout) -> list[tuple[Footprint, Cause]]:
        return [(footprint, cause) for cause in lethal if (footprint := self.footprint(cause.name, layout))]

    def lethality(self, lethal: tuple[Cause, ...], layout: Layout) -> Lethality:
        if (lethal, layout.mirrored) not in self._lethality:
            drawn = self.drawn(lethal, layout)
            left = right = self._half(drawn, 0)
            if any(footprint.left is not footprint.right for footprint, _ in drawn):
                right = self._half(drawn, 1)
            self._lethality[lethal, layout.mirrored] = Lethality(self.grid, left, right)
        return self._lethality[lethal, layout.mirrored]

    def _half(self, drawn: list[tuple[Footprint, Cause]], side: int) -> FloatArray:
        cells = np.zeros((0, len(self.grid.angles) - 1))
        for footprint, cause in drawn:
            key = cause, id(footprint[side])
            if key not in self._cells:
                self._cells[key] = lethality_cells(footprint[side], self.grid.angles, cause.harm)
            cells = either(cells, self._cells[key])
        return cells
