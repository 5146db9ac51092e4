"""Frequencies times footprints, over all wind directions, for the releases of one item of equipment.

Turning a footprint through every wind direction is a circular convolution, so maps and areas use Fourier terms.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby
from typing import NamedTuple

import numpy as np

from qrareport.consequence.consequences import BLASTS, effects_of, unpack
from qrareport.consequence.harm import Shelter
from qrareport.consequence.lesser_harm import injuring
from qrareport.consequence.polar import polar_grid
from qrareport.physics.base import FloatArray
from qrareport.risk import exposure, saved_sums
from qrareport.risk.case_footprints import CaseFootprints
from qrareport.risk.contribution import (
    OVERPRESSURES,
    Contribution,
    RiskSums,
    Source,
    Stretch,
    Transfer,
)
from qrareport.risk.escalation import neighbours as escalation
from qrareport.risk.field_sums import FieldSum
from qrareport.risk.ground import GroundHarm, ground_overpressure
from qrareport.risk.layouts import JetAim, Layout, layouts_of
from qrareport.risk.site import Point, Site
from qrareport.risk.viewpoint import Viewpoint
from qrareport.study.sheets.site import SIDES
from qrareport.study.substances import Toxic

POINTS_AT_ONCE = 16  # each holds the people around it, which may be megabytes


class EndStateFrequency(NamedTuple):
    """Where placed sources may light the cloud, the frequency in each wind lies between the two that are given."""

    number: int  # among those of its scenario
    outcome: str
    if_unlit: float
    if_lit: float
    for_zoning: float = 0.0


class SavedCase(NamedTuple):
    weather: str
    share: float
    key: str
    consequences: bytes = b""  # fetched only for sums that have to be made


@dataclass(frozen=True, kw_only=True)
class ReleaseVariant:
    """A scenario as one set of branches of its event tree leaves it."""

    scenario: str
    cases: list[SavedCase]
    end_states: list[EndStateFrequency]
    outcomes: tuple[str, ...] = ()  # that a branch reaches, whether or not the scenario has a frequency
    aim: JetAim = JetAim()  # noqa: RUF009 - it is a tuple
    unburnt: bool = False  # whether the toxic cloud counts in its fires too
    period: str = ""  # to which it is confined
    escalated: bool = False
    presence: dict[str, float] = field(default_factory=dict)  # of the other items that are not always there


class ReleasePoints(NamedTuple):
    """Points from which the site looks alike, with the share of the frequency that they have together."""

    origins: tuple[Point, ...]
    share: float
    spans: tuple[tuple[float, float], ...] = ()  # m along a route, of each


@dataclass(frozen=True, kw_only=True)
class Job:
    site: Site
    tag: str
    points: list[ReleasePoints]
    reach: float
    toxics: tuple[Toxic, ...]
    variants: list[ReleaseVariant]


class _Occurring(NamedTuple):
    """One outcome of one case."""

    outcome: str
    numbers: list[int]  # of its end states
    frequencies: FloatArray  # by end state, period and wind
    deaths: list[tuple[Layout, FloatArray]]


_Alike = dict[object, tuple[RiskSums, list[Point]]]  # the fields of some points, and all the points that have them


class _PointSums:
    """Adds the cases of one scenario, from one release point, to that scenario's sums."""

    def __init__(self, job: Job, points: ReleasePoints, viewpoint: Viewpoint, sums: RiskSums) -> None:
        self.job, self.site, self.points, self.viewpoint, self.sums = job, job.site, points, viewpoint, sums
        new_sum = partial(FieldSum, viewpoint.grid, lazy=len(points.spans) == 1)
        self.maps: dict[tuple[Shelter, Source | None], FieldSum] = defaultdict(new_sum)
        self.escalating: set[Source] = set()
        self.accidents = Contribution()
        self.may_escalate = bool(job.site.targets) and any(
            target.escalates and target.tag != job.tag and distance < job.reach
            for target, distance in zip(job.site.targets, self.viewpoint.target_distances, strict=True)
        )
        self.zoning = new_sum()

    def add_case(self, variant: ReleaseVariant, case: SavedCase, footprints: CaseFootprints) -> None:
        site, consequences = self.site, footprints.consequences
        winds = self.points.share * case.share * site.winds[case.weather]
        periods = site.shares_within(case.weather, variant.period)
        outcomes = dict.fromkeys((*variant.outcomes, *(each.outcome for each in variant.end_states)))
        layouts = layouts_of(outcomes, variant.aim, consequences, self.viewpoint)
        lit: FloatArray | float = 0.0
        by_outcome: dict[str, list[EndStateFrequency]] = defaultdict(list)
        for end_state in variant.end_states:
            by_outcome[end_state.outcome].append(end_state)
        if any(end_state.if_lit != end_state.if_unlit for end_state in variant.end_states):
            lit = exposure.placed_ignition(footprints, self.viewpoint, len(periods))
        in_periods = periods[:, None] * winds
        unlit, if_lit = in_periods * (1.0 - lit), in_periods * lit
        occurring: list[_Occurring] = []
        for outcome, end_states in by_outcome.items():
            frequencies = np.array([unlit * each.if_unlit + if_lit * each.if_lit for each in end_states])
            contributions = [self._contribution(each.number, case.weather) for each in end_states]
            for contribution, by_period in zip(contributions, frequencies, strict=True):
                contribution.frequency += float(by_period.sum())
            occurring.append(_Occurring(outcome, [each.number for each in end_states], frequencies, []))
            zoning = sum(each.for_zoning for each in end_states)
            for layout in layouts[outcome] if effects_of(outcome) and site.counts_harm else ():
                by_heading = layout.by_heading(frequencies)
                if (deaths := self._add_outcome(variant, footprints, outcome, layout, by_heading, contributions)).any():
                    occurring[-1].deaths.append((layout, deaths))
                if zoning and site.mapped and winds.any():
                    self._add_zoning(footprints, outcome, layout, layout.by_heading(zoning * winds))
        if site.targets:
            self._load_neighbours(variant, footprints, layouts, winds, occurring)

    def _contribution(self, number: int, weather: str) -> Contribution:
        key = number, weather if self.site.by_weather else ""
        if key not in self.sums.contributions:
            self.sums.contributions[key] = Contribution(np.zeros(self.site.receptor_count))
        return self.sums.contributions[key]

    def _add_outcome(
        self,
        variant: ReleaseVariant,
        footprints: CaseFootprints,
        outcome: str,
        layout: Layout,
        frequencies: FloatArray,
        contributions: list[Contribution],
    ) -> FloatArray:
        """`frequencies` is by end state, period and heading. Returns the deaths by side, then period and heading."""
        if not frequencies.any():
            return np.zeros(0)
        whole_day = frequencies.sum(axis=1)
        deaths = np.zeros((frequencies.shape[1] * len(SIDES), frequencies.shape[2]))
        grounds = {
            shelter: GroundHarm(footprints, outcome, shelter, layout, self.viewpoint)
            for shelter in (*self.viewpoint.exposed, *self.site.mapped)
        }
        for shelter, exposed in self.viewpoint.exposed.items():
            lethal = footprints.causes(outcome, shelter, layout, variant.unburnt)
            if not (lethal or grounds[shelter]):
                continue
            killed, risks = exposure.harm_to(exposed, lethal, grounds[shelter], whole_day)
            deaths += killed
            if self.site.counts_injuries and self.site.counts_deaths and (exposed.people.any() or exposed.layers):
                hurt = self._hurt(variant, footprints, outcome, layout, shelter)
                survive = np.maximum(hurt - killed, 0.0).reshape(frequencies.shape[1], len(SIDES), -1).sum(axis=1)
                for contribution, by_period in zip(contributions, frequencies, strict=True):
                    contribution.injured += float((survive * by_period).sum())
            for contribution, risk in zip(contributions, risks, strict=True):
                contribution.receptors += risk
        by_side = np.concatenate(deaths.reshape(frequencies.shape[1], len(SIDES), -1), axis=1)
        if self.site.counts_deaths and deaths.any():
            for contribution, by_period in zip(contributions, frequencies, strict=True):
                contribution.count(by_side, by_period.ravel())
            if self.points.spans:
                self.accidents.count(by_side, frequencies.sum(axis=0).ravel())
        source = Source(variant.scenario, outcome) if self.may_escalate else None
        for shelter in self.site.mapped:
            lethal = footprints.causes(outcome, shelter, layout, variant.unburnt)
            if not (lethal or grounds[shelter]):
                continue
            risk = self.maps[shelter, Source(variant.scenario) if variant.escalated else source]
            risk.add(footprints.lethality(lethal, layout), whole_day.sum(axis=0), grounds[shelter].cells)
        if self.site.buildings:
            self._load_buildings(footprints, outcome, layout, whole_day.sum(axis=0))
        return by_side

    def _hurt(
        self, variant: ReleaseVariant, footprints: CaseFootprints, outcome: str, layout: Layout, shelter: Shelter
    ) -> FloatArray:
        """Those in this shelter who are injured or killed."""
        rules, no_rows = injuring(shelter), np.zeros((0, len(self.viewpoint.grid.winds)))
        harmful = footprints.causes(outcome, rules, layout, variant.unburnt)
        ground = GroundHarm(footprints, outcome, rules, layout, self.viewpoint)
        return exposure.harm_to(self.viewpoint.exposed[shelter], harmful, ground, no_rows)[0]

    def _add_zoning(self, footprints: CaseFootprints, outcome: str, layout: Layout, frequencies: FloatArray) -> None:
        """Ignition adds nothing to the toxic dose."""
        outdoors = self.site.outdoors
        lethal = tuple(
            each for each in footprints.causes(outcome, outdoors, layout) if not each.name.startswith("dose")
        )
        ground = GroundHarm(footprints, outcome, outdoors, layout, self.viewpoint)
        self.zoning.add(footprints.lethality(lethal, layout), frequencies, ground.cells)

    def _load_buildings(self, footprints: CaseFootprints, outcome: str, layout: Layout, by_heading: FloatArray) -> None:
        grid = self.viewpoint.grid
        names = [name for name in effects_of(outcome) if name in BLASTS]
        blasts = [footprint for name in names if (footprint := footprints.footprint(name, layout))]
        offsets = np.subtract(self.site.buildings, self.viewpoint.origin)
        from_regions = ground_overpressure(layout.blasts, offsets, self.site.receptor_height)
        for number, offset in enumerate(offsets):
            loads = np.full(len(grid.winds), from_regions[number])
            for footprint in blasts:
                if grid.may_reach(footprint, float(np.hypot(*offset)), OVERPRESSURES[0]):
                    loads = np.maximum(loads, grid.around(footprint, *offset))
            if loads.max() >= OVERPRESSURES[0]:
                self.sums.exceedance[number] += (loads >= OVERPRESSURES[:, None]) @ by_heading

    def _load_neighbours(
        self,
        variant: ReleaseVariant,
        footprints: CaseFootprints,
        layouts: escalation.Layouts,
        winds: FloatArray,
        occurring: list[_Occurring],
    ) -> None:
        neighbours = escalation.Neighbours(footprints, self.viewpoint, self.job.tag)
        # A study whose tree rules the jet fire out has none after a cloud fire either.
        burn_back = footprints.consequences.outflow.airborne if "jet_fire" in variant.outcomes else 0.0
        stages = {outcome: escalation.stages_of(outcome, layouts, burn_back) for outcome in variant.outcomes}
        every_stage = [stage for of_outcome in stages.values() for stage in of_outcome]
        self.sums.raise_loads(variant.scenario, neighbours.greatest_loads(every_stage, winds))
        if not self.may_escalate:
            return
        for outcome, numbers, frequencies, deaths in (each for each in occurring if each.outcome in stages):
            for failures, chances in neighbours.failures(outcome, stages[outcome], variant.presence).items():
                for number, by_period in zip(numbers, frequencies * chances, strict=True):
                    if by_period.any():
                        transferred = self.sums.transfers[Transfer(number, failures)]
                        transferred.frequency += float(by_period.sum())
                        for layout, by_side in deaths:
                            transferred.count(by_side, layout.by_heading(by_period).ravel())
                        self.escalating.add(Source(variant.scenario, outcome))

    def _fields(self) -> RiskSums:
        found, grid, origins = RiskSums(np.zeros(0)), self.viewpoint.grid, self.points.origins
        totals = {shelter: FieldSum(grid) for shelter in self.site.mapped}
        for (shelter, source), risk in self.maps.items():
            if source and (source in self.escalating or not source.outcome):
                found.chain_fields[shelter, source] += risk.fields(origins)
            totals[shelter].take(risk)
        for shelter, risk in totals.items():
            found.fields[shelter] += risk.fields(origins, self.job.tag)
        found.zoning_fields += self.zoning.fields(origins)
        return found

    def close(self, alike: _Alike) -> None:
        likeness = object()
        if len(self.points.spans) == 1:
            maps = tuple((key, risk.likeness) for key, risk in self.maps.items())
            likeness = maps, self.zoning.likeness, frozenset(self.escalating)
        if likeness not in alike:
            alike[likeness] = self._fields(), []
        alike[likeness][1].extend(self.points.origins)
        if self.points.spans and self.accidents.accidents.size:
            accidents = self.accidents.accidents / len(self.points.spans)
            self.sums.stretches[self.job.tag] += [Stretch(*span, accidents) for span in self.points.spans]


def _add_fields(sums: RiskSums, alike: _Alike) -> None:
    for found, origins in alike.values():
        for fields in (*found.fields.values(), *found.chain_fields.values(), found.zoning_fields):
            fields[:] = [field._replace(origins=tuple(origins)) for field in fields]
        found.exceedance = np.zeros_like(sums.exceedance)
        sums.add(found)


def integrate(job: Job) -> list[bytes]:
    """The task that workers run. It returns the packed sums of each scenario."""
    grid, names = polar_grid(job.site.refinement), dict.fromkeys(variant.scenario for variant in job.variants)
    sums = {name: RiskSums(np.zeros((len(job.site.buildings), len(OVERPRESSURES)))) for name in names}
    alike: dict[str, _Alike] = {name: {} for name in names}
    kept: dict[str, CaseFootprints] = {}  # along a route, whose points are compared by their footprints
    for start in range(0, len(job.points), POINTS_AT_ONCE):
        block = job.points[start : start + POINTS_AT_ONCE]
        viewpoints = [Viewpoint(job.site, points.origins[0], job.reach) for points in block]
        for name, variants in groupby(job.variants, key=lambda variant: variant.scenario):
            from_points = [_PointSums(job, *each, sums[name]) for each in zip(block, viewpoints, strict=True)]
            for variant, case in [(each, case) for each in variants for case in each.cases]:
                footprints = kept.get(case.key) or CaseFootprints(unpack(case.consequences), job.toxics, grid)
                if len(job.points) > POINTS_AT_ONCE:
                    kept[case.key] = footprints
                for point in from_points:
                    point.add_case(variant, case, footprints)
            for point in from_points:
                point.close(alike[name])
    for name in names:
        _add_fields(sums[name], alike.pop(name))
    return [saved_sums.pack(sums.pop(name), job.site.mapped) for name in names]
