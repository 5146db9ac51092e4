"""Risk is linear in the frequency of each end state, so sampled frequencies only reweight what is known."""

from collections.abc import Callable, Iterator
from statistics import NormalDist
from typing import Any

import numpy as np

from qrareport.frequency import event_tree
from qrareport.frequency.event_tree import DELAYED, EXPLOSION, IMMEDIATE
from qrareport.frequency.fault_tree import FaultTrees
from qrareport.frequency.scenarios import Scenario, scenarios_of
from qrareport.physics.base import FloatArray
from qrareport.risk.assessment import Assessment
from qrareport.risk.modelled_scenarios import ModelledScenario
from qrareport.risk.modelling import whole_tree
from qrareport.study.causes import Cause, causes_of_scenario
from qrareport.study.model import Study
from qrareport.study.ranges import Range, sampled_study
from qrareport.study.standard_scenarios import accident_rate_of
from qrareport.study.standard_table import FREQUENCIES

Z95 = NormalDist().inv_cdf(0.95)
# Inputs that change nothing but the frequencies of end states.
_FREQUENCY_INPUTS = {
    ("scenarios", "frequency"), ("scenarios", "frequency_per_length"), ("scenarios", "immediate_ignition"),
    ("scenarios", "delayed_ignition"), ("settings", "explosion_fraction"), ("parts", "count"), ("parts", "length"),
    ("fault_trees", "probability"), ("fault_trees", "frequency"), ("event_trees", "probability"),
    ("equipment", "trips"), ("equipment", "accident_rate"),
    *(("standard_scenarios", name) for name in (*FREQUENCIES, "accident_rate", "factor")),
}  # fmt: skip
# No value of these closes a branch of an event tree.
_LOPA_INPUTS = {
    ("lopa", "initiating_frequency"), ("lopa", "target_frequency"), ("layers", "probability"),
    ("scales", "target_frequency"),
}  # fmt: skip

Scores = Callable[[str], FloatArray]  # the standard normal samples of a variable


def only_reweights(study: Study, item: Range) -> bool:
    """A probability of exactly 0 or 1 leaves end states with no frequency to reweight."""
    if (item.target.attribute, item.target.column.attribute) in _LOPA_INPUTS:
        return 0.0 not in item.centres(study)
    if (item.target.attribute, item.target.column.attribute) not in _FREQUENCY_INPUTS:
        return False
    is_probability = item.target.column.kind == "fraction" or item.target.attribute == "event_trees"
    most = 1.0 if is_probability else np.inf
    return all(value is not None and 0.0 < value < most for value in item.centres(study))


def _variable(what: str, scenario: Scenario, basis: str) -> str:
    """Values from one source err together, and so do all that name none. Splitting a row then changes nothing."""
    return f"{what}: {(basis == 'typed' and scenario.row.justification) or basis}"


def _error(scores: Scores, variable: str, error_factor: float) -> Any:
    """A lognormal factor with a median of 1."""
    return error_factor ** (scores(variable) / Z95) if error_factor > 1 else 1.0


def error_of_cause(study: Study, cause: Cause, scores: Scores) -> Any:
    """The default error of a LOPA, unless the study gives the frequency of its release a range of its own."""
    if isinstance(cause.release_frequency, np.ndarray):
        return 1.0
    return _error(scores, "Leak frequency: LOPA", study.settings.frequency_error_factor)


def _frequency(study: Study, scenario: Scenario, scores: Scores) -> Any:
    factor = study.settings.frequency_error_factor
    if scenario.basis == "parts count":
        return sum(
            each.frequency * _error(scores, f"Leak frequency: {each.source}", factor) for each in scenario.shares
        )
    if scenario.basis == "LOPA":
        causes = causes_of_scenario(study, scenario.row)
        return sum(cause.release_frequency * error_of_cause(study, cause, scores) for cause in causes)
    if standard := scenario.standard:
        values = standard.entry.values
        stated = [*(getattr(values, name) for name in FREQUENCIES), values.factor]
        if values.chance_per_accident is not None:
            stated.append(accident_rate_of(scenario.equipment, values))
        if any(isinstance(value, np.ndarray) for value in stated):  # a range of the trips leaves the table's error
            return scenario.frequency
        # One variable for all that is built in, since those tables share their data.
        return scenario.frequency * _error(scores, "Leak frequency: standard scenarios", factor)
    if isinstance(scenario.frequency, np.ndarray):  # the study gives it a range of its own
        return scenario.frequency
    return scenario.frequency * _error(scores, _variable("Leak frequency", scenario, scenario.basis), factor)


def _chances(study: Study, scenario: Scenario, modelled: ModelledScenario, scores: Scores) -> dict[str, Any]:
    """Placed sources are not sampled."""
    chances = modelled.chances | {EXPLOSION: study.settings.explosion_fraction}
    if modelled.ignition is None:
        return chances
    for name, typed, basis in (
        (IMMEDIATE, scenario.row.immediate_ignition, modelled.ignition.immediate_basis),
        (DELAYED, scenario.row.delayed_ignition, modelled.ignition.delayed_basis),
    ):
        if isinstance(typed, np.ndarray):
            chances[name] = typed
        elif 0 < chances[name] < 1:
            error = _error(scores, _variable("Ignition", scenario, basis), study.settings.ignition_error_factor)
            odds = chances[name] / (1 - chances[name]) * error
            chances[name] = odds / (1 + odds)
    return chances


def _end_state_weights(
    study: Study, scenario: Scenario, modelled: ModelledScenario, trees: FaultTrees, scores: Scores
) -> Iterator[Any]:
    """`study` and `scenario` hold the samples."""
    own = event_tree.own_tree(event_tree.branches_of(study, scenario.row.event_tree), modelled.release, trees)
    placed = bool(modelled.ignition and modelled.ignition.by_placed_sources)
    sampled_paths = event_tree.paths(whole_tree(study, scenario, own, modelled.outflows, placed))
    frequency, chances = _frequency(study, scenario, scores), _chances(study, scenario, modelled, scores)
    for (sampled, _), (path, _) in zip(sampled_paths, event_tree.paths(modelled.tree), strict=True):
        assessed = modelled.scenario.frequency * event_tree.path_probability(path, modelled.chances)
        yield frequency * event_tree.path_probability(sampled, chances) / assessed if assessed else 1.0


def weights_of(assessment: Assessment, ranges: list[Range], scores: Scores, count: int) -> FloatArray:
    """For each sample and end state, its frequency over the one that was assessed."""
    study = sampled_study(assessment.study, ranges, scores)
    trees = FaultTrees(study.fault_trees)
    scenarios = {scenario.id: scenario for scenario in scenarios_of(study, trees)}
    waiting = {
        modelled.id: _end_state_weights(study, scenarios[modelled.id], modelled, trees, scores)
        for modelled in assessment.modelled
    }
    weights = np.ones((count, len(assessment.end_states)))
    for number, end_state in enumerate(assessment.end_states):
        if end_state.escalation:
            causes = end_state.escalation.causes
            weights[:, number] = weights[:, list(causes)] @ np.array(list(causes.values())) / sum(causes.values())
        else:
            weights[:, number] = next(waiting[end_state.scenario_id])
    return weights
