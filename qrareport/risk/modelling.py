"""From scenarios to modelled ones: their cases, the consequences of each, ignition, and the whole event tree."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import shapely
from shapely.geometry.base import BaseGeometry

from qrareport.compute.runner import Runner
from qrareport.consequence import calculation
from qrareport.consequence.cases import Case, Setups, climate_of, place_of_equipment, probe_point
from qrareport.consequence.consequences import Consequences, unpack
from qrareport.frequency import event_tree, safeguards
from qrareport.frequency.event_tree import Tree
from qrareport.frequency.fault_tree import FaultTrees
from qrareport.frequency.ignition import Ignition, ignition_of, with_wide_cloud
from qrareport.frequency.outflow import Outflow
from qrareport.frequency.releases import release_of
from qrareport.frequency.scenarios import Scenario, weather_of
from qrareport.physics.base import ModelError
from qrareport.physics.source.release import Release
from qrareport.risk import remarks
from qrareport.risk.modelled_scenarios import ModelledScenario
from qrareport.study.model import Study
from qrareport.study.notes import Notes
from qrareport.study.problems import Problems, suggestion
from qrareport.study.sheets.probes import Probe

CLOUD_MARGIN = 1.05  # on the reach of a cloud, within which a source may lie inside its footprint


@dataclass(frozen=True, kw_only=True)
class _Draft:
    """A scenario whose consequences are still to come."""

    scenario: Scenario
    own_tree: Tree
    weather_shares: dict[str, float]
    cases: dict[Release, dict[str, Case]]
    probes: dict[str, tuple[Probe, ...]]


def whole_tree(study: Study, scenario: Scenario, own: Tree, outflows: Mapping[Release, Outflow], placed: bool) -> Tree:
    tree = event_tree.completed(own, outflows, bool(study.materials[scenario.equipment.substance].toxics))
    return event_tree.with_placed_sources(tree, study.settings.ignition_sources_complete) if placed else tree


def _draft(
    study: Study, scenario: Scenario, trees: FaultTrees, probes: Mapping[str, list[Probe]], setups: Setups
) -> _Draft:
    branches = event_tree.branches_of(study, scenario.row.event_tree)
    unprotected = safeguards.unprotected(release_of(study, scenario), branches)
    tree, setup = event_tree.own_tree(branches, unprotected, trees), setups.of(scenario)
    weathers = weather_of(study, scenario)
    mine = {row.name: tuple(probe for probe in probes[scenario.id] if probe.weather == row.name) for row, _ in weathers}
    cases: dict[Release, dict[str, Case]] = {}
    for release in dict.fromkeys([unprotected, *(leaf.release for _, leaf in event_tree.paths(tree))]):
        cases[release] = {}
        for row, _ in weathers:
            points = tuple(map(probe_point, mine[row.name])) if release == unprotected else ()
            cases[release][row.name] = Case(release, setup, climate_of(study, row), points)
    shares = {row.name: share for row, share in weathers}
    return _Draft(scenario=scenario, own_tree=tree, weather_shares=shares, cases=cases, probes=mine)


def _check_probes(study: Study, drafts: Sequence[_Draft]) -> None:
    problems = Problems()
    occurring = {(draft.scenario.id, weather) for draft in drafts for weather in draft.weather_shares}
    for probe in study.probes:
        if (probe.scenario, probe.weather) not in occurring:
            hint = suggestion(probe.scenario, [draft.scenario.id for draft in drafts])
            problems.error(
                probe.at("scenario"),
                f"found '{probe.scenario}'; expected a scenario that occurs in the weather '{probe.weather}'.{hint}",
            )
    problems.raise_errors()


def _compute(drafts: Sequence[_Draft], runner: Runner) -> dict[str, Consequences | str]:
    """By key, the consequences of each case or why there are none. Equal cases, and saved ones, are not run again."""
    results: dict[str, Consequences | str] = {}
    tasks: list[list[Case]] = []
    seen: set[str] = set()
    for by_weather in (by_weather for draft in drafts for by_weather in draft.cases.values()):
        missing = []
        for case in by_weather.values():
            if case.key in seen:
                continue
            seen.add(case.key)
            if saved := runner.store.get(case.key):
                results[case.key] = unpack(saved, with_footprints=False)
            else:
                missing.append(case)
        if missing:
            tasks.append(missing)
    computed = runner.map("Consequences", calculation.compute, tasks, [len(cases) for cases in tasks])
    for cases, answers in zip(tasks, computed, strict=True):
        for case, answer in zip(cases, answers, strict=True):
            if isinstance(answer, str):
                results[case.key] = answer
            else:
                runner.store.put(case.key, answer)
                results[case.key] = unpack(answer, with_footprints=False)
    return results


def _consequences(draft: _Draft, results: Mapping[str, Consequences | str]) -> dict[Release, dict[str, Consequences]]:
    found: dict[Release, dict[str, Consequences]] = {}
    for release, by_weather in draft.cases.items():
        answers = {weather: results[case.key] for weather, case in by_weather.items()}
        found[release] = {weather: answer for weather, answer in answers.items() if not isinstance(answer, str)}
        for weather, answer in answers.items():
            if isinstance(answer, str):
                raise ModelError(f"in the weather '{weather}', {answer}" if found[release] else answer)
    return found


def _ignition(
    study: Study,
    scenario: Scenario,
    consequences: dict[Release, dict[str, Consequences]],
    igniters: shapely.STRtree,
    notes: Notes,
) -> Ignition | None:
    row, item = scenario.row, scenario.equipment
    if not study.materials[item.substance].substance.flammable:
        if row.immediate_ignition or row.delayed_ignition:
            notes.warn("The substance does not burn, so the typed ignition probabilities are not used.", scenario.id)
        return None
    if scenario.frequency is None and item.escalates_to != scenario.id:
        return None
    every = [each for by_weather in consequences.values() for each in by_weather.values()]
    ignition = ignition_of(study, scenario, every[0].outflow, notes)
    if row.type == "overfill":
        area = max(found.area or 0.0 for each in every for found in each.distances if found.label == "LFL")
        ignition = with_wide_cloud(ignition, area, notes)
    reach = max(row.distance for each in every for row in each.distances if row.label == "LFL")
    if not study.settings.ignition_sources_complete:
        near = igniters.query(place_of_equipment(item), "dwithin", CLOUD_MARGIN * reach)
        if not (reach and len(near)):
            ignition = replace(ignition, by_placed_sources=False)
    notes.models.add("event tree")
    if ignition.by_placed_sources:
        notes.models.add("ignition sources")
    return ignition


def _check_outcomes(draft: _Draft, possible: list[str], problems: Problems) -> None:
    for _, leaf in event_tree.paths(draft.own_tree):
        if leaf.row and leaf.outcome and leaf.outcome not in possible:
            problems.error(
                leaf.row.at("node"),
                f"found the outcome '{leaf.outcome}', which scenario '{draft.scenario.id}' cannot have; expected one "
                f"of: {', '.join(possible)}",
            )


def model_scenarios(
    study: Study,
    scenarios: Sequence[Scenario],
    trees: FaultTrees,
    igniters: Sequence[BaseGeometry],
    runner: Runner,
    notes: Notes,
    optional: Collection[str] = (),
) -> list[ModelledScenario]:
    """`igniters` are the places of all that can light a cloud.

    A scenario that cannot be computed is an error, or a gap if its id is among `optional`.
    """
    probes: dict[str, list[Probe]] = defaultdict(list)
    for probe in study.probes:
        probes[probe.scenario].append(probe)
    problems, drafts, setups = Problems(), [], Setups(study)

    def refuse(scenario: Scenario, error: ModelError) -> None:
        if scenario.id in optional:
            notes.gap(f"The scenario '{scenario.id}' cannot be computed: {error}.", scenario.row.at("id"))
        else:
            problems.error(scenario.row.at("id"), f"scenario '{scenario.id}': {error}")

    for scenario in scenarios:
        try:
            drafts.append(_draft(study, scenario, trees, probes, setups))
        except ModelError as error:
            refuse(scenario, error)
    problems.raise_errors()
    if not all(scenario.basis == "escalation" for scenario in scenarios) or not scenarios:
        _check_probes(study, drafts)
    results, index = _compute(drafts, runner), shapely.STRtree(igniters)
    all_modelled = []
    for draft in drafts:
        scenario = draft.scenario
        try:
            consequences = _consequences(draft, results)
            ignition = _ignition(study, scenario, consequences, index, notes)
        except ModelError as error:
            refuse(scenario, error)
            continue
        firsts = {release: next(iter(by_weather.values())) for release, by_weather in consequences.items()}
        _check_outcomes(draft, [*next(iter(firsts.values())).outcomes, "no_effect"], problems)
        outflows = {release: first.outflow for release, first in firsts.items()}
        modelled = ModelledScenario(
            scenario=scenario,
            tree=whole_tree(study, scenario, draft.own_tree, outflows, bool(ignition and ignition.by_placed_sources)),
            ignition=ignition,
            explosion_fraction=study.settings.explosion_fraction,
            weather_shares=draft.weather_shares,
            cases=draft.cases,
            branch_consequences=consequences,
            probes=draft.probes,
        )
        remarks.on_scenario(study, modelled, notes)
        all_modelled.append(modelled)
    problems.raise_errors()
    return all_modelled
