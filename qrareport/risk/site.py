"""What all releases share: the wind, and who and what stands where. It is sent to each worker."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from qrareport.consequence import harm
from qrareport.consequence.cases import regions_of
from qrareport.consequence.congestion import Region
from qrareport.consequence.harm import Shelter
from qrareport.consequence.lesser_harm import meeting
from qrareport.consequence.polar import polar_grid
from qrareport.physics.base import FloatArray
from qrareport.risk import wind
from qrareport.risk.attendance import Attendants
from qrareport.risk.escalation.targets import Target, targets_of
from qrareport.risk.ignition_sources import PlacedSource, ignition_rate, placed_sources
from qrareport.risk.occupancy import ANY_EQUIPMENT, PopulationGroup, State, attended_tags, state_shares, states_of
from qrareport.risk.surroundings import Receptor, Surroundings
from qrareport.study.model import Study
from qrareport.study.regimes import counts_injuries
from qrareport.study.sheets.site import SIDES
from qrareport.study.time_in_use import period_share
from qrareport.study.wind import day_shares

NO_RECEPTOR = -1
PIECES = 3  # along each side of an area; ours

Point = tuple[float, float]


class PeopledArea(NamedTuple):
    shape: BaseGeometry
    densities: FloatArray  # people in each m², by state and then by side
    span: float  # m from corner to corner
    centres: FloatArray  # of the pieces of it, which stand for it from afar
    sizes: FloatArray  # m² of those pieces

    @classmethod
    def of(cls, shape: BaseGeometry, people: FloatArray) -> "PeopledArea":
        west, south, east, north = shape.bounds
        x, y = np.meshgrid(np.linspace(west, east, PIECES + 1), np.linspace(south, north, PIECES + 1))
        pieces = shapely.intersection(shapely.box(x[:-1, :-1], y[:-1, :-1], x[1:, 1:], y[1:, 1:]).ravel(), shape)
        pieces = pieces[shapely.area(pieces) > 0.0]
        return cls(
            shape=shape,
            densities=people / shape.area,
            span=math.hypot(east - west, north - south),
            centres=shapely.get_coordinates(shapely.centroid(pieces)),
            sizes=shapely.area(pieces),
        )


@dataclass(frozen=True, kw_only=True)
class Occupants:
    """The people and receptors in one kind of shelter. People are held by state of occupancy and then by side."""

    points: FloatArray
    people: FloatArray  # at each point
    receptors: NDArray[np.int64]  # the number of that at each point, or NO_RECEPTOR
    areas: list[PeopledArea]
    means: list[tuple[BaseGeometry, int]]  # with the number of the receptor


class StateShares(NamedTuple):
    """How the time is divided among the states of occupancy."""

    by_weather: dict[str, FloatArray]
    by_period: dict[str, FloatArray]  # empty if the same people are there by day and night

    @classmethod
    def of(cls, study: Study, groups: Sequence[PopulationGroup], tag: str) -> "StateShares":
        states, of_period = states_of(groups), state_shares(groups, tag)

        def shares(day: float) -> FloatArray:
            return np.array([period_share(day, state.period) * of_period.get(state, 0.0) for state in states])

        return cls(
            by_weather={name: shares(day) for name, day in day_shares(study).items()},
            by_period={"day": shares(1.0), "night": shares(0.0)} if states[0].period else {},
        )


@dataclass(frozen=True, kw_only=True)
class Site:
    refinement: int = 1
    receptor_height: float = 1.0
    outdoors: Shelter
    winds: dict[str, FloatArray]  # the chance of each of the grid's winds, by weather
    period_shares: dict[str, FloatArray]  # of the states of occupancy, by weather
    shares_by_period: dict[str, FloatArray] = field(default_factory=dict)  # of those states, by day and by night
    attended_shares: dict[str, StateShares] = field(default_factory=dict)  # by the tag of the item that is in use
    attendants: Attendants = field(default_factory=Attendants)
    occupants: dict[Shelter, Occupants]
    receptor_count: int
    mapped: tuple[Shelter, ...] = ()  # for which the risk is wanted everywhere
    counts_deaths: bool = True
    counts_injuries: bool = False
    counts_harm: bool = True  # to people; without it, only the loads on equipment are worked out
    buildings: tuple[Point, ...] = ()
    targets: tuple[Target, ...] = ()
    regions: tuple[tuple[Point, Region], ...] = ()
    ignition_sources: tuple[PlacedSource, ...] = ()
    ignition_by_person: float = 0.0  # a second
    by_weather: bool = False

    def shares_within(self, weather: str, period: str) -> FloatArray:
        """The shares of the states, for a release that occurs only in one period, if it names one."""
        return self.shares_by_period.get(period, self.period_shares[weather])

    def during(self, tag: str) -> "Site":
        """While an item is in use, which brings those who attend it."""
        if tag not in self.attended_shares:
            return self
        shares = self.attended_shares[tag]
        return replace(self, period_shares=shares.by_weather, shares_by_period=shares.by_period)


def _occupants(
    groups: Sequence[PopulationGroup], receptors: dict[int, BaseGeometry], states: Sequence[State]
) -> Occupants:
    people: dict[BaseGeometry, FloatArray] = {}
    for group in groups:
        counts = people.setdefault(group.shape, np.zeros((len(states), len(SIDES))))
        present = [number for number, state in enumerate(states) if state.holds(group)]
        counts[present, SIDES.index(group.side)] += group.people
    areas = [PeopledArea.of(shape, counts.ravel()) for shape, counts in people.items() if shape.area]
    # A receptor shares its entry with the people at its place, so that their lethality is worked out once.
    entries = [(shape, people.pop(shape, None), number) for number, shape in receptors.items() if not shape.area]
    entries += [(shape, counts, NO_RECEPTOR) for shape, counts in people.items() if not shape.area]
    at_points = np.zeros((len(entries), len(states) * len(SIDES)))
    for row, (_, present_there, _) in zip(at_points, entries, strict=True):
        if present_there is not None:
            row[:] = present_there.ravel()
    return Occupants(
        points=shapely.get_coordinates([shape for shape, _, _ in entries]),
        people=at_points,
        receptors=np.array([number for _, _, number in entries], dtype=np.int64),
        areas=areas,
        means=[(shape, number) for number, shape in receptors.items() if shape.area],
    )


def occupants_of(groups: Sequence[PopulationGroup], receptors: Sequence[Receptor]) -> dict[Shelter, Occupants]:
    placed = {number: receptor for number, receptor in enumerate(receptors) if receptor.shape is not None}
    shelters = dict.fromkeys([group.shelter for group in groups] + [receptor.shelter for receptor in placed.values()])
    return {
        shelter: _occupants(
            [group for group in groups if group.shelter == shelter],
            {number: shape for number, (shape, own) in placed.items() if own == shelter and shape is not None},
            states_of(groups),
        )
        for shelter in shelters
    }


def site_of(study: Study, surroundings: Surroundings, by_weather: bool) -> Site:
    settings, outdoors = study.settings, harm.outdoors(study.settings)
    groups, lesser = surroundings.groups, [meeting(settings, level) for level in surroundings.lesser_harms]
    usual = StateShares.of(study, groups, ANY_EQUIPMENT)
    return Site(
        refinement=settings.refinement,
        receptor_height=settings.receptor_height,
        outdoors=outdoors,
        winds={row.name: wind.wind_towards(study, row.name, polar_grid(settings.refinement)) for row in study.weather},
        period_shares=usual.by_weather,
        shares_by_period=usual.by_period,
        attended_shares={tag: StateShares.of(study, groups, tag) for tag in attended_tags(groups)},
        attendants=surroundings.attendants,
        occupants=occupants_of(groups, surroundings.receptors),
        receptor_count=len(surroundings.receptors),
        mapped=tuple(dict.fromkeys([outdoors, *lesser, *(search.shelter for search in surroundings.searches)])),
        counts_injuries=counts_injuries(study),
        buildings=tuple((row.x, row.y) for row in study.buildings),
        targets=targets_of(study),
        regions=regions_of(study),
        ignition_sources=placed_sources(study),
        ignition_by_person=ignition_rate(settings.ignition_by_person),
        by_weather=by_weather,
    )
