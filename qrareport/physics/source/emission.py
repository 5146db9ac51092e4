"""What enters the air, as the dispersion models need it: from the release itself, and from its pool."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from qrareport.physics.atmosphere import Air
from qrareport.physics.base import AIR_HEAT_CAPACITY, ATMOSPHERE, FloatArray
from qrareport.physics.materials.fluid import association_enthalpy
from qrareport.physics.materials.mixing import Vapour, latent_heat_at, vapour_of, with_drops
from qrareport.physics.materials.substance import Substance, recomposed
from qrareport.physics.source.history import History
from qrareport.physics.source.pool import Pool
from qrareport.physics.source.release import Release
from qrareport.physics.source.source_term import Source, blended


@dataclass(frozen=True, kw_only=True)
class Emission:
    vapour: Vapour  # at the peak rate
    enthalpy: float  # per kilogram, over the ideal gas at the air's temperature
    history: History
    moles: Mapping[str, FloatArray]  # of each component, cumulative, at the times of the history
    radius: float = 0.0  # of a pool, at the peak rate

    def weighted_moles(self, weights: Mapping[str, float]) -> History:
        return History(self.history.time, np.array([weights[name] for name in self.moles]) @ list(self.moles.values()))

    def enrichment(self, weights: Mapping[str, float]) -> float:
        """Σ weight × mole fraction at its peak, over the mole fraction of all at theirs."""
        tracer = self.weighted_moles(weights)
        return tracer.rate * self.vapour.molar_mass / self.history.rate if tracer.total > 0.0 else 0.0

    def scaled(self, share: float) -> "Emission":
        moles = {name: share * each for name, each in self.moles.items()}
        return replace(self, history=self.history.scaled(share), moles=moles)

    def until(self, end: float) -> "Emission":
        history = self.history.until(end)
        moles = {name: np.interp(history.time, self.history.time, each) for name, each in self.moles.items()}
        return replace(self, history=history, moles=moles)


def diluted(emission: Emission, share: float, air: Air) -> Emission:
    """With so much air that it is this share of the mass. The moles remain those of what was released."""
    vapour = emission.vapour
    mixed = Vapour(
        molar_mass=1.0 / (share / vapour.molar_mass + (1.0 - share) / air.molar_mass),
        heat_capacity=share * vapour.heat_capacity + (1.0 - share) * AIR_HEAT_CAPACITY,
    )
    history = emission.history.scaled(1.0 / share)
    return replace(emission, vapour=mixed, enthalpy=share * emission.enthalpy, history=history)


def by_component(cuts: Iterable[tuple[Substance, FloatArray]]) -> dict[str, FloatArray]:
    moles: dict[str, FloatArray] = {}
    for cut, amount in cuts:
        for part, share in cut.parts:
            moles[part.name] = moles[part.name] + share * amount if part.name in moles else share * amount
    return moles


@lru_cache(maxsize=16)
def _aloft(vapour: Substance, drops: Substance, spray: float) -> tuple[Substance, Substance, float]:
    """All that is airborne, the part of it that can be liquid, and that part's share of the mass.

    That part is the spray, and as much of the vapour as is like it; the rest is gas that the liquid has given up.
    """
    alike = np.minimum([share for _, share in vapour.volatile_parts], [share for _, share in drops.volatile_parts])
    condensable = recomposed(drops, alike)
    mass = (1.0 - spray) * float(alike.sum()) * condensable.molar_mass / vapour.molar_mass
    whole = blended((drops, spray), (vapour, 1.0 - spray))
    return whole, blended((drops, spray), (condensable, mass)), min(round(spray + mass, 12), 1.0)


@lru_cache(maxsize=4)
def _airborne(history: History, horizon: float, share: float) -> History:
    """The same object for every weather, so that what is known of it is kept."""
    return history.until(horizon).scaled(share)


def airborne_emission(release: Release, source: Source, air: Air, horizon: float) -> Emission:
    """The vapour and spray of the first `horizon` seconds."""
    history = _airborne(source.history, horizon, source.airborne)
    spray = max(1.0 - source.flashed / source.airborne, 0.0)
    substance, mean_temperature = source.vapour, 0.5 * (source.temperature + air.temperature)
    if source.liquid or spray:
        substance, condensable, share = _aloft(source.vapour, source.drops, spray)
        vapour = with_drops(vapour_of(substance, mean_temperature, condenses=False), condensable, share)
    else:
        vapour = vapour_of(substance, mean_temperature, condenses=False)
    enthalpy = (1.0 - spray) * source.departure + vapour.heat_capacity * (source.temperature - air.temperature)
    if spray:
        boiled = association_enthalpy(source.drops, vapour.boiling_point, ATMOSPHERE)
        enthalpy += spray * (boiled - latent_heat_at(vapour, source.temperature))
    return Emission(
        vapour=vapour,
        enthalpy=enthalpy,
        history=history,
        moles=by_component([(substance, history.mass / substance.molar_mass)]),
    )


def pool_emission(release: Release, pool: Pool, air: Air) -> Emission:
    step = min(int(np.searchsorted(pool.evaporated.time, pool.evaporated.peak[1])), len(pool.radius) - 1)
    temperature = float(pool.temperature[step])
    substance = recomposed(pool.substance, pool.moles[step] - pool.moles[step - 1])
    vapour = vapour_of(substance, 0.5 * (temperature + air.temperature), condenses=False)
    associated = association_enthalpy(substance, temperature, min(float(pool.pressures[step].sum()), air.pressure))
    parts = [part for part, _ in pool.substance.volatile_parts]
    return Emission(
        vapour=vapour,
        enthalpy=associated + vapour.heat_capacity * (temperature - air.temperature),
        history=pool.evaporated,
        moles=by_component(zip(parts, pool.moles.T, strict=True)),
        radius=float(pool.radius[: step + 1].max()),
    )
