"""A pool that spreads, boils and evaporates, on land or water (Yellow Book, chapter 3).

It is well mixed, and loses its light ends first.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from qrareport.physics.atmosphere import Air, wind_speed
from qrareport.physics.base import GRAVITY, WIND_HEIGHT, FloatArray
from qrareport.physics.compiled import compiled, inlined
from qrareport.physics.materials.association import association_factor
from qrareport.physics.materials.solutions import (
    HYDROGEN_FLUORIDE,
    WATER,
    Liquid,
    latent_heats,
    liquid_of,
    volatilities,
)
from qrareport.physics.materials.substance import Substance
from qrareport.physics.source.evaporation import (
    WATER_HEAT_TRANSFER,
    air_heat_transfer,
    conducted_heat,
    evaporation_flux,
    mass_transfer_coefficient,
    schmidt_number,
    spreading_rate,
)
from qrareport.physics.source.history import History
from qrareport.physics.source.release import Release
from qrareport.physics.source.source_term import Source

LEAST_DEPTH_ON_LAND = 0.005  # m, typical of concrete
LEAST_DEPTH_ON_WATER = 0.0018  # m, typical
WATER_DENSITY = 1000.0  # kg/m³
LEAST_BUOYANCY = 0.05  # ours: a liquid heavier than water is spread as if it floated by this share

# These belong to the numerical method, and are all ours.
_EARLY_END = 150.0  # s; steps grow until then, and are even afterwards
_EARLY_TIMES = np.geomspace(0.05, _EARLY_END, 120, endpoint=False)
_LATE_STEPS = 150
_DRY = 1e-9  # of the mass supplied
_COLD = 60.0  # K below the air, from which the heat of the ground is taken to set the evaporation
_COLDEST = 3.0  # K
_LEAST_BOILED, _MOST_BOILED = 1e-16, 1e8  # between which the extent of a step's evaporation is sought
_EXTENT_TOLERANCE = 1e-6  # in its logarithm
_FIRST_STRIDE = 0.05  # in that logarithm, away from the last step's
_MOST_TRIALS = 100
_FAR_OFF = 5.0  # a logarithm, at which the shortfall of a trial is cut off


@dataclass(frozen=True, kw_only=True)
class Pool:
    substance: Substance  # as it reaches the ground
    evaporated: History
    # The rest are at the times of the history, and then by component.
    moles: FloatArray  # evaporated so far
    pressures: FloatArray  # at the surface
    radius: FloatArray
    temperature: FloatArray
    remaining: float  # kg


class _Ground(NamedTuple):
    gravity: float  # that spreads the liquid
    least_depth: float
    fixed_area: float
    bund_area: float
    on_water: bool


def least_depth(release: Release) -> float:
    return LEAST_DEPTH_ON_WATER if release.on_water else LEAST_DEPTH_ON_LAND


def pool_of(release: Release, source: Source, air: Air, horizon: float) -> Pool:
    """Follow what rains out for `horizon` seconds."""
    substance, liquid = source.drops, liquid_of(source.drops)
    time = np.concatenate(([0.0], _EARLY_TIMES, np.linspace(_EARLY_END, horizon, _LATE_STEPS)))
    floating = max(1.0 - source.liquid_density / WATER_DENSITY, LEAST_BUOYANCY) if release.on_water else 1.0
    ground = _Ground(
        gravity=GRAVITY * floating,
        least_depth=least_depth(release),
        fixed_area=math.pi / 4 * release.pool_diameter**2 if release.pool_diameter else 0.0,
        bund_area=float(release.bund_area or math.inf),
        on_water=release.on_water,
    )
    supplied = np.interp(time, source.spilt.time, source.spilt.mass) * (1.0 - source.airborne)
    feed = np.array([share for _, share in substance.volatile_parts]) / substance.molar_mass
    moles, pressures, area, temperature = _spread(
        liquid, air, ground, time, supplied, feed, float(source.temperature), float(source.liquid_density)
    )
    evaporated = History(time, moles @ liquid.molar_mass)
    return Pool(
        substance=substance,
        evaporated=evaporated,
        moles=moles,
        pressures=pressures,
        radius=np.sqrt(area / math.pi),
        temperature=temperature,
        remaining=max(float(supplied[-1]) - evaporated.total, 0.0),
    )


@compiled
def _ground_heat_transfer(time: FloatArray, wetted: FloatArray, step: int, widest: float) -> float:
    """Mean W/(m² K) during a step. Each ring of ground has been cooling since it was covered."""
    heat = 0.0
    for ring in range(1, step + 1):
        if wetted[ring] > 0.0:
            covered = time[ring - 1]
            heat += wetted[ring] * conducted_heat(time[step - 1] - covered, time[step] - covered)
    return float(heat / (widest * (time[step] - time[step - 1])))


@compiled
def _boiling_area(
    time: FloatArray,
    wetted: FloatArray,
    step: int,
    widest: float,
    mass: float,
    held: float,
    boiled_by_heat: float,
    from_air: float,
) -> float:
    """That which the mass still covers, with `held` kg/m², after this step's boiling at so many kg for each J/K.

    Fresh ground boils far more than cooled ground does. Going by the last step's flux, a cryogen would overrun it,
    boil away and shrink, by turns.
    """
    span = time[step] - time[step - 1]
    on_cooled = held + boiled_by_heat * (_ground_heat_transfer(time, wetted, step, widest) + from_air) * span
    on_fresh = held + boiled_by_heat * (conducted_heat(0.0, span) + from_air * span)
    return float(min(mass / on_cooled, widest) + max(mass - on_cooled * widest, 0.0) / on_fresh)


@inlined
def _driving_pressures(
    liquid: Liquid, air: Air, moles: FloatArray, temperature: float, pressures: FloatArray, driving: FloatArray
) -> float:
    """Fill in the partial pressures, and what each drives off as single molecules. Return their sum."""
    volatilities(liquid, moles, temperature, pressures)
    total = 0.0
    for index in range(len(moles)):
        pressures[index] *= moles[index]
        total += pressures[index]
    for index in range(len(moles)):
        driving[index] = pressures[index]
        if liquid.kind[index] == WATER:  # humid air takes up less, unless the pool boils
            in_air = air.water_pressure * max(air.pressure - total, 0.0) / (air.pressure - air.water_pressure)
            driving[index] = max(pressures[index] - in_air, 0.0)
        elif liquid.kind[index] == HYDROGEN_FLUORIDE:
            driving[index] *= association_factor(temperature, min(pressures[index], air.pressure))
    return total


@compiled
def _evaporate(
    liquid: Liquid,
    air: Air,
    moles: FloatArray,
    temperature: float,
    swept: float,
    gain: float,
    conductance: float,
    lost: FloatArray,
    pressures: FloatArray,
    log_extent: float,
) -> tuple[float, float]:
    """Fill `lost` with the moles that evaporate in one step. Return the temperature at its end, and `log_extent`.

    The step supplies `gain - conductance * T` joules, and its wind sweeps `swept` m³ of saturated gas away. The
    components share the loss by Rayleigh's law of distillation. It goes as far as the wind can carry it, or until
    the pool stops boiling if that is farther. The Illinois method finds how far, from the last step's `log_extent`.
    """
    count = len(moles)
    driving, left, readiness = np.empty(count), np.empty(count), np.empty(count)
    latent = latent_heats(liquid, moles, temperature)
    _driving_pressures(liquid, air, moles, temperature, pressures, driving)
    for index in range(count):
        readiness[index] = driving[index] / moles[index] * moles.sum() / (driving.sum() + 1e-300)
    least, most = math.log(_LEAST_BOILED), math.log(_MOST_BOILED)
    low, high, at_low, at_high = -math.inf, math.inf, 0.0, 0.0
    after, stride, last = temperature, _FIRST_STRIDE, 0.0
    for _ in range(_MOST_TRIALS):
        extent, heat = math.exp(log_extent), 0.0
        for index in range(count):
            lost[index] = -moles[index] * math.expm1(-extent * readiness[index])
            left[index] = max(moles[index] - lost[index], _DRY**2 * moles[index])
            heat += lost[index] * latent[index]
        after = max((gain - heat) / conductance, _COLDEST)
        total = _driving_pressures(liquid, air, left, after, pressures, driving)
        shortfall = -_FAR_OFF
        if total > 0.0:
            carried = evaporation_flux(swept, driving.sum() / total, total, after, air.pressure)
            shortfall = math.log(max(total / air.pressure, carried / (lost.sum() + 1e-300)))
            shortfall = min(max(shortfall, -_FAR_OFF), _FAR_OFF)
        if shortfall >= 0.0:
            low, at_low, at_high = log_extent, shortfall, at_high * (0.5 if last > 0.0 else 1.0)
        else:
            high, at_high, at_low = log_extent, shortfall, at_low * (0.5 if last < 0.0 else 1.0)
        if high - low < _EXTENT_TOLERANCE or abs(shortfall) < _EXTENT_TOLERANCE**2 or low >= most or high <= least:
            break
        if math.isfinite(high - low):
            margin = 0.4 * _EXTENT_TOLERANCE  # so that the far end closes in too
            log_extent = min(max(low + (high - low) * at_low / (at_low - at_high), low + margin), high - margin)
        else:
            log_extent = min(max(log_extent + math.copysign(stride, shortfall), least), most)
            stride *= 3.0
        last = shortfall
    # One that dries up is never the warmer for it.
    return (after if left.sum() > _DRY * moles.sum() else temperature), log_extent


@compiled
def _spread(
    liquid: Liquid,
    air: Air,
    ground: _Ground,
    time: FloatArray,
    supplied: FloatArray,
    feed: FloatArray,
    arriving: float,
    density: float,
) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
    """Moles evaporated, partial pressures, area and temperature. `feed` is in moles for each kilogram supplied."""
    evaporated, pressures = np.zeros((len(time), len(feed))), np.zeros((len(time), len(feed)))
    areas, temperatures = np.zeros(len(time)), np.full(len(time), arriving)
    wetted = np.zeros(len(time))  # area first covered in each step
    moles, lost = np.zeros(len(feed)), np.zeros(len(feed))
    area = widest = flux = log_extent = boiled_by_heat = from_air = 0.0
    temperature = arriving
    wind = wind_speed(air, WIND_HEIGHT)
    vapour_molar_mass = 1.0 / feed.sum()
    for step in range(1, len(time)):
        span, added = time[step] - time[step - 1], supplied[step] - supplied[step - 1]
        mass = capacity = 0.0
        for index in range(len(feed)):
            evaporated[step, index] = evaporated[step - 1, index]
            moles[index] = max(moles[index] + added * feed[index], 1e-100)
            mass += moles[index] * liquid.molar_mass[index]
            capacity += moles[index] * liquid.heat_capacity[index]
        if mass <= _DRY * supplied[step] or not supplied[step]:
            continue
        temperature += min(added / mass, 1.0) * (arriving - temperature)

        if ground.fixed_area:
            area = ground.fixed_area
        else:  # only the liquid above the least depth drives the front
            area += spreading_rate(max(mass / density - ground.least_depth * area, 0.0), ground.gravity) * span
            held = density * ground.least_depth  # kg/m²
            if boiled_by_heat > 0.0:
                covered = _boiling_area(time, wetted, step, widest, mass, held, boiled_by_heat, from_air)
            else:
                covered = mass / (held + flux * span)
            area = min(area, ground.bund_area, covered)
        wetted[step] = max(area - widest, 0.0)
        widest = max(area, widest)

        schmidt = schmidt_number(vapour_molar_mass)
        mass_transfer = mass_transfer_coefficient(wind, math.sqrt(4.0 * area / math.pi), schmidt)
        from_below = WATER_HEAT_TRANSFER if ground.on_water else _ground_heat_transfer(time, wetted, step, widest)
        from_air = air_heat_transfer(mass_transfer, schmidt, air.density)
        warming = (from_below + from_air) * area * span
        gain = warming * air.temperature + air.sunshine * area * span + capacity * temperature
        swept = mass_transfer * area * span
        temperature, log_extent = _evaporate(
            liquid, air, moles, temperature, swept, gain, warming + capacity, lost, pressures[step], log_extent
        )

        lost_mass = 0.0
        for index in range(len(feed)):
            moles[index] -= lost[index]
            evaporated[step, index] += lost[index]
            lost_mass += lost[index] * liquid.molar_mass[index]
        if lost_mass > 0.0:
            vapour_molar_mass = lost_mass / lost.sum()
        flux = lost_mass / (area * span)
        boils = temperature < air.temperature - _COLD and not ground.on_water
        boiled_by_heat = lost_mass / warming if boils else 0.0
        areas[step], temperatures[step] = area, temperature
    return evaporated, pressures, areas, temperatures
