"""The partial pressures over a liquid of several components, near the air's pressure or with water in it.

Without water they follow Raoult's law. With it, each component is shared between the water, by Henry's law or a
measured table, and the other components, by Raoult's. That one rule, which is ours, spans liquids that mix and liquids
that do not.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from qrareport.physics.base import ATMOSPHERE, GAS_CONSTANT, FloatArray
from qrareport.physics.compiled import compiled, inlined, interpolate
from qrareport.physics.materials.aqueous_tables import (
    AMMONIA_CAS,
    AMMONIA_WATER,
    HYDROCHLORIC_ACID,
    HYDROGEN_CHLORIDE_CAS,
    MASS_FRACTION,
    SOLUTE_A,
    SOLUTE_B,
    WATER_A,
    WATER_B,
    WATER_CAS,
)
from qrareport.physics.materials.substance import HYDROGEN_FLUORIDE_CAS, Substance

HENRY_TEMPERATURE = 298.15  # K
INSOLUBLE = 1e5  # ours: the activity coefficient in water of what has no Henry's constant, as for a hydrocarbon
ORDINARY, WATER, AMMONIA, HYDROGEN_CHLORIDE, HYDROGEN_FLUORIDE = range(5)
_KINDS = {
    WATER_CAS: WATER,
    AMMONIA_CAS: AMMONIA,
    HYDROGEN_CHLORIDE_CAS: HYDROGEN_CHLORIDE,
    HYDROGEN_FLUORIDE_CAS: HYDROGEN_FLUORIDE,
}
_TINY = 1e-200
_WARMER = 0.01  # K, for a slope

# All ours.
_MOST_SUBSTITUTIONS = 400
_SETTLED = 1e-9
_BISECTIONS = 48


class Liquid(NamedTuple):
    """Its components as the compiled models see them. Heats are for each mole."""

    kind: FloatArray
    molar_mass: FloatArray
    boiling_point: FloatArray
    antoine_slope: FloatArray
    antoine_offset: FloatArray
    latent_heat: FloatArray  # at the boiling point
    heat_capacity: FloatArray
    gas_heat_capacity: FloatArray
    henry_constant: FloatArray  # zero if it is not known
    henry_slope: FloatArray


@lru_cache(maxsize=256)
def liquid_of(substance: Substance) -> Liquid:
    rows = []
    for part, _ in substance.volatile_parts:
        boiling, molar_mass = part.need("boiling_point"), part.molar_mass
        rows.append(
            (
                _KINDS.get(part.cas, ORDINARY),
                molar_mass,
                boiling,
                *part.antoine(),
                part.need("heat_of_vaporisation") * molar_mass,
                part.need("liquid_heat_capacity") * molar_mass,
                part.gas_heat_capacity(0.5 * (boiling + HENRY_TEMPERATURE)) * molar_mass,
                part.henry_constant or 0.0,
                part.henry_slope or 0.0,
            )
        )
    return Liquid(*np.array(rows, dtype=float).T.copy())


@inlined
def pure_pressure(liquid: Liquid, index: int, temperature: float) -> float:
    """Antoine's equation, through one atmosphere at the boiling point."""
    slope, offset = liquid.antoine_slope[index], liquid.antoine_offset[index]
    if temperature <= offset:
        return _TINY
    return max(
        ATMOSPHERE * math.exp(slope / (liquid.boiling_point[index] - offset) - slope / (temperature - offset)), _TINY
    )


@compiled
def _measured(table: FloatArray, first_row: int, second_row: int, mass_fraction: float, temperature: float) -> float:
    """A partial pressure over its mole fraction."""
    intercept = interpolate(mass_fraction, table[MASS_FRACTION], table[first_row])
    return math.exp(intercept - interpolate(mass_fraction, table[MASS_FRACTION], table[second_row]) / temperature)


@compiled
def activity_in_water(liquid: Liquid, index: int, temperature: float, pure: float) -> float:
    """The activity coefficient when very dilute: Henry's constant, by van 't Hoff's equation, over `pure`."""
    if not liquid.henry_constant[index]:
        return 1.0 if liquid.kind[index] == HYDROGEN_FLUORIDE else INSOLUBLE
    warming = liquid.henry_slope[index] * (1.0 / HENRY_TEMPERATURE - 1.0 / temperature)
    return float(liquid.henry_constant[index] * math.exp(warming) / pure + _TINY)


@inlined
def volatilities(liquid: Liquid, moles: FloatArray, temperature: float, found: FloatArray) -> None:
    """Fill `found` with each component's partial pressure for each mole of it in the liquid."""
    water = water_mass = others = 0.0
    for index in range(len(moles)):
        found[index] = pure_pressure(liquid, index, temperature)
        if liquid.kind[index] == WATER:
            water += moles[index]
            water_mass += moles[index] * liquid.molar_mass[index]
        else:
            others += moles[index]
    if not water > 0.0:
        for index in range(len(moles)):
            found[index] /= others
        return
    diluting = 0.0  # moles of the other components that the water feels
    drying = 1.0  # what strong solutes do to the water's pressure, beyond that
    for index in range(len(moles)):
        kind, pure, own = liquid.kind[index], found[index], moles[index]
        if kind == WATER:
            continue
        if kind in (AMMONIA, HYDROGEN_CHLORIDE):
            strength = own * liquid.molar_mass[index] / (own * liquid.molar_mass[index] + water_mass)
            if kind == AMMONIA:
                solute = _measured(AMMONIA_WATER, SOLUTE_A, SOLUTE_B, strength, temperature)
                drying *= _water_over_solution(AMMONIA_WATER, strength, temperature)
            else:
                solute = _measured(HYDROCHLORIC_ACID, SOLUTE_A, SOLUTE_B, strength, temperature)
                drying *= _water_over_solution(HYDROCHLORIC_ACID, strength, temperature)
            found[index] = 1.0 / ((own + water) / (solute + _TINY) + max(others - own, 0.0) / pure)
            diluting += own
            continue
        activity = activity_in_water(liquid, index, temperature, pure)
        if activity >= 1.0:
            found[index] = pure / (others + water / activity)
            diluting += own / activity
        else:  # Margules's equation
            found[index] = pure / (others + water) * activity ** ((water / (others + water)) ** 2)
            diluting += own
    for index in range(len(moles)):
        if liquid.kind[index] == WATER:
            found[index] *= drying / (water + diluting)


@compiled
def _water_over_solution(table: FloatArray, strength: float, temperature: float) -> float:
    """The activity coefficient of the water, against the weakest solution in the table."""
    return _measured(table, WATER_A, WATER_B, strength, temperature) / (
        _measured(table, WATER_A, WATER_B, 0.0, temperature) + _TINY
    )


@compiled
def latent_heats(liquid: Liquid, moles: FloatArray, temperature: float) -> FloatArray:
    """J/mol to take each component out of this liquid: Kirchhoff's law, and the heat of solution by Gibbs-Helmholtz."""
    here, warmer, heats = np.empty(len(moles)), np.empty(len(moles)), np.empty(len(moles))
    volatilities(liquid, moles, temperature, here)
    volatilities(liquid, moles, temperature + _WARMER, warmer)
    for index in range(len(moles)):
        change = liquid.gas_heat_capacity[index] - liquid.heat_capacity[index]
        pure = liquid.latent_heat[index] + change * (temperature - liquid.boiling_point[index])
        ideal = pure_pressure(liquid, index, temperature + _WARMER) / pure_pressure(liquid, index, temperature)
        solution = GAS_CONSTANT * temperature**2 * math.log(warmer[index] / here[index] / ideal) / _WARMER
        heats[index] = max(pure + solution, 0.0)
    return heats


@compiled
def _pressure_that_boils(feed: FloatArray, volatility: FloatArray, vapour_share: float) -> float:
    """The root of Rachford and Rice's (1952) equation, for the pressure."""
    low = high = math.log(volatility[0])
    for value in volatility:
        low, high = min(low, math.log(value)), max(high, math.log(value))
    for _ in range(_BISECTIONS):
        pressure, excess = math.exp(0.5 * (low + high)), 0.0
        for index in range(len(feed)):
            ratio = volatility[index] / pressure
            excess += feed[index] * (ratio - 1.0) / (1.0 - vapour_share + vapour_share * ratio)
        if excess > 0.0:
            low = 0.5 * (low + high)
        else:
            high = 0.5 * (low + high)
    return math.exp(0.5 * (low + high))


@compiled
def partly_boiled(
    liquid: Liquid, feed: FloatArray, temperature: float, vapour_share: float
) -> tuple[float, FloatArray, FloatArray]:
    """The pressure at which this share of the moles is vapour, with the mole fractions of liquid and vapour."""
    left, vapour, volatility = feed.copy(), np.empty(len(feed)), np.empty(len(feed))
    pressure, pace, last_step = 0.0, 1.0, np.zeros(len(feed))
    for _ in range(_MOST_SUBSTITUTIONS):
        volatilities(liquid, left, temperature, volatility)
        pressure = _pressure_that_boils(feed, volatility, vapour_share)
        change = total = swing = 0.0
        for index in range(len(feed)):
            ratio = volatility[index] / pressure
            wanted = feed[index] / (1.0 - vapour_share + vapour_share * ratio)
            vapour[index] = ratio * wanted
            step = math.log(wanted / left[index])
            change, swing = max(change, abs(wanted - left[index])), swing + step * last_step[index]
            last_step[index] = step
            left[index] = max(left[index] * math.exp(pace * step), _TINY)
            total += left[index]
        for index in range(len(feed)):
            left[index] /= total
        if change < _SETTLED:
            break
        if swing < 0.0:  # the pressure over an acid is so steep in its strength that plain substitution swings
            pace *= 0.5
    return pressure, left, vapour
