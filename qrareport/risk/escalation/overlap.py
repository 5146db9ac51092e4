"""Nobody dies twice in one chain of accidents.

The releases of a chain are summed apart, so a person within reach of several would count for each. What they add to
an accident is therefore held to two bounds that no wind can pass: the frequency with which that accident escalates at
all, and the frequency with which it leaves the person alive. The risk that remains is never understated.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from qrareport.compute.digest import digest_of
from qrareport.consequence.polar import Polar
from qrareport.physics.base import FloatArray
from qrareport.risk.contribution import RiskField, Source
from qrareport.risk.escalation.spreading import Sequel
from qrareport.risk.risk_map import RiskMap

NEGLIGIBLE = 0.01  # of the escalated risk on a map; the accidents that add no more together take the first bound only
MOST_VALUES = 1_000_000  # accidents times places that are worked on at once
_ROUNDING = 1e-6  # of a bound; the maps are kept in single precision


@dataclass(frozen=True)
class Chains:
    """Arrays are by accident that escalates, and then by escalated scenario."""

    sequels: Mapping[Source, Sequence[Sequel]]
    frequencies: FloatArray  # of the accidents themselves
    escalated: Sequence[str]

    @cached_property
    def escalating(self) -> FloatArray:
        return np.array([sum(sequel.first.frequency for sequel in sequels) for sequels in self.sequels.values()])

    @cached_property
    def caused(self) -> FloatArray:
        return np.array(
            [
                [sum(each.first.frequency * each.chances.get(name, 0.0) for each in sequels) for name in self.escalated]
                for sequels in self.sequels.values()
            ]
        )

    @cached_property
    def shares(self) -> FloatArray:
        return np.asarray(self.caused / self.caused.sum(axis=0))

    def added(self, of_escalated: FloatArray) -> FloatArray:
        """By accident and place, the plain sum of what follows it, from the risk of each escalated scenario there."""
        return np.asarray(self.shares @ of_escalated)

    def bounded(self, added: FloatArray, of_accidents: FloatArray) -> FloatArray:
        alive = np.maximum(self.frequencies[:, None] - of_accidents, 0.0)
        bound = np.minimum(self.escalating[:, None], alive)
        return np.where(added > (1.0 + _ROUNDING) * bound, bound, added)

    def kept_by_scenario(self, kept_by_accident: FloatArray) -> FloatArray:
        """From the share that is kept of what follows each accident, that of each escalated scenario."""
        return np.asarray(self.shares.T @ kept_by_accident)


def share_kept(bounded: FloatArray, added: FloatArray) -> FloatArray:
    return np.asarray(np.divide(bounded, added, out=np.ones_like(added), where=added > 0.0))


class ChainMap(RiskMap):
    """The bounds of a plain map still hold, since this one only takes away."""

    def __init__(
        self, fields: Sequence[RiskField], grid: Polar, chains: Chains, parts: Mapping[Source, Sequence[RiskField]]
    ) -> None:
        super().__init__(fields, grid)
        self.chains = chains
        self._accidents = [RiskMap(parts.get(source, ()), grid) for source in chains.sequels]
        self._escalated = [RiskMap(parts.get(Source(name), ()), grid) for name in chains.escalated]

    def added_and_bounded(self, x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
        added = self.chains.added(np.array([risk.at(x, y) for risk in self._escalated]))
        of_accidents = np.zeros_like(added)
        least = NEGLIGIBLE * added.sum(axis=0) / len(added)
        for row, risk, following in zip(of_accidents, self._accidents, added, strict=True):
            if len(reached := np.flatnonzero(following > least)):
                row[reached] = risk.at(x[reached], y[reached])
        return added, self.chains.bounded(added, of_accidents)

    @cached_property
    def digest(self) -> str:
        parts = [risk.digest for risk in (*self._accidents, *self._escalated)]
        return digest_of((super().digest, parts, self.chains.frequencies, self.chains.escalating, self.chains.caused))

    def _counted_once(self, plain: FloatArray, x: FloatArray, y: FloatArray, floor: float) -> FloatArray:
        risk, east, north = plain.ravel(), x.ravel(), y.ravel()
        above = np.flatnonzero(risk > floor)
        at_once = max(MOST_VALUES // max(len(self._accidents), 1), 1)
        for places in (above[start : start + at_once] for start in range(0, len(above), at_once)):
            added, bounded = self.added_and_bounded(east[places], north[places])
            risk[places] = np.maximum(risk[places] - (added - bounded).sum(axis=0), 0.0)
        return risk.reshape(plain.shape)

    def at(self, x: FloatArray, y: FloatArray) -> FloatArray:
        return self._counted_once(super().at(x, y), x, y, 0.0)

    def on_tiles(
        self, x: FloatArray, y: FloatArray, tiles: NDArray[np.intp], points: NDArray[np.intp], floor: float
    ) -> FloatArray:
        return self._counted_once(super().on_tiles(x, y, tiles, points, floor), x, y, floor)
