"""How far each effect of a case reaches, to each threshold."""

import math
from collections.abc import Iterator

import numpy as np

from qrareport.consequence.cases import Case
from qrareport.consequence.consequences import CONGESTED, Distance, causes
from qrareport.consequence.footprints import Loads
from qrareport.consequence.harm import ONE_PERCENT, Harm
from qrareport.consequence.lethality import lethality_cells
from qrareport.consequence.physical_effects import PhysicalEffects
from qrareport.physics.atmosphere import REFERENCE_AVERAGING_TIME, SHORTEST_AVERAGING_TIME
from qrareport.physics.dispersion.cloud import Cloud

_LFL_LABELS = {1.0: "LFL", 0.5: "half LFL"}


def _ppm(fraction: float) -> float:
    return float(f"{1e6 * fraction:.10g}")


def _heat_and_blast(case: Case, effects: PhysicalEffects, loads: Loads) -> Iterator[Distance]:
    for name in (*effects.fires, *effects.blasts):
        if name in effects.fires:
            quantity, levels = "heat_flux_kw_m2", case.setup.heat_levels
        else:
            quantity, levels = "overpressure_kpa", case.setup.blast_levels
        along = loads.greatest(name, CONGESTED) if name == "explosion" else loads.greatest(name)
        for level in levels:
            yield Distance(
                outcome="flash_fire" if name == "late_pool_fire" else name,
                effect=name,
                quantity=quantity,
                threshold=level / 1e3,
                label="",
                distance=loads.grid.farthest(along, level),
            )


def _flammable(case: Case, effects: PhysicalEffects, loads: Loads) -> Iterator[Distance]:
    grid, limit = loads.grid, case.release.substance.need("lfl")
    along, codes = loads.greatest("cloud"), loads.codes("cloud")
    for share in case.setup.lfl_levels:
        inside = lethality_cells(codes, grid.angles, Harm(certain_from=math.log(share)))
        distance = grid.farthest(along, share)
        yield Distance(
            outcome="flash_fire",
            effect="cloud",
            quantity="concentration_ppm",
            threshold=_ppm(share * limit),
            label=_LFL_LABELS.get(share, f"{share:g} LFL"),
            distance=distance,
            area=float(inside @ grid.cell_shares @ grid.band_areas[: len(inside)]),
            any_height=max(effects.fuel_cloud.flammable(share * limit).reach, distance),
        )


def _gas_levels(case: Case, effects: PhysicalEffects) -> Iterator[tuple[Cloud, float, list[tuple[str, float]]]]:
    """A cloud, the share of the component that it stands for, and that component's levels with their labels."""
    setup, mixture = case.setup, len(case.release.substance.parts) > 1
    typed = [("", level) for level in setup.gas_levels]
    if typed and not setup.toxics:
        yield effects.cloud, 1.0, typed
    for toxic, cloud in zip(setup.toxics, effects.toxic_clouds, strict=True):
        levels = [
            (f"{toxic.name} {label}".strip() if mixture else label, level) for label, level in (*toxic.limits, *typed)
        ]
        if levels:
            yield cloud, toxic.share, levels


def _gas(case: Case, effects: PhysicalEffects, loads: Loads) -> Iterator[Distance]:
    setup, grid = case.setup, loads.grid
    if setup.toxics:
        outcome, averaging_time = "toxic", REFERENCE_AVERAGING_TIME
    else:
        outcome = "flash_fire" if case.release.substance.flammable else "no_effect"
        averaging_time = SHORTEST_AVERAGING_TIME
    for cloud, share, levels in _gas_levels(case, effects):
        x = grid.radii[: grid.rings_to(cloud.reach(min(level for _, level in levels) / share))]
        along = cloud.concentration(x, np.zeros_like(x), setup.receptor_height, averaging_time)
        for label, level in levels:
            yield Distance(
                outcome=outcome,
                effect="gas",
                quantity="concentration_ppm",
                threshold=_ppm(level),
                label=label,
                distance=grid.farthest(along, level / share),
            )


def _lethal(case: Case, loads: Loads, outcome: str, durations: dict[str, float]) -> Distance:
    reaches = [
        loads.grid.farthest(loads.greatest(name), rule.load_for(ONE_PERCENT))
        for name, rule in causes(outcome, case.setup.outdoors, case.setup.toxics, durations)
        if name in loads.halves or name in loads.same_as
    ]
    return Distance(
        outcome=outcome,
        effect=outcome,
        quantity="lethality",
        threshold=0.01,
        label="1 % lethality",
        distance=max(reaches, default=0.0),
    )


def distances_of(
    case: Case, effects: PhysicalEffects, loads: Loads, outcomes: list[str], durations: dict[str, float]
) -> list[Distance]:
    found = list(_heat_and_blast(case, effects, loads))
    if case.release.substance.flammable:
        found += _flammable(case, effects, loads)
    found += _gas(case, effects, loads)
    return found + [_lethal(case, loads, outcome, durations) for outcome in outcomes]
