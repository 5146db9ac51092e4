"""Tables of releases and their effects."""

from collections import defaultdict

import shapely

from qrareport.appraisal import safety_distances as safety
from qrareport.appraisal.appraisal import Appraisal
from qrareport.consequence.cases import place_of_equipment
from qrareport.report.tables.declaration import Rows, table
from qrareport.risk.escalation import neighbours as escalation


@table(
    "scenario mass_rate_kg_s released_kg duration_s phase pressure_bara modelled_rate_kg_s airborne_fraction "
    "rate_basis",
    always=True,
)
def releases(appraisal: Appraisal) -> Rows:
    """Before any branch of the event tree changes it. The mass rate is the initial one, and blank for a rupture.

    The modelled rate is what fires and clouds are given.
    """
    for modelled in appraisal.assessment.described:
        flow, phase = modelled.outflow, "liquid" if modelled.outflow.liquid else "gas"
        if flow.sudden:
            first_rate, rate, basis = None, None, "instantaneous"
        else:
            first_rate, rate = flow.initial_rate, flow.rate
            basis = "supplied" if modelled.scenario.row.mass_rate else "computed"
        yield modelled.id, first_rate, flow.mass, flow.duration, phase, flow.pressure / 1e5, rate, flow.airborne, basis


@table("scenario weather outcome quantity threshold distance_m effect label area_m2 any_height_m possible", always=True)
def distances(appraisal: Appraisal) -> Rows:
    """Farthest from the release at receptor height; 0 where the threshold is not reached there.

    A flammable cloud is taken from the ground to head height. An effect is possible if a branch of the event tree
    leads to it.
    """
    return [
        (
            modelled.id,
            weather,
            row.outcome,
            row.quantity,
            row.threshold,
            row.distance,
            row.effect,
            row.label,
            row.area,
            row.any_height,
            row[:3] in possible,
        )
        for modelled in appraisal.assessment.described
        for possible in [set().union(*modelled.possible_kinds.values())]
        for weather, effects in modelled.consequences.items()
        for row in effects.distances
    ]


@table("scenario weather effect quantity value")
def effects(appraisal: Appraisal) -> Rows:
    """Sizes of flames, pools and exploding clouds."""
    return [
        (modelled.id, weather, *row)
        for modelled in appraisal.assessment.described
        for weather, found in modelled.consequences.items()
        for row in found.details
    ]


@table("probe outcome quantity value", always=True)
def probes(appraisal: Appraisal) -> Rows:
    """Every effect at each probe."""
    found = [
        (modelled.probes[weather][row.probe], row)
        for modelled in appraisal.assessment.modelled
        for weather, consequences in modelled.consequences.items()
        for row in consequences.readings
    ]
    return [
        (probe.id, row.outcome, row.quantity, row.value)
        for probe, row in sorted(found, key=lambda item: item[0].origin.row)
    ]


@table("equipment target distance_m scenario weather outcome quantity threshold label")
def safety_distances(appraisal: Appraisal) -> Rows:
    """For each item and each row of the harm criteria, with the scenario that governs."""
    for item in safety.safety_distances(appraisal.assessment):
        row = item.reach
        yield (
            item.equipment,
            item.target,
            row.distance,
            item.scenario,
            item.weather,
            row.outcome,
            row.quantity,
            row.threshold,
            row.label,
        )


@table(
    "scenario source target distance_m heat_flux_kw_m2 lasting_heat_flux_kw_m2 overpressure_kpa class fails "
    "escalation_per_year"
)
def domino(appraisal: Appraisal) -> Rows:
    """The greatest loads of each scenario on other equipment, from 4 kW/m² or 2 kPa.

    Lasting heat is that which the fire keeps up for the duration of the target's class. The frequency is that of
    the first step alone.
    """
    assessment = appraisal.assessment
    frequencies: dict[tuple[str, str], float] = defaultdict(float)
    for transfer, transferred in assessment.sums.transfers.items():
        for failure in transfer.failures:
            frequencies[assessment.end_states[transfer.end_state].scenario_id, failure.target] += transferred.frequency
    for modelled in assessment.modelled if assessment.targets else ():
        item, loads = modelled.scenario.equipment, assessment.sums.loads[modelled.id]
        distances = shapely.distance(place_of_equipment(item), [target.shape for target in assessment.targets]).tolist()
        for target, distance, (heat, lasting, blast) in zip(
            assessment.targets, distances, loads.T.tolist(), strict=True
        ):
            if heat < escalation.LEAST_LISTED_HEAT and blast < escalation.LEAST_LISTED_BLAST:
                continue
            limit, frequency = target.resistance.limit, frequencies[modelled.id, target.tag]
            fails = bool(frequency or lasting >= limit.heat_flux or blast >= limit.overpressure)
            counted = target.escalates and modelled.scenario.frequency is not None
            in_kilo = heat / 1e3, lasting / 1e3, blast / 1e3
            yield (
                modelled.id,
                item.tag,
                target.tag,
                distance,
                *in_kilo,
                limit.class_,
                fails,
                frequency if counted else None,
            )


@table("scenario outcome escalated_scenario target frequency_per_year")
def chains(appraisal: Appraisal) -> Rows:
    """How often each accident sets off each escalated scenario, at once or through other items."""
    end_states = appraisal.assessment.end_states
    for state in {each.scenario_id: each for each in end_states if each.escalation}.values():
        totals: dict[tuple[str, str], float] = defaultdict(float)
        for number, frequency in state.escalation.causes.items() if state.escalation else ():
            totals[end_states[number].scenario_id, end_states[number].outcome] += frequency
        tag = state.modelled.scenario.equipment.tag
        yield from ((*cause, state.scenario_id, tag, frequency) for cause, frequency in totals.items())
