"""The whole assessment of one study, as it stands: ranks, consequences, risk and verdicts."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from qrareport.compute.runner import Runner
from qrareport.compute.store import Store
from qrareport.consequence import harm
from qrareport.consequence.harm import Shelter
from qrareport.consequence.lesser_harm import meeting
from qrareport.consequence.polar import polar_grid
from qrareport.frequency import ranking
from qrareport.frequency.fault_tree import FaultTrees, TopEvent
from qrareport.frequency.plausibility import review_frequencies
from qrareport.frequency.ranking import Ranked
from qrareport.frequency.scenarios import Scenario, scenarios_of, with_default_weather
from qrareport.physics.base import FloatArray
from qrareport.risk import attended_risk, gaps, own_trees, remarks
from qrareport.risk.contour_levels import contour_levels
from qrareport.risk.contours import Contour, saved_contour
from qrareport.risk.contribution import DEATHS, Contribution, RiskSums
from qrareport.risk.criteria.limits import GROUPS, judged_by_the_kilometre, tests_of
from qrareport.risk.criteria.remarks import on_criteria, on_shared_kilometres
from qrareport.risk.criteria.verdicts import Evidence, Judgement, judge, overall, overall_finding
from qrareport.risk.end_states import EndState, Escalation, end_states_of
from qrareport.risk.escalation import remarks as escalation_remarks
from qrareport.risk.escalation.counting_once import chains_of, count_once, parts_by_source
from qrareport.risk.escalation.follow_on import follow_ons
from qrareport.risk.escalation.overlap import ChainMap
from qrareport.risk.escalation.spreading import Modeller, Spread, spread
from qrareport.risk.escalation.targets import Target
from qrareport.risk.highest_risk import saved_peaks
from qrareport.risk.jobs import integrate_all
from qrareport.risk.kilometres import Kilometre, kilometres_of
from qrareport.risk.modelled_scenarios import ModelledScenario
from qrareport.risk.modelling import model_scenarios
from qrareport.risk.risk_map import RiskMap
from qrareport.risk.site import Site, occupants_of, site_of
from qrareport.risk.surroundings import Receptor, Surroundings, surroundings_of
from qrareport.risk.transects import Transect, transect_of
from qrareport.study.harm_levels import DEATH, HarmLevel
from qrareport.study.model import Study
from qrareport.study.notes import Gap, Note, Notes

BALANCE = 1e-6  # relative, within which the end states of a scenario must add up to it
MOST_TRACED_CASES = 2000  # ours; a larger study would need much memory to trace its risk to each weather


@dataclass(frozen=True, kw_only=True)
class Assessment:
    study: Study
    ranked: list[Ranked]
    ranked_out: frozenset[str]  # the tags of equipment whose counted leaks are left out
    left_out: list[Scenario]
    trees: FaultTrees
    top_events: list[TopEvent]
    modelled: list[ModelledScenario]  # typed and generated
    escalated: list[ModelledScenario]
    described: list[ModelledScenario]  # all whose consequences are their own
    maps: Mapping[Shelter, RiskMap]
    end_states: list[EndState]
    surroundings: Surroundings
    targets: tuple[Target, ...]
    sums: RiskSums
    by_weather: bool
    store: Store  # for what is worked out later, as the contours are
    threads: int
    notes: tuple[Note, ...] = ()
    gaps: tuple[Gap, ...] = ()
    models: frozenset[str] = frozenset()

    @property
    def quantified(self) -> bool:
        return any(modelled.scenario.frequency is not None for modelled in self.modelled)

    @cached_property
    def contributions(self) -> list[Contribution]:
        """For each end state, over all weather."""
        totals = [Contribution(np.zeros(len(self.surroundings.receptors))) for _ in self.end_states]
        for (number, _), contribution in self.sums.contributions.items():
            totals[number].add(contribution)
        return totals

    @cached_property
    def total(self) -> Contribution:
        total = Contribution(np.zeros(len(self.surroundings.receptors)))
        for contribution in self.contributions:
            total.add(contribution)
        return total

    @cached_property
    def deaths(self) -> FloatArray:
        return DEATHS[: max(self.total.accidents.shape[1], 1)]

    def curves(self, contribution: Contribution) -> FloatArray:
        """Frequency of each number of deaths or more, by GROUPS."""
        exact = np.zeros((len(GROUPS), len(self.deaths)))
        exact[:, : contribution.accidents.shape[1]] = contribution.accidents
        return exact[:, ::-1].cumsum(axis=1)[:, ::-1]

    @cached_property
    def of_the_site(self) -> NDArray[np.bool_]:
        """By end state, whether it is in the F-N curve that the site's own lines judge."""
        routes = judged_by_the_kilometre(self.study)
        return np.array([each.modelled.scenario.equipment.tag not in routes for each in self.end_states], dtype=bool)

    @cached_property
    def evidence(self) -> Evidence:
        site = Contribution(np.zeros(len(self.surroundings.receptors)))
        for contribution in compress(self.contributions, self.of_the_site):
            site.add(contribution)
        curves = {"": self.curves(site)}
        for item in (item for item in self.study.equipment if item.route):
            every = [each.curves for each in self.kilometres.get(item.tag, ())]
            curves[item.tag] = highest = np.zeros((len(GROUPS), max((each.shape[1] for each in every), default=1)))
            for each in every:
                highest[:, : each.shape[1]] = np.maximum(highest[:, : each.shape[1]], each)
        return Evidence(self.total.receptors, curves)

    @cached_property
    def judgements(self) -> list[Judgement]:
        tests = tests_of(self.study, self.surroundings) if self.quantified else []
        return [judge(test, self.evidence, self.study.settings) for test in tests]

    @property
    def verdict(self) -> str:
        return overall(self.judgements)

    @property
    def finding(self) -> str:
        """The verdict in the regime's words."""
        return overall_finding(self.judgements)

    @property
    def risk_map(self) -> RiskMap:
        return self.maps[harm.outdoors(self.study.settings)]

    @cached_property
    def kilometres(self) -> dict[str, list[Kilometre]]:
        return kilometres_of(self.study.equipment, self.sums.stretches)

    @cached_property
    def transects(self) -> dict[str, Transect]:
        fields, found = self.sums.fields.get(harm.outdoors(self.study.settings), []), {}
        for item in (item for item in self.study.equipment if item.route):
            own = RiskMap([field for field in fields if field.tag == item.tag], self.risk_map.grid)
            if transect := transect_of(item, own):
                found[item.tag] = transect
        return found

    def contour(self, level: float, risk: RiskMap | None = None) -> Contour:
        settings = self.study.settings
        risk = risk or self.risk_map
        return saved_contour(self.store, risk, level, settings.map_cells, settings.map_extent, self.threads)

    def _contours_of(self, level: HarmLevel) -> list[Contour]:
        risk = self.maps[meeting(self.study.settings, level)]
        found = [self.contour(each, risk) for each in contour_levels(self.study, level)]
        return [contour for contour in found if contour.polygons or contour.cut]

    @cached_property
    def contours(self) -> list[Contour]:
        return self._contours_of(DEATH)

    @cached_property
    def lesser_contours(self) -> dict[HarmLevel, list[Contour]]:
        return {level: self._contours_of(level) for level in self.surroundings.lesser_harms}


def assess_study(
    study: Study,
    runner: Runner,
    by_weather: bool = False,
    ranked_out: frozenset[str] | None = None,
    for_report: bool = False,
) -> Assessment:
    """With `by_weather`, what each end state adds to the risk is kept for each weather class.

    `ranked_out` stands in for the ranking's own choice of equipment, so that variants of a study can be compared.
    `for_report` keeps what lets a reader explore the risk.
    """
    notes = Notes()
    remarks.on_input(study, notes)
    study = with_default_weather(study, notes)
    trees = FaultTrees(study.fault_trees)
    top_events, scenarios = trees.tops(study.event_trees), scenarios_of(study, trees)
    ranked = ranking.rank_hazards(study, scenarios, notes)
    if ranked_out is None:
        ranked_out = ranking.ranked_out(ranked)
    left_out = [each for each in scenarios if each.generated and each.equipment.tag in ranked_out]
    kept = [each for each in scenarios if not (each.generated and each.equipment.tag in ranked_out)]
    review_frequencies(study, kept, notes)

    surroundings = surroundings_of(study, notes)
    in_areas = _with_receptors_for_chains(study, surroundings)
    by_weather |= for_report and len(kept) * len(study.weather) <= MOST_TRACED_CASES
    site = site_of(study, surroundings, by_weather)
    site = replace(site, mapped=tuple(dict.fromkeys((*site.mapped, *in_areas))))
    igniters = [source.shape for source in site.ignition_sources]
    if site.ignition_by_person:
        igniters += [group.shape for group in surroundings.groups]
    modelled = model_scenarios(study, kept, trees, igniters, runner, notes, _unasked_for(study, kept, ranked))

    def model_follow_ons(following: list[Scenario]) -> list[ModelledScenario]:
        optional = [each.id for each in following]
        return model_scenarios(study, following, trees, igniters, runner, notes, optional) if following else []

    following, end_states, sums, maps = _integrate(
        study, site, surroundings, modelled, model_follow_ons, runner, for_report
    )

    assessment = Assessment(
        study=study,
        ranked=ranked,
        ranked_out=ranked_out,
        left_out=left_out,
        trees=trees,
        top_events=top_events,
        modelled=modelled,
        escalated=[each for each, _ in following.escalated],
        described=[*modelled, *(each for each, escalation in following.escalated if escalation.own_physics)],
        maps=maps,
        end_states=end_states,
        surroundings=surroundings,
        targets=site.targets,
        sums=sums,
        by_weather=by_weather,
        store=runner.store,
        threads=runner.local_workers,
    )
    _check_balance(assessment)
    remarks.on_study(study, modelled, notes)
    if assessment.quantified:
        remarks.on_risk(study, modelled, notes, judged=bool(assessment.judgements))
        remarks.on_results(study, modelled, surroundings, notes)
        escalation_remarks.on_targets(study, modelled, site.targets, sums, notes)
        gaps.of_plant(study, scenarios, ranked, top_events, notes)
        tests = [judgement.test for judgement in assessment.judgements]
        on_criteria(study, surroundings, tests, assessment.evidence, notes)
        on_shared_kilometres(assessment.kilometres, notes)
        gaps.of_people(study, surroundings, notes)
        gaps.of_buildings(study, surroundings, assessment.total.receptors, notes)
        attended_risk.on_unattended(study, surroundings, end_states, assessment.contributions, notes)
        own_trees.on_unused_sources(study, modelled, notes)
    closed = notes.close(study.settings)
    finished = replace(assessment, notes=closed, gaps=tuple(notes.gaps), models=frozenset(notes.models))
    vars(finished).update(vars(assessment) | vars(finished))  # what it has worked out since does not depend on these
    return finished


def _unasked_for(study: Study, scenarios: list[Scenario], ranked: list[Ranked]) -> set[str]:
    """Counted leaks for which the study need not have stated all that the models need."""
    tags = {row.equipment for row in study.scenarios if row.type == "leak"} | ranking.ranked_out(ranked)
    return {each.id for each in scenarios if each.generated and each.equipment.tag in tags}


def _with_receptors_for_chains(study: Study, surroundings: Surroundings) -> tuple[Shelter, ...]:
    """To count nobody twice, the risk must be known wherever people are. Returns the shelters of those in areas."""
    if not any(follow_ons(study, item) for item in study.equipment):
        return ()
    for group in surroundings.groups:
        if not group.shape.area:
            surroundings.receptor(group.shape, group.shelter)
    return tuple(group.shelter for group in surroundings.groups if group.shape.area)


def _integrate(
    study: Study,
    site: Site,
    surroundings: Surroundings,
    all_modelled: list[ModelledScenario],
    model: Modeller,
    runner: Runner,
    by_scenario: bool,
) -> tuple[Spread, list[EndState], RiskSums, dict[Shelter, RiskMap]]:
    """The escalated scenarios, all end states, and their risk."""
    primary: list[tuple[ModelledScenario, Escalation | None]] = [(modelled, None) for modelled in all_modelled]
    end_states = [end_state for modelled in all_modelled for end_state in end_states_of(modelled)]
    sums = integrate_all(study, site, primary, end_states, runner, by_scenario)

    following = spread(study, site, end_states, sums.transfers, all_modelled, model, runner)
    end_states += [state for each, escalation in following.escalated for state in end_states_of(each, escalation)]
    sums.add(integrate_all(study, replace(site, targets=()), following.escalated, end_states, runner, by_scenario))
    grid, parts = polar_grid(site.refinement), parts_by_source(end_states, sums)
    chains, chain_maps = chains_of(following, parts), {}
    for shelter in site.mapped if following.escalated else ():
        fields = {source: each for (own, source), each in sums.chain_fields.items() if own == shelter}
        chain_maps[shelter] = ChainMap(sums.fields[shelter], grid, chains, fields)
    maps = {shelter: chain_maps.get(shelter) or RiskMap(sums.fields[shelter], grid) for shelter in site.mapped}

    # Only now is it known where each area has its highest risk. Those places are then summed as any others are.
    peaks = _place_peaks(surroundings, maps, runner.store)
    if any(receptor.shape for receptor in peaks):
        occupants = occupants_of(surroundings.groups, peaks)
        site = replace(site, occupants=occupants, counts_deaths=False, mapped=(), buildings=(), targets=())
        at_peaks = integrate_all(study, site, [*primary, *following.escalated], end_states, runner)
        for key, contribution in at_peaks.contributions.items():
            sums.contributions[key].receptors += contribution.receptors
    if following.escalated:
        count_once(study, surroundings, chains, parts, chain_maps)
    return following, end_states, sums, maps


def _place_peaks(surroundings: Surroundings, maps: Mapping[Shelter, RiskMap], store: Store) -> list[Receptor]:
    """Put the receptors of each search at its peaks. In the list that is returned, only those have a place."""
    peaks = [receptor._replace(shape=None) for receptor in surroundings.receptors]
    for search in surroundings.searches:
        places = saved_peaks(store, maps[search.shelter], search.shape, len(search.receptors))
        for number, place in zip(search.receptors, places, strict=False):
            peaks[number] = surroundings.receptors[number] = Receptor(place, search.shelter)
    return peaks


def _check_balance(assessment: Assessment) -> None:
    """No frequency may be lost on the way from a scenario to its end states."""
    summed = dict.fromkeys((each.id for each in (*assessment.modelled, *assessment.escalated)), 0.0)
    for end_state, contribution in zip(assessment.end_states, assessment.contributions, strict=True):
        summed[end_state.scenario_id] += contribution.frequency
    for modelled in (*assessment.modelled, *assessment.escalated):
        if not math.isclose(summed[modelled.id], modelled.scenario.frequency or 0.0, rel_tol=BALANCE):
            raise AssertionError(f"the end states of '{modelled.id}' do not add up to its frequency")
