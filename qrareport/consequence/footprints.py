"""The load of each physical effect on the grid around the release."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial

import numpy as np

from qrareport.consequence import congestion
from qrareport.consequence.cases import Case
from qrareport.consequence.consequences import (
    CONGESTED,
    TURNED_FLAMES,
    dose_name,
    inside_name,
    lasting_name,
    name_in_wind,
    peak_name,
    raised_name,
    right_half_name,
    turned_name,
)
from qrareport.consequence.harm import FLAMMABLE, INJURY_EXPOSURE, LEAST_PROBIT, injury_concentration
from qrareport.consequence.lethality import lethality_cells
from qrareport.consequence.physical_effects import (
    SAME_FIRE,
    Fire,
    PhysicalEffects,
    bund_fires,
    lasting_pool_fire,
    least_lethal_fraction,
    overpressure,
    turned_jet,
)
from qrareport.consequence.polar import Codes, Polar, encode, greatest_by_ring
from qrareport.physics.atmosphere import REFERENCE_AVERAGING_TIME
from qrareport.physics.base import FloatArray
from qrareport.physics.blast.curves import Blast
from qrareport.physics.fire.bund_fire import BundFire

LEAST_HEAT, LEAST_BLAST = 4e3, 2e3  # footprints reach at least this far, for buildings and escalation
CERTAIN_PROBIT = 12.0  # at which all but one in a million million die
HEAD_HEIGHT = 1.8  # m; ours
SLICES = 5  # of the depth in which a cloud is searched, besides the height of the release

Load = Callable[[FloatArray, FloatArray], FloatArray]


@dataclass
class Loads:
    """By name, then by ring and angle."""

    grid: Polar
    halves: dict[str, FloatArray] = field(default_factory=dict)
    same_as: dict[str, str] = field(default_factory=dict)
    on_ground: list[str] = field(default_factory=list)
    congested: tuple[Blast, ...] = ()  # each region as if it were downwind
    congested_levels: tuple[float, ...] = ()
    _codes: dict[str, Codes] = field(default_factory=dict)
    _greatest: dict[tuple[str, ...], FloatArray] = field(default_factory=dict)

    def codes(self, name: str) -> Codes:
        if name not in self._codes:
            self._codes[name] = encode(self.halves[name])
        return self._codes[name]

    def add(self, name: str, reach: float, load: Load, even: bool = True, beyond: float = 0.0) -> None:
        """Rings that lie well within `beyond` are left at zero."""
        rings, angles = self.grid.rings_to(reach), len(self.grid.angles)
        if (first := self._first_ring(beyond)) >= rings:
            return
        x, y = self.grid.nodes(rings, first)
        for half, side in ((name, y),) if even else ((name, y), (right_half_name(name), -y)):
            found = load(x, side).reshape(-1, angles)
            self.halves[half] = np.concatenate((np.zeros((first, angles)), found)) if first else found

    def _first_ring(self, beyond: float) -> int:
        return max(math.floor(math.asinh(beyond) / self.grid.step) - 1, 0)

    def add_greatest(self, name: str, of: list[str]) -> None:
        """At each node, of footprints that have both halves."""
        for half, names in ((name, of), (right_half_name(name), map(right_half_name, of))):
            if found := [self.halves[each] for each in names if each in self.halves]:
                self.halves[half] = np.zeros((max(map(len, found)), len(self.grid.angles)))
                for loads in found:
                    np.maximum(self.halves[half][: len(loads)], loads, out=self.halves[half][: len(loads)])

    def greatest(self, *names: str) -> FloatArray:
        """On each ring, of any of these footprints, with the jet at any of its angles."""
        if names not in self._greatest:
            held = [half for name in names for half in _turned_halves(self.same_as.get(name, name))]
            found = [greatest_by_ring(self.halves[half]) for half in held if half in self.halves]
            self._greatest[names] = along = np.zeros(max(map(len, found), default=1))
            for loads in found:
                np.maximum(along[: len(loads)], loads, out=along[: len(loads)])
        return self._greatest[names]


@lru_cache(maxsize=256)
def _turned_halves(name: str) -> tuple[str, ...]:
    turned = [turned_name(name, degrees) for degrees in TURNED_FLAMES]
    return (*turned, *map(right_half_name, turned))


def _slices(case: Case, low: float, high: float) -> tuple[float, ...]:
    even = [low + number * (high - low) / (SLICES - 1) for number in range(SLICES - 1)]
    # A thin jet could pass between even slices.
    return tuple(sorted({*even, high, min(max(case.release.height, low), high)}))


def standing_heights(case: Case) -> tuple[float, ...]:
    """Where a person stands whose receptor is at the study's height: as a rule from the ground to the head."""
    height = case.setup.receptor_height
    return tuple(sorted({height, *_slices(case, max(height - HEAD_HEIGHT, 0.0), max(height, HEAD_HEIGHT))}))


def toxic_dose(
    case: Case, effects: PhysicalEffects, component: int, air_changes: float, x: FloatArray, y: FloatArray, z: float
) -> FloatArray:
    """(∫ cⁿ dt)^(1/n) of one component."""
    toxic = case.setup.toxics[component]
    assert toxic.probit
    dose = effects.toxic_clouds[component].dose(
        x, y, z, toxic.probit.n, case.setup.outdoors.toxic_exposure, air_changes
    )
    return np.asarray(toxic.share * dose ** (1.0 / toxic.probit.n))


def _within(beyond: float, fire: Fire | BundFire, least: float) -> float:
    """A fire as it is later on loads only other equipment, and so is not needed nearer than that.

    It must keep some rings all the same, since having no footprint would say that it is out.
    """
    return min(beyond, fire.reach(least))


def _add_fire(loads: Loads, case: Case, name: str, fire: Fire, least: float, even: bool, beyond: float) -> None:
    loads.add(
        name, fire.reach(least), partial(fire.flux, z=case.setup.receptor_height), even, _within(beyond, fire, least)
    )
    for height in case.setup.target_levels:
        raised = raised_name(name, height), fire.reach(LEAST_HEAT), partial(fire.flux, z=height)
        loads.add(*raised, even, case.setup.clear_of_raised)


def _least_heat(case: Case, fire: Fire) -> float:
    return min(LEAST_HEAT, *case.setup.heat_levels, case.setup.outdoors.heat(fire.duration).load_for(LEAST_PROBIT))


def _add_jet_fires(loads: Loads, case: Case, effects: PhysicalEffects) -> None:
    history = effects.source.history
    for degrees in TURNED_FLAMES if case.setup.turned_jet else (0,):
        name, even = turned_name("jet_fire", degrees), not (degrees % 180 or case.release.angle_to_wind)
        fire = turned_jet(case, effects, degrees) if degrees else effects.fires["jet_fire"]
        _add_fire(loads, case, name, fire, _least_heat(case, fire), even, beyond=0.0)
        for seconds in case.setup.failure_times:
            rate = history.rate_sustained_for(seconds)
            if rate > (1.0 - SAME_FIRE) * history.rate:
                loads.same_as[lasting_name(name, seconds)] = name
            elif rate > 0.0:
                dwindled = turned_jet(case, effects, degrees, rate)
                _add_fire(
                    loads, case, lasting_name(name, seconds), dwindled, LEAST_HEAT, even, case.setup.clear_of_others
                )


def _add_round_or_bund_fire(
    loads: Loads, case: Case, effects: PhysicalEffects, name: str, fire: Fire, least: float, beyond: float = 0.0
) -> None:
    shaped = [] if name == "fireball" else bund_fires(case, effects, fire.diameter)
    if not shaped:
        _add_fire(loads, case, name, fire, least, even=True, beyond=beyond)
        return
    loads.on_ground.append(name)
    names = [name_in_wind(name, wind) for wind in range(len(shaped))]
    for each, bent in zip(names, shaped, strict=True):
        at_people = each, bent.reach(least), partial(bent.flux, z=case.setup.receptor_height)
        loads.add(*at_people, even=False, beyond=_within(beyond, bent, least))
        for height in case.setup.target_levels:
            raised = raised_name(each, height), bent.reach(LEAST_HEAT), partial(bent.flux, z=height)
            loads.add(*raised, even=False, beyond=case.setup.clear_of_raised)
    loads.add_greatest(name, names)
    for height in case.setup.target_levels:
        loads.add_greatest(raised_name(name, height), [raised_name(each, height) for each in names])


def _add_other_fire(loads: Loads, case: Case, effects: PhysicalEffects, name: str) -> None:
    fire, early = effects.fires[name], effects.fires.get("pool_fire")
    if name == "late_pool_fire" and "pool_fire" in loads.on_ground and _alike(fire, early):
        loads.same_as[name] = "pool_fire"  # a full bund, whose eight footprints are dear
    else:
        _add_round_or_bund_fire(loads, case, effects, name, fire, _least_heat(case, fire))
    for seconds in case.setup.failure_times:
        if name == "fireball":
            lasting = fire if fire.duration >= seconds else None
        else:
            lasting = lasting_pool_fire(case, effects, name, seconds)
        if lasting is fire:
            loads.same_as[lasting_name(name, seconds)] = loads.same_as.get(name, name)
        elif lasting:
            aged = lasting_name(name, seconds)
            _add_round_or_bund_fire(loads, case, effects, aged, lasting, LEAST_HEAT, case.setup.clear_of_others)


def _alike(fire: Fire, other: Fire | None) -> bool:
    return other is not None and math.isclose(fire.diameter, other.diameter, rel_tol=1e-6)


def _add_blasts(loads: Loads, case: Case, name: str, blasts: tuple[Blast, ...]) -> None:
    least = min(LEAST_BLAST, *case.setup.blast_levels)
    reach = max((blast.reach(least) for blast in blasts), default=0.0)
    loads.add(name, reach, partial(overpressure, blasts, z=case.setup.receptor_height))
    for height in case.setup.target_levels if name != CONGESTED else ():
        loads.add(
            raised_name(name, height), reach, partial(overpressure, blasts, z=height), beyond=case.setup.clear_of_raised
        )


def _add_cloud(
    loads: Loads, case: Case, effects: PhysicalEffects, name: str, heights: tuple[float, ...], with_pool: bool = True
) -> None:
    """The load is the concentration over the lower flammable limit. The skin of vapour on a pool fills no region."""
    limit = case.release.substance.need("lfl")
    effects = effects if with_pool else replace(effects, pool=None)
    reach = effects.flammable_reach(limit * min(case.setup.lfl_levels), limit)
    loads.add(name, reach, partial(effects.flammability, heights=heights, limit=limit))


def _add_congestion(loads: Loads, case: Case, effects: PhysicalEffects, fuel: congestion.Fuel) -> None:
    grid, reach = loads.grid, effects.fuel_cloud.reach(case.release.substance.need("lfl"))
    charges = []
    for distance, region in case.setup.blast.regions:
        if distance - region.radius > reach:
            continue
        name = congestion.cloud_name(region.height)
        if name not in loads.halves:
            _add_cloud(loads, case, effects, name, _slices(case, 0.0, region.height), with_pool=False)
        inside = lethality_cells(loads.codes(name), grid.angles, FLAMMABLE)
        layer = congestion.region_layer(region, distance, 0.0, grid)
        if covered := float(congestion.covered_shares(layer, grid.terms(inside, inside)).max()):
            charges.append(congestion.region_charge(region, distance, 0.0, fuel, covered))
    loads.congested = tuple(each.blast(fuel, each.east) for each in congestion.with_joint_charges(charges, fuel))
    loads.congested_levels = tuple(each.level for each in charges)
    if loads.congested:
        _add_blasts(loads, case, CONGESTED, loads.congested)


def _add_inside(loads: Loads, case: Case, effects: PhysicalEffects, radius: float) -> None:
    """What each fire does within its enclosure to people whose shelter would otherwise count."""
    rings = loads.grid.rings_to(radius) - 1
    for name in ("cloud", *effects.fires):
        held = loads.same_as.get(name, name)
        for half, inside in ((held, inside_name(name)), (right_half_name(held), right_half_name(inside_name(name)))):
            if half not in loads.halves:
                continue
            found = loads.halves[half][:rings]
            if held in loads.on_ground:  # its outline does not turn with the wind, as this footprint will
                found = np.ones_like(found) * loads.greatest(name)[: len(found), None]
            if name != "cloud":
                harm = case.setup.outdoors.heat(effects.fires[name].duration)
                level = np.log(found + 1e-300)
                found = np.exp(
                    np.where(level >= harm.certain_from, CERTAIN_PROBIT, harm.intercept + harm.slope * level)
                )
            loads.halves[inside] = np.vstack((found, np.zeros(found.shape[1])))


def _add_toxic(loads: Loads, case: Case, effects: PhysicalEffects, component: int) -> None:
    setup, toxic, cloud = case.setup, case.setup.toxics[component], effects.toxic_clouds[component]
    least = least_lethal_fraction(toxic, setup.outdoors.toxic_exposure)
    if setup.injuries and toxic.probit and (level := injury_concentration(toxic)):
        longer = max(setup.outdoors.toxic_exposure / INJURY_EXPOSURE, 1.0)
        least = min(least, level / toxic.share / longer ** (1.0 / toxic.probit.n))
    for air_changes in (math.inf, *setup.air_changes):
        dose = partial(toxic_dose, case, effects, component, air_changes, z=setup.receptor_height)
        loads.add(dose_name(component, air_changes), cloud.reach(least), dose)

    def peak(x: FloatArray, y: FloatArray) -> FloatArray:
        return toxic.share * cloud.concentration(x, y, setup.receptor_height, REFERENCE_AVERAGING_TIME)

    levels = [level for each in setup.toxic_levels if (level := dict(toxic.limits).get(each.toxic_limit, each.level))]
    if levels:
        loads.add(peak_name(component), cloud.reach(min(levels) / toxic.share), peak)


def loads_of(case: Case, effects: PhysicalEffects, grid: Polar) -> Loads:
    setup, loads = case.setup, Loads(grid)
    for name in effects.fires:
        if name == "jet_fire":
            _add_jet_fires(loads, case, effects)
        else:
            _add_other_fire(loads, case, effects, name)
    for name, blasts in effects.blasts.items():
        _add_blasts(loads, case, name, blasts)
    if case.release.substance.flammable:
        _add_cloud(loads, case, effects, "cloud", standing_heights(case))
    if case.release.room:
        _add_inside(loads, case, effects, case.release.room.radius)
    if effects.explosion and effects.explosion.fuel:
        _add_congestion(loads, case, effects, effects.explosion.fuel)
    for component in range(len(setup.toxics)):
        _add_toxic(loads, case, effects, component)
    return loads
