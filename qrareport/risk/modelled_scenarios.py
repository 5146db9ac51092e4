"""Each scenario with its event tree and its consequences in every weather."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from qrareport.consequence.cases import Case
from qrareport.consequence.consequences import Consequences, Distance, effects_of
from qrareport.frequency import event_tree
from qrareport.frequency.event_tree import DELAYED, EXPLOSION, IMMEDIATE, PLACED, Tree
from qrareport.frequency.ignition import TOXIC_ONLY, Ignition
from qrareport.frequency.outflow import Outflow
from qrareport.frequency.scenarios import Scenario
from qrareport.physics.source.release import Release
from qrareport.study.sheets.probes import Probe

POSSIBLE = 0.5  # stands for a chance that is neither 0 nor 1, where its value does not matter
Kind = tuple[str, str, str]  # the outcome, effect and quantity with which a Distance starts


@dataclass(frozen=True, kw_only=True)
class ModelledScenario:
    """Releases come in the order of the tree's branches, after that which no branch has changed."""

    scenario: Scenario
    tree: Tree
    ignition: Ignition | None  # None if the substance does not burn, or the scenario has no frequency
    explosion_fraction: float
    weather_shares: dict[str, float]
    cases: dict[Release, dict[str, Case]]  # by weather
    branch_consequences: dict[Release, dict[str, Consequences]]  # by weather, without footprints
    probes: dict[str, tuple[Probe, ...]]  # by weather

    @cached_property
    def id(self) -> str:
        return self.scenario.id

    @property
    def release(self) -> Release:
        return next(iter(self.cases))

    @property
    def consequences(self) -> dict[str, Consequences]:
        return self.branch_consequences[self.release]

    @property
    def outflows(self) -> dict[Release, Outflow]:
        return {release: next(iter(found.values())).outflow for release, found in self.branch_consequences.items()}

    @property
    def outflow(self) -> Outflow:
        return self.outflows[self.release]

    @property
    def chances(self) -> dict[str, Any]:
        """That of the placed sources depends on the wind, so the integration puts it in."""
        ignition = self.ignition or Ignition()
        return {
            IMMEDIATE: ignition.immediate,
            DELAYED: ignition.delayed,
            EXPLOSION: self.explosion_fraction,
            PLACED: POSSIBLE,
        }

    @cached_property
    def reached(self) -> dict[Release, tuple[str, ...]]:
        """The outcomes of each release that some branch leads to."""
        row, all_chances = self.scenario.row, [self.chances]
        if self.ignition is None:
            typed = {IMMEDIATE: row.immediate_ignition, DELAYED: row.delayed_ignition}
            all_chances = [self.chances | {name: POSSIBLE if value is None else value for name, value in typed.items()}]
        elif self.scenario.equipment.escalates_to == self.id and self.ignition.immediate_basis != TOXIC_ONLY:
            all_chances.append(self.chances | {IMMEDIATE: 1.0})
        found: dict[Release, dict[str, None]] = {release: {} for release in self.cases}
        for path, leaf in event_tree.paths(self.tree):
            if any(event_tree.path_probability(path, chances) > 0.0 for chances in all_chances):
                found[leaf.release][leaf.outcome] = None
        return {release: tuple(outcomes) for release, outcomes in found.items()}

    @cached_property
    def _reached_effects(self) -> dict[Release, set[str]]:
        return {
            release: {effect for outcome in outcomes for effect in effects_of(outcome)}
            for release, outcomes in self.reached.items()
        }

    def _can_occur(self, release: Release, outcome: str, effect: str, quantity: str) -> bool:
        effects = self._reached_effects[release]
        if outcome == "toxic":
            return "dose" in effects
        if quantity == "lethality" and outcome != "burst":
            return outcome in self.reached[release]
        return effect == "gas" or effect in effects

    @cached_property
    def possible_kinds(self) -> dict[Release, set[Kind]]:
        """Of the distances of any branch, those that each release can lead to."""
        every = (each for by_weather in self.branch_consequences.values() for each in by_weather.values())
        kinds = {row[:3] for consequences in every for row in consequences.distances}
        return {release: {kind for kind in kinds if self._can_occur(release, *kind)} for release in self.cases}

    def can_occur(self, release: Release, row: Distance) -> bool:
        return self._can_occur(release, row.outcome, row.effect, row.quantity)

    def possible_distances(self) -> Iterator[tuple[str, Distance]]:
        """With their weather, over all branches of the tree."""
        for release, by_weather in self.branch_consequences.items():
            kinds = self.possible_kinds[release]
            for weather, consequences in by_weather.items():
                yield from [(weather, row) for row in consequences.distances if row[:3] in kinds]

    @cached_property
    def lethal_reach(self) -> float:
        return max(
            (
                distance
                for release, by_weather in self.branch_consequences.items()
                for consequences in by_weather.values()
                for outcome, distance in consequences.lethal_distances.items()
                if self._can_occur(release, outcome, outcome, "lethality")
            ),
            default=0.0,
        )
