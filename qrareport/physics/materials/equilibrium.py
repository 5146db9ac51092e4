"""How a substance divides into liquid and vapour, in its vessel and when it is let down to a lower pressure.

Each phase is a substance of its own composition. A pure substance follows its saturation curve, a mixture follows
Peng and Robinson's equation, and a mixture with water in it follows the partial pressures of solutions.
"""

import math
from abc import ABC, abstractmethod
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from qrareport.physics.base import GAS_CONSTANT, FloatArray, ideal_gas_density
from qrareport.physics.materials import aqueous_tables, fluid, solutions
from qrareport.physics.materials.cubic_equilibrium import CubicMixture, Split
from qrareport.physics.materials.substance import HYDROGEN_FLUORIDE_CAS, Substance, recomposed
from qrareport.physics.roots import root_between

# All ours.
WET = 0.01  # the mole fraction of water, or of hydrogen fluoride, from which a mixture is a solution
HOTTEST_DISSOLVED = 0.95  # of its critical temperature; a dissolved gas takes up the room that it would there
TABLE_TEMPERATURE = 293.15  # K, of the measured densities
_COOLING_STEP = 0.85  # by which the search for the temperature after a flash goes down


class Phases(NamedTuple):
    vapour_share: float  # by mass
    liquid: Substance
    vapour: Substance


class Bubble(NamedTuple):
    pressure: float  # infinite past the critical point
    vapour: Substance


class Flash(NamedTuple):
    """After a fall in pressure with no heat from outside."""

    temperature: float
    flashed: float  # share of the mass
    liquid: Substance
    vapour: Substance
    work: float = 0.0  # J/kg that the fall could give


class Equilibrium(ABC):
    def __init__(self, substance: Substance) -> None:
        self.substance = substance

    @abstractmethod
    def bubble(self, temperature: float) -> Bubble: ...

    @abstractmethod
    def phases(self, temperature: float, pressure: float) -> Phases: ...

    @abstractmethod
    def liquid_density(self, temperature: float, pressure: float) -> float: ...

    @abstractmethod
    def flash(self, temperature: float, pressure: float, to_pressure: float) -> Flash:
        """Of what is at least partly liquid."""


class Pure(Equilibrium):
    def bubble(self, temperature: float) -> Bubble:
        return Bubble(fluid.saturation_pressure(self.substance, temperature), self.substance)

    def phases(self, temperature: float, pressure: float) -> Phases:
        return Phases(0.0 if pressure > self.bubble(temperature).pressure else 1.0, self.substance, self.substance)

    def liquid_density(self, temperature: float, pressure: float) -> float:
        return fluid.liquid_density(self.substance, temperature, pressure)

    def flash(self, temperature: float, pressure: float, to_pressure: float) -> Flash:
        """From saturation: pressure above that goes into the speed of the jet."""
        boiling = self.substance.boiling_point_at(to_pressure)
        superheat = fluid.superheat(self.substance, temperature, boiling)
        return Flash(
            temperature=min(temperature, boiling),
            flashed=fluid.flash_fraction(superheat, self.substance.need("heat_of_vaporisation")),
            liquid=self.substance,
            vapour=self.substance,
            work=fluid.flash_work(superheat, temperature, boiling),
        )


class _Mixture(Equilibrium):
    def __init__(self, substance: Substance) -> None:
        super().__init__(substance)
        self.feed = np.array([share for _, share in substance.parts])
        self.molar_masses = np.array([part.molar_mass for part, _ in substance.parts])

    @abstractmethod
    def _split(self, temperature: float, pressure: float) -> Split: ...

    @abstractmethod
    def _let_down(self, temperature: float, pressure: float, to_pressure: float) -> tuple[float, Split]: ...

    def _phases(self, split: Split) -> Phases:
        vapour = split.vapour_share * float(split.vapour @ self.molar_masses)
        liquid = (1.0 - split.vapour_share) * float(split.liquid @ self.molar_masses)
        return Phases(
            vapour / (vapour + liquid),
            recomposed(self.substance, split.liquid),
            recomposed(self.substance, split.vapour),
        )

    def phases(self, temperature: float, pressure: float) -> Phases:
        return self._phases(self._split(temperature, pressure))

    def flash(self, temperature: float, pressure: float, to_pressure: float) -> Flash:
        cold, split = self._let_down(temperature, pressure, to_pressure)
        flashed, liquid, vapour = self._phases(split)
        # ∫ v dp, for vapour that comes out evenly in ln p once the liquid boils.
        boils_from = max(min(pressure, self.bubble(temperature).pressure), to_pressure) if flashed else to_pressure
        gas = GAS_CONSTANT * 0.5 * (temperature + cold) * flashed / vapour.molar_mass
        return Flash(cold, flashed, liquid, vapour, work=0.5 * gas * math.log(boils_from / to_pressure))


class Cubic(_Mixture):
    def __init__(self, substance: Substance) -> None:
        super().__init__(substance)
        self.cubic = CubicMixture(substance)

    def bubble(self, temperature: float) -> Bubble:
        if found := self.cubic.bubble(temperature):
            return Bubble(found[0], recomposed(self.substance, found[1]))
        return Bubble(math.inf, self.substance)

    def _split(self, temperature: float, pressure: float) -> Split:
        return self.cubic.split(temperature, pressure)

    def liquid_density(self, temperature: float, pressure: float) -> float:
        return self.substance.molar_mass / self.cubic.liquid_volume(self.feed, temperature, pressure)

    def _departures(self, split: Split, temperature: float, pressure: float) -> tuple[float, float]:
        return (
            self.cubic.phase(split.liquid, temperature, pressure, liquid=True).departure,
            self.cubic.phase(split.vapour, temperature, pressure, liquid=False).departure,
        )

    def _let_down(self, temperature: float, pressure: float, to_pressure: float) -> tuple[float, Split]:
        stored = self._split(temperature, pressure)
        liquid, vapour = self._departures(stored, temperature, pressure)
        departure = liquid + stored.vapour_share * (vapour - liquid)

        def share_by_heat(at: float) -> tuple[float, Split]:
            """The vapour that the heat balance gives there, beside that of equilibrium."""
            split = self._split(at, to_pressure)
            cooling = self.substance.molar_mass * self.substance.gas_enthalpy_change(at, temperature)
            liquid, vapour = self._departures(split, at, to_pressure)
            latent = max(vapour - liquid, GAS_CONSTANT * at)  # a lone phase has no latent heat to scale by
            return split.vapour_share + (
                departure + cooling - liquid - split.vapour_share * (vapour - liquid)
            ) / latent, split

        def spare_heat(at: float) -> float:
            share, split = share_by_heat(at)
            return share - split.vapour_share

        warm = cold = temperature
        if spare_heat(temperature) >= 0.0:  # it does not cool
            return temperature, self._split(temperature, to_pressure)
        while spare_heat(cold) < 0.0:
            warm, cold = cold, _COOLING_STEP * cold
        cold = root_between(spare_heat, cold, warm, xtol=1e-8)
        share, split = share_by_heat(cold)
        # A nearly pure liquid boils within a hair of one temperature, where only the heat balance fixes the share.
        if abs(share - split.vapour_share) > 1e-4:
            split = split._replace(vapour_share=min(max(share, 0.0), 1.0))
        return cold, split


def _molar_volume(part: Substance, temperature: float) -> float:
    hottest = HOTTEST_DISSOLVED * part.need("critical_temperature")
    return part.molar_mass / fluid.rackett_density(part, min(temperature, hottest))


class Solution(_Mixture):
    def __init__(self, substance: Substance) -> None:
        super().__init__(substance)
        self.liquid = solutions.liquid_of(substance)

    def _boiled(self, temperature: float, share: float) -> tuple[float, Split]:
        pressure, liquid, vapour = solutions.partly_boiled(self.liquid, self.feed, float(temperature), float(share))
        return pressure, Split(share, liquid, vapour)

    def bubble(self, temperature: float) -> Bubble:
        pressure, split = self._boiled(temperature, 0.0)
        return Bubble(pressure, recomposed(self.substance, split.vapour))

    def _split(self, temperature: float, pressure: float) -> Split:
        def excess(share: float) -> float:
            return math.log(self._boiled(temperature, share)[0] / pressure)

        if temperature >= max(part.critical_temperature or math.inf for part, _ in self.substance.parts):
            return Split(1.0, self.feed, self.feed)
        if excess(0.0) <= 0.0:
            return self._boiled(temperature, 0.0)[1]
        share = 1.0 if excess(1.0) >= 0.0 else root_between(excess, 0.0, 1.0, xtol=1e-12)
        return self._boiled(temperature, share)[1]

    def _ideal_density(self, temperature: float) -> float:
        """Of the components side by side."""
        volume = sum(share * _molar_volume(part, temperature) for part, share in self.substance.parts)
        return self.substance.molar_mass / volume

    def liquid_density(self, temperature: float, pressure: float) -> float:
        masses = dict.fromkeys((part.cas for part, _ in self.substance.parts), 0.0)
        volume = 0.0  # at the temperature of the tables
        for part, share in self.substance.parts:
            masses[part.cas] += share * part.molar_mass
            if part.cas not in aqueous_tables.MEASURED_CAS:
                volume += share * _molar_volume(part, TABLE_TEMPERATURE)
        volume += aqueous_tables.solution_volume(masses)
        expansion = self._ideal_density(TABLE_TEMPERATURE) / self._ideal_density(temperature)
        return self.substance.molar_mass / (volume * expansion)

    def _enthalpy(self, split: Split, temperature: float, stored: Split) -> float:
        """J/mol over the liquid at absolute zero, were its heat capacity constant."""
        liquid: FloatArray = 0.5 * (split.liquid + stored.liquid)
        latent = solutions.latent_heats(self.liquid, liquid, float(temperature))
        return float(self.feed @ self.liquid.heat_capacity * temperature + split.vapour_share * split.vapour @ latent)

    def _let_down(self, temperature: float, pressure: float, to_pressure: float) -> tuple[float, Split]:
        stored, unchilled = self._split(temperature, pressure), self._split(temperature, to_pressure)
        if unchilled.vapour_share <= stored.vapour_share:
            return temperature, unchilled
        enthalpy = self._enthalpy(stored, temperature, stored)

        def boiling(share: float) -> tuple[float, Split]:
            def excess(at: float) -> float:
                return math.log(self._boiled(at, share)[0] / to_pressure)

            warm = cold = temperature
            while excess(cold) > 0.0:
                warm, cold = cold, _COOLING_STEP * cold
            at = root_between(excess, cold, warm, xtol=1e-7) if cold < warm else cold
            return at, self._boiled(at, share)[1]

        def lacking_heat(share: float) -> float:
            at, split = boiling(share)
            return self._enthalpy(split, at, stored) - enthalpy

        if lacking_heat(unchilled.vapour_share) <= 0.0:
            return boiling(unchilled.vapour_share)
        return boiling(root_between(lacking_heat, 0.0, unchilled.vapour_share, xtol=1e-10))


@lru_cache(maxsize=256)
def equilibrium_of(substance: Substance) -> Equilibrium:
    if len(substance.volatile_parts) == 1:
        return Pure(substance)
    polar = substance.share_of(aqueous_tables.WATER_CAS, HYDROGEN_FLUORIDE_CAS)
    if polar >= WET or any(part.critical_pressure is None for part, _ in substance.parts):
        return Solution(substance)
    return Cubic(substance)


def vapour_density(substance: Substance, temperature: float, pressure: float) -> float:
    """Of a vapour that is saturated, or nearly so."""
    if substance.coolprop or all(part.critical_pressure for part, _ in substance.parts):
        return fluid.gas_density(substance, temperature, pressure)
    return ideal_gas_density(pressure, temperature, substance.molar_mass)
