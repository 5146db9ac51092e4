"""How far people and equipment must be from each item, and which scenario decides that."""

from collections.abc import Iterator
from dataclasses import dataclass

from qrareport.appraisal.claim_comparison import matches
from qrareport.consequence.consequences import Distance
from qrareport.consequence.limits import harm_criteria
from qrareport.risk.assessment import Assessment
from qrareport.risk.modelled_scenarios import ModelledScenario
from qrareport.study.claims import Threshold
from qrareport.study.sheets.judgement import HarmCriterion


@dataclass(frozen=True)
class SafetyDistance:
    equipment: str
    target: str
    scenario: str
    weather: str
    reach: Distance


def _applies(criterion: HarmCriterion, row: Distance, lfl: float | None) -> bool:
    if row.outcome == "toxic":
        return bool(criterion.toxic_limit) and row.label.endswith(criterion.toxic_limit)
    limits = {"heat": criterion.heat_flux, "blast": criterion.overpressure, "lfl": criterion.lfl_fraction}
    return any(level and matches(row, Threshold(load, level), lfl) for load, level in limits.items())


def _farthest_by_threshold(modelled: ModelledScenario) -> list[tuple[str, Distance]]:
    """In the order in which they come, so that among equals the first governs."""
    found: dict[object, tuple[str, Distance]] = {}
    for weather, row in modelled.possible_distances():
        if (threshold := row[:5]) not in found or row.distance > found[threshold][1].distance:
            found.pop(threshold, None)
            found[threshold] = weather, row
    return list(found.values())


def safety_distances(assessment: Assessment) -> Iterator[SafetyDistance]:
    """The greatest distance to any of the criteria's limits, of any outcome that can occur, however seldom."""
    by_threshold = [(modelled, _farthest_by_threshold(modelled)) for modelled in assessment.described]
    for criterion in harm_criteria(assessment.study):
        farthest: dict[str, SafetyDistance] = {}
        for modelled, rows in by_threshold:
            tag, lfl = modelled.scenario.equipment.tag, modelled.release.substance.lfl
            for weather, row in rows:
                farther = tag not in farthest or row.distance > farthest[tag].reach.distance
                if farther and _applies(criterion, row, lfl):
                    farthest[tag] = SafetyDistance(
                        equipment=tag, target=criterion.target, scenario=modelled.id, weather=weather, reach=row
                    )
        yield from farthest.values()
