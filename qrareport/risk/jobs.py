"""Dividing the integration into jobs for the workers, and adding up what they return."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from qrareport.compute.digest import digest_of
from qrareport.compute.runner import Runner
from qrareport.compute.store import Store, key_of
from qrareport.consequence.cases import turns_from_the_wind
from qrareport.consequence.polar import polar_grid
from qrareport.physics.source.release import Release
from qrareport.risk import saved_sums, scenario_fields
from qrareport.risk.attended_risk import weigh_by_attendance
from qrareport.risk.contribution import OVERPRESSURES, RiskSums
from qrareport.risk.end_states import EndState, Escalation
from qrareport.risk.escalation.presence import presence_of_targets
from qrareport.risk.field_sums import SharedFields, summed_by_place
from qrareport.risk.integration import (
    POINTS_AT_ONCE,
    EndStateFrequency,
    Job,
    ReleasePoints,
    ReleaseVariant,
    SavedCase,
    integrate,
)
from qrareport.risk.layouts import JetAim
from qrareport.risk.modelled_scenarios import ModelledScenario
from qrareport.risk.release_points import point_count, release_points
from qrareport.risk.route_points import harm_reach, route_points
from qrareport.risk.site import Site
from qrareport.study.model import Study

FEW_CASES = 4  # a job with fewer takes more points of a route, so that more of them can share a field


@dataclass
class _Batch:
    """Scenarios of one item that release from the same points."""

    members: list[ModelledScenario] = field(default_factory=list)
    escalation: Escalation | None = None

    @property
    def reach(self) -> float:
        by_release = (by_weather for each in self.members for by_weather in each.branch_consequences.values())
        return max(consequences.reach for by_weather in by_release for consequences in by_weather.values())

    @property
    def case_count(self) -> int:
        return sum(len(by_weather) for modelled in self.members for by_weather in modelled.cases.values())


def _points(study: Study, site: Site, batch: _Batch, store: Store) -> list[ReleasePoints]:
    first = batch.members[0]
    item = first.scenario.equipment
    if batch.escalation:
        total = sum(batch.escalation.places.values())
        return [
            ReleasePoints((place,), float(f"{frequency / total:.13g}"))
            for place, frequency in batch.escalation.places.items()
        ]
    origins = release_points(item, point_count(study, item, first.lethal_reach))
    if not item.route:
        return [ReleasePoints(tuple(origins), 1.0)]
    cases = (case for each in batch.members for by_weather in each.cases.values() for case in by_weather.values())
    return route_points(site, item.tag, origins, item.route_length, batch.reach, harm_reach(site, cases, store))


def _variants(
    study: Study, batch: _Batch, frequencies: Mapping[tuple[str, Release], list[EndStateFrequency]]
) -> Iterator[ReleaseVariant]:
    for modelled in batch.members:
        bearing = modelled.scenario.row.bearing if turns_from_the_wind(modelled.scenario) else None
        for release, by_weather in modelled.cases.items():
            yield ReleaseVariant(
                scenario=modelled.id,
                cases=[
                    SavedCase(weather, modelled.weather_shares[weather], case.key)
                    for weather, case in by_weather.items()
                ],
                end_states=frequencies.get((modelled.id, release), []),
                outcomes=modelled.reached[release],
                aim=JetAim(bearing, angled=bool(release.angle_to_wind)),
                # A vessel that is torn open in a fire does not burn cleanly.
                unburnt=release.in_fire or bool(batch.escalation and batch.escalation.lit),
                period=modelled.scenario.period,
                escalated=batch.escalation is not None,
                presence=presence_of_targets(study, modelled.scenario),
            )


class _Scale(NamedTuple):
    """What turns the saved sums of a scenario into the study's."""

    frequency: float
    numbers: list[int]  # of its end states


def _at_unit_frequency(
    study: Study, end_states: Sequence[EndState]
) -> tuple[dict[tuple[str, Release], list[EndStateFrequency]], dict[str, _Scale]]:
    frequencies: dict[tuple[str, Release], list[EndStateFrequency]] = defaultdict(list)
    scales: dict[str, _Scale] = {}
    for number, state in enumerate(end_states):
        scale = scales.setdefault(state.scenario_id, _Scale(float(state.modelled.scenario.frequency or 1.0), []))
        found = state.frequencies(len(scale.numbers), study.settings.zone_2)
        scale.numbers.append(number)
        if any(found[2:]):
            # Rounded, so that the last digits of the division do not tell one frequency from another.
            shares = (float(f"{value / scale.frequency:.13g}") for value in found[2:])
            frequencies[state.scenario_id, state.release].append(EndStateFrequency(*found[:2], *shares))
    return frequencies, scales


def _jobs(
    study: Study,
    site: Site,
    scenarios: Sequence[tuple[ModelledScenario, Escalation | None]],
    frequencies: Mapping[tuple[str, Release], list[EndStateFrequency]],
    store: Store,
) -> Iterator[Job]:
    batches: dict[tuple[str, object], _Batch] = {}
    for modelled, escalation in scenarios:
        item = modelled.scenario.equipment
        same_points = modelled.id if escalation else point_count(study, item, modelled.lethal_reach)
        batches.setdefault((item.tag, same_points), _Batch(escalation=escalation)).members.append(modelled)
    for batch in batches.values():
        item, points = batch.members[0].scenario.equipment, _points(study, site, batch, store)
        whole = Job(
            site=site.during(item.tag),
            tag=item.tag,
            points=points,
            reach=batch.reach,
            toxics=study.materials[item.substance].toxics,
            variants=list(_variants(study, batch, frequencies)),
        )
        size = POINTS_AT_ONCE * max(FEW_CASES // batch.case_count, 1)
        yield from (replace(whole, points=points[start : start + size]) for start in range(0, len(points), size))


def _keys(job: Job, sites: dict[int, str]) -> dict[str, str]:
    """By scenario, from all that the job is given."""
    if id(job.site) not in sites:
        sites[id(job.site)] = digest_of(job.site)
    # The reprs of the other parts are whole, and quicker.
    common = key_of(sites[id(job.site)], job.tag, job.points, job.reach, job.toxics)
    by_scenario = groupby(job.variants, key=lambda variant: variant.scenario)
    return {name: key_of(common, list(variants)) for name, variants in by_scenario}


def _to_run(job: Job, names: Collection[str], store: Store) -> Job:
    variants = [
        replace(each, cases=[case._replace(consequences=store.get(case.key) or b"") for case in each.cases])
        for each in job.variants
        if each.scenario in names
    ]
    return replace(job, variants=variants)


def _packed_sums(jobs: Sequence[Job], runner: Runner) -> Iterator[dict[str, bytes]]:
    """For each job by scenario, from the store or made now."""
    store, sites = runner.store, dict[int, str]()
    keys = [_keys(job, sites) for job in jobs]
    missing = [[name for name, key in own.items() if not store.has(key)] for own in keys]
    wanted = [(job, names) for job, names in zip(jobs, missing, strict=True) if names]
    sizes = [
        len(job.points) * sum(len(one.cases) for one in job.variants if one.scenario in names) for job, names in wanted
    ]
    made = runner.map("Risk", integrate, (_to_run(job, names, store) for job, names in wanted), sizes)
    for job, own, names in zip(jobs, keys, missing, strict=True):
        found = dict(zip(names, next(made), strict=True)) if names else {}
        for name, key in own.items():
            if name not in found and (saved := store.get(key)):
                found[name] = saved
                continue
            if name not in found:  # its file is damaged
                (found[name],) = integrate(_to_run(job, [name], store))
            store.summed += 1
            store.keep(key, found[name])
        yield {name: found[name] for name in own}


def integrate_all(
    study: Study,
    site: Site,
    scenarios: Sequence[tuple[ModelledScenario, Escalation | None]],
    end_states: Sequence[EndState],
    runner: Runner,
    by_scenario: bool = False,
) -> RiskSums:
    """Of these scenarios. Contributions are numbered by the place of their end state in `end_states`.

    With `by_scenario`, each scenario's own risk outdoors is kept too.
    """
    frequencies, scales = _at_unit_frequency(study, end_states)
    sums, grid = RiskSums(np.zeros((len(site.buildings), len(OVERPRESSURES)))), polar_grid(site.refinement)
    shared = {shelter: SharedFields() for shelter in site.mapped}
    for of_job in _packed_sums(list(_jobs(study, site, scenarios, frequencies, runner.store)), runner):
        together = RiskSums(np.zeros_like(sums.exceedance))
        for name, packed in of_job.items():
            part = saved_sums.unpack(packed, site.mapped, *scales.get(name, _Scale(1.0, [])))
            if by_scenario and (fields := part.fields.get(site.outdoors)):
                sums.by_scenario[name] += scenario_fields.coarse_fields(fields, grid)
            together.add(part)
        for shelter in list(together.fields):
            shared[shelter].add(summed_by_place(together.fields.pop(shelter)))
        together.zoning_fields = summed_by_place(together.zoning_fields)
        sums.add(together)
    sums.fields |= {shelter: each.fields for shelter, each in shared.items()}
    weigh_by_attendance(study, site, end_states, sums)
    return sums
