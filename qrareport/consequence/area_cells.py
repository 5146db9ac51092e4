"""How much of an area lies in each cell of band and bearing around a release, exactly, whatever its size or shape."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from qrareport.consequence.polar import ComplexArray, Polar
from qrareport.physics.base import FloatArray
from qrareport.physics.compiled import compiled

_ROUNDING = 1e-9  # of a cell's area; less is left over from the sums


class Layer(NamedTuple):
    """An amount, such as square metres or people, in each cell of some bands."""

    bands: NDArray[np.intp]
    cells: FloatArray
    terms: ComplexArray  # the Fourier terms of each band; only the first if it is the same all round

    @classmethod
    def of(cls, cells: FloatArray) -> "Layer":
        bands = np.flatnonzero(cells.any(axis=1))
        return cls(bands, cells[bands], np.fft.rfft(cells[bands]))

    def under(self, footprint: ComplexArray) -> FloatArray:
        """The amount under a footprint, given as Fourier terms, for each bearing that the footprint may point to."""
        reached = int(np.searchsorted(self.bands, len(footprint)))
        if self.terms.shape[1] == 1:
            total = (self.terms[:reached, 0] @ footprint[self.bands[:reached], 0]).real
            return np.full(self.cells.shape[1], max(total, 0.0) / self.cells.shape[1])
        held = footprint[self.bands[:reached]]
        terms = np.einsum("bk,bk->k", self.terms[:reached], held.conj())
        amounts = np.fft.irfft(terms, self.cells.shape[1])
        return np.where(amounts > _ROUNDING * amounts.max(), amounts, 0.0)


@lru_cache(maxsize=8)
def even_layer(grid: Polar, bands: int, density: float) -> Layer:
    """Of an amount in each square metre that is the same as far as the bands go."""
    amounts = density * grid.band_areas[:bands, None]
    return Layer(
        np.arange(bands), np.repeat(amounts / grid.directions, grid.directions, axis=1), amounts.astype(complex)
    )


def area_cells(area: BaseGeometry, origin: tuple[float, float], grid: Polar, bands: int) -> FloatArray:
    """Square metres by band and bearing, for a polygon or several, with or without holes."""
    within, strips = np.zeros((2, bands + 1, grid.directions))
    edges = grid.band_edges[: bands + 1]
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(area))):
        _add_ring(shapely.get_coordinates(ring) - origin, edges, within, strips)
    # The wedge from the release to a piece of the outline covers a strip of every band inside that piece.
    inner_angles = strips[::-1].cumsum(axis=0)[::-1][1:]
    whole = 0.5 * np.diff(edges**2)[:, None]
    cells = within[:bands] + inner_angles * whole
    return np.where(cells > _ROUNDING * whole * 2.0 * math.pi / grid.directions, cells, 0.0)


@compiled
def _add_ring(corners: FloatArray, edges: FloatArray, within: FloatArray, strips: FloatArray) -> None:
    """Walk along each side in pieces that lie in one cell, adding the signed wedge from the origin to each piece."""
    directions, last = within.shape[1], len(edges) - 1
    width = 2.0 * math.pi / directions
    for side in range(len(corners) - 1):
        east, north = corners[side + 1, 0] - corners[side, 0], corners[side + 1, 1] - corners[side, 1]
        length = math.hypot(east, north)
        offset = (corners[side, 0] * north - corners[side, 1] * east) / length if length else 0.0
        if abs(offset) < 1e-9:  # the side points at the origin, so its wedge is empty
            continue
        # Measured from the foot of the perpendicular, in the sense that turns anticlockwise.
        sign, gap = math.copysign(1.0, offset), abs(offset)
        foot = math.atan2(-sign * east, sign * north)
        start = (corners[side, 0] * east + corners[side, 1] * north) / length
        along, end = (start, start + length) if sign > 0.0 else (-start - length, -start)
        turn = math.floor((foot + math.atan2(along, gap)) / width + 0.5)
        band = min(int(np.searchsorted(edges, math.hypot(gap, along), side="right")) - 1, last)
        while along < end:
            limit = (turn + 0.5) * width - foot
            to_bearing = gap * math.tan(limit) if limit < 0.5 * math.pi else math.inf
            inwards = along < 0.0 and edges[band] > gap
            if inwards:
                to_ring = -math.sqrt(edges[band] ** 2 - gap**2)
            else:
                to_ring = math.sqrt(max(edges[band + 1] ** 2 - gap**2, 0.0)) if band < last else math.inf
            reached = max(min(to_bearing, to_ring, end), along)
            angle = math.atan2(reached, gap) - math.atan2(along, gap)
            within[band, turn % directions] += sign * 0.5 * (gap * (reached - along) - edges[band] ** 2 * angle)
            strips[band, turn % directions] += sign * angle
            if to_ring < to_bearing:
                band += -1 if inwards else 1
            else:
                turn += 1
            along = reached
