"""One release in one weather, with all that its consequences depend on and nothing that they do not.

Frequencies, people and positions are absent, so changing them reuses the saved consequences.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from qrareport.compute.store import key_of
from qrareport.consequence import congestion, harm, target_heights
from qrareport.consequence.congestion import Centre, Region
from qrareport.consequence.harm import Shelter
from qrareport.consequence.limits import harm_criteria
from qrareport.consequence.resistance import fire_ages
from qrareport.frequency.scenarios import Scenario
from qrareport.physics.source.release import Release
from qrareport.study.asphyxiation import ASPHYXIANT
from qrareport.study.claims import Threshold, claimed_threshold, linked_claims
from qrareport.study.harm_levels import HarmLevel
from qrareport.study.model import Study
from qrareport.study.regimes import counts_injuries, harm_levels
from qrareport.study.sheets.plant import Equipment
from qrareport.study.sheets.probes import Probe
from qrareport.study.sheets.site import Weather
from qrareport.study.sheets.structures import Congestion
from qrareport.study.substances import Toxic

STANDARD_HEAT = (4e3, 12.5e3, 37.5e3)  # W/m²
STANDARD_LFL = (0.5, 1.0)
_LOADS = {"heat": "heat", "overpressure": "blast"}


@dataclass(frozen=True, kw_only=True)
class BlastSetup:
    model: str
    whole_cloud: float | None = None  # a strength or flame speed that stands in for congestion
    regions: tuple[tuple[float, Region], ...] = ()  # each with the least distance from the release to its centre
    congested_fraction: float
    congested_strength: float | None = None
    tnt_efficiency: float
    tnt_curve: str


@dataclass(frozen=True, kw_only=True)
class Setup:
    receptor_height: float
    jet_fire_model: str
    turned_jet: bool = False  # whether the jet points somewhere whatever the wind
    blast: BlastSetup
    toxics: tuple[Toxic, ...]
    outdoors: Shelter
    air_changes: tuple[float, ...]
    failure_times: tuple[float, ...] = ()  # for which a fire must last to fail other equipment
    target_levels: tuple[float, ...] = ()  # the heights at which raised equipment is loaded
    clear_of_raised: float = 0.0  # a distance within which there is none
    clear_of_others: float = 0.0  # the same for equipment at any height
    heat_levels: tuple[float, ...]
    blast_levels: tuple[float, ...]
    lfl_levels: tuple[float, ...]
    gas_levels: tuple[float, ...]
    toxic_levels: tuple[HarmLevel, ...] = ()  # whose frequency is wanted
    injuries: bool = False  # whether a toxic dose is wanted as far as it injures
    refinement: int


class Climate(NamedTuple):
    wind: float
    stability: str
    wind_height: float
    temperature: float
    humidity: float
    pressure: float
    roughness: float
    obukhov_length: float | None = None
    sigma_theta: float | None = None


class ProbePoint(NamedTuple):
    x: float
    y: float
    z: float | None  # None: where people are
    averaging_time: float | None
    facing: tuple[float, float, float]
    time: float | None


_key_of_all_weathers = lru_cache(maxsize=64)(key_of)


@dataclass(frozen=True)
class Case:
    release: Release
    setup: Setup
    climate: Climate
    probes: tuple[ProbePoint, ...] = ()

    @cached_property
    def key(self) -> str:
        return key_of(_key_of_all_weathers(self.release, self.setup), tuple(self.climate), self.probes)


def place_of_equipment(equipment: Equipment) -> BaseGeometry:
    return shapely.LineString(equipment.route) if equipment.route else shapely.Point(equipment.x, equipment.y)


def _region_of(row: Congestion) -> Region:
    return Region(
        volume=row.volume,
        height=row.height,
        strength=row.blast_strength,
        confinement=row.confinement,
        congestion=row.congestion,
    )


@lru_cache(maxsize=4)
def _placed_regions(rows: tuple[tuple[Centre, Region], ...]) -> tuple[tuple[Centre, Region], ...]:
    groups = congestion.groups_of(rows)
    return tuple((centre, region._replace(group=group)) for (centre, region), group in zip(rows, groups, strict=True))


def regions_of(study: Study) -> tuple[tuple[Centre, Region], ...]:
    return _placed_regions(tuple(((row.x, row.y), _region_of(row)) for row in study.congestion))


def _blast_setup(study: Study, equipment: Equipment) -> BlastSetup:
    settings, regions = study.settings, []
    if study.materials[equipment.substance].substance.flammable:
        for centre, region in regions_of(study):
            distance = place_of_equipment(equipment).distance(shapely.Point(centre))
            regions.append((round(distance, 3), region))
    return BlastSetup(
        model=settings.explosion_model,
        whole_cloud=settings.flame_mach if settings.explosion_model == "bst" else settings.blast_strength,
        regions=tuple(regions),
        congested_fraction=settings.congested_fraction,
        congested_strength=settings.congested_strength,
        tnt_efficiency=settings.tnt_efficiency,
        tnt_curve=settings.tnt_curve,
    )


def loaded_heights(item: Equipment) -> tuple[float, ...]:
    """Besides that of people. A tank is loaded at its top too, and a sphere at its middle."""
    shell = item.tank_height or 0.5 * (item.diameter or 0.0)
    return (item.height, shell) if shell else (item.height,)


def _clear_of(equipment: Equipment, others: list[Equipment]) -> float:
    """Of their shells. Rounded down to a power of two, so that moving an item seldom undoes the saved consequences."""

    def distance(other: Equipment) -> float:
        if equipment.route or other.route:
            return float(place_of_equipment(equipment).distance(place_of_equipment(other)))
        return math.hypot(other.x - equipment.x, other.y - equipment.y)

    nearest = min((distance(other) - 0.5 * (other.diameter or 0.0) for other in others), default=0.0)
    return 2.0 ** math.floor(math.log2(nearest)) if nearest >= 1.0 else 0.0


def turns_from_the_wind(scenario: Scenario) -> bool:
    row = scenario.row
    return row.bearing is not None and row.flow == "leak" and row.direction != "vertical"


class Setups:
    """Those of the scenarios of one study. What they share is worked out once, since it grows with the plant."""

    def __init__(self, study: Study) -> None:
        self._study, self._claims, people = study, linked_claims(study), study.settings.receptor_height
        heights = {item.tag: loaded_heights(item) for item in study.equipment}
        raised = {tag: [one for one in own if target_heights.is_raised(one, people)] for tag, own in heights.items()}
        self._raised = [(item, raised[item.tag]) for item in study.equipment if raised[item.tag]]
        self._fire_ages = fire_ages(study) if len(study.equipment) > 1 else ()
        self._known: dict[object, Setup] = {}

    def of(self, scenario: Scenario) -> Setup:
        claims = [claim for claim in self._claims if claim.scenario == scenario.id]
        claimed = tuple(threshold for claim in claims if (threshold := claimed_threshold(claim)))
        key = scenario.equipment, turns_from_the_wind(scenario), claimed
        if key not in self._known:
            self._known[key] = self._setup(*key)
        return self._known[key]

    def _setup(self, equipment: Equipment, turned_jet: bool, claimed: tuple[Threshold, ...]) -> Setup:
        study = self._study
        settings, material = study.settings, study.materials[equipment.substance]
        criteria, lesser = harm_criteria(study), harm_levels(study)
        poisonous = any(toxic.name != ASPHYXIANT for toxic in material.toxics)
        toxic_levels = tuple(each for each in lesser if each.risk == "toxic" and poisonous)
        claimed += tuple(Threshold(_LOADS[each.risk], each.level) for each in lesser if each.risk in _LOADS)
        claimed += tuple(Threshold("gas", each.level) for each in toxic_levels if each.level)

        def levels(load: str, *given: float | None) -> tuple[float, ...]:
            return tuple(sorted({*filter(None, given), *(level for kind, level in claimed if kind == load)}))

        air_changes = set()
        if material.toxics:
            air_changes = {harm.indoors(settings, building).air_changes for building in (None, *study.buildings)}
        raised = [(item, heights) for item, heights in self._raised if item.tag != equipment.tag]
        heights = [height for _, own in raised for height in own]
        return Setup(
            receptor_height=settings.receptor_height,
            jet_fire_model=settings.jet_fire_model,
            turned_jet=turned_jet,
            blast=_blast_setup(study, equipment),
            toxics=material.toxics,
            outdoors=harm.outdoors(settings),
            air_changes=tuple(sorted(air_changes)),
            failure_times=self._fire_ages,
            target_levels=target_heights.levels_for(heights, equipment.height, settings.receptor_height),
            clear_of_raised=_clear_of(equipment, [item for item, _ in raised]),
            clear_of_others=_clear_of(equipment, [item for item in study.equipment if item.tag != equipment.tag]),
            heat_levels=levels("heat", *STANDARD_HEAT, *settings.heat_thresholds, *(row.heat_flux for row in criteria)),
            blast_levels=levels("blast", *settings.overpressure_thresholds, *(row.overpressure for row in criteria)),
            lfl_levels=levels("lfl", *STANDARD_LFL, *(row.lfl_fraction for row in criteria)),
            gas_levels=levels("gas", *settings.concentration_thresholds),
            toxic_levels=toxic_levels,
            injuries=poisonous and counts_injuries(study),
            refinement=settings.refinement,
        )


def climate_of(study: Study, row: Weather) -> Climate:
    return Climate(
        wind=row.wind_speed,
        stability=row.stability,
        wind_height=row.wind_height,
        temperature=row.temperature,
        humidity=row.humidity,
        pressure=row.pressure,
        roughness=study.settings.roughness_length,
        obukhov_length=row.obukhov_length,
        sigma_theta=row.sigma_theta,
    )


def probe_point(probe: Probe) -> ProbePoint:
    return ProbePoint(
        x=probe.downwind,
        y=probe.crosswind,
        z=probe.height,
        averaging_time=probe.averaging_time,
        facing=(probe.facing_downwind, probe.facing_crosswind, probe.facing_up),
        time=probe.time,
    )
