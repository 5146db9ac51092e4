"""From a load to the chance of death, outdoors and in each kind of building."""

import math
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import NamedTuple

from qrareport.study.asphyxiation import ASPHYXIANT
from qrareport.study.harm_levels import DEATH, HarmLevel
from qrareport.study.sheets.settings import Settings
from qrareport.study.sheets.site import Building
from qrareport.study.substances import Toxic

MEDIAN_PROBIT = 5.0
ONE_PERCENT = MEDIAN_PROBIT + NormalDist().inv_cdf(0.01)
LEAST_PROBIT = 0.735  # a lethality of 1e-5, below which a footprint ends
CERTAIN_HEAT = 35e3  # W/m² at which clothes and buildings ignite (Purple Book 5.2.3)
HEAT, BLAST, GAS = "heat", "blast", "gas"
INJURY_EXPOSURE = 3600.0  # s, for which AEGLs and ERPGs are given
_NEVER = 1e6  # as a logarithm

# Y = a + b ln(t q^(4/3)), with q in W/m² and t in s. Lees halves the dose, for people who turn as they flee.
HEAT_PROBITS = {
    "Purple Book": (-36.38, 2.56),
    "Eisenberg": (-38.48, 2.56),
    "TNO": (-37.23, 2.56),
    "Lees": (-29.02 + 1.99 * math.log(0.5), 1.99),
}
# Purple Book 5.2.4: all die above the first, in Pa, and some of those indoors above the second.
CERTAIN_BLAST, INDOOR_BLAST, INDOOR_BLAST_LETHALITY = 30e3, 10e3, 0.025


def chance_of(probit: float) -> float:
    """
    >>> round(chance_of(ONE_PERCENT), 12)
    0.01
    """
    return 0.5 * math.erfc((MEDIAN_PROBIT - probit) / math.sqrt(2.0))


class BuildingType(NamedTuple):
    first_deaths_overpressure: float | None = None  # Pa, at which 1 % of those inside die
    half_deaths_overpressure: float | None = None
    fatal_heat_flux: float = CERTAIN_HEAT
    flash_fire_lethality: float = 1.0
    leakiness: float = 1.0  # air changes over those of a usual building


# The overpressures are rounded from memory of the Chemical Industries Association's curves, and were not checked
# against them. The rest is ours.
BUILDING_TYPES = {
    "standard": BuildingType(),
    "portable": BuildingType(4e3, 18e3, fatal_heat_flux=12.5e3, leakiness=3.0),
    "house": BuildingType(7e3, 45e3),
    "office": BuildingType(10e3, 27e3),
    "blast-resistant": BuildingType(45e3, 60e3, fatal_heat_flux=100e3, flash_fire_lethality=0.1, leakiness=0.3),
}


class Harm(NamedTuple):
    """Lethality against the logarithm of a load: a probit, a step under it, and a level of certain death."""

    intercept: float = -_NEVER
    slope: float = 0.0
    certain_from: float = _NEVER
    step_from: float = _NEVER
    step: float = 0.0
    probit_factor: float = 1.0
    ceiling: float = 1.0

    def lethality(self, load: float) -> float:
        level = math.log(load) if load > 0 else -_NEVER
        if level >= self.certain_from:
            return self.ceiling
        smooth = self.probit_factor * chance_of(self.intercept + self.slope * level)
        return max(smooth, self.step) if level >= self.step_from else smooth

    def load_for(self, probit: float) -> float:
        """The least load that is as lethal as this probit, for one below the step."""
        smooth = (probit - self.intercept) / self.slope if self.slope else _NEVER
        return math.exp(min(smooth, self.certain_from, self.step_from))


FLAMMABLE = Harm(certain_from=0.0)  # one inside a cloud whose load is its concentration over the lower flammable limit


@dataclass(frozen=True)
class Shelter:
    blast: Harm
    heat_probit: tuple[float, float] | None  # None behind walls
    fire_exposure: float
    fatal_heat: float = CERTAIN_HEAT
    clothing: float = 1.0
    flash_fire: float = 1.0
    air_changes: float = math.inf  # a second
    toxic_exposure: float = 1800.0
    # These three are for harm short of death.
    feels: tuple[str, ...] = (HEAT, BLAST, GAS)  # no set, whose repr would differ from run to run
    heat_dose: float | None = None  # (W/m²)^(4/3) s, in place of the probit
    toxic_rule: HarmLevel = DEATH

    def __hash__(self) -> int:
        """Quick, since a shelter is part of the key of much that is looked up."""
        return hash((self.air_changes, self.clothing, self.fatal_heat))

    def toxic(self, toxic: Toxic) -> Harm | None:
        """The load is the dose, or for a level of concentration the peak. None if the substance has no such level."""
        rule, death = self.toxic_rule, toxic_harm(toxic)
        if rule.risk == "toxic":
            peak = dict(toxic.limits).get(rule.toxic_limit) or (toxic.name != ASPHYXIANT and rule.level)
            return Harm(certain_from=math.log(peak)) if peak else None
        if rule == DEATH:
            return death
        dose = death.load_for(ONE_PERCENT)
        if rule.risk == "injury" and toxic.probit and (level := injury_concentration(toxic)):
            dose = min(dose, level * INJURY_EXPOSURE ** (1.0 / toxic.probit.n))
        return (death if rule.risk == "injury" else Harm())._replace(certain_from=math.log(dose))

    def heat(self, duration: float) -> Harm:
        if self.heat_dose:
            flux = (self.heat_dose / min(duration, self.fire_exposure)) ** 0.75
            return Harm(certain_from=math.log(min(flux, self.fatal_heat)))
        certain = math.log(self.fatal_heat)
        if self.heat_probit is None:
            return Harm(certain_from=certain)
        a, b = self.heat_probit
        return Harm(
            a + b * math.log(min(duration, self.fire_exposure)), 4 / 3 * b, certain, probit_factor=self.clothing
        )

    def cloud(self) -> Harm:
        """The load is the concentration over the lower flammable limit."""
        return Harm(certain_from=0.0, ceiling=self.flash_fire)


def injury_concentration(toxic: Toxic) -> float | None:
    """That from which an hour may do lasting harm: the AEGL-2 or ERPG-2."""
    return min((level for name, level in toxic.limits if name.endswith("-2")), default=None)


def toxic_harm(toxic: Toxic) -> Harm:
    """The load is (∫ cⁿ dt)^(1/n) of this component."""
    assert toxic.probit
    return Harm(toxic.probit.si_intercept(toxic.molar_mass), toxic.probit.b * toxic.probit.n)


def outdoors(settings: Settings) -> Shelter:
    blast = {
        "Purple Book": Harm(certain_from=math.log(CERTAIN_BLAST)),
        "HSE": Harm(5.13 - 1.37 * math.log(1e5), 1.37),
        "Eisenberg": Harm(-77.1, 6.91),
    }[settings.blast_probit]
    return Shelter(
        blast, HEAT_PROBITS[settings.heat_probit], settings.fire_exposure, toxic_exposure=settings.toxic_exposure
    )


def clothed(settings: Settings) -> Shelter:
    return replace(outdoors(settings), clothing=settings.clothing_factor)


def indoors(settings: Settings, building: Building | None = None) -> Shelter:
    blast = Harm(certain_from=math.log(CERTAIN_BLAST), step_from=math.log(INDOOR_BLAST), step=INDOOR_BLAST_LETHALITY)
    if settings.indoor_blast_probit == "collapse":
        blast = Harm(intercept=-23.8, slope=2.92)  # Eisenberg et al. (1975)
    shelter = replace(outdoors(settings), blast=blast, heat_probit=None, air_changes=settings.air_changes)
    if building is None:
        return shelter
    usual = BUILDING_TYPES[building.type]
    first = building.first_deaths_overpressure or usual.first_deaths_overpressure
    half = building.half_deaths_overpressure or usual.half_deaths_overpressure
    if first and half:
        slope = (MEDIAN_PROBIT - ONE_PERCENT) / math.log(half / first)
        blast = Harm(intercept=MEDIAN_PROBIT - slope * math.log(half), slope=slope)
    flash_fire = building.flash_fire_lethality
    return replace(
        shelter,
        blast=blast,
        fatal_heat=building.fatal_heat_flux or usual.fatal_heat_flux,
        flash_fire=usual.flash_fire_lethality if flash_fire is None else flash_fire,
        air_changes=building.air_changes or settings.air_changes * usual.leakiness,
    )
