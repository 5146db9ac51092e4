"""Adding up the individual risk around release points, and letting points with the same field share it."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
import xxhash
from numpy.typing import NDArray

from qrareport.consequence.polar import ComplexArray, Lethality, Polar
from qrareport.physics.base import FloatArray
from qrareport.physics.compiled import compiled
from qrareport.risk.contribution import RiskField, padded_sum
from qrareport.risk.site import Point

ROUNDING = 1e-12  # of the highest risk on a map; anything less is left over from the Fourier transform
_SAME_SHARE = 1e-15  # of a bearing; less is rounding
LIKENESS = 1000  # ours: points of a route whose frequencies agree to one part in so many have one field


@compiled
def _add_turned(total: ComplexArray, terms: ComplexArray, frequencies: ComplexArray) -> None:
    for band in range(len(terms)):
        row, own = total[band], terms[band]
        for term in range(len(frequencies)):
            row[term] += own[term] * frequencies[term]


@compiled
def _without_rounding(risk: FloatArray, factor: float) -> NDArray[np.float32]:
    """Times the factor. It has no bands if there is no risk."""
    flat, most = risk.ravel(), 0.0
    for cell in range(len(flat)):
        most = max(most, flat[cell])
    kept, least = np.empty(len(flat) if most > 0.0 else 0, np.float32), ROUNDING * most
    for cell in range(len(kept)):
        kept[cell] = flat[cell] * factor if flat[cell] > least else 0.0
    return kept.reshape(-1, risk.shape[1])


class _Turning(NamedTuple):
    """Footprints that wait to be turned through the same shares of the bearings, each with its frequency."""

    shares: FloatArray
    footprints: list[tuple[Lethality, float]]

    def terms(self) -> tuple[ComplexArray, float]:
        """Of them all, with a factor."""
        first, frequency = self.footprints[0]
        if len(self.footprints) == 1:
            return first.terms, frequency
        left = right = reduce(padded_sum, [frequency * each.left for each, frequency in self.footprints])
        if any(each.left is not each.right for each, _ in self.footprints):
            right = reduce(padded_sum, [frequency * each.right for each, frequency in self.footprints])
        return first.grid.terms(left, right), 1.0


class FieldSum:
    """Around one release point. Turning is dear, so the outcomes of one case are added first where they can be.

    With `lazy`, nothing is turned until the field is asked for.
    """

    def __init__(self, grid: Polar, lazy: bool = False) -> None:
        self.grid, self.lazy = grid, lazy
        self.terms: ComplexArray = np.zeros((0, grid.directions // 2 + 1), complex)
        self.cells: FloatArray = np.zeros((0, grid.directions))
        self._waiting: list[_Turning] = []

    def add(self, lethality: Lethality, frequencies: FloatArray, on_ground: FloatArray | None) -> None:
        by_bearing = self.grid.by_bearing(frequencies)
        if on_ground is not None and len(on_ground):  # it kills of those whom the turning footprint has left
            turned = lethality.terms * np.fft.rfft(by_bearing)
            left = np.full(on_ground.shape, frequencies.sum())
            left[: len(turned)] -= np.fft.irfft(turned[: len(left)], self.grid.directions)
            self.terms, self.cells = padded_sum(self.terms, turned), padded_sum(self.cells, on_ground * left)
        elif (len(lethality.left) or len(lethality.right)) and (frequency := float(by_bearing.sum())):
            shares = by_bearing / frequency
            if not self._waiting or np.abs(shares - self._waiting[-1].shares).max() > _SAME_SHARE:
                if not self.lazy:
                    self._turn()
                self._waiting.append(_Turning(shares, []))
            self._waiting[-1].footprints.append((lethality, frequency))

    @property
    def likeness(self) -> object:
        """Equal for sums with the same field, as long as their footprints are kept."""
        if len(self.terms) or len(self.cells):
            return object()
        found = []
        for shares, footprints in self._waiting:
            most = float(shares.max())
            steps = np.rint(shares * (LIKENESS / most)).astype(np.int16).tobytes()
            found += [(id(each), round(LIKENESS * math.log(most * frequency)), steps) for each, frequency in footprints]
        return tuple(found)

    def _turn(self) -> None:
        for turning in self._waiting:
            terms, factor = turning.terms()
            if len(terms) > len(self.terms):
                self.terms = padded_sum(np.zeros(terms.shape, complex), self.terms)
            _add_turned(self.terms, terms, np.fft.rfft(factor * turning.shares))
        self._waiting = []

    def take(self, other: "FieldSum") -> None:
        other._turn()
        self.terms, self.cells = padded_sum(self.terms, other.terms), padded_sum(self.cells, other.cells)

    def fields(self, origins: tuple[Point, ...], tag: str = "") -> list[RiskField]:
        self._turn()
        risk = _without_rounding(
            padded_sum(np.fft.irfft(self.terms, self.grid.directions), self.cells), 1 / len(origins)
        )
        return [RiskField(origins, risk, tag)] if len(risk) else []


def summed_by_place(fields: Sequence[RiskField]) -> list[RiskField]:
    """Those of several scenarios of one item. A map takes as long to read as it has release points."""
    around: dict[Point, list[int]] = defaultdict(list)
    for number, field in enumerate(fields):
        for origin in field.origins:
            around[origin].append(number)
    alike: dict[tuple[int, ...], list[Point]] = defaultdict(list)
    for origin, numbers in around.items():
        alike[tuple(numbers)].append(origin)
    return [
        RiskField(
            tuple(origins),
            reduce(
                padded_sum,
                (fields[n].risk for n in others),
                fields[first].risk.copy() if others else fields[first].risk,
            ),
            fields[first].tag,
        )
        for (first, *others), origins in alike.items()
    ]


class SharedFields:
    """Holds one copy of each field, since most points of a long route have the same."""

    def __init__(self) -> None:
        self._by_content: dict[object, RiskField] = {}
        self._origins: dict[object, list[Point]] = defaultdict(list)

    def add(self, fields: Iterable[RiskField]) -> None:
        for field in fields:
            is_route = len(field.origins) > 1
            key = (field.tag, xxhash.xxh3_128_digest(field.risk.data)) if is_route else len(self._by_content)
            self._by_content.setdefault(key, field)
            self._origins[key] += field.origins

    @property
    def fields(self) -> list[RiskField]:
        return [field._replace(origins=tuple(self._origins[key])) for key, field in self._by_content.items()]
