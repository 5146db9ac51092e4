"""The loads that one item puts on others, against what fails them."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property, lru_cache, reduce
from itertools import compress
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from qrareport.consequence.consequences import BLASTS, CLOUD_FIRES, FIRES, effects_of, lasting_name, turned_name
from qrareport.consequence.polar import CODE_FLOOR, CODE_SCALE, GROUND_WINDS, Codes
from qrareport.consequence.resistance import Heating
from qrareport.consequence.target_heights import is_raised, levels_around
from qrareport.frequency.event_tree import UNLIT_OUTCOMES
from qrareport.physics.base import FloatArray
from qrareport.physics.compiled import compiled
from qrareport.risk.case_footprints import CaseFootprints
from qrareport.risk.contribution import Failure, Failures
from qrareport.risk.escalation.follow_on import BURST, EXPLOSION, FIRE
from qrareport.risk.escalation.targets import Target
from qrareport.risk.ground import ground_overpressure
from qrareport.risk.layouts import WITH_THE_WIND, Layout
from qrareport.risk.site import Point
from qrareport.risk.viewpoint import Viewpoint

LEAST_LISTED_HEAT, LEAST_LISTED_BLAST = 4e3, 2e3
HEAT, LASTING_HEAT, OVERPRESSURE = range(3)  # the rows of the greatest loads
ROUNDING = 1e-12  # of a chance

_Flags = NDArray[np.bool_]
Layouts = Mapping[str, tuple[Layout, ...]]  # by outcome, if it does not simply go with the wind


class Stage(NamedTuple):
    """Effects that follow an outcome together, and how likely they are to."""

    effects: tuple[str, ...]
    layouts: tuple[Layout, ...]
    chance: float = 1.0


def stages_of(outcome: str, layouts: Layouts, burn_back: float) -> list[Stage]:
    """A cloud fire burns back to a leak, which goes on as a jet fire with the chance `burn_back`."""
    effects = tuple(name for name in effects_of(outcome) if name in FIRES or name in BLASTS)
    stages = [Stage(effects, layouts.get(outcome, WITH_THE_WIND))]
    if outcome in CLOUD_FIRES and burn_back:
        stages.append(Stage(("jet_fire",), layouts.get("jet_fire", WITH_THE_WIND), burn_back))
    return stages


def _name(effect: str, layout: Layout) -> str:
    return turned_name(effect, layout.flame_angle) if effect == "jet_fire" else effect


def _aged(name: str, seconds: float) -> str:
    return lasting_name(name, seconds) if seconds else name


@lru_cache(maxsize=4096)
def _loaded_at(heights: tuple[float, ...], levels: tuple[float, ...], people_height: float) -> tuple[float | None, ...]:
    """A target is loaded at the height of people, which is None here, and at its own. The greater load counts."""
    return None, *{each for own in heights for each in levels_around(own, levels, people_height)}


@lru_cache(maxsize=4)
def _loaded_there(heights: tuple[tuple[float, ...], ...], levels: tuple[float, ...], people_height: float) -> _Flags:
    """By height, with that of people first, and by target."""
    by_target = [_loaded_at(own, levels, people_height) for own in heights]
    return np.array([[height in own for own in by_target] for height in (None, *levels)])


@compiled
def _at_rings(along: Codes, rings: FloatArray, is_route: _Flags) -> FloatArray:
    """From the greatest codes by ring. A pipeline runs on through all the rings beyond its nearest point."""
    loads = np.zeros(len(rings))
    for target in range(len(rings)):
        if rings[target] <= len(along) - 1:
            ring = int(rings[target])
            near, far = float(along[ring]), float(along[min(ring + 1, len(along) - 1)])
            for farther in range(ring + 1, len(along) if is_route[target] else 0):
                near, far = max(near, along[farther]), max(far, along[farther])
            code = near + (rings[target] - ring) * (far - near)
            loads[target] = math.exp(code / CODE_SCALE + CODE_FLOOR) if code > 0.0 else 0.0
    return loads


class Neighbours:
    """The other equipment, under the footprints of one case from one release point."""

    def __init__(self, footprints: CaseFootprints, viewpoint: Viewpoint, own_tag: str) -> None:
        self.footprints, self.viewpoint, self.grid = footprints, viewpoint, viewpoint.grid
        self.targets, self.reach = viewpoint.site.targets, footprints.consequences.reach
        self.near = np.flatnonzero((viewpoint.target_distances < self.reach) & (viewpoint.target_tags != own_tag))
        self.people_height, self._levels = viewpoint.site.receptor_height, tuple(footprints.consequences.target_levels)
        self._in_bund: dict[tuple[str, float | None, int], dict[str, FloatArray]] = {}
        self._by_effect: dict[tuple[object, ...], FloatArray | float] = {}

    @cached_property
    def _near_targets(self) -> list[Target]:
        return [self.targets[number] for number in self.near.tolist()]

    @cached_property
    def _points(self) -> dict[str, list[tuple[FloatArray, Point]]]:
        return {target.tag: target.points_near(self.viewpoint.origin, self.reach) for target in self._near_targets}

    @cached_property
    def _rings(self) -> tuple[FloatArray, _Flags]:
        """Of the near targets, with whether each is a route."""
        return self.grid.ring_of(self.viewpoint.target_distances[self.near]), self.viewpoint.target_is_route[self.near]

    @cached_property
    def _loaded(self) -> list[tuple[float | None, _Flags, dict[float, _Flags]]]:
        """Each height, with which of the near targets are loaded there; and the same by time to failure."""
        times, found = self.viewpoint.target_failure_times[self.near], []
        by_height = _loaded_there(self.viewpoint.target_heights, self._levels, self.people_height)[:, self.near]
        for height, there in zip((None, *self._levels), by_height, strict=True):
            if by_time := {time: there & (times == time) for time in set(times[there].tolist())}:
                found.append((height, there, by_time))
        return found

    def _is_bund_fire(self, name: str, layout: Layout) -> bool:
        return layout.ground_wind is not None and self.footprints.consequences.is_on_ground(name)

    def _from_bund(self, name: str, layout: Layout, height: float | None) -> dict[str, FloatArray]:
        """By tag, the heat at each point of a target."""
        consequences, wind = self.footprints.consequences, layout.ground_wind or 0
        key = consequences.same_as.get(name, name), height, wind
        if key not in self._in_bund:
            offsets = np.array([offset for points in self._points.values() for offset, _ in points])
            footprint = self.footprints.footprint(name, layout, height)
            loads = self.grid.at(footprint, offsets, GROUND_WINDS[wind]) if footprint else np.zeros(len(offsets))
            ends = np.cumsum([len(points) for points in self._points.values()])
            self._in_bund[key] = dict(zip(self._points, np.split(loads, ends[:-1]), strict=True))
        return self._in_bund[key]

    def _around(
        self, target: Target, point: int, name: str, layout: Layout, height: float | None, least: float
    ) -> FloatArray | None:
        """The load for each heading, or one for all; None if it is nowhere as high as `least`."""
        if self._is_bund_fire(name, layout):
            load = self._from_bund(name, layout, height)[target.tag][point : point + 1]
            return load if load[0] >= least else None
        footprint, offset = self.footprints.footprint(name, layout, height), self._points[target.tag][point][0]
        if footprint is None or not self.grid.may_reach(footprint, math.hypot(*offset), least):
            return None
        return self.grid.around(footprint, *offset)

    def _greatest(self, name: str, layout: Layout, height: float | None) -> FloatArray | None:
        """On each near target, whichever way the wind blows."""
        footprint = self.footprints.footprint(name, layout, height)
        if footprint is None:
            return None
        if self._is_bund_fire(name, layout):
            return np.array([loads.max(initial=0.0) for loads in self._from_bund(name, layout, height).values()])
        if layout.heading is not None:
            return np.array(
                [
                    max((self.grid.around(footprint, *offset)[layout.heading] for offset, _ in points), default=0.0)
                    for points in self._points.values()
                ]
            )
        return _at_rings(footprint.greatest, *self._rings)

    def _loads(self, effect: str, layout: Layout) -> Iterator[tuple[int, FloatArray]]:
        name, same_as = _name(effect, layout), self.footprints.consequences.same_as
        for height, there, by_time in self._loaded:
            if (first := self._greatest(name, layout, height)) is not None:
                yield OVERPRESSURE if effect in BLASTS else HEAT, there * first
            for seconds, failing in by_time.items() if effect in FIRES else ():
                aged = _aged(name, seconds)
                if (loads := first if same_as.get(aged) == name else self._greatest(aged, layout, height)) is not None:
                    yield LASTING_HEAT, failing * loads

    def greatest_loads(self, stages: Collection[Stage], winds: FloatArray) -> FloatArray:
        """Rows of HEAT, LASTING_HEAT and OVERPRESSURE, by target."""
        loads, done = np.zeros((3, len(self.targets))), set()
        if not len(self.near):
            return loads
        near = loads[:, self.near]
        for stage in stages:
            for layout in stage.layouts:
                for effect in stage.effects:
                    bent = self.footprints.consequences.is_on_ground(effect)
                    key = effect, layout.flame_angle, layout.heading, layout.ground_wind if bent else None
                    if key not in done:
                        done.add(key)
                        for row, values in self._loads(effect, layout):
                            np.maximum(near[row], values, out=near[row])
                if layout.blasts and (winds * layout.share).any():
                    near[OVERPRESSURE] = np.maximum(near[OVERPRESSURE], self._from_regions(layout))
        near[HEAT] = np.maximum(near[HEAT], near[LASTING_HEAT])
        loads[:, self.near] = near
        return loads

    def _raised(self, target: Target) -> list[float]:
        return [height for height in target.heights if is_raised(height, self.people_height)]

    def _from_regions(self, layout: Layout) -> FloatArray:
        targets, loads = self._near_targets, []
        for each in layout.blasts:
            centre = shapely.Point(np.add(self.viewpoint.origin, (each.east, each.north)))
            distances = np.maximum([centre.distance(target.shape) - target.radius for target in targets], 0.0)
            loads.append(each.blast.overpressure(distances, 0.0 * distances, self.people_height))
            for height in {height for target in targets for height in self._raised(target)}:
                there = np.array([height in target.heights for target in targets])
                loads.append(there * each.blast.overpressure(distances, 0.0 * distances, height))
        return np.asarray(np.max(loads, axis=0))

    def _load(self, target: Target, point: int, name: str, layout: Layout, least: float) -> FloatArray | None:
        """The greatest over the target's heights."""
        heights = _loaded_at(target.heights, self._levels, self.people_height)
        loads = (self._around(target, point, name, layout, height, least) for height in heights)
        found = [each for each in loads if each is not None]
        return reduce(np.maximum, found) if found else None

    def _by_fire(self, target: Target, point: int, effect: str, layout: Layout) -> FloatArray | float:
        consequences, resistance, name = self.footprints.consequences, target.resistance, _name(effect, layout)
        aged = {age: _aged(name, age) for age in resistance.ages}
        held = {age: consequences.same_as.get(each, each) for age, each in aged.items() if consequences.footprint(each)}
        loads = {each: self._load(target, point, each, layout, resistance.least_heat) for each in set(held.values())}
        if all(load is None for load in loads.values()):
            return 0.0
        fluxes = np.broadcast_arrays(
            *(np.zeros(1) if (load := loads[each]) is None else load for each in held.values())
        )
        duration = consequences.outflow.duration if effect == "jet_fire" else consequences.durations[effect]
        return resistance.chance(Heating(fluxes=dict(zip(held, fluxes, strict=True)), duration=duration))

    def _by(self, target: Target, point: int, effect: str, layout: Layout) -> FloatArray | float:
        """The chance of failure by one effect, which several outcomes and layouts may share."""
        bent = layout.ground_wind if self._is_bund_fire(effect, layout) else None
        key = target.tag, point, _name(effect, layout), layout.mirrored, bent
        if key not in self._by_effect:
            if effect in FIRES:
                self._by_effect[key] = self._by_fire(target, point, effect, layout)
            else:
                level = target.resistance.limit.overpressure
                load = self._load(target, point, effect, layout, level)
                self._by_effect[key] = 0.0 if load is None else (load >= level).astype(float)
        return self._by_effect[key]

    def _fails(self, target: Target, point: int, stage: Stage, layout: Layout) -> FloatArray:
        """For each heading, the chance that this point of the target fails: by its worse cause, and by any."""
        by_fire, by_blast = np.zeros((2, len(self.grid.winds)))
        if layout.blasts:
            offset, heights = self._points[target.tag][point][0], (self.people_height, *self._raised(target))
            load = max(ground_overpressure(layout.blasts, offset, z)[0] for z in heights)
            by_blast += load >= target.resistance.limit.overpressure
        for effect in stage.effects:
            chances = by_fire if effect in FIRES else by_blast
            np.maximum(chances, self._by(target, point, effect, layout), out=chances)
        return np.array([by_fire if target.worse_by_fire else by_blast, np.maximum(by_fire, by_blast)])

    def _slices(self, target: Target, stages: list[Stage], blast: str) -> Iterator[tuple[Failure, FloatArray]]:
        """Each way in which it fails, with its chance in each wind. A pipeline fails once, nearest first."""
        count = len(self.grid.winds)
        causes = (FIRE, blast) if target.worse_by_fire else (blast, FIRE)
        failed = [[np.zeros((2, count)) for _ in stage.layouts] for stage in stages]
        so_far = np.zeros((2, count))
        for point, (_, place) in enumerate(self._points[target.tag]):
            survives = np.ones((2, count))
            for stage, of_stage in zip(stages, failed, strict=True):
                chance = np.zeros((2, count))
                for layout, headings in zip(stage.layouts, of_stage, strict=True):
                    np.maximum(headings, self._fails(target, point, stage, layout), out=headings)
                    chance += [layout.by_wind(each) for each in headings] if headings.any() else 0.0
                survives *= 1.0 - stage.chance * chance
            by_worse, by_any = 1.0 - survives - so_far
            by_worse = np.minimum(by_worse, by_any)
            for cause, chance in zip(causes, (by_worse, by_any - by_worse), strict=True):
                if chance.max() > ROUNDING:
                    yield Failure(target.tag, cause, place), chance
            so_far = 1.0 - survives

    def failures(self, outcome: str, stages: list[Stage], presence: Mapping[str, float]) -> dict[Failures, FloatArray]:
        """The chance in each wind of each set of failures.

        In one wind, an item that is likelier to fail does so whenever a less likely one does.
        """
        blast = BURST if outcome in UNLIT_OUTCOMES else EXPLOSION
        lows: dict[Failure, FloatArray] = {}
        highs: dict[Failure, FloatArray] = {}
        for target in self._near_targets:
            if not (target.escalates and (there := presence.get(target.tag, 1.0))):
                continue
            chances: dict[Failure, FloatArray] = defaultdict(lambda: np.zeros(len(self.grid.winds)))
            for failure, chance in self._slices(target, stages, blast):
                chances[failure] += there * chance
            reached = np.zeros(len(self.grid.winds))
            for failure, chance in chances.items():
                lows[failure], highs[failure] = reached, reached + chance
                reached = highs[failure]
        return _nested_sets(list(lows), np.array(list(lows.values())), np.array(list(highs.values()))) if lows else {}


def _nested_sets(failures: list[Failure], lows: FloatArray, highs: FloatArray) -> dict[Failures, FloatArray]:
    """Each failure occurs while a number that is drawn evenly from 0 to 1 lies between its two bounds, by wind."""
    bounds, kind_of_wind = np.unique(np.vstack((lows, highs)), axis=1, return_inverse=True)
    edges = np.sort(bounds, axis=0)
    step, kind = np.nonzero(np.diff(edges, axis=0) > ROUNDING)
    drawn, widths = 0.5 * (edges[step, kind] + edges[step + 1, kind]), edges[step + 1, kind] - edges[step, kind]
    occurring = (bounds[: len(failures), kind] < drawn) & (drawn < bounds[len(failures) :, kind])
    sets, set_of_piece = np.unique(occurring, axis=1, return_inverse=True)
    chances = np.zeros((sets.shape[1], bounds.shape[1]))
    np.add.at(chances, (set_of_piece, kind), widths)
    return {
        tuple(compress(failures, members)): chance[kind_of_wind]
        for members, chance in zip(sets.T, chances, strict=True)
        if members.any()
    }
