"""The vapour that a liquid gives off as it pours down the side of an overfilled tank.

It follows the UK HSE's Vapour Cloud Assessment (Atkinson and Coldrick 2012, RR908), with the equilibrium worked out for
the liquid in hand. The method's constants are from memory, and were not checked against the report.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from qrareport.physics.atmosphere import Air
from qrareport.physics.base import AIR_HEAT_CAPACITY, FloatArray, ModelError
from qrareport.physics.materials.mixing import vapour_of
from qrareport.physics.materials.solutions import WATER, Liquid, latent_heats, liquid_of, volatilities
from qrareport.physics.materials.substance import recomposed
from qrareport.physics.roots import root_between
from qrareport.physics.source.emission import Emission, by_component
from qrareport.physics.source.release import Cascade
from qrareport.physics.source.source_term import Source

SPLASH = 0.02  # of the liquid, which the impact turns into drops fine enough to stay aloft
NEAR_FIELD_DILUTION = 2.0  # by mass, between the foot of the tank and the cloud
IMPACT_ZONE = 5.0  # m beyond the shell, over which the vapour leaves the cascade; ours
# These belong to the numerical method, and are all ours.
_ITERATIONS = 4  # on the composition of the liquid, where it is no ideal solution
_COLDEST = 0.4  # of the liquid's temperature
_TRACE = 1e-12
_WIDEST = 60.0  # of the logarithm of the moles of gas over those of liquid


@dataclass(frozen=True, kw_only=True)
class Overflow:
    emission: Emission  # of the vapour alone, with all the heat that the cloud has lost
    landing: Source  # the release as it reaches the ground: its vapour, and what is left for the pool
    air_rate: float  # kg/s that the cascade draws in
    foot_share: float  # of vapour by mass, at the foot of the tank
    cloud_rate: float  # kg/s of air and vapour, after the near field

    @property
    def vapour_share(self) -> float:
        """By mass, in the cloud."""
        return self.emission.history.rate / self.cloud_rate


def entrained_air(tank: Cascade, rate: float) -> float:
    """kg/s of air that so many kg/s of falling liquid drag down.

    >>> round(entrained_air(Cascade(diameter=25.0, height=15.0), 115.0))  # the method's example, after Buncefield
    108
    """
    return float(90.0 * (tank.diameter / 25.0) ** 0.75 * (tank.height / 10.0) ** 0.45 * (rate / 115.0) ** 0.25)


def _stripped(feed: FloatArray, ratios: FloatArray, air_moles: float) -> FloatArray:
    """Moles of each component in the gas, for these ratios of its mole fraction there to that in the liquid."""

    def in_liquid(log_gas_over_liquid: float) -> FloatArray:
        return feed / (1.0 + ratios * math.exp(log_gas_over_liquid))

    def excess(log_gas_over_liquid: float) -> float:
        remaining = in_liquid(log_gas_over_liquid).sum()
        return math.log((air_moles + feed.sum() - remaining) / remaining) - log_gas_over_liquid

    if excess(_WIDEST) >= 0.0:  # the air can hold it all
        return feed
    root = root_between(excess, -_WIDEST, _WIDEST, xtol=1e-9)
    return in_liquid(root) * ratios * math.exp(root)


def _vapour_at(liquid: Liquid, feed: FloatArray, air_moles: float, pressure: float, temperature: float) -> FloatArray:
    """Moles of each component in the gas, when the feed and the air are in equilibrium at this temperature."""
    left, pressures = feed, np.empty(len(feed))
    for _ in range(_ITERATIONS if (liquid.kind == WATER).any() else 1):
        volatilities(liquid, left, temperature, pressures)
        vapour = _stripped(feed, pressures * left.sum() / pressure, air_moles)
        left = np.maximum(feed - vapour, _TRACE * feed)
    return vapour


def _equilibrium(
    liquid: Liquid, feed: FloatArray, temperature: float, heat: float, air_rate: float, air: Air
) -> tuple[FloatArray, float]:
    """Moles of vapour and their temperature, when air meets a liquid that has `heat` watts beyond its temperature."""
    latent = latent_heats(liquid, feed, temperature)

    def vapour(at: float) -> FloatArray:
        return _vapour_at(liquid, feed, air_rate / air.molar_mass, air.pressure, at)

    def surplus(at: float) -> float:
        gas = vapour(at)
        capacity = (feed - gas) @ liquid.heat_capacity + gas @ liquid.gas_heat_capacity
        from_air = air_rate * AIR_HEAT_CAPACITY * (air.temperature - at)
        return float(heat + from_air + capacity * (temperature - at) - gas @ latent)

    low, high = _COLDEST * min(temperature, air.temperature), 2.0 * max(temperature, air.temperature)
    if not surplus(low) > 0.0 > surplus(high):
        raise ModelError("the cascade of this liquid finds no equilibrium with the air")
    found = root_between(surplus, low, high, xtol=1e-6)
    return vapour(found), found


def overflow_of(tank: Cascade, source: Source, air: Air) -> Overflow:
    if not source.liquid:
        raise ModelError("an overfill needs a liquid, and the contents are a gas")
    substance, rate = source.substance, source.history.rate
    liquid, parts = liquid_of(substance), substance.volatile_parts
    feed = np.array([share for _, share in parts]) * rate / substance.molar_mass
    latent = latent_heats(liquid, feed, source.temperature)
    flashed = np.array([share for _, share in source.vapour.volatile_parts]) / source.vapour.molar_mass
    air_rate = entrained_air(tank, rate)
    at_foot, chilled = _equilibrium(
        liquid, feed, source.temperature, source.flashed * rate * float(flashed @ latent), air_rate, air
    )

    # The splash evaporates in the near field, as far as the air there can hold it.
    splash = SPLASH * (feed - at_foot)
    aloft = at_foot + splash
    fresh = (NEAR_FIELD_DILUTION - 1.0) * (air_rate + float(aloft @ liquid.molar_mass))
    heat = float(at_foot @ latent_heats(liquid, aloft, chilled))
    heat += air_rate * AIR_HEAT_CAPACITY * (chilled - air.temperature)
    vapour, temperature = _equilibrium(liquid, aloft, chilled, heat, air_rate + fresh, air)
    vapour = np.maximum(vapour, at_foot)  # what condenses again stays in the cloud as a mist

    vapour_rate, foot_rate = float(vapour @ liquid.molar_mass), float(at_foot @ liquid.molar_mass)
    gas, share = recomposed(substance, vapour), 1.0 if (vapour >= feed).all() else min(vapour_rate / rate, 1.0)
    properties = vapour_of(gas, temperature, condenses=False)
    capacity = properties.heat_capacity + AIR_HEAT_CAPACITY * (air_rate + fresh) / vapour_rate
    history = source.history.scaled(share)
    rest = recomposed(substance, np.maximum(feed - vapour, _TRACE * feed))
    return Overflow(
        emission=Emission(
            vapour=properties,
            enthalpy=capacity * (temperature - air.temperature),
            history=history,
            moles=by_component([(gas, history.mass / gas.molar_mass)]),
            radius=0.5 * tank.diameter + IMPACT_ZONE,
        ),
        landing=replace(source, airborne=share, flashed=share, vapour=gas, drops=rest, temperature=chilled),
        air_rate=air_rate,
        foot_share=foot_rate / (foot_rate + air_rate),
        cloud_rate=air_rate + fresh + vapour_rate,
    )
