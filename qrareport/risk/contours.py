"""Contours of individual risk, traced on tiles that are divided until they resolve the fields near them.

One raster cannot serve: a pipeline's contour is kilometres long and metres wide.
"""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely.geometry.base import BaseGeometry

from qrareport.compute.store import Store, key_of
from qrareport.physics.base import FloatArray
from qrareport.risk.risk_map import RiskMap
from qrareport.study.values.columns import Points

# All ours.
TILE_CELLS = 24  # along each side
LEAST_CELLS = 10.0  # across the radius of a field, which nothing can slip between
LEAST_CELLS_IF_LONG = 4.0  # along a route, where many fields overlap and their sum is smooth
MOST_FINE_TILES = 600  # beyond which a contour is too long to be worth more than the least cells
NEGLIGIBLE = 1e-3  # of the level; what all the release points that are left out can add together
SMALLEST_RADIUS = 0.5  # m
CORE_SHARE = 0.3  # of its peak, at which a field that is nowhere at the level has its radius taken
FLOOR = 0.1  # of the level; it does not matter how far a risk is below this
FIRST_STRIDE = 8  # over the nodes of a tile
TILES_AT_ONCE = 128
_QUARTERS = np.array([(0.0, 0.0), (0.0, 1.0), (1.0, 0.0), (1.0, 1.0)])


@dataclass(frozen=True)
class Contour:
    level: float
    polygons: list[list[FloatArray]]  # each an outline followed by its holes
    area: float
    cut: bool  # by the edge of the map


class _Tiles(NamedTuple):
    """Of one size, which is a power of two so that neighbours share their edges exactly.

    Each is paired with the release points that may matter in it.
    """

    corners: FloatArray  # south-west
    size: float
    tiles: NDArray[np.intp]  # of the pairs, in order
    points: NDArray[np.intp]

    def chosen(self, wanted: NDArray[np.bool_]) -> "_Tiles":
        paired = wanted[self.tiles]
        return _Tiles(self.corners[wanted], self.size, wanted.cumsum()[self.tiles[paired]] - 1, self.points[paired])

    def quarters(self) -> Iterator["_Tiles"]:
        """In batches."""
        half, most = 0.5 * self.size, TILES_AT_ONCE // len(_QUARTERS)
        for first in range(0, len(self.corners), most):
            pairs = slice(*self.tiles.searchsorted((first, first + most)))
            corners = self.corners[first : first + most, None] + half * _QUARTERS
            tiles = (len(_QUARTERS) * (self.tiles[pairs] - first) + np.arange(len(_QUARTERS))[:, None]).ravel()
            order = tiles.argsort(kind="stable")
            yield _Tiles(corners.reshape(-1, 2), half, tiles[order], np.tile(self.points[pairs], len(_QUARTERS))[order])

    def totals(self, by_pair: ArrayLike) -> FloatArray:
        return np.asarray(np.bincount(self.tiles, by_pair, len(self.corners)), float)

    def nodes(self, stride: int = 1) -> tuple[FloatArray, FloatArray]:
        """East and north, by tile, row and column."""
        steps = np.linspace(0.0, self.size, TILE_CELLS + 1)[::stride]
        x, y = np.empty((2, len(self.corners), len(steps), len(steps)))
        x[:], y[:] = self.corners[:, 0, None, None] + steps, self.corners[:, 1, None, None] + steps[:, None]
        return x, y


class _Visited(NamedTuple):
    pieces: list[BaseGeometry]  # at the level or above
    traced: bool  # whether any of them is less than a tile
    to_divide: _Tiles


class _Tracer:
    def __init__(self, risk: RiskMap, level: float, cells: int) -> None:
        self.risk, self.level, self.cells = risk, level, cells
        core = risk.reach_of_share(CORE_SHARE)
        own = np.where(risk.peaks > level, np.maximum(risk.reach_of(level), 0.25 * core), core)
        self.radii = np.maximum(own, SMALLEST_RADIUS)
        self.negligible = NEGLIGIBLE * level / len(self.radii)

    def first_tile(self) -> _Tiles:
        # No sum of fields can reach the level farther out than this.
        reaches, count = self.risk.reach_of(self.level / len(self.radii))[:, None] + 1.0, len(self.radii)
        low, high = np.floor((self.risk.origins - reaches).min(axis=0)), (self.risk.origins + reaches).max(axis=0)
        size = 2.0 ** math.ceil(math.log2((high - low).max()))
        return _Tiles(low[None], size, np.zeros(count, np.intp), np.arange(count))

    def _near(self, tiles: _Tiles) -> tuple[_Tiles, FloatArray, FloatArray]:
        """The tiles and pairs that matter, how far off each release point is, and the most that it gives there."""
        low = tiles.corners[tiles.tiles]
        distances = self.risk.distances_to(low, low + tiles.size, tiles.points)
        most = self.risk.most_beyond(tiles.points, distances)
        matters = (most > self.negligible) & (distances < self.risk.reaches[tiles.points])
        reached = tiles.totals(most * matters) >= self.level
        matters &= reached[tiles.tiles]
        near = tiles._replace(tiles=tiles.tiles[matters], points=tiles.points[matters])
        return near.chosen(reached), distances[matters], most[matters]

    def _sampled(self, tiles: _Tiles, stride: int = 1) -> FloatArray:
        return self.risk.on_tiles(*tiles.nodes(stride), tiles.tiles, tiles.points, FLOOR * self.level)

    def _sides(self, sampled: FloatArray, unseen: FloatArray) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """Whether each tile is wholly at the level, and whether the contour may cross it."""
        within = sampled.min(axis=(1, 2)) >= np.where(unseen > 0.0, 2.0 * self.level, self.level)
        return within, ~within & (1.1 * sampled.max(axis=(1, 2)) + unseen >= self.level)

    def visit(self, tiles: _Tiles, may_refine: bool) -> _Visited:
        tiles, distances, most = self._near(tiles)
        radii, cell = np.maximum(self.radii[tiles.points], distances), tiles.size / TILE_CELLS
        least_cells = LEAST_CELLS if may_refine else LEAST_CELLS_IF_LONG
        wanted_cells = max(least_cells, self.cells / 2) if may_refine else least_cells
        unseen = tiles.totals(most * (cell * least_cells > radii))
        counts = most > 0.01 * self.level / np.bincount(tiles.tiles)[tiles.tiles]
        coarse = tiles.totals(counts & (cell * wanted_cells > radii)) > 0.0
        # A few of its nodes mostly show that a coarse tile must be divided.
        to_divide = coarse.copy()
        to_divide[coarse] = self._sides(self._sampled(tiles.chosen(coarse), FIRST_STRIDE), unseen[coarse])[1]
        unsure = ~to_divide
        others = tiles.chosen(unsure)
        sampled = self._sampled(others)
        within, crossed = self._sides(sampled, unseen[unsure])
        to_divide[unsure] = crossed & coarse[unsure]
        traced, whole = crossed & ~coarse[unsure], others.corners[within]
        pieces = np.asarray(shapely.box(*whole.T, *(whole + tiles.size).T)).tolist()
        if traced.any():
            pieces += self._trace(*others.chosen(traced).nodes(), sampled[traced])
        return _Visited(pieces, bool(traced.any()), tiles.chosen(to_divide))

    def _trace(self, x: FloatArray, y: FloatArray, sampled: FloatArray) -> list[BaseGeometry]:
        """All the tiles in one column, with a masked row between each and the next."""
        import contourpy

        logs, spacing = np.log10(np.maximum(sampled, FLOOR * self.level)), ((0, 0), (0, 1), (0, 0))
        x, y, logs = (
            np.pad(each, spacing, constant_values=np.nan).reshape(-1, TILE_CELLS + 1) for each in (x, y, logs)
        )
        generator = contourpy.contour_generator(x, y, logs, fill_type="ChunkCombinedOffsetOffset", corner_mask=False)
        (corners,), (rings,), (outlines,) = generator.filled(math.log10(self.level), np.inf)  # type: ignore[misc]
        if corners is None:
            return []
        polygons = shapely.from_ragged_array(shapely.GeometryType.POLYGON, corners, (rings, outlines))  # type: ignore[arg-type]
        invalid = ~shapely.is_valid(polygons)
        polygons[invalid] = shapely.make_valid(polygons[invalid], method="structure", keep_collapsed=False)
        # Without the nodes along the edges of the tiles, they are much quicker to join.
        return [shapely.union_all(shapely.simplify(polygons, 0.0, preserve_topology=False))]


def contour_of(risk: RiskMap, level: float, cells: int, extent: Points = (), threads: int = 1) -> Contour:
    """`cells` are wanted across the contour of each release. `extent` holds two corners of the map, if it has any."""
    if risk.peaks.sum() < level:
        return Contour(level, [], 0.0, cut=False)
    tracer, pieces, finest = _Tracer(risk, level, cells), [], math.inf
    batches = [tracer.first_tile()]
    with ThreadPoolExecutor(threads) as pool:  # the maps are read by compiled code, which lets other threads run
        while batches:
            may_refine = 2 * sum(len(each.corners) for each in batches) <= MOST_FINE_TILES * cells / 240
            visited = list(pool.map(partial(tracer.visit, may_refine=may_refine), batches))
            pieces += [piece for each in visited for piece in each.pieces]
            if any(each.traced for each in visited):
                finest = batches[0].size / TILE_CELLS
            batches = [quarters for each in visited for quarters in each.to_divide.quarters()]
    whole, cut = shapely.union_all(pieces), False
    if extent:
        frame = shapely.box(*extent[0], *extent[1])
        whole, cut = whole.intersection(frame), not whole.is_empty and not frame.covers(whole)
    if math.isfinite(finest):
        whole = whole.simplify(0.05 * finest)
    parts = [part for part in shapely.get_parts(whole.normalize()) if part.area]
    polygons = [
        [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.orient_polygons(part))] for part in parts
    ]
    return Contour(level, polygons, float(whole.area), cut)


def saved_contour(store: Store, risk: RiskMap, level: float, cells: int, extent: Points, threads: int) -> Contour:
    def traced() -> list[object]:
        found = contour_of(risk, level, cells, extent, threads)
        return [[[ring.tolist() for ring in rings] for rings in found.polygons], found.area, found.cut]

    polygons, area, cut = store.remembered(key_of("contour", risk.digest, level, cells, extent), traced)
    return Contour(level, [[np.array(ring) for ring in rings] for rings in polygons], area, cut)
