"""Real-fluid states of what is stored: CoolProp for the substances it knows, Peng-Robinson and correlations
otherwise."""

import math
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from qrareport.physics.base import ATMOSPHERE, BAR, GAS_CONSTANT, FloatArray, ModelError
from qrareport.physics.materials.association import association_factor, association_heat
from qrareport.physics.materials.coolprop_library import library_with
from qrareport.physics.materials.peng_robinson import CRITICAL_VOLUME, PengRobinson
from qrareport.physics.materials.substance import (
    CARBON_DIOXIDE_CAS,
    HYDROGEN_FLUORIDE_CAS,
    Substance,
    wilson_vapour_pressure,
)

PATH_POINTS = 48  # ours
SATURATED = 0.999  # ours: above this share of its saturation pressure a gas is saturated vapour
LEAST_SQUEEZED = 1e4  # Pa, ours: a liquid whose vapour pressure is less is taken as incompressible


class _State(NamedTuple):
    density: float
    temperature: float
    warm_pressure: float


@dataclass(frozen=True)
class GasPath:
    """A gas expanding without loss from storage (first point) to the air's pressure (last point)."""

    pressure: FloatArray
    density: FloatArray
    temperature: FloatArray
    enthalpy_drop: FloatArray
    warm_pressure: FloatArray  # at each density, were the gas still at storage temperature
    departure: float  # stored enthalpy less that of the ideal gas at the same temperature
    warnings: tuple[str, ...]

    def loaded(self, factor: float) -> "GasPath":
        """For a gas that is this many times as dense, through mist that it carries or molecules that associate."""
        return replace(self, density=self.density * factor, enthalpy_drop=self.enthalpy_drop / factor)


@cache
def _coolprop(name: str) -> tuple[Any, Any]:
    library = library_with(name)
    return library, library.AbstractState("HEOS", name)


def saturation_pressure(substance: Substance, temperature: float) -> float:
    """Infinite above the critical temperature, where no pressure makes a liquid."""
    if temperature >= substance.need("critical_temperature"):
        return math.inf
    if substance.coolprop:
        library, state = _coolprop(substance.coolprop)
        if state.Ttriple() <= temperature < state.T_critical():
            state.update(library.QT_INPUTS, 0.0, temperature)
            return float(state.p())
    return substance.vapour_pressure(temperature)


@lru_cache(maxsize=256)
def gas_path(substance: Substance, pressure: float, temperature: float, ambient: float, dense: bool = False) -> GasPath:
    """With `dense` it starts as a liquid, if it can be one."""
    pressures = np.geomspace(pressure, ambient, PATH_POINTS)
    states_of = _coolprop_states if substance.coolprop else _peng_robinson_states
    states, departure = states_of(substance, pressures, temperature, dense)
    warnings: tuple[str, ...] = ()
    if len(states) < PATH_POINTS:
        warnings = (
            f"{substance.name} freezes or condenses beyond the range of its equation of state as it expands; "
            f"below {pressures[len(states) - 1] / BAR:.3g} bara it is followed as an ideal gas.",
        )
        last = states[-1]
        exponent = 1.0 / substance.heat_capacity_ratio(last.temperature)
        for ratio in pressures[len(states) :] / pressures[len(states) - 1]:
            states.append(
                _State(
                    density=last.density * ratio**exponent,
                    temperature=last.temperature * ratio ** (1.0 - exponent),
                    warm_pressure=last.warm_pressure * ratio**exponent,
                )
            )
    densities, temperatures, warm_pressures = np.array(states).T.copy()
    factor = 1.0 if dense else _association(substance, temperature, pressure)
    path = GasPath(
        pressure=pressures,
        density=densities,
        temperature=temperatures,
        enthalpy_drop=isentropic_enthalpy_drop(pressures, densities),
        warm_pressure=np.maximum(warm_pressures, pressures),
        departure=departure + association_enthalpy(substance, temperature, pressure),
        warnings=warnings,
    )
    return path.loaded(1.0 / (1.0 - substance.share_of(HYDROGEN_FLUORIDE_CAS) * (1.0 - 1.0 / factor)))


def _association(substance: Substance, temperature: float, pressure: float) -> float:
    share = substance.share_of(HYDROGEN_FLUORIDE_CAS)
    return association_factor(float(temperature), share * pressure) if share else 1.0


def association_enthalpy(substance: Substance, temperature: float, pressure: float) -> float:
    """J/kg of a gas over that of its single molecules; zero unless it holds hydrogen fluoride."""
    heat = (
        association_heat(_association(substance, temperature, pressure))
        if substance.share_of(HYDROGEN_FLUORIDE_CAS)
        else 0.0
    )
    return -heat * substance.share_of(HYDROGEN_FLUORIDE_CAS) / substance.molar_mass


def isentropic_enthalpy_drop(pressures: FloatArray, densities: FloatArray) -> FloatArray:
    """J/kg from the first point to each: dh = dp / density, where p / density is nearly exponential in ln p.

    >>> pressures = np.geomspace(128.0, 1.0, 200)  # an ideal gas with gamma = 1.4: 3.5 × 128 × (1 - 1/4)
    >>> round(isentropic_enthalpy_drop(pressures, (pressures / 128.0) ** (1 / 1.4))[-1])
    336
    """
    work = pressures / densities
    return np.append(0.0, np.cumsum(np.sqrt(work[1:] * work[:-1]) * -np.diff(np.log(pressures))))


_States = tuple[list[_State], float]  # and the enthalpy departure in storage


def _stored_state(substance: Substance, temperature: float, pressure: float, dense: bool) -> Any:
    library, state = _coolprop(substance.coolprop)
    saturation = saturation_pressure(substance, temperature)
    try:
        if dense and SATURATED * pressure <= saturation < math.inf:
            state.update(library.QT_INPUTS, 0.0, temperature)
        elif not dense and SATURATED * saturation < pressure < state.p_critical():
            state.update(library.PQ_INPUTS, pressure, 1.0)
        else:
            state.update(library.PT_INPUTS, pressure, temperature)
    except ValueError as error:
        _coolprop.cache_clear()
        raise ModelError(f"{substance.name} has no fluid state at this pressure and temperature ({error})") from error
    return state


def _coolprop_states(substance: Substance, pressures: FloatArray, temperature: float, dense: bool) -> _States:
    library, _ = _coolprop(substance.coolprop)
    state = _stored_state(substance, temperature, pressures[0], dense)
    entropy, temperature = state.smass(), state.T()
    departure = state.hmolar_residual() / substance.molar_mass
    states = [_State(state.rhomass(), temperature, pressures[0])]
    for pressure in pressures[1:]:
        try:
            frozen = substance.cas == CARBON_DIOXIDE_CAS and _with_dry_ice(substance, pressure, entropy)
            if frozen:
                density, cold = frozen
            else:
                state.update(library.PSmass_INPUTS, pressure, entropy)
                density, cold = state.rhomass(), state.T()
            state.update(library.DmassT_INPUTS, density, temperature)
        except ValueError:
            _coolprop.cache_clear()  # a failed flash can leave the state object with a phase imposed
            break
        states.append(_State(density, cold, state.p()))
    return states, departure


def _with_dry_ice(substance: Substance, pressure: float, entropy: float) -> tuple[float, float] | None:
    """Density and temperature of carbon dioxide that is colder than its triple point: vapour, with any solid."""
    library, state = _coolprop(substance.coolprop)
    triple, triple_pressure = state.Ttriple(), state.p_triple()
    if pressure >= triple_pressure:
        return None
    state.update(library.QT_INPUTS, 1.0, triple)
    gas, capacity = GAS_CONSTANT / substance.molar_mass, substance.gas_heat_capacity(triple)
    # Against the vapour at the triple point, taken on as an ideal gas.
    spare = entropy - state.smass() + gas * math.log(pressure / triple_pressure)
    if spare >= 0.0:
        return None
    subliming = min(substance.boiling_point_at(pressure), triple)
    cold = max(triple * math.exp(spare / capacity), subliming)
    solid = (capacity * math.log(cold / triple) - spare) * cold / substance.need("heat_of_vaporisation")
    return state.rhomass() * pressure / triple_pressure * triple / cold / (1.0 - solid), cold


def _boils(substance: Substance, pressure: float, temperature: float) -> bool:
    """Whether a dense fluid, taken as one substance, is below its vapour pressure."""
    reduced = temperature / substance.need("critical_temperature")
    saturation = substance.need("critical_pressure") * wilson_vapour_pressure(
        reduced, substance.need("acentric_factor")
    )
    return reduced < 1.0 and pressure < saturation


def _peng_robinson_states(substance: Substance, pressures: FloatArray, temperature: float, dense: bool) -> _States:
    """The isentrope, by the midpoint rule in ln p."""
    gas = PengRobinson(substance)
    volume = gas.volume(pressures[0], temperature, dense)
    cold = temperature
    states = [_State(1.0 / volume, temperature, float(pressures[0]))]
    for step, pressure in zip(np.diff(np.log(pressures)), pressures[1:], strict=True):
        if volume < CRITICAL_VOLUME * gas.covolume and _boils(substance, pressure, cold):
            break
        swell, cool = gas.isentropic_slopes(volume, cold)
        swell, cool = gas.isentropic_slopes(volume * math.exp(0.5 * step * swell), cold * math.exp(0.5 * step * cool))
        if math.isnan(swell):
            break
        volume *= math.exp(step * swell)
        cold *= math.exp(step * cool)
        states.append(_State(1.0 / volume, cold, gas.pressure(volume, temperature)))
    return states, gas.enthalpy_departure(pressures[0], temperature, dense)


def rackett_expansion(reduced_temperature: float, reduced_reference: float, acentric_factor: float) -> float:
    """A saturated liquid's volume over that at a reference temperature (Yamada and Gunn 1973).

    >>> round(rackett_expansion(1.0, 0.0, 0.0) * 0.29056, 9)  # from absolute zero to the critical point: 1 / Z
    1.0
    """
    compressibility = 0.29056 - 0.08775 * acentric_factor
    return float(compressibility ** ((1 - reduced_temperature) ** (2 / 7) - (1 - reduced_reference) ** (2 / 7)))


def flash_fraction(superheat: float, latent_heat: float) -> float:
    """At constant enthalpy.

    >>> round(flash_fraction(1.01 * (350 - 212), 970.3), 3)  # Crowl and Louvar, example 4-6
    0.144
    """
    return min(max(superheat / latent_heat, 0.0), 1.0)


def flash_work(superheat: float, temperature: float, boiling_point: float) -> float:
    """J/kg: the heat given up in cooling to the boiling point, less what a Carnot engine would have to reject.

    >>> round(flash_work(1.0, 400.0, 200.0), 4)  # 1 - ln 2
    0.3069
    """
    if temperature <= boiling_point:
        return 0.0
    return superheat * (1.0 - boiling_point * math.log(temperature / boiling_point) / (temperature - boiling_point))


def rackett_density(substance: Substance, temperature: float) -> float:
    """Of the saturated liquid, from that at its boiling point."""
    critical = substance.need("critical_temperature")
    reference = substance.need("boiling_point") / critical
    expansion = rackett_expansion(min(temperature / critical, 1.0), reference, substance.need("acentric_factor"))
    return substance.need("liquid_density") / expansion


def _is_tabulated_liquid(substance: Substance, temperature: float) -> bool:
    if not substance.coolprop:
        return False
    _, state = _coolprop(substance.coolprop)
    return bool(state.Ttriple() <= temperature < state.T_critical())


@lru_cache(maxsize=256)
def liquid_density(substance: Substance, temperature: float, pressure: float) -> float:
    saturation = saturation_pressure(substance, temperature)
    if _is_tabulated_liquid(substance, temperature):
        try:
            return float(_stored_state(substance, temperature, pressure, dense=True).rhomass())
        except ModelError:  # so high a pressure would freeze it
            return float(_stored_state(substance, temperature, saturation, dense=True).rhomass())
    density = rackett_density(substance, temperature)
    if substance.critical_pressure and LEAST_SQUEEZED < saturation < pressure:
        cubic = PengRobinson(substance)
        density *= cubic.volume(saturation, temperature, liquid=True) / cubic.volume(pressure, temperature, liquid=True)
    return density


@lru_cache(maxsize=256)
def gas_density(substance: Substance, temperature: float, pressure: float) -> float:
    if substance.coolprop and temperature > _coolprop(substance.coolprop)[1].Ttriple():
        return float(_stored_state(substance, temperature, pressure, dense=False).rhomass())
    associated = 1.0 - substance.share_of(HYDROGEN_FLUORIDE_CAS) * (
        1.0 - 1.0 / _association(substance, temperature, pressure)
    )
    return 1.0 / (PengRobinson(substance).volume(pressure, temperature) * associated)


@lru_cache(maxsize=256)
def superheat(substance: Substance, temperature: float, boiling_point: float) -> float:
    """J/kg of the saturated liquid over that which boils at `boiling_point`; negative if it is colder.

    For carbon dioxide below its triple point that is the solid, whose heat of sublimation stands for the latent heat.
    """
    if not _is_tabulated_liquid(substance, temperature):
        return substance.need("liquid_heat_capacity") * (temperature - boiling_point)
    library, state = _coolprop(substance.coolprop)
    state.update(library.QT_INPUTS, 0.0, temperature)
    stored = state.hmass()
    if _is_tabulated_liquid(substance, boiling_point):
        state.update(library.QT_INPUTS, 0.0, boiling_point)
        return float(stored - state.hmass())
    return superheat_of_gas(substance, temperature, state.hmolar_residual() / substance.molar_mass, boiling_point)


def superheat_of_gas(substance: Substance, temperature: float, departure: float, boiling_point: float) -> float:
    """The same for a fluid whose enthalpy is `departure` over that of the ideal gas."""
    cooling = substance.gas_enthalpy_change(boiling_point, temperature)
    vapour = association_enthalpy(substance, boiling_point, ATMOSPHERE)
    return substance.need("heat_of_vaporisation") + departure + cooling - vapour
