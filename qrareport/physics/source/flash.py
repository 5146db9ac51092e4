"""What becomes of a liquid in the open: the part that flashes, the spray that stays aloft, the part that rains out."""

import math

import numpy as np

from qrareport.physics.base import AIR_HEAT_CAPACITY, AIR_MOLAR_MASS, ATMOSPHERE, STANDARD_TEMPERATURE
from qrareport.physics.materials.substance import Substance, parts_by_mass
from qrareport.physics.roots import root_between
from qrareport.physics.source.burst import expansion_speed

REFERENCE_AIR = STANDARD_TEMPERATURE  # rain-out is a property of the release, the same in every weather
SURFACE_TENSION = 0.025  # N/m, typical of fuels and liquefied gases
REFERENCE_AIR_DENSITY = 1.2  # kg/m³
CRITICAL_WEBER = 12.5  # typical of a drop that breaks up in its own wind
LARGEST_AIRBORNE_DROP = 3e-4  # m, ours
VOLATILE = 0.14  # the volatility from which a liquid counts as volatile (DeVaull and King 1992)
INVOLATILE = 0.10  # ours: from here to there their two rules are blended
_COOLING_STEPS = 24
_GREATEST_SATURATION = 0.999  # ours: keeps the vapour per kilogram of air finite


def expanded_speed(liquid_speed: float, flash_work: float) -> float:
    """m/s of a jet of liquid once it has flashed, which does `flash_work` J/kg on it as on a bursting cloud.

    >>> expanded_speed(30.0, 0.0), expanded_speed(30.0, 1250.0)  # 0.8 sqrt(2 × 1250) is 40
    (30.0, 50.0)
    """
    return math.hypot(liquid_speed, expansion_speed(flash_work))


def sudden_airborne_fraction(flashed: float) -> float:
    """Vapour and spray from an instantaneous release (Purple Book, table 4.8).

    >>> [round(sudden_airborne_fraction(flashed), 9) for flashed in (0.05, 0.1, 0.36)]
    [0.1, 0.2, 1.0]
    """
    if flashed < 0.1:
        return 2.0 * flashed
    return min(0.2 + 0.8 * (flashed - 0.1) / 0.26, 1.0)


def spray_rain_out(volatility: float, flashed: float) -> float:
    """The share of a fine spray of a volatile liquid that falls (DeVaull and King 1992).

    `volatility` is the share of its absolute temperature that air loses to the evaporating drops.

    >>> spray_rain_out(0.0, 0.0), spray_rain_out(0.0, 0.145)
    (1.0, 0.0)
    """
    return float(max(1.0 - 2.33 * volatility, 0.0) * max(1.0 - (flashed / 0.145) ** 1.8, 0.0))


def largest_stable_drop(speed: float) -> float:
    """The diameter at which a drop has the critical Weber number.

    >>> round(1.2 * 50.0**2 * largest_stable_drop(50.0) / SURFACE_TENSION, 9)
    12.5
    """
    if speed > 0:
        return CRITICAL_WEBER * SURFACE_TENSION / (REFERENCE_AIR_DENSITY * speed**2)
    return math.inf


def jet_airborne_fraction(substance: Substance, temperature: float, flashed: float, speed: float) -> float:
    """Vapour and spray from a free jet of liquid that was stored at `temperature`.

    A fine spray rains out as DeVaull and King (1992) found; a slow stream behaves as a sudden release does. The
    share that is fine spray follows from the largest drop that survives its own wind, an interpolation of ours.
    """
    sprayed = spray_airborne_fraction(substance, temperature, flashed)
    poured = sudden_airborne_fraction(flashed)
    fine = 1.0 - math.exp(-((LARGEST_AIRBORNE_DROP / largest_stable_drop(speed)) ** 2))
    return poured + fine * max(sprayed - poured, 0.0)


def spray_airborne_fraction(substance: Substance, temperature: float, flashed: float) -> float:
    """DeVaull and King's (1992) two rules, for volatile liquids and for others.

    Each part of a mixture counts by its mass, so that a trace of dissolved gas does not make an oil volatile.
    """
    volatility = cooled_off = 0.0
    for part, mass_share in parts_by_mass(substance):
        coldest = adiabatic_saturation_temperature(part)
        volatility += mass_share * (1.0 - coldest / REFERENCE_AIR)
        cooled_off += mass_share * evaporated_in_cooling(part, min(temperature, part.need("boiling_point")), coldest)
    as_volatile = 1.0 - spray_rain_out(volatility, flashed)
    as_involatile = flashed + (1.0 - flashed) * cooled_off
    return float(np.interp(volatility, (INVOLATILE, VOLATILE), (as_involatile, as_volatile)))


def evaporated_in_cooling(substance: Substance, warmest: float, coldest: float) -> float:
    """The share of a drop that evaporates while it cools in the air.

    DeVaull and King (1992) turn all its heat into vapour, which holds near the boiling point. A warm oil gives most
    of it to the air instead, so the heat is shared as at a wet bulb (ours).
    """
    if warmest <= coldest:
        return 0.0
    latent_heat = substance.need("heat_of_vaporisation")
    step = (warmest - coldest) / _COOLING_STEPS
    cooling = 0.0  # K of it that is due to evaporation
    for index in range(_COOLING_STEPS):
        temperature = coldest + (index + 0.5) * step
        to_vapour = saturated_loading(substance, temperature) * latent_heat
        to_air = AIR_HEAT_CAPACITY * (temperature - REFERENCE_AIR)
        cooling += step * (to_vapour / (to_vapour + to_air) if to_air > 0.0 else 1.0)
    return -math.expm1(-substance.need("liquid_heat_capacity") * cooling / latent_heat)


def saturated_loading(substance: Substance, temperature: float) -> float:
    """Kilograms of vapour that saturate a kilogram of air."""
    saturation = min(substance.vapour_pressure(temperature) / ATMOSPHERE, _GREATEST_SATURATION)
    return saturation / (1.0 - saturation) * substance.molar_mass / AIR_MOLAR_MASS


def adiabatic_saturation_temperature(substance: Substance) -> float:
    """The temperature to which evaporating drops cool dry air."""

    def heat_lacking(temperature: float) -> float:
        """Per kilogram of air: the heat that saturates it, less what it gives in cooling."""
        evaporated = saturated_loading(substance, temperature)
        return evaporated * substance.need("heat_of_vaporisation") - AIR_HEAT_CAPACITY * (REFERENCE_AIR - temperature)

    coldest = 1.0
    warmest = min(substance.need("boiling_point"), REFERENCE_AIR)
    if heat_lacking(warmest) <= 0.0:
        return warmest
    if heat_lacking(coldest) >= 0.0:
        return coldest
    return root_between(heat_lacking, coldest, warmest, xtol=1e-10)
