"""Individual risk at any place, as the sum of the fields around all the release points."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from qrareport.compute.digest import digest_of
from qrareport.consequence.polar import Polar
from qrareport.physics.base import FloatArray
from qrareport.physics.compiled import compiled, inlined
from qrareport.physics.side_by_side import arctangent, logarithm
from qrareport.risk.contribution import RiskField

ALL = slice(None)
_BLOCK = 128  # places that are taken together
# For each of some places, the two cells of the band within it, and how far it lies outwards and round from the first.
_Cells = tuple[NDArray[np.uint32], NDArray[np.uint32], FloatArray, FloatArray]


class RiskMap:
    """Release points are numbered, and those along a pipeline may share a field."""

    def __init__(self, fields: Sequence[RiskField], grid: Polar) -> None:
        self.grid, self._risks = grid, [field.risk for field in fields]
        self.origins = np.array([origin for field in fields for origin in field.origins]).reshape(-1, 2)
        self._field_of = np.repeat(np.arange(len(fields)), [len(field.origins) for field in fields])
        # By field, the highest risk in each band or beyond it.
        self._beyond = np.zeros((len(fields), max(map(len, self._risks), default=0) + 1))
        for row, risk in zip(self._beyond, self._risks, strict=True):
            row[: len(risk)] = np.maximum.accumulate(risk.max(axis=1)[::-1])[::-1]
        self.reaches = self.reach_of(float(np.finfo(np.float32).tiny))

    @cached_property
    def digest(self) -> str:
        return digest_of((self.grid, self.origins, self._field_of, self._risks))

    def risk_around(self, point: int) -> NDArray[np.float32]:
        return self._risks[int(self._field_of[point])]

    @property
    def peaks(self) -> FloatArray:
        """The highest risk that each release point gives."""
        return np.asarray(self._beyond[self._field_of, 0])

    def _reaches(self, levels: FloatArray | float) -> FloatArray:
        bands = (self._beyond >= levels).sum(axis=1)[self._field_of]
        return np.asarray(self.grid.band_radii[np.minimum(bands, len(self.grid.band_radii) - 1)])

    def reach_of(self, level: float) -> FloatArray:
        """For each release point, the distance beyond which its own risk is below the level."""
        return self._reaches(level)

    def reach_of_share(self, share: float) -> FloatArray:
        """The same, for a share of its own peak."""
        return self._reaches(share * self._beyond[:, :1])

    def most_beyond(self, points: NDArray[np.intp], distances: FloatArray) -> FloatArray:
        """The highest risk that each of these release points gives at its distance or farther off."""
        bands = np.minimum((2.0 * self.grid.ring_of(distances)).astype(int), self._beyond.shape[1] - 1)
        return np.asarray(self._beyond[self._field_of[points], bands])

    def distances_to(self, low: FloatArray, high: FloatArray, points: NDArray[np.intp] | slice = ALL) -> FloatArray:
        """From these release points to the rectangle with these corners."""
        origins = self.origins[points]
        return np.asarray(np.hypot(*np.maximum(np.maximum(low - origins, origins - high), 0.0).T))

    def _by_field(self, points: NDArray[np.intp]) -> Iterator[tuple[NDArray[np.float32], slice]]:
        """Of release points that are in order, each run with the same field."""
        fields = self._field_of[points]
        starts = [0, *(np.flatnonzero(fields[1:] != fields[:-1]) + 1).tolist(), len(points)] if len(points) else []
        return ((self._risks[fields[start]], slice(start, end)) for start, end in pairwise(starts))

    def at(self, x: FloatArray, y: FloatArray) -> FloatArray:
        east, north, total = x.ravel(), y.ravel(), np.zeros(x.size)
        points = _within_reach(self.origins, self.reaches, east, north)
        for risk, run in self._by_field(points):
            _add(risk, self.grid.step, self.origins[points[run]], east, north, total)
        return total.reshape(x.shape)

    def on_tiles(
        self, x: FloatArray, y: FloatArray, tiles: NDArray[np.intp], points: NDArray[np.intp], floor: float
    ) -> FloatArray:
        """At places that are given tile by tile. Each of `tiles` is paired with a release point that matters in it.

        A risk that is below the floor may be overstated, as far as the floor.
        """
        east, north = (each.reshape(len(each), math.prod(each.shape[1:])) for each in (x, y))
        total, order = np.zeros(east.shape), points.argsort(kind="stable")
        tiles, origins = tiles[order], self.origins[points[order]]
        for risk, run in self._by_field(points[order]):
            _add_on_tiles(risk, self.grid.step, origins[run], tiles[run], east, north, total)
        return total.reshape(x.shape)


@compiled
def _within_reach(origins: FloatArray, reaches: FloatArray, x: FloatArray, y: FloatArray) -> NDArray[np.intp]:
    """Of the rectangle around the places."""
    west, east, south, north = math.inf, -math.inf, math.inf, -math.inf
    for place in range(len(x)):
        west, east, south, north = min(west, x[place]), max(east, x[place]), min(south, y[place]), max(north, y[place])
    found, count = np.empty(len(origins), np.intp), 0
    for point in range(len(origins)):
        across = max(west - origins[point, 0], origins[point, 0] - east, 0.0)
        along = max(south - origins[point, 1], origins[point, 1] - north, 0.0)
        if across**2 + along**2 < reaches[point] ** 2:
            found[count] = point
            count += 1
    return found[:count]


@inlined
def _locate(
    x: FloatArray, y: FloatArray, origin: FloatArray, step: float, shape: tuple[int, int], cells: _Cells
) -> None:
    (bands, directions), (firsts, seconds, outers, onwards), from_x, from_y = shape, cells, origin[0], origin[1]
    for point in range(len(x)):
        east, north = x[point] - from_x, y[point] - from_y
        square = east**2 + north**2
        place = logarithm(math.sqrt(square) + math.sqrt(square + 1.0)) * (2.0 / step)  # asinh
        band = np.floor(min(max(place, 0.0), bands - 2.0))
        outers[point] = max(place - band, 0.0)  # which is 1 or more beyond the field
        firsts[point] = np.int32(band * directions)
    for point in range(len(x)):
        turn = arctangent(y[point] - from_y, x[point] - from_x) * (directions / (2.0 * math.pi))
        left = np.floor(turn)
        onwards[point] = turn - left
        left += directions if left < 0.0 else 0.0
        seconds[point] = firsts[point] + np.int32(left + 1.0 if left + 1.0 < directions else 0.0)
        firsts[point] += np.int32(left)


@inlined
def _add_one(
    risk: NDArray[np.float32],
    step: float,
    origin: FloatArray,
    x: FloatArray,
    y: FloatArray,
    total: FloatArray,
    cells: _Cells,
) -> None:
    """Linear between bands and between bearings."""
    _locate(x, y, origin, step, risk.shape, cells)
    (firsts, seconds, outers, onwards), inner = cells, risk.ravel()
    beyond = inner[risk.shape[1] :]
    for point in range(len(total)):
        first, second, outer, onward = firsts[point], seconds[point], outers[point], onwards[point]
        if outer < 1.0:
            near = (1.0 - onward) * inner[first] + onward * inner[second]
            far = (1.0 - onward) * beyond[first] + onward * beyond[second]
            total[point] += (1.0 - outer) * near + outer * far


@inlined
def _cells(count: int) -> _Cells:
    return np.empty(count, np.uint32), np.empty(count, np.uint32), np.empty(count), np.empty(count)


@compiled
def _add(
    risk: NDArray[np.float32], step: float, origins: FloatArray, x: FloatArray, y: FloatArray, total: FloatArray
) -> None:
    limit, cells = math.sinh(0.5 * step * (len(risk) - 1)) ** 2, _cells(_BLOCK)
    for start in range(0, len(total), _BLOCK):
        own_x, own_y, own = x[start : start + _BLOCK], y[start : start + _BLOCK], total[start : start + _BLOCK]
        for number in range(len(origins)):
            from_x, from_y, within = origins[number, 0], origins[number, 1], 0
            for point in range(len(own)):
                within += (own_x[point] - from_x) ** 2 + (own_y[point] - from_y) ** 2 < limit
            if within:
                _add_one(risk, step, origins[number], own_x, own_y, own, cells)


@compiled
def _add_on_tiles(
    risk: NDArray[np.float32],
    step: float,
    origins: FloatArray,
    tiles: NDArray[np.intp],
    x: FloatArray,
    y: FloatArray,
    total: FloatArray,
) -> None:
    cells = _cells(x.shape[1])
    for pair, tile in enumerate(tiles):
        _add_one(risk, step, origins[pair], x[tile], y[tile], total[tile], cells)
