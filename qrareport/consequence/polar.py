"""The grid around a release on which every footprint lives.

Rings widen with distance and are the same for all footprints, so footprints add ring by ring. A footprint is held as
the half to the left of the wind and the half to its right, which are mostly alike. Its angles crowd downwind, where
plumes are narrow.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qrareport.physics.base import FloatArray
from qrareport.physics.compiled import compiled
from qrareport.physics.side_by_side import logarithm

RING_STEP = 0.04  # in asinh of the distance in metres
ANGLE_CELLS = 32
DIRECTIONS = 360
WINDS_IN_A_DIRECTION = 3  # a single place is in or out of a narrow plume, so it needs finer steps than a map does
GROUND_WINDS = tuple(math.radians(degrees) for degrees in range(0, 360, 45))  # that bend a fire of fixed outline
MOST_RINGS = 300  # 81 km
# Loads are kept as whole thousandths of their logarithm.
CODE_SCALE, CODE_FLOOR = 1000.0, -45.0
MOST_CODE = 65535
_EACH_WIND = np.ones(WINDS_IN_A_DIRECTION)

Codes = NDArray[np.uint16]
ComplexArray = NDArray[np.complex128]


class Footprint(NamedTuple):
    """Loads by ring and angle, on either side of the wind."""

    left: Codes
    right: Codes

    @property
    def mirrored(self) -> "Footprint":
        return Footprint(self.right, self.left)

    @property
    def greatest(self) -> Codes:
        """On each ring."""
        left = greatest_by_ring(self.left)
        return left if self.left is self.right else np.maximum(left, greatest_by_ring(self.right))


@compiled
def _encode(loads: FloatArray) -> Codes:
    codes = np.empty(len(loads), np.uint16)
    for node in range(len(loads)):
        code = (logarithm(loads[node] + 1e-300) - CODE_FLOOR) * CODE_SCALE
        codes[node] = np.int32(np.rint(min(max(code, 0.0), float(MOST_CODE))))
    return codes


def encode(loads: FloatArray) -> Codes:
    return _encode(loads.ravel()).reshape(loads.shape)


@compiled
def greatest_by_ring(half: NDArray[Any]) -> NDArray[Any]:
    """As numpy's max, which is slow over short rows."""
    greatest = np.empty(len(half), half.dtype)
    for ring in range(len(half)):
        most = half[ring, 0]
        for angle in range(half.shape[1]):
            most = max(most, half[ring, angle])
        greatest[ring] = most
    return greatest


@compiled
def _between_nodes(half: Codes, rings: FloatArray, cells: FloatArray) -> FloatArray:
    """Linear in both; zero beyond the last ring."""
    found = np.zeros(len(rings))
    for place in range(len(rings)):
        if rings[place] <= len(half) - 1:
            ring, cell = min(int(rings[place]), len(half) - 2), min(int(cells[place]), half.shape[1] - 2)
            outer, onward = rings[place] - ring, cells[place] - cell
            near = (1.0 - onward) * half[ring, cell] + onward * half[ring, cell + 1]
            far = (1.0 - onward) * half[ring + 1, cell] + onward * half[ring + 1, cell + 1]
            found[place] = (1.0 - outer) * near + outer * far
    return found


def decode(codes: Codes | FloatArray) -> FloatArray:
    return np.where(codes > 0, np.exp(codes / CODE_SCALE + CODE_FLOOR), 0.0)


@compiled
def _farthest(along: FloatArray, level: float, step: float) -> float:
    for ring in range(len(along) - 1, -1, -1):
        if along[ring] >= level:
            if ring == len(along) - 1 or along[ring + 1] <= 0.0:
                return math.sinh(step * ring)
            return math.sinh(step * (ring + math.log(along[ring] / level) / math.log(along[ring] / along[ring + 1])))
    return 0.0


@dataclass(frozen=True)
class Polar:
    """Loads are held on rings; lethality and risk on bands, of which there are two to a ring."""

    refinement: int

    @property
    def step(self) -> float:
        return RING_STEP / self.refinement

    @property
    def directions(self) -> int:
        return DIRECTIONS * self.refinement

    @cached_property
    def radii(self) -> FloatArray:
        return np.asarray(np.sinh(self.step * np.arange(MOST_RINGS * self.refinement)))

    @cached_property
    def angles(self) -> FloatArray:
        return math.pi * np.linspace(0.0, 1.0, ANGLE_CELLS * self.refinement + 1) ** 2

    @cached_property
    def cell_shares(self) -> FloatArray:
        """Of a half turn."""
        return np.diff(self.angles) / math.pi

    @cached_property
    def bearings(self) -> FloatArray:
        """Of the cells of maps and areas, anticlockwise from east."""
        return 2.0 * math.pi * np.arange(self.directions) / self.directions

    @cached_property
    def winds(self) -> FloatArray:
        """The ways in which the wind may blow, anticlockwise from east. Several lie within each bearing."""
        count = WINDS_IN_A_DIRECTION * self.directions
        return 2.0 * math.pi * (np.arange(count) - WINDS_IN_A_DIRECTION // 2) / count

    def by_bearing(self, by_wind: FloatArray) -> FloatArray:
        """Frequencies, summed over the winds of each bearing."""
        return np.asarray(by_wind.reshape(self.directions, WINDS_IN_A_DIRECTION) @ _EACH_WIND)

    def by_wind(self, by_bearing: FloatArray) -> FloatArray:
        """Amounts, the same for all the winds of each bearing."""
        return np.repeat(by_bearing, WINDS_IN_A_DIRECTION)

    @cached_property
    def band_radii(self) -> FloatArray:
        return np.asarray(np.sinh(0.5 * self.step * np.arange(2 * len(self.radii))))

    @cached_property
    def band_edges(self) -> FloatArray:
        return np.asarray(np.sinh(0.5 * self.step * np.maximum(np.arange(2 * len(self.radii) + 1) - 0.5, 0.0)))

    @cached_property
    def band_areas(self) -> FloatArray:
        return np.asarray(math.pi * np.diff(self.band_edges**2))

    @cached_property
    def _nodes(self) -> tuple[FloatArray, FloatArray]:
        return np.outer(self.radii, np.cos(self.angles)), np.outer(self.radii, np.sin(self.angles))

    def rings_to(self, distance: float) -> int:
        return min(math.ceil(math.asinh(distance) / self.step) + 2, len(self.radii))

    def nodes(self, rings: int, first: int = 0) -> tuple[FloatArray, FloatArray]:
        return self._nodes[0][first:rings].ravel(), self._nodes[1][first:rings].ravel()

    def ring_of(self, distance: FloatArray) -> FloatArray:
        return np.arcsinh(distance) / self.step

    @cached_property
    def _left_harmonics(self) -> ComplexArray:
        """Takes the angle cells of a left half to the Fourier terms of their mean over each bearing."""
        width = 2.0 * math.pi / self.directions
        low, high = self.bearings - width / 2, self.bearings + width / 2
        overlap = np.minimum(high, self.angles[1:, None]) - np.maximum(low, self.angles[:-1, None])
        return np.fft.rfft(np.maximum(overlap, 0.0) / width)

    @cached_property
    def _even_harmonics(self) -> FloatArray:
        return np.ascontiguousarray(2.0 * self._left_harmonics.real)

    def terms(self, left: FloatArray, right: FloatArray) -> ComplexArray:
        """The Fourier terms around each band, of values in the cells of two halves."""
        if left is right:  # the terms are then real
            return left @ self._even_harmonics  # type: ignore[return-value]
        terms = np.zeros((max(len(left), len(right)), self.directions // 2 + 1), complex)
        terms[: len(left)] += left @ self._left_harmonics
        terms[: len(right)] += right @ self._left_harmonics.conj()
        return terms

    def farthest(self, along: FloatArray, level: float) -> float:
        """Where loads given ring by ring last fall below a level; zero if they never reach it."""
        return _farthest(along, level, self.step)

    def may_reach(self, footprint: Footprint, distance: float, level: float) -> bool:
        """Whether the load at this distance can be at the level, in any wind. This is quicker than `around`."""
        ring = int(math.asinh(distance) / self.step)
        highest = max(int(half[ring : ring + 2].max(initial=0)) for half in footprint)
        return highest / CODE_SCALE + CODE_FLOOR >= math.log(level)

    def around(self, footprint: Footprint, east: float, north: float) -> FloatArray:
        """The load at an offset from the release, in each of the winds."""
        ring, part = divmod(math.asinh(math.hypot(east, north)) / self.step, 1.0)
        if ring >= len(footprint.left) - 1:
            return np.zeros(len(self.winds))
        off_wind = (math.atan2(north, east) - self.winds + math.pi) % (2.0 * math.pi) - math.pi
        right, left = ((1.0 - part) * half[int(ring)] + part * half[int(ring) + 1] for half in footprint.mirrored)
        squares = np.concatenate((-(self.angles[:0:-1] ** 2), self.angles**2))
        return decode(np.interp(off_wind * np.abs(off_wind), squares, np.concatenate((right[:0:-1], left))))

    def at(self, footprint: Footprint, offsets: FloatArray, wind: float) -> FloatArray:
        """The loads at rows of east and north, in one wind."""
        east, north = offsets.reshape(-1, 2).T
        off_wind = (np.arctan2(north, east) - wind + math.pi) % (2.0 * math.pi) - math.pi
        ring = self.ring_of(np.hypot(east, north))
        cell = np.interp(off_wind**2, self.angles**2, np.arange(len(self.angles)))
        left, right = (_between_nodes(half, ring, cell) for half in footprint)
        return decode(np.where(off_wind >= 0.0, left, right))


@cache
def polar_grid(refinement: int) -> Polar:
    return Polar(refinement)


@dataclass(frozen=True, eq=False)
class Lethality:
    """In the cells of the two halves of a footprint, which are one array if they are alike."""

    grid: Polar
    left: FloatArray
    right: FloatArray

    @cached_property
    def terms(self) -> ComplexArray:
        return self.grid.terms(self.left, self.right)
