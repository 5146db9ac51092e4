"""From a case to its consequences: physical effects, then their footprints, distances and readings at probes."""

import math
from collections.abc import Iterator, Sequence

from qrareport.consequence import validity
from qrareport.consequence.cases import Case
from qrareport.consequence.consequences import Consequences, inside_name, pack
from qrareport.consequence.distances import distances_of
from qrareport.consequence.footprints import Loads, loads_of
from qrareport.consequence.gathered_gas import gathering_warnings, overfill_details, room_details
from qrareport.consequence.physical_effects import PhysicalEffects, physical_effects_of
from qrareport.consequence.polar import polar_grid
from qrareport.consequence.probes import readings_of
from qrareport.consequence.valid_ranges import excursions
from qrareport.frequency.outflow import Outflow
from qrareport.physics.base import BAR, ModelError
from qrareport.physics.fire.fireball import Fireball, fireball_radius
from qrareport.physics.source.bleve import SEVERE_FRAGMENT_RANGE, USUAL_FRAGMENT_RANGE


def compute(cases: Sequence[Case]) -> list[bytes | str]:
    """The task that workers run: the packed consequences of each case, or why there are none."""
    results: list[bytes | str] = []
    for case in cases:
        try:
            results.append(pack(consequences_of(case)))
        except (ModelError, ArithmeticError) as error:
            results.append(str(error))
    return results


def consequences_of(case: Case) -> Consequences:
    effects, grid = physical_effects_of(case), polar_grid(case.setup.refinement)
    loads = loads_of(case, effects, grid)
    if not all(math.isfinite(values.sum()) for values in loads.halves.values()):
        raise ModelError("a model gave a result that is not a number")
    durations = {name: fire.duration for name, fire in effects.fires.items()}
    outcomes = [name for name in (*effects.fires, *effects.blasts) if name != "late_pool_fire"]
    if (limit := case.release.substance.lfl) is not None:
        durations["cloud"] = effects.fuel_cloud.flammable_duration(limit)
        outcomes.append("flash_fire")
    durations |= {inside_name(name): time for name, time in durations.items() if inside_name(name) in loads.halves}
    if case.setup.toxics:
        outcomes.append("toxic")
    distances = distances_of(case, effects, loads, outcomes, durations)
    models = validity.models_used(case, effects, loads)
    return Consequences(
        outflow=_outflow(case, effects),
        outcomes=outcomes,
        distances=distances,
        readings=list(readings_of(case, effects, loads, outcomes, durations)),
        details=list(_details(case, effects, loads)),
        durations=durations,
        warnings=[*validity.warnings_of(case, effects, distances), *gathering_warnings(case, effects)],
        excursions=excursions(models, validity.ranged_values(case, effects, loads, distances)),
        models=models,
        fuel=effects.explosion.fuel if effects.explosion and loads.congested else None,
        reach=_reach(case, effects, loads),
        target_levels=list(case.setup.target_levels),
        same_as=loads.same_as,
        on_ground=loads.on_ground,
        halves={name: loads.codes(name) for name in loads.halves},
    )


def _reach(case: Case, effects: PhysicalEffects, loads: Loads) -> float:
    reach = float(loads.grid.radii[max(map(len, loads.halves.values()), default=1) - 1])
    if loads.congested:  # from elsewhere on a pipeline, a region may be as far off as the cloud goes
        widest = max(region.radius for _, region in case.setup.blast.regions)
        reach += effects.fuel_cloud.reach(case.release.substance.need("lfl")) + widest
    return reach


def _outflow(case: Case, effects: PhysicalEffects) -> Outflow:
    source = effects.source
    return Outflow(
        initial_rate=source.initial_rate,
        mass=source.spilt.total,
        duration=0.0 if case.release.kind == "rupture" else source.history.duration,
        liquid=source.liquid,
        pressure=source.pressure,
        airborne=source.airborne,
        flashed=source.flashed,
        burst_energy=source.burst_energy,
        rate=source.history.rate,
        speed=source.speed,
    )


def _details(case: Case, effects: PhysicalEffects, loads: Loads) -> Iterator[tuple[str, str, float]]:
    for name, fire in effects.fires.items():
        yield name, "duration_s", fire.duration
        yield name, "diameter_m", fire.diameter
        if isinstance(fire, Fireball):
            yield name, "mass_kg", fire.mass
            yield name, "emissive_power_kw_m2", fire.emissive_power / 1e3
        else:
            yield name, "flame_length_m", fire.length
            yield name, "flame_reach_m", fire.lift_off + (fire.length - fire.lift_off) * math.sin(fire.tilt)
            yield name, "tilt_deg", math.degrees(fire.tilt)
            yield name, "radiated_mw", fire.power / 1e6
    if effects.pool and effects.pool.evaporated.total > 0:
        yield "pool", "diameter_m", 2.0 * float(effects.pool.radius.max())
        yield "pool", "evaporation_kg_s", effects.pool.evaporated.rate
    if effects.explosion:
        yield "explosion", "flammable_mass_kg", effects.explosion.flammable.mass
        if levels := (*effects.explosion.levels, *loads.congested_levels):
            yield "explosion", "strength", max(levels)
    if effects.source.burst_energy:
        yield "burst", "energy_mj", effects.source.burst_energy / 1e6
    yield from overfill_details(effects)
    yield from room_details(case, effects)
    if effects.escaped:
        yield "pool", "past_the_bund_m3", effects.escaped
    if case.release.in_fire:
        yield "burst", "failure_pressure_bara", effects.source.pressure / BAR
        yield "burst", "failure_temperature_c", case.release.temperature - 273.15
        # The ranges come from vessels of fuel. Any other is taken to throw its pieces as far (ours).
        radius = fireball_radius(effects.source.history.total)
        yield "fragments", "usual_range_m", USUAL_FRAGMENT_RANGE * radius
        yield "fragments", "severe_range_m", SEVERE_FRAGMENT_RANGE * radius
