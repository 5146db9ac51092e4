"""Steady flow through a hole or along a broken pipe, per unit of area."""

import math

import numpy as np

from qrareport.physics.base import GAS_CONSTANT, FloatArray
from qrareport.physics.compiled import compiled
from qrareport.physics.materials.substance import Substance
from qrareport.physics.roots import root_between

PIPE_ROUGHNESS = 45e-6  # m, typical of commercial steel
FLASHING_LENGTH = 0.1  # m of pipe in which a liquid reaches equilibrium (Fauske 1985)
_OMEGA_POINTS = 200  # ours: pressures above, and again below, that of flashing
_GREATEST_THROTTLING = 1e15  # ours: no pipe cuts the square of the flux by more


def nozzle_flow(
    pressure: FloatArray, density: FloatArray, enthalpy_drop: FloatArray, start: int
) -> tuple[float, float]:
    """Mass flux, and speed after expansion to the last pressure, from point `start` of a loss-free path.

    The flow chokes where the flux is greatest. The speed conserves momentum (Birch et al. 1987).
    """
    flux = density[start:] * np.sqrt(2.0 * (enthalpy_drop[start:] - enthalpy_drop[start]))
    best = int(np.argmax(flux))
    if best == 0:
        return 0.0, 0.0
    peak = flux[best]
    throat = start + best
    if best < len(flux) - 1:  # the top of the parabola through the three highest points
        before, after = flux[best - 1] ** 2, flux[best + 1] ** 2
        peak = math.sqrt(peak**2 + (after - before) ** 2 / (8.0 * (2.0 * peak**2 - before - after)))
    return peak, (flux[best] ** 2 / density[throat] + pressure[throat] - pressure[-1]) / flux[best]


@compiled
def critical_pressure_ratio(gamma: float) -> float:
    """Throat pressure over upstream pressure of a choked ideal gas.

    >>> round(critical_pressure_ratio(1.4), 3)  # the textbook value for air
    0.528
    """
    return float((2.0 / (gamma + 1.0)) ** (gamma / (gamma - 1.0)))


@compiled
def ideal_flux_factor(pressure_ratio: float, gamma: float) -> float:
    """G / sqrt(p * density) of an ideal gas, choked or not, for back pressure over upstream pressure.

    >>> flux = ideal_flux_factor(101325 / 501e3, 1.15) * math.sqrt(501e3 * 8.90)
    >>> round(0.85 * math.pi / 4 * 0.01**2 * flux, 4)  # CCPS (1999), p. 47, as GasDispersion.jl computes it
    0.09
    """
    ratio = min(max(pressure_ratio, critical_pressure_ratio(gamma)), 1.0)
    return math.sqrt(2.0 * gamma / (gamma - 1.0) * (ratio ** (2.0 / gamma) - ratio ** (1.0 + 1.0 / gamma)))


def speed_from_flux(substance: Substance, flux: float, temperature: float, ambient: float) -> float:
    """Expanded speed of an ideal gas that is known to pass `flux`, whatever pressure that takes."""
    gas = GAS_CONSTANT / substance.molar_mass
    gamma = substance.heat_capacity_ratio(temperature)
    sonic = math.sqrt(2.0 * gamma * gas * temperature / (gamma + 1.0))
    throat_pressure = flux * sonic / gamma
    if throat_pressure > ambient:
        return sonic + (throat_pressure - ambient) / flux
    warm = flux * gas * temperature / ambient  # the speed, were the gas not cooled by it
    cooling = warm / (2.0 * substance.gas_heat_capacity(temperature) * temperature)
    return 2.0 * warm / (1.0 + math.sqrt(1.0 + 4.0 * cooling * warm))


def liquid_flux(density: float, overpressure: float) -> float:
    """Bernoulli's equation: in a sharp hole a liquid has no time to flash.

    >>> round(0.61 * math.pi / 4 * 0.02**2 * liquid_flux(879.4, 7e5), 2)  # Crowl and Louvar, example 4-1
    6.72
    """
    return math.sqrt(2.0 * density * max(overpressure, 0.0))


def darcy_friction_factor(relative_roughness: float) -> float:
    """Colebrook's (1939) equation for fully rough flow.

    >>> round(darcy_friction_factor(0.01), 3)  # Moody's chart
    0.038
    """
    return (2.0 * math.log10(3.7 / relative_roughness)) ** -2


def pipe_resistance(length: float, diameter: float, hole: float) -> float:
    """Velocity heads lost to friction, referred to the hole."""
    return darcy_friction_factor(PIPE_ROUGHNESS / diameter) * length / diameter * (hole / diameter) ** 4


def omega_flow(
    pressure: float, flashing_pressure: float, ambient: float, density: float, omega: float, resistance: float
) -> tuple[float, float]:
    """Mass flux and expanded speed of a compressible fluid with friction, by Leung's (1996) omega method.

    Below `flashing_pressure` the volume grows as omega * (flashing_pressure / p - 1) + 1; omega = 1 is a gas.

    >>> flux, _ = omega_flow(10e5, 10e5, 1e5, 10.0, 1.0, 0.0)
    >>> round(flux / math.sqrt(10e5 * 10.0), 2)  # a choked isothermal nozzle: exp(-1/2)
    0.61
    """
    if pressure <= ambient:
        return 0.0, 0.0
    flashing = min(max(flashing_pressure, ambient), pressure)
    as_liquid = np.linspace(pressure, flashing, _OMEGA_POINTS)[:-1]
    as_mixture = flashing * (ambient / flashing) ** np.linspace(0, 1, _OMEGA_POINTS)
    pressures = np.concatenate((as_liquid, as_mixture))
    volumes = (omega * np.maximum(flashing / pressures - 1.0, 0.0) + 1.0) / density
    falls = pressures[:-1] - pressures[1:]
    mean_volumes = 0.5 * (volumes[:-1] + volumes[1:])
    # At each pressure: the G² of a loss-free entrance, and the two terms of the pipe's momentum balance.
    entrance = 2.0 * np.append(0.0, np.cumsum(falls * mean_volumes)) / volumes**2
    drive = 2.0 * np.append(0.0, np.cumsum(falls / mean_volumes))
    acceleration = 2.0 * np.log(volumes)
    unchoked = slice(int(np.argmax(entrance)) + 1)

    def resistance_overcome(flux_squared: float) -> FloatArray:
        """Velocity heads of pipe between the inlet and each pressure; negative upstream of the inlet."""
        inlet_drive = np.interp(flux_squared, entrance[unchoked], drive[unchoked])
        inlet_acceleration = np.interp(flux_squared, entrance[unchoked], acceleration[unchoked])
        heads = (drive - inlet_drive) / flux_squared - (acceleration - inlet_acceleration)
        return np.where(drive >= inlet_drive, heads, -1.0)

    def spare_resistance(throttling: float) -> float:
        """For G² without friction over G², in which it is nearly linear."""
        return float(resistance_overcome(frictionless / throttling).max() - resistance)

    frictionless = float(entrance.max())
    flux_squared = frictionless
    if spare_resistance(1.0) < 0.0:
        flux_squared /= root_between(spare_resistance, 1.0, _GREATEST_THROTTLING, xtol=1e-12)
    outlet = int(np.argmax(resistance_overcome(flux_squared)))
    flux = math.sqrt(flux_squared)
    return flux, flux * volumes[outlet] + (pressures[outlet] - ambient) / flux


def partly_flashed_flux(liquid: float, equilibrium: float, settled: float) -> float:
    """Mass flux in a pipe that is the share `settled` of FLASHING_LENGTH long: 1 / G² is linear (after Fauske 1985).

    >>> partly_flashed_flux(8.0, 2.0, 0.0), partly_flashed_flux(8.0, 2.0, 1.0)
    (8.0, 2.0)
    """
    return float(((1.0 - settled) / liquid**2 + settled / equilibrium**2) ** -0.5)


def watson_latent_heat(at_boiling: float, temperature: float, boiling_point: float, critical: float) -> float:
    """Watson's (1943) relation.

    >>> watson_latent_heat(4e5, 231.0, 231.0, 370.0), watson_latent_heat(4e5, 370.0, 231.0, 370.0)
    (400000.0, 0.0)
    """
    return float(at_boiling * ((critical - temperature) / (critical - boiling_point)) ** 0.38)


def flashing_omega(substance: Substance, temperature: float, vapour_pressure: float, density: float) -> float:
    """Leung's omega for a saturated liquid."""
    latent = watson_latent_heat(
        at_boiling=substance.need("heat_of_vaporisation"),
        temperature=temperature,
        boiling_point=substance.need("boiling_point"),
        critical=substance.need("critical_temperature"),
    )
    # dp/dT over one kelvin of the correlation, scaled to the known vapour pressure.
    slope = substance.vapour_pressure(temperature + 0.5) - substance.vapour_pressure(temperature - 0.5)
    slope *= vapour_pressure / substance.vapour_pressure(temperature)
    volume_change = latent / (temperature * slope)  # Clapeyron's equation
    heat = substance.need("liquid_heat_capacity") * temperature
    return float(heat * vapour_pressure * density * (volume_change / latent) ** 2)
