"""The cloud of one release in one weather: its jet or puff, and the vapour from any pool."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

import numpy as np

from qrareport.physics.base import FloatArray, ModelError
from qrareport.physics.dispersion.plume_field import FlammablePart
from qrareport.physics.source.emission import Emission
from qrareport.physics.source.history import History

LEAST_SHARE_OF_LIMIT = 0.5  # ours: of the flammable limit, that the lesser of two plumes must reach by itself


class Shape(Protocol):
    """A plume or a puff. Its concentrations are mole fractions of all that was emitted."""

    @property
    def end(self) -> float:
        """How far downwind it has been followed."""

    @property
    def steady_rate(self) -> float:
        """kg/s of a plume; zero for a puff."""

    @property
    def steadiness(self) -> float:
        """1 for a plume and 0 for a puff."""

    @property
    def models(self) -> tuple[str, ...]:
        """The keys of the models behind it."""

    def with_history(self, history: History) -> "Shape":
        """For a component that comes off at the same peak rate, but at other times."""

    def reach(self, fraction: float) -> float: ...

    def concentration(
        self, x: FloatArray, y: FloatArray, z: float, averaging_time: float, running_mean: bool
    ) -> FloatArray: ...

    def greatest_concentration(self, x: FloatArray, y: FloatArray, heights: Sequence[float]) -> FloatArray: ...

    def flammable_duration(self, limit: float, /) -> float: ...

    def dose(
        self, x: FloatArray, y: FloatArray, z: float, power: float, exposure: float, air_changes: float
    ) -> FloatArray:
        """(∫ c^power dt)^(1/power)."""

    def flammable(self, limit: float) -> FlammablePart: ...


class Part(NamedTuple):
    shape: Shape
    emission: Emission
    scale: float = 1.0  # on its concentrations
    mass_scale: float = 1.0


@dataclass(frozen=True)
class Cloud:
    """Parts disperse on their own and are then added, which overstates where they overlap."""

    parts: tuple[Part, ...]
    ceiling: float = 1.0
    sweeping: float = 0.0  # 1 if the first part is a jet that blows across the pool of the second, 0 if it does not

    def traced(self, weights: Mapping[str, float], molar_mass: float) -> "Cloud":
        """The cloud of some of its components: Σ weight × mole fraction, with a mole of that weighing `molar_mass`."""
        parts = []
        for part in self.parts:
            shape, emission = part.shape, part.emission
            tracer = emission.weighted_moles(weights)
            if not tracer.total > 0.0:
                continue
            scale = emission.enrichment(weights)
            whole = emission.history.mass / emission.history.total
            if (np.abs(tracer.mass / tracer.total - whole) > 1e-8 + 1e-5 * whole).any():
                shape = shape.with_history(tracer.scaled(emission.history.rate / tracer.rate))
            parts.append(Part(shape, emission, scale, mass_scale=scale * molar_mass / emission.vapour.molar_mass))
        return replace(self, parts=tuple(parts), ceiling=max(weights.values()))

    def reach(self, fraction: float) -> float:
        return max((part.shape.reach(fraction / part.scale / len(self.parts)) for part in self.parts), default=0.0)

    def concentration(
        self, x: FloatArray, y: FloatArray, z: float, averaging_time: float, running_mean: bool = False
    ) -> FloatArray:
        """Peak mole fraction over time."""
        total = np.zeros(len(x))
        for part in self.parts:
            total += part.scale * part.shape.concentration(x, y, z, float(averaging_time), running_mean)
        return np.minimum(total, self.ceiling)

    def greatest_concentration(self, x: FloatArray, y: FloatArray, heights: Sequence[float]) -> FloatArray:
        """Peak mole fraction at any of these heights, over the short time in which a cloud ignites."""
        parts = (part.scale * part.shape.greatest_concentration(x, y, heights) for part in self.parts)
        return np.minimum(sum(parts, np.zeros(len(x))), self.ceiling)

    def flammable_duration(self, limit: float) -> float:
        """For how long a place may be inside the flammable cloud."""
        return max((part.shape.flammable_duration(limit / part.scale) for part in self.parts), default=0.0)

    def dose(
        self, x: FloatArray, y: FloatArray, z: float, power: float, exposure: float, air_changes: float = math.inf
    ) -> FloatArray:
        """∫ c^power dt, in mole fraction and seconds. The parts are taken to arrive together."""
        total = np.zeros(len(x))
        for part in self.parts:
            total += part.scale * part.shape.dose(x, y, z, float(power), float(exposure), air_changes)
        return total**power

    def flammable(self, limit: float) -> FlammablePart:
        """The gas above `limit`, when there is most of it."""
        found = self._flammable_side_by_side(limit)
        if not self.sweeping or len(self.parts) < 2:
            return found
        return replace(found, mass=found.mass + self.sweeping * (self._swept_mass(limit) - found.mass))

    def _swept_mass(self, limit: float) -> float:
        """A jet draws in the vapour of the pool under it and thins it. The pool's own slow cloud forms afterwards.

        The greater of the two counts. The jet takes no more vapour than it carries itself (ours).
        """
        jet, pool = self.parts
        jet_rate, pool_rate = (part.mass_scale * part.shape.steady_rate for part in self.parts)
        taken = min(jet_rate, pool_rate)
        richer = 1.0 + taken / jet_rate
        in_jet = richer * jet.mass_scale * jet.shape.flammable(limit / (richer * jet.scale)).mass
        alone = pool.mass_scale * pool.shape.flammable(limit / pool.scale).mass
        return max(in_jet + (1.0 - taken / pool_rate) * alone, alone)

    def _flammable_side_by_side(self, limit: float) -> FlammablePart:
        """Overlapping plumes burn together, so each needs only its share of the limit."""
        rates = [part.mass_scale * part.shape.steady_rate for part in self.parts]
        overlap = math.prod(part.shape.steadiness for part in self.parts)  # a puff has left before a plume forms
        found = []
        for part, rate in zip(self.parts, rates, strict=True):
            share = 1.0 - overlap * (1.0 - max(rate / sum(rates), LEAST_SHARE_OF_LIMIT)) if rate else 1.0
            above = part.shape.flammable(limit * share / part.scale)
            found.append(FlammablePart(above.mass * part.mass_scale, above.x, above.z, above.reach))
        mass = sum(part.mass for part in found)
        if not mass:
            return FlammablePart()
        return FlammablePart(
            mass=mass,
            x=sum(part.mass * part.x for part in found) / mass,
            z=sum(part.mass * part.z for part in found) / mass,
            reach=max(part.reach for part in found),
        )


def followed(nodes: FloatArray) -> FloatArray:
    if not len(nodes) or not np.isfinite(nodes).all():
        raise ModelError("the dispersion model could not follow this cloud")
    return nodes
