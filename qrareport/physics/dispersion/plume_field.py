"""Concentration, dose and flammable mass around a plume whose centreline is known."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from qrareport.physics.atmosphere import REFERENCE_AVERAGING_TIME, SHORTEST_AVERAGING_TIME, Air, lateral_spread
from qrareport.physics.base import FloatArray
from qrareport.physics.compiled import compiled, inlined, interpolate
from qrareport.physics.dispersion import plume
from qrareport.physics.dispersion.exposure import pulse_peak, smeared_steps, worst_dose
from qrareport.physics.dispersion.plume import (
    ALONG_X,
    ALONG_Z,
    FRACTION,
    HALF_DEPTH,
    HALF_WIDTH,
    MIRROR,
    STRETCH,
    TIME,
    X,
    Z,
)
from qrareport.physics.side_by_side import exponential
from qrareport.physics.source.history import History

# These belong to the numerical method, and are all ours.
SECTION_POINTS = 160
_UPWIND_STATIONS = np.array([4.0, 2.0, 1.0, 0.5])  # in half-widths near the source
_NEAREST_STATION = 0.05  # downwind, in half-widths of the source
_EVEN_STEPS = np.linspace(0.0, 1.0, SECTION_POINTS)
_SHORT_OF_THE_END = 0.01  # of the last step; at the very end, rounding would decide whether there is any cloud
_HISTORY_STEPS = 12
_SMEARINGS = np.geomspace(1e-3, 1e3, 19)  # in durations of the release
_EVEN_TIMES = 40
_TAIL = 3.5  # standard deviations before and after the release over which its passage is followed
_MEANDER_MARGIN = 0.2  # of the distance, added to the half-width when bounding the reach
_LOG_NOTHING = -70.0  # a mole fraction below this is zero
_UNDERFLOW = 700.0  # the exponential of anything below minus this is slow to work out, and is nothing


@dataclass(frozen=True)
class FlammablePart:
    mass: float = 0.0
    x: float = 0.0
    z: float = 0.0
    reach: float = 0.0  # farthest downwind, at any height


@dataclass(frozen=True)
class Plume:
    nodes: FloatArray
    air: Air
    history: History
    models: tuple[str, ...] = ("plume",)
    steadiness: float = 1.0

    @property
    def end(self) -> float:
        return float(self.nodes[-1, X])

    @property
    def steady_rate(self) -> float:
        return self.history.rate

    def with_history(self, history: History) -> "Plume":
        return replace(self, history=history)

    @cached_property
    def _stations(self) -> FloatArray:
        """Distances at which sections are worked out when there are too many points to take one each."""
        first = self.nodes[0, X]
        source_width = self.nodes[0, HALF_WIDTH]
        near_width = min(self.nodes[:, HALF_WIDTH].max(), 4 * source_width + 0.1)
        upwind = first - near_width * _UPWIND_STATIONS
        nearest = _NEAREST_STATION * source_width
        downwind = first + nearest * ((self.nodes[-1, X] - first) / nearest) ** _EVEN_STEPS
        downwind[-1] -= _SHORT_OF_THE_END * (downwind[-1] - downwind[-2])
        return np.concatenate((upwind, downwind))

    @cached_property
    def _passing_peak(self) -> FloatArray:
        """The highest mole fraction at each node, given how long the release lasts."""
        return self.nodes[:, FRACTION] * self._passage(self.nodes[:, TIME], 0.0)

    def _stretch(self, travel_time: FloatArray) -> FloatArray:
        return np.interp(travel_time, self.nodes[:, TIME], self.nodes[:, STRETCH])

    def _passage(self, travel_time: FloatArray, window: float) -> FloatArray:
        """The peak over that of a cloud without ends, after a running mean over `window` seconds."""
        smearing, stretch = self.air.along_wind * travel_time, self._stretch(travel_time)
        return _stretched_peak(smearing, stretch, self.history.equivalent_duration, window)

    def _section(self, x: FloatArray, heights: Sequence[float], averaging_time: float) -> tuple[FloatArray, FloatArray]:
        stations = np.unique(x) if x.size <= SECTION_POINTS else self._stations
        averaging_time = float(min(averaging_time, self.history.equivalent_duration))
        return stations, _richest_sections(self.nodes, self.air, stations, np.array(heights, float), averaging_time)

    def reach(self, fraction: float) -> float:
        """A distance from the release beyond which the cloud is below `fraction` everywhere."""
        return _reach(self.nodes, self._passing_peak, fraction)

    def concentration(
        self, x: FloatArray, y: FloatArray, z: float, averaging_time: float, running_mean: bool
    ) -> FloatArray:
        """Peak mole fraction over time. The averaging time sets the meander and, if asked, a running mean."""
        stations, (middle, half_width, travel_time) = self._section(x, (z,), averaging_time)
        passage = self._passage(travel_time, averaging_time if running_mean else 0.0)
        return _across(stations, middle * passage, half_width, x, y)

    def greatest_concentration(self, x: FloatArray, y: FloatArray, heights: Sequence[float]) -> FloatArray:
        stations, (middle, half_width, travel_time) = self._section(x, heights, SHORTEST_AVERAGING_TIME)
        return _across(stations, middle * self._passage(travel_time, 0.0), half_width, x, y)

    def flammable_duration(self, _limit: float) -> float:
        return self.history.equivalent_duration

    def dose(
        self, x: FloatArray, y: FloatArray, z: float, power: float, exposure: float, air_changes: float
    ) -> FloatArray:
        """(∫ c^power dt)^(1/power) over the worst `exposure` seconds; outdoors if air changes are infinite."""
        stations, (middle, half_width, travel_time) = self._section(x, (z,), REFERENCE_AVERAGING_TIME)
        stretch = self._stretch(travel_time)
        smearing = self.air.along_wind * travel_time / stretch + 1e-12
        weight = np.exp(np.interp(np.log(smearing), *_log_doses(self.history, power, exposure, air_changes)) / power)
        # A stretched cloud takes longer to pass, which counts as far as the exposure lasts.
        weight *= np.minimum(stretch, max(exposure / self.history.equivalent_duration, 1.0)) ** (1.0 / power)
        return _across(stations, middle * weight, half_width, x, y)

    def flammable(self, limit: float) -> FlammablePart:
        """The gas above `limit`. A short release fills only as much of the steady plume as it lasts."""
        mass, x, z, reach = _flammable(self.nodes, self._passing_peak, limit, self.history.equivalent_duration)
        return FlammablePart(mass=min(mass, self.history.total), x=x, z=z, reach=reach)


@lru_cache(maxsize=4)
def _passing_histories(history: History) -> tuple[FloatArray, FloatArray, FloatArray]:
    """For a range of smearings, times and the concentration at each over that of the steady plume."""
    steps = history.segments(_HISTORY_STEPS)
    spreads = _SMEARINGS[:, None] * history.equivalent_duration
    jumps = np.diff(np.diff(steps.mass) / np.diff(steps.time) / history.rate, prepend=0.0, append=0.0)
    # Times crowd around each step of the history, however sharp it still is.
    evenly = np.linspace(0.0, 1.0, _EVEN_TIMES) * (steps.duration + 2.0 * _TAIL * spreads) - _TAIL * spreads
    near = (
        steps.time - spreads,
        steps.time + spreads,
        -2.0 * spreads,
        0.0 * spreads,
        steps.duration + 2.0 * spreads,
    )
    times = np.sort(np.hstack((evenly, *near)))
    return spreads[:, 0], times, smeared_steps(times, steps.time, jumps, spreads[:, 0].copy())


@lru_cache(maxsize=16)
def _log_doses(history: History, power: float, exposure: float, air_changes: float) -> tuple[FloatArray, FloatArray]:
    """The logarithms of a range of smearings, and of the dose with each where the steady plume would be pure."""
    spreads, times, levels = _passing_histories(history)
    doses = [worst_dose(*pair, power, exposure, air_changes) + 1e-300 for pair in zip(times, levels, strict=True)]
    return np.log(spreads), np.log(doses)


@compiled
def _stretched_peak(smearing: FloatArray, stretch: FloatArray, duration: float, window: float) -> FloatArray:
    """As pulse_peak, for a cloud whose passage lasts `stretch` times the duration of its release."""
    result = np.empty(len(smearing))
    for index in range(len(smearing)):
        result[index] = pulse_peak(smearing[index], duration * stretch[index], window)
    return result


@compiled
def _reach(nodes: FloatArray, peak: FloatArray, fraction: float) -> float:
    last, reach = len(peak) - 1, 0.0
    while last >= 0 and peak[last] < fraction:
        last -= 1
    for node in nodes[: last + 2 if last >= 0 else 0]:
        spread = math.sqrt(math.log(max(node[FRACTION] / fraction, 1.0)))
        across = (node[HALF_WIDTH] + _MEANDER_MARGIN * abs(node[X])) * spread
        reach = max(reach, math.hypot(abs(node[X]) + node[HALF_DEPTH] * spread * abs(node[ALONG_Z]), across))
    return reach


@compiled
def share_above_limit(peak: float, limit: float) -> float:
    """The share of the mass in a Gaussian cross-section that is richer than `limit`.

    >>> share_above_limit(0.1, 0.05)  # 1 - limit / peak
    0.5
    """
    return max(1.0 - limit / peak, 0.0)


@compiled
def _flammable(nodes: FloatArray, peak: FloatArray, limit: float, duration: float) -> tuple[float, float, float, float]:
    """Mass, the x and z of its centre, and reach."""
    total = np.zeros(len(nodes))
    time = nodes[:, TIME].copy()
    mass = moment_x = moment_z = reach = 0.0
    for index in range(1, len(nodes)):
        before, after = nodes[index - 1], nodes[index]
        first = before[plume.MASS_PER_LENGTH] * share_above_limit(peak[index - 1], limit)
        second = after[plume.MASS_PER_LENGTH] * share_above_limit(peak[index], limit)
        added = 0.5 * (first + second) * math.hypot(after[X] - before[X], after[Z] - before[Z])
        total[index] = total[index - 1] + added
        if added > 0.0:
            moment_x += 0.5 * added * (before[X] + after[X])
            moment_z += 0.5 * added * (before[Z] + after[Z])
            mass = max(mass, total[index] - interpolate(time[index] - duration * after[STRETCH], time, total))
            part = 1.0
            if second <= 0.0:  # the limit is crossed between these nodes
                part = math.log(peak[index - 1] / limit) / math.log(peak[index - 1] / peak[index])
            reach = before[X] + part * (after[X] - before[X])
    if mass > 0.0:
        return mass, moment_x / total[-1], moment_z / total[-1], reach
    return 0.0, 0.0, 0.0, 0.0


@inlined
def _between(first: float, second: float, part: float) -> float:
    return first + part * (second - first)


@compiled
def _unreflected(nodes: FloatArray, stations: FloatArray, z: float) -> FloatArray:
    """Mole fraction without the ground's image, half-width and travel time, in the richest section at each station."""
    found = np.empty((3, len(stations)))
    for station in range(len(stations)):
        found[0, station], found[1, station], found[2, station] = 1e-300, nodes[-1, HALF_WIDTH], nodes[-1, TIME]
    # Where the cross-section of a node is at this height. A plume always has some way downwind.
    start, station = nodes[0, X] - (z - nodes[0, Z]) * nodes[0, ALONG_Z] / nodes[0, ALONG_X], 0
    while station < len(stations) and stations[station] < start:  # behind the source the cloud ends in a rounded cap
        offset = ((stations[station] - nodes[0, X]) ** 2 + (z - nodes[0, Z]) ** 2) / nodes[0, HALF_DEPTH] ** 2
        found[0, station] = max(nodes[0, FRACTION] / nodes[0, MIRROR] * math.exp(-offset), 1e-300)
        found[1, station], found[2, station] = nodes[0, HALF_WIDTH], 0.0
        station += 1
    for index in range(1, len(nodes)):
        before, after = nodes[index - 1], nodes[index]
        end = after[X] - (z - after[Z]) * after[ALONG_Z] / after[ALONG_X]
        while station > 0 and stations[station - 1] >= start:
            station -= 1
        while station < len(stations) and stations[station] < end:  # it lies in a section between these two nodes
            x = stations[station]
            past_previous = (x - start) * before[ALONG_X]
            part = past_previous / (past_previous - (x - end) * after[ALONG_X])
            offset = (x - _between(before[X], after[X], part)) ** 2 + (z - _between(before[Z], after[Z], part)) ** 2
            offset /= _between(before[HALF_DEPTH], after[HALF_DEPTH], part) ** 2
            dilution = _between(before[MIRROR] / before[FRACTION], after[MIRROR] / after[FRACTION], part)
            here = math.exp(-offset) / dilution if offset < _UNDERFLOW else 0.0
            if here > found[0, station]:
                found[0, station] = here
                found[1, station] = _between(before[HALF_WIDTH], after[HALF_WIDTH], part)
                found[2, station] = _between(before[TIME], after[TIME], part)
            station += 1
        start = end
    return found


@compiled
def meandering_half_width(air: Air, half_width: float, distance: float, averaging_time: float) -> float:
    """The half-width of the mean plume: the variance of its meander adds to its own."""
    if averaging_time == SHORTEST_AVERAGING_TIME:
        return half_width
    averaged = lateral_spread(air, distance, averaging_time)[0]
    instantaneous = lateral_spread(air, distance, SHORTEST_AVERAGING_TIME)[0]
    return math.sqrt(half_width**2 + 2.0 * (averaged**2 - instantaneous**2))


@compiled
def _sections(nodes: FloatArray, air: Air, stations: FloatArray, z: float, averaging_time: float) -> FloatArray:
    """Mole fraction in the middle, half-width and travel time, at height z and each distance downwind, in order."""
    direct, image = _unreflected(nodes, stations, z), _unreflected(nodes, stations, -z)
    result = np.empty((3, len(stations)))
    for station in range(len(stations)):
        x, fraction = stations[station], direct[0, station] + image[0, station]
        half_width = (direct[0, station] * direct[1, station] + image[0, station] * image[1, station]) / fraction
        time = (direct[0, station] * direct[2, station] + image[0, station] * image[2, station]) / fraction
        if not half_width > 0.0:  # far outside the cloud the products underflow
            half_width = nodes[-1, HALF_WIDTH]
        # Only air that the wind carries meanders: a fast jet has covered the distance in less time.
        carried = min(max(x, 0.0), time * nodes[-1, plume.SPEED])
        mean_half_width = meandering_half_width(air, half_width, carried, averaging_time)
        result[0, station] = min(fraction, 1.0) * half_width / mean_half_width
        result[1, station] = mean_half_width
        result[2, station] = time
    return result


@compiled
def _richest_sections(
    nodes: FloatArray, air: Air, stations: FloatArray, heights: FloatArray, averaging_time: float
) -> FloatArray:
    """At each distance downwind, the section at whichever of these heights it is richest."""
    richest = _sections(nodes, air, stations, heights[0], averaging_time)
    for z in heights[1:]:
        found = _sections(nodes, air, stations, z, averaging_time)
        for station in range(len(stations)):
            for row in range(3 if found[0, station] > richest[0, station] else 0):
                richest[row, station] = found[row, station]
    return richest


@compiled
def _across(
    stations: FloatArray, middle: FloatArray, half_width: FloatArray, x: FloatArray, y: FloatArray
) -> FloatArray:
    """The Gaussian profile across the wind at each point, between the sections at the stations."""
    logs = np.log(middle + 1e-300)
    result = np.full(len(x), _LOG_NOTHING)
    upper = 0
    for point in range(len(x)):
        at = x[point]
        if at < stations[0] or at > stations[-1]:
            continue
        while stations[upper] < at:  # neighbouring points are near each other, so walk on from the last one
            upper += 1
        while upper > 0 and stations[upper - 1] >= at:
            upper -= 1
        lower = max(upper - 1, 0)
        part = (at - stations[lower]) / (stations[upper] - stations[lower]) if upper else 0.0
        width = _between(half_width[lower], half_width[upper], part)
        exponent = _between(logs[lower], logs[upper], part) - (y[point] / width) ** 2
        result[point] = exponent
    for point in range(len(x)):
        result[point] = exponential(result[point]) if result[point] > _LOG_NOTHING else 0.0
    return result
