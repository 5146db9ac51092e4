"""All that can physically happen in one case: its cloud, its fires and its blasts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, reduce

import numpy as np

from qrareport.consequence import explosion
from qrareport.consequence.cases import Case, Climate
from qrareport.consequence.composition import Weights, fuel_weights, surface_flammability, toxic_weights
from qrareport.consequence.explosion import Explosion
from qrareport.consequence.harm import LEAST_PROBIT, toxic_harm
from qrareport.consequence.polar import GROUND_WINDS, polar_grid
from qrareport.physics.atmosphere import Air, make_air
from qrareport.physics.base import FloatArray
from qrareport.physics.blast.curves import Blast
from qrareport.physics.dispersion.cloud import Cloud
from qrareport.physics.dispersion.dispersal import cloud_with_inflow, enclosed_cloud, overfill_cloud
from qrareport.physics.fire import pool_fire
from qrareport.physics.fire.bund_fire import BundFire, bund_fire
from qrareport.physics.fire.chamberlain import chamberlain_fire
from qrareport.physics.fire.fireball import GROWING_SHARE, Fireball, fireball, fireball_duration, fireball_share
from qrareport.physics.fire.jet_fire import jet_fire
from qrareport.physics.fire.radiation import Flame
from qrareport.physics.source.bund import escaped_volume, pool_outline, with_overflow
from qrareport.physics.source.cascade import Overflow, overflow_of
from qrareport.physics.source.emission import Emission, airborne_emission, pool_emission
from qrareport.physics.source.history import History
from qrareport.physics.source.pool import Pool, pool_of
from qrareport.physics.source.release import LONGEST_RELEASE, Release
from qrareport.physics.source.room import air_over_pool, on_the_floor, open_share
from qrareport.physics.source.source_term import Source, source_of
from qrareport.study.substances import Toxic

LEAST_FOLLOWED = 1e-2  # mole fraction, to which even a harmless cloud is followed
LEAST_FUEL = 1e-9  # share of a release, so that its fire has a size
SAME_FIRE = 0.01  # a fire whose size has changed by less is not worked out again
_source_of = lru_cache(maxsize=8)(source_of)

Fire = Flame | Fireball


@dataclass(frozen=True, kw_only=True)
class PhysicalEffects:
    source: Source
    air: Air
    pool: Pool | None
    overflow: Overflow | None = None  # of an overfill
    escaped: float = 0.0  # m³ of liquid that pass the wall of a bund
    cloud: Cloud  # of all that is released
    # These two are in terms of the stored material: as much of it as would burn alike, or hold as much of a toxic.
    fuel_cloud: Cloud
    toxic_clouds: tuple[Cloud, ...]
    pool_surface: FloatArray  # over the lower flammable limit, at the pool's times
    fires: dict[str, Fire]
    blasts: dict[str, tuple[Blast, ...]]
    explosion: Explosion | None

    def flammability(self, x: FloatArray, y: FloatArray, heights: Sequence[float], limit: float) -> FloatArray:
        """The greatest concentration over the lower flammable limit. On a pool it is that of the saturated vapour."""
        found = self.fuel_cloud.greatest_concentration(x, y, heights) / limit
        if self.pool is None or min(heights) > 0.0:
            return found
        widest_first = np.argsort(-self.pool.radius, kind="stable")
        richest = np.append(0.0, np.maximum.accumulate(self.pool_surface[widest_first]))
        on_pool: FloatArray = richest[np.searchsorted(-self.pool.radius[widest_first], -np.hypot(x, y))]
        return np.maximum(found, on_pool)

    def flammable_reach(self, fraction: float, limit: float) -> float:
        radii = self.pool.radius[self.pool_surface * limit >= fraction] if self.pool else ()
        return max([self.fuel_cloud.reach(fraction), *radii])


def overpressure(blasts: tuple[Blast, ...], x: FloatArray, y: FloatArray, z: float) -> FloatArray:
    return reduce(np.maximum, [blast.overpressure(x, y, z) for blast in blasts]) if blasts else np.zeros(len(x))


@lru_cache(maxsize=256)
def air_of(climate: Climate) -> Air:
    return make_air(**climate._asdict())


def least_lethal_fraction(toxic: Toxic, exposure: float) -> float:
    """Of the whole material, breathed for the whole exposure."""
    assert toxic.probit
    return float(toxic_harm(toxic).load_for(LEAST_PROBIT) / exposure ** (1.0 / toxic.probit.n) / toxic.share)


def _least_fraction(case: Case, emissions: Sequence[Emission]) -> float:
    """The lowest mole fraction of all that is released that any result needs."""
    setup, material = case.setup, case.release.substance

    def richest(weights: Weights) -> float:
        return max((emission.enrichment(weights) for emission in emissions), default=1.0) or 1.0

    wanted = [LEAST_FOLLOWED, *setup.gas_levels]
    if material.lfl is not None:
        wanted.append(material.lfl * min(setup.lfl_levels) / richest(fuel_weights(material)))
    for toxic in setup.toxics:
        levels = [level / toxic.share for level in (*setup.gas_levels, *(limit for _, limit in toxic.limits))]
        levels.append(least_lethal_fraction(toxic, setup.outdoors.toxic_exposure))
        wanted.append(min(levels) / richest(toxic_weights(material, toxic)))
    return min(wanted)


def _emissions(release: Release, source: Source, pool: Pool | None, air: Air, horizon: float) -> list[Emission]:
    """Those whose composition may differ from that of the stored material."""
    emissions = []
    if release.substance.components and source.airborne > 0.0:
        emissions.append(airborne_emission(release, source, air, horizon))
    if release.substance.components and pool and pool.evaporated.total > 0.0:
        emissions.append(pool_emission(release, pool, air))
    return emissions


def _pool_and_cloud(case: Case, source: Source, overflow: Overflow | None, air: Air) -> tuple[Pool | None, Cloud]:
    release, room, reach = case.release, case.release.room, _farthest_probe(case)
    horizon, opened = max(LONGEST_RELEASE, case.setup.outdoors.toxic_exposure), _open_share(case, source)
    landing, pool = overflow.landing if overflow else source, None
    if landing.airborne < 1.0:
        pool = pool_of(_spreading(case, source), landing, air_over_pool(room, air, opened) if room else air, horizon)
    if overflow and not room:
        emissions = [overflow.emission, *_emissions(release, replace(source, airborne=0.0), pool, air, horizon)]
        return pool, overfill_cloud(release, overflow, pool, air, horizon, _least_fraction(case, emissions), reach)
    least = _least_fraction(case, _emissions(release, landing, pool, air, horizon))
    if not room:
        return pool, cloud_with_inflow(release, source, pool, air, horizon, least, reach)
    # A place between two rings of the grid reads both, so the ring beyond the wall counts as inside.
    radius = math.sinh(math.asinh(room.radius) + polar_grid(case.setup.refinement).step)
    walled = replace(room, radius=radius)
    return pool, enclosed_cloud(replace(release, room=walled), landing, pool, air, horizon, least, reach, opened)


def _open_share(case: Case, source: Source) -> float:
    room = case.release.room
    return open_share(room, source, air_of(case.climate)) if room else 1.0


def _spreading(case: Case, source: Source) -> Release:
    return on_the_floor(with_overflow(case.release, escaped_volume(case.release, source)), _open_share(case, source))


def _burning(case: Case, source: Source) -> tuple[Release, Source]:
    """What the fire models see: the phase that comes out, or if that cannot burn, only the trace of fuel in it."""
    release = _spreading(case, source)
    if source.substance.flammable:
        same = source.substance is release.substance
        return release if same else replace(release, substance=source.substance), source
    share = (source.substance.heat_of_combustion or 0.0) / release.substance.need("heat_of_combustion")
    return release, replace(source, history=source.history.scaled(min(max(share, LEAST_FUEL), 1.0)))


def _farthest_probe(case: Case) -> float:
    reaches = [0.0]
    for probe in case.probes:
        height = case.setup.receptor_height if probe.z is None else probe.z
        reaches.append(math.hypot(probe.x, 2.0 * max(height - case.release.height, 0.0)))
    return max(reaches)


def _jet_flame(case: Case, release: Release, source: Source, air: Air) -> Flame:
    # However fast it comes out, fuel finds its air no sooner than a fireball takes to grow. That limit is ours.
    mass = source.history.total
    if source.history.equivalent_duration < (shortest := GROWING_SHARE * fireball_duration(mass)):
        source = replace(source, history=History.steady(mass / shortest, shortest))
    if case.setup.jet_fire_model == "chamberlain":
        return chamberlain_fire(release, source, air)
    return jet_fire(release, source, air, solid=case.setup.jet_fire_model == "solid flame")


def _fires(case: Case, source: Source, pool: Pool | None, air: Air) -> dict[str, Fire]:
    release, source = _burning(case, source)
    fires: dict[str, Fire] = {}
    if release.kind == "leak":
        fires["jet_fire"] = _jet_flame(case, release, source, air)
    elif release.kind == "rupture" and fireball_share(source) > 0:
        fires["fireball"] = fireball(release.substance, source, air)
    if source.liquid:
        widest = 2.0 * float(pool.radius.max()) if pool else 0.0
        if not source.substance.flammable:
            widest = min(widest, pool_fire.early_diameter(release, source))
        at_once = widest if widest and release.kind == "rupture" else pool_fire.early_diameter(release, source)
        fires["pool_fire"] = pool_fire.pool_fire(release, source, at_once, air)
        if widest:
            fires["late_pool_fire"] = pool_fire.pool_fire(release, source, widest, air)
    return fires


def physical_effects_of(case: Case) -> PhysicalEffects:
    release, setup = case.release, case.setup
    source, air = _source_of(release), air_of(case.climate)
    overflow = overflow_of(release.cascade, source, air) if release.cascade else None
    pool, cloud, material = None, Cloud(()), release.substance
    if release.roof_height is None:  # a tank fire spills nothing, and burns all its vapour
        pool, cloud = _pool_and_cloud(case, source, overflow, air)

    def traced(weights: Weights) -> Cloud:
        return cloud.traced(weights, material.molar_mass) if material.components else cloud

    fuel_cloud = traced(fuel_weights(material)) if material.flammable else cloud
    fires, blasts, exploded = {}, {}, None
    if release.substance.flammable:
        fires = _fires(case, source, pool, air)
        exploded = explosion.explode(release, source, fuel_cloud, air, setup.blast)
        blasts["explosion"] = exploded.blasts
    if source.burst_energy > 0:
        blasts["burst"] = (explosion.burst(release, source, air, setup.blast),)
    return PhysicalEffects(
        source=source,
        air=air,
        pool=pool,
        overflow=overflow,
        escaped=escaped_volume(release, source),
        cloud=cloud,
        fuel_cloud=fuel_cloud,
        toxic_clouds=tuple(traced(toxic_weights(material, toxic)) for toxic in setup.toxics),
        pool_surface=surface_flammability(material, pool, air.pressure) if pool else np.empty(0),
        fires=fires,
        blasts=blasts,
        explosion=exploded,
    )


def turned_jet(case: Case, effects: PhysicalEffects, degrees: float, rate: float | None = None) -> Flame:
    """The jet fire at a further angle to the wind, and at another rate if one is given."""
    release, source = _burning(case, effects.source)
    if degrees:
        release = replace(release, angle_to_wind=release.angle_to_wind + math.radians(degrees))
    if rate is not None:
        fuel_rate = rate * source.history.total / effects.source.history.total
        source = replace(source, history=History.steady(fuel_rate, LONGEST_RELEASE))
    return _jet_flame(case, release, source, effects.air)


def lasting_pool_fire(case: Case, effects: PhysicalEffects, name: str, seconds: float) -> Fire | None:
    """The largest that the fire stays for so long, if it lasts at all."""
    fire, (release, source) = effects.fires[name], _burning(case, effects.source)
    diameter = pool_fire.lasting_diameter(release, source, fire.diameter, seconds, late=name == "late_pool_fire")
    if diameter > (1.0 - SAME_FIRE) * fire.diameter:
        return fire
    return pool_fire.pool_fire(release, source, diameter, effects.air) if diameter else None


def bund_fires(case: Case, effects: PhysicalEffects, diameter: float) -> list[BundFire]:
    """The pool fire of this size in each of GROUND_WINDS, if a bund gives it a shape of its own."""
    release, source = _burning(case, effects.source)
    if release.bund is None or release.pool_diameter:
        return []
    outline = pool_outline(release.bund, math.pi / 4 * diameter**2)
    return [bund_fire(release, source, outline, wind, effects.air) for wind in GROUND_WINDS] if outline else []
