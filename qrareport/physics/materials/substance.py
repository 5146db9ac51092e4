"""Properties of a pure substance or a mixture."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, cast

import numpy as np

from qrareport.physics.base import AIR_MOLAR_MASS, ATMOSPHERE, GAS_CONSTANT, ModelError

HEAT_CAPACITY_TEMPERATURES = (200.0, 300.0, 500.0, 1000.0)
OXYGEN_IN_AIR = 0.2095  # mole fraction in dry air
LIMITING_OXYGEN = 0.05  # hydrogen's, the lowest of the common fuels, so no flammable mixture is missed
CARBON_DIOXIDE_CAS = "124-38-9"
HYDROGEN_CAS = "1333-74-0"
REACTIVITIES = ("low", "medium", "high")
SMOKINESS = ("clean", "light", "smoky")
LEADING_FUEL_SHARE = 0.1  # ours: a smaller part of the fuel does not decide a mixture's class
HYDROGEN_FLUORIDE_CAS = "7664-39-3"
FLUORIDE_CLAPEYRON_HEAT = 25.1e3  # J for each mole of its associated vapour, from its vapour pressure at 0 and 19.5 °C
SAME_COMPOSITION = 1e-9  # ours
_BOILING_TOLERANCE, _MOST_TRIALS = 1e-12, 200
_LIQUID_PROPERTIES = (
    "boiling_point", "critical_temperature", "acentric_factor", "liquid_density", "liquid_heat_capacity",
    "heat_of_vaporisation",
)  # fmt: skip
_FIRE_PROPERTIES = (
    "lfl", "ufl", "heat_of_combustion", "oxygen_demand", "autoignition_temperature", "ignition_energy", "burning_rate",
    "reactivity", "smoke",
)  # fmt: skip
GRAIN_COMPRESSIBILITY = 0.97  # of vapour less liquid at the boiling point (Lyman et al. 1982)


@dataclass(frozen=True)
class Substance:
    """Liquid properties hold at the normal boiling point. None means unknown."""

    name: str
    molar_mass: float
    cas: str = ""
    coolprop: str = ""
    boiling_point: float | None = None
    critical_temperature: float | None = None
    critical_pressure: float | None = None
    acentric_factor: float | None = None
    liquid_density: float | None = None
    liquid_heat_capacity: float | None = None
    heat_of_vaporisation: float | None = None
    gas_heat_capacities: tuple[float, ...] | None = None  # ideal gas, at HEAT_CAPACITY_TEMPERATURES
    lfl: float | None = None
    ufl: float | None = None
    heat_of_combustion: float | None = None  # lower heating value
    oxygen_demand: float | None = None  # moles of O2 that burn one mole
    autoignition_temperature: float | None = None
    ignition_energy: float | None = None
    burning_rate: float | None = None
    henry_constant: float | None = None  # Pa: partial pressure over mole fraction, dilute in water at 25 °C
    henry_slope: float | None = None  # K: the constant goes with exp(-slope / T)
    reactivity: str = ""
    smoke: str = ""
    source: str = ""
    components: tuple[tuple["Substance", float], ...] = ()  # with mole fractions
    lumped: bool = False  # a mixture that has properties of its own, and so is followed as one substance

    def __hash__(self) -> int:
        """Quick, since a substance is part of the key of much that is looked up."""
        return hash((self.name, self.molar_mass, self.boiling_point))

    @property
    def flammable(self) -> bool:
        return self.lfl is not None

    @property
    def parts(self) -> tuple[tuple["Substance", float], ...]:
        """Pure components with their mole fractions; a pure substance is its own only part."""
        return self.components or ((self, 1.0),)

    @cached_property
    def can_be_liquid(self) -> bool:
        """Whether all that the models need of a liquid is known."""
        return all(getattr(self, name) is not None for name in _LIQUID_PROPERTIES)

    @cached_property
    def volatile_parts(self) -> tuple[tuple["Substance", float], ...]:
        """The parts that boil off apart from each other."""
        if self.lumped or not all(part.can_be_liquid for part, _ in self.components):
            return ((self, 1.0),)
        return self.parts

    def share_of(self, *cas_numbers: str) -> float:
        """By moles."""
        return sum(share for part, share in self.parts if part.cas in cas_numbers)

    @property
    def mostly_hydrogen(self) -> bool:
        """Of a fuel: whether over half of its heat comes from hydrogen."""
        return self.hydrogen_heat_share() > 0.5

    def need(self, name: str) -> float:
        """A property that a model cannot do without."""
        value = getattr(self, name)
        if value is None:
            raise self._missing(name)
        return cast(float, value)

    def _missing(self, name: str) -> ModelError:
        lacking = [part.name for part, _ in self.parts if getattr(part, name) is None] or [self.name]
        wanted = name.replace("_", " ").replace("capacities", "capacity")
        return ModelError(f"the {wanted} of {', '.join(lacking)} is not known; give it in the Substances sheet")

    def gas_heat_capacity(self, temperature: float) -> float:
        """Ideal-gas cp in J/(kg K), held constant outside 200 to 1,000 K."""
        if self.gas_heat_capacities is None:
            raise self._missing("gas_heat_capacities")
        return float(np.interp(temperature, HEAT_CAPACITY_TEMPERATURES, self.gas_heat_capacities))

    def gas_enthalpy_change(self, start: float, end: float) -> float:
        """J/kg to take the ideal gas from one temperature to another, by Simpson's rule."""
        ends = self.gas_heat_capacity(start) + self.gas_heat_capacity(end)
        return (end - start) * (ends + 4.0 * self.gas_heat_capacity(0.5 * (start + end))) / 6.0

    def heat_capacity_ratio(self, temperature: float) -> float:
        capacity = self.gas_heat_capacity(temperature)
        return capacity / (capacity - GAS_CONSTANT / self.molar_mass)

    def antoine(self) -> tuple[float, float]:
        """B and C of ln(p / 1 atm) = B/(Tb - C) - B/(T - C), by Grain's method (Lyman et al. 1982)."""
        return self._antoine

    @cached_property
    def _antoine(self) -> tuple[float, float]:
        boiling = self.need("boiling_point")
        offset = max(0.19 * boiling - 18.0, 0.0)
        latent = self.need("heat_of_vaporisation") * self.molar_mass
        if self.cas == HYDROGEN_FLUORIDE_CAS:
            latent = GRAIN_COMPRESSIBILITY * FLUORIDE_CLAPEYRON_HEAT
        return latent * (1.0 - offset / boiling) ** 2 / (GRAIN_COMPRESSIBILITY * GAS_CONSTANT), offset

    def vapour_pressure(self, temperature: float) -> float:
        """For a mixture, the bubble pressure by Raoult's law."""
        if self.components:
            return sum(share * part.vapour_pressure(temperature) for part, share in self.components)
        slope, offset = self.antoine()
        if temperature <= offset:
            return 0.0
        pressure = ATMOSPHERE * math.exp(slope / (self.need("boiling_point") - offset) - slope / (temperature - offset))
        if self.cas == CARBON_DIOXIDE_CAS:
            # It sublimes, so that is the solid's curve. The liquid's, lower above the triple point, is Wilson's (1968).
            reduced_temperature = temperature / self.need("critical_temperature")
            liquid = wilson_vapour_pressure(reduced_temperature, self.need("acentric_factor"))
            return min(pressure, self.need("critical_pressure") * liquid)
        return pressure

    def boiling_point_at(self, pressure: float) -> float:
        slope, offset = self.antoine()
        return offset + 1.0 / (1.0 / (self.need("boiling_point") - offset) - math.log(pressure / ATMOSPHERE) / slope)

    def stoichiometric_fraction(self) -> float:
        """Mole fraction in the mixture with air that burns completely.

        >>> round(Substance("methane", 0.016, oxygen_demand=2.0).stoichiometric_fraction(), 3)  # 1 / (1 + 2 × 4.77)
        0.095
        """
        return 1.0 / (1.0 + self.need("oxygen_demand") / OXYGEN_IN_AIR)

    def stoichiometric_mass_fraction(self) -> float:
        """Mass fraction in the mixture with air that burns completely.

        >>> methane = Substance("methane", 0.016, oxygen_demand=2.0)
        >>> round(methane.stoichiometric_mass_fraction(), 3)  # Chamberlain's paraffins: 16 / (15.816 × 16 + 39.5)
        0.055
        """
        air = self.need("oxygen_demand") / OXYGEN_IN_AIR * AIR_MOLAR_MASS
        return self.molar_mass / (self.molar_mass + air)

    def hydrogen_heat_share(self) -> float:
        """The part of the heat of combustion that comes from hydrogen."""
        heat = sum(
            share * part.molar_mass * part.need("heat_of_combustion")
            for part, share in self.parts
            if part.cas == HYDROGEN_CAS
        )
        return heat / (self.molar_mass * self.need("heat_of_combustion"))


def wilson_vapour_pressure(reduced_temperature: float, acentric_factor: float) -> float:
    """Vapour pressure over the critical pressure (Wilson 1968).

    >>> round(-math.log10(wilson_vapour_pressure(0.7, 0.2)) - 1.0, 3)  # the definition of the acentric factor
    0.2
    """
    return math.exp(5.373 * (1.0 + acentric_factor) * (1.0 - 1.0 / reduced_temperature))


def mixture(name: str, moles: list[tuple[Substance, float]]) -> Substance:
    """One pseudo-substance: Le Chatelier's limits, Kay's critical point, and the bubble point as boiling point.

    >>> first, second = Substance("a", 0.03, lfl=0.02), Substance("b", 0.03, lfl=0.06)
    >>> round(mixture("blend", [(first, 1.0), (second, 1.0)]).lfl, 9)  # 1 / (0.5 / 0.02 + 0.5 / 0.06)
    0.03
    """
    total = sum(amount for _, amount in moles)
    parts = tuple((part, amount / total) for part, amount in moles if amount > 0)
    molar_mass = sum(part.molar_mass * share for part, share in parts)
    by_mass = tuple((part, share * part.molar_mass / molar_mass) for part, share in parts)
    fuels = tuple((part, share) for part, share in parts if part.flammable)
    fuels_by_mass = tuple((part, share) for part, share in by_mass if part.flammable)

    def mean(weighted: tuple[tuple[Substance, float], ...], key: str, power: float = 1.0) -> float | None:
        """Arithmetic, or with a power of -1 harmonic; None if any part is unknown."""
        if not weighted or any(getattr(part, key) is None for part, _ in weighted):
            return None
        return float(sum(share * getattr(part, key) ** power for part, share in weighted) ** (1.0 / power))

    def lowest(key: str) -> float | None:
        values = [getattr(part, key) for part, _ in fuels]
        return None if not values or None in values else float(min(values))

    def leading(key: str, order: tuple[str, ...]) -> str:
        # The worst class among fuels that are at least a tenth of the fuel, so that traces do not decide.
        fuel = sum(share for _, share in fuels)
        largest = max((share for _, share in fuels), default=0.0)
        found = [getattr(part, key) for part, share in fuels if share >= min(LEADING_FUEL_SHARE * fuel, largest)]
        return "" if not found or "" in found else str(max(found, key=order.index))

    lfl = mean(fuels, "lfl", power=-1.0)
    ufl = mean(fuels, "ufl", power=-1.0)
    if lfl is not None and OXYGEN_IN_AIR * (1.0 - lfl) < LIMITING_OXYGEN:
        lfl = None
    capacities = None
    if all(part.gas_heat_capacities for part, _ in parts):
        capacities = tuple(
            sum(share * (part.gas_heat_capacities or ())[at] for part, share in by_mass)
            for at in range(len(HEAT_CAPACITY_TEMPERATURES))
        )
    return Substance(
        name=name,
        molar_mass=molar_mass,
        boiling_point=_bubble_point(parts),
        critical_temperature=mean(parts, "critical_temperature"),
        critical_pressure=mean(parts, "critical_pressure"),
        acentric_factor=mean(parts, "acentric_factor"),
        liquid_density=mean(by_mass, "liquid_density", power=-1.0),
        liquid_heat_capacity=mean(by_mass, "liquid_heat_capacity"),
        heat_of_vaporisation=mean(by_mass, "heat_of_vaporisation"),
        gas_heat_capacities=capacities,
        lfl=lfl,
        ufl=None if lfl is None or ufl is None else min(ufl, 1.0),
        heat_of_combustion=mean(fuels_by_mass, "heat_of_combustion"),
        oxygen_demand=mean(fuels, "oxygen_demand"),
        autoignition_temperature=lowest("autoignition_temperature"),
        ignition_energy=lowest("ignition_energy"),
        reactivity=leading("reactivity", REACTIVITIES),
        smoke=leading("smoke", SMOKINESS),
        source="Mixed from its components",
        components=parts,
    )


def parts_by_mass(substance: Substance) -> list[tuple[Substance, float]]:
    if substance.lumped:
        return [(substance, 1.0)]
    masses = [(part, share * part.molar_mass) for part, share in substance.parts]
    total = sum(mass for _, mass in masses)
    return [(part, mass / total) for part, mass in masses]


def mean_boiling_point(substance: Substance) -> float:
    """By mass. Unlike the bubble point, it is not set by a trace of light gas."""
    return sum(share * part.need("boiling_point") for part, share in parts_by_mass(substance))


def recomposed(whole: Substance, moles: Iterable[float]) -> Substance:
    """A phase or a cut of a mixture, with these amounts of its parts. What was stated of how it burns still holds."""
    return _recomposed(whole, tuple(map(float, moles)))


@lru_cache(maxsize=16)
def _recomposed(whole: Substance, moles: tuple[float, ...]) -> Substance:
    parts = [(part, amount) for (part, _), amount in zip(whole.volatile_parts, moles, strict=True)]
    total = sum(amount for _, amount in parts)
    before = [share for _, share in whole.volatile_parts]
    if all(
        abs(amount / total - share) <= SAME_COMPOSITION * share
        for (_, amount), share in zip(parts, before, strict=True)
    ):
        return whole
    # No part is dropped, so that amounts of the one line up with those of the other.
    cut = mixture(whole.name, [(part, max(amount, 1e-30 * total)) for part, amount in parts])
    return replace(cut, source=whole.source, **_stated_fire_properties(whole))


@lru_cache(maxsize=64)
def _stated_fire_properties(whole: Substance) -> dict[str, Any]:
    mixed = mixture(whole.name, list(whole.components))
    stated = {name: getattr(whole, name) for name in _FIRE_PROPERTIES}
    return {name: value for name, value in stated.items() if not _alike(value, getattr(mixed, name))}


def _alike(first: object, second: object) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second)
    return first == second


def _bubble_point(parts: tuple[tuple[Substance, float], ...]) -> float | None:
    """By Raoult's law. It has its own search, since checking a study comes here and SciPy is slow to import."""
    if any(part.boiling_point is None or part.heat_of_vaporisation is None for part, _ in parts):
        return None
    low, high = 1.0, max(part.need("boiling_point") for part, _ in parts)

    def excess(temperature: float) -> float:
        return math.log(sum([share * part.vapour_pressure(temperature) for part, share in parts]) / ATMOSPHERE + 1e-300)

    # The logarithm is nearly straight in 1 / T, so secants soon find it. One that leaves the bracket gives way to
    # bisection.
    last, at_last, trial = high, excess(high), 0.9 * high
    for _ in range(_MOST_TRIALS if at_last > 0.0 else 0):
        found = excess(trial)
        low, high = (low, trial) if found > 0.0 else (trial, high)
        if abs(found) < _BOILING_TOLERANCE:
            return trial
        inverse = 1.0 / trial - found * (1.0 / trial - 1.0 / last) / (found - at_last) if found != at_last else 0.0
        last, at_last = trial, found
        trial = 1.0 / inverse if 1.0 / high < inverse < 1.0 / low else 0.5 * (low + high)
    return high
