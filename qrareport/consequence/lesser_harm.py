"""Harm short of death. Each is a shelter with rules of its own, so that it is summed just as deaths are."""

import math
from dataclasses import replace
from statistics import NormalDist

from qrareport.consequence.harm import (
    BLAST,
    CERTAIN_BLAST,
    CERTAIN_HEAT,
    GAS,
    HEAT,
    MEDIAN_PROBIT,
    ONE_PERCENT,
    Harm,
    Shelter,
    outdoors,
)
from qrareport.study.harm_levels import HarmLevel
from qrareport.study.sheets.settings import Settings

# The UK HSE's dangerous dose.
DANGEROUS_HEAT_DOSE = 1000.0 * 1e3 ** (4 / 3)  # (W/m²)^(4/3) s
DANGEROUS_BLAST = 14e3  # Pa
# Probits of the Green Book (CPR 16E), on t q^(4/3) with q in W/m², and on Pa.
SECOND_DEGREE_BURNS = (-43.14, 3.0186)
BURST_EARDRUM = (-12.6, 1.524)
# In an ordinary building one in ten is hurt at the first (HIPAP 4), and half at the second (ours).
INDOOR_INJURY_BLASTS = (7e3, 14e3)
# Both ours.
INDOOR_INJURY_HEAT = 12.5e3  # W/m², at which windows break and wood can be lit; for stronger walls in proportion
INJURY_OVER_DEATH_BLAST = 0.5  # a building with a curve of its own injures at this share of the overpressure that kills


def _blast_injury(shelter: Shelter) -> Harm:
    death, certain = shelter.blast, math.log(CERTAIN_BLAST)
    if shelter.heat_probit is not None:
        return Harm(*BURST_EARDRUM, certain_from=certain)
    if death.slope:
        return death._replace(intercept=death.intercept - death.slope * math.log(INJURY_OVER_DEATH_BLAST))
    tenth, half = INDOOR_INJURY_BLASTS
    slope = -NormalDist().inv_cdf(0.1) / math.log(half / tenth)
    return Harm(MEDIAN_PROBIT - slope * math.log(half), slope, certain_from=certain)


def injuring(shelter: Shelter) -> Shelter:
    """The rules for being injured or killed in this shelter."""
    hurt = replace(shelter, blast=_blast_injury(shelter), toxic_rule=HarmLevel("injury"))
    if shelter.heat_probit is not None:
        return replace(hurt, heat_probit=SECOND_DEGREE_BURNS)
    return replace(hurt, fatal_heat=shelter.fatal_heat * INDOOR_INJURY_HEAT / CERTAIN_HEAT)


def _dangerous(shelter: Shelter, harm: HarmLevel) -> Shelter:
    """A dangerous dose kills at most one in a hundred, so a harsher probit of the study lowers it."""
    assert shelter.heat_probit
    intercept, slope = shelter.heat_probit
    heat_dose = min(DANGEROUS_HEAT_DOSE, math.exp((ONE_PERCENT - intercept) / slope))
    blast = min(DANGEROUS_BLAST, shelter.blast.load_for(ONE_PERCENT))
    return replace(shelter, blast=Harm(certain_from=math.log(blast)), heat_dose=heat_dose, toxic_rule=harm)


def meeting(settings: Settings, harm: HarmLevel) -> Shelter:
    """The rules by which a person outdoors meets this level. Whoever is within a flash fire meets any heat."""
    shelter = outdoors(settings)
    match harm.risk:
        case "heat":
            return replace(shelter, feels=(HEAT,), heat_probit=None, fatal_heat=harm.level)
        case "overpressure":
            return replace(shelter, feels=(BLAST,), blast=Harm(certain_from=math.log(harm.level)))
        case "toxic":
            return replace(shelter, feels=(GAS,), toxic_rule=harm)
        case "dangerous dose":
            return _dangerous(shelter, harm)
        case "injury":
            return injuring(shelter)
    return shelter
