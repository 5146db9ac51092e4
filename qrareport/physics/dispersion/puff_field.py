"""Concentration, dose and flammable mass around a puff whose path is known."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from qrareport.physics.base import FloatArray
from qrareport.physics.compiled import compiled, inlined
from qrareport.physics.dispersion.exposure import worst_dose
from qrareport.physics.dispersion.plume_field import FlammablePart
from qrareport.physics.dispersion.puff import (
    FRACTION,
    HALF_DEPTH,
    HALF_LENGTH,
    HALF_WIDTH,
    MIRROR,
    SHARPNESS,
    TIME,
    TRAIL,
    X,
    Z,
)
from qrareport.physics.dispersion.puff_profile import mass_within
from qrareport.physics.side_by_side import exponential, logarithm
from qrareport.physics.source.history import History

# These belong to the numerical method, and are all ours.
_REACH_MARGIN = 0.8  # of the concentration, so that the reach also holds between nodes
_LOG_NOTHING = -70.0  # a mole fraction below this is zero
_LOG_NO_DOSE = -25.0  # a peak mole fraction below this gives no dose
_LOG_PASSAGE = 7.0  # the dose is summed while the concentration is within this of its peak
_BLOCK = 64  # places that are taken together
# The rows in which a puff is seen from a height.
_LOG_MIDDLE, _CENTRE, _ALONG, _ACROSS, _STEEPNESS, _WHEN = range(6)


@dataclass(frozen=True)
class Puff:
    nodes: FloatArray
    mass: float
    models: tuple[str, ...] = ("puff",)
    steady_rate: float = 0.0
    steadiness: float = 0.0

    @property
    def end(self) -> float:
        return float(self.nodes[-1, X])

    def with_history(self, history: History) -> "Puff":
        """Only the mass of a component counts, since all of it leaves at once."""
        nodes = self.nodes.copy()
        nodes[:, FRACTION] *= history.total / self.mass
        return replace(self, nodes=nodes, mass=history.total)

    def _seen_from(self, *heights: float) -> FloatArray:
        return _seen_from(self.nodes, np.array(heights, float))

    def _front(self, fraction: float) -> float:
        """The farthest that this mole fraction gets downwind, at any height."""
        nodes = self.nodes[self.nodes[:, FRACTION] > fraction].T
        spread = np.log(nodes[FRACTION] / fraction) ** (1.0 / nodes[SHARPNESS])
        return float((nodes[X] + nodes[HALF_LENGTH] * spread).max(initial=0.0))

    def reach(self, fraction: float) -> float:
        return self._front(_REACH_MARGIN * fraction)

    def concentration(
        self, x: FloatArray, y: FloatArray, z: float, averaging_time: float, running_mean: bool
    ) -> FloatArray:
        peak = self.greatest_concentration(x, y, (z,))
        if running_mean and averaging_time > 0.0:
            return np.minimum(self.dose(x, y, z, 1.0, averaging_time, math.inf) / averaging_time, peak)
        return peak

    def greatest_concentration(self, x: FloatArray, y: FloatArray, heights: Sequence[float]) -> FloatArray:
        return _peaks(self._seen_from(*heights), x, y)

    def flammable_duration(self, limit: float) -> float:
        """Until no part of it is above the limit, which no single place can exceed."""
        thinning = np.maximum.accumulate(-np.log(self.nodes[:, FRACTION]))
        return float(np.interp(-math.log(limit), thinning, self.nodes[:, TIME]))

    def dose(
        self, x: FloatArray, y: FloatArray, z: float, power: float, exposure: float, air_changes: float
    ) -> FloatArray:
        return _doses(self._seen_from(z), x, y, power, exposure, air_changes) ** (1.0 / power)

    def flammable(self, limit: float) -> FlammablePart:
        """The gas above `limit` when its volume is greatest."""
        nodes = self.nodes.T
        excess = np.log(np.maximum(nodes[FRACTION] / limit, 1.0))
        if not excess.any():
            return FlammablePart()
        # The volume goes as excess^power / peak, which is greatest when the excess has fallen to the power.
        power = 2.0 / nodes[SHARPNESS] + 0.5
        to_go = np.maximum.accumulate(power - excess)
        log_excess, sharpness, x, z = (
            float(np.interp(0.0, to_go, row)) for row in (excess, nodes[SHARPNESS], nodes[X], nodes[Z])
        )
        return FlammablePart(mass=self.mass * mass_within(log_excess, sharpness), x=x, z=z, reach=self._front(limit))


@compiled
def _on_axis(node: FloatArray, z: float) -> float:
    """The mole fraction at this height, above or below the centre. The trail fills the air up to the puff."""
    height, half_depth = node[Z], node[HALF_DEPTH]
    body = math.exp(-(((z - height) / half_depth) ** 2)) + math.exp(-(((z + height) / half_depth) ** 2))
    trail_depth = math.sqrt(half_depth**2 + height**2)
    trail = 2.0 * half_depth / trail_depth * math.exp(-((z / trail_depth) ** 2))
    return float(node[FRACTION] / node[MIRROR] * (body + node[TRAIL] * (trail - body)))


@compiled
def _seen_from(nodes: FloatArray, heights: FloatArray) -> FloatArray:
    """For whichever of these heights is the richest at each moment."""
    rows = np.empty((_WHEN + 1, len(nodes)))
    for index, node in enumerate(nodes):
        richest = 0.0
        for z in heights:
            richest = max(richest, _on_axis(node, z))
        rows[_LOG_MIDDLE, index], rows[_CENTRE, index] = math.log(richest + 1e-300), node[X]
        rows[_ALONG, index], rows[_ACROSS, index] = 1.0 / node[HALF_LENGTH] ** 2, 1.0 / node[HALF_WIDTH] ** 2
        rows[_STEEPNESS, index], rows[_WHEN, index] = 0.5 * node[SHARPNESS], node[TIME]
    return rows


@inlined
def _fall(offset: float, steepness: float) -> float:
    """Of the logarithm of the mole fraction, from the middle out to this square of a share of the radius."""
    return exponential(steepness * logarithm(offset + 1e-300))


@inlined
def _least_fall(offset: float, steepness: float) -> float:
    """The tangent at the edge is a bound, and much quicker than the power."""
    return max(1.0 + steepness * (offset - 1.0), 0.0)


@compiled
def _peaks(rows: FloatArray, x: FloatArray, y: FloatArray) -> FloatArray:
    """The highest mole fraction at each place."""
    result, highest = np.zeros(len(x)), np.empty(_BLOCK)
    for start in range(0, len(x), _BLOCK):
        east, north = x[start : start + _BLOCK], y[start : start + _BLOCK]
        for place in range(len(east)):
            highest[place] = _LOG_NOTHING
        for index in range(rows.shape[1]):
            middle, centre, steepness = rows[_LOG_MIDDLE, index], rows[_CENTRE, index], rows[_STEEPNESS, index]
            along, across, may_rise = rows[_ALONG, index], rows[_ACROSS, index], 0
            for place in range(len(east)):
                offset = (east[place] - centre) ** 2 * along + north[place] ** 2 * across
                may_rise += middle - _least_fall(offset, steepness) > highest[place]
            for place in range(len(east) if may_rise else 0):
                offset = (east[place] - centre) ** 2 * along + north[place] ** 2 * across
                highest[place] = max(highest[place], middle - _fall(offset, steepness))
        for place in range(len(east)):
            result[start + place] = exponential(highest[place]) if highest[place] > _LOG_NOTHING else 0.0
    return result


@inlined
def _passage(logs: FloatArray, least: float, within: slice) -> slice:
    """From just before the first that is above the least to just after the last."""
    first, last = within.start, within.stop - 1
    while first < last and max(logs[first], logs[first + 1]) <= least:
        first += 1
    while last > first and max(logs[last - 1], logs[last]) <= least:
        last -= 1
    return slice(first, last + 1)


@compiled
def _doses(
    rows: FloatArray, x: FloatArray, y: FloatArray, power: float, exposure: float, air_changes: float
) -> FloatArray:
    middle, centre, along, across = rows[_LOG_MIDDLE], rows[_CENTRE], rows[_ALONG], rows[_ACROSS]
    steepness, time = rows[_STEEPNESS], rows[_WHEN]
    result, peaks = np.zeros(len(x)), _peaks(rows, x, y)
    passing, offsets = np.empty(len(time)), np.empty(len(time))
    for point in range(len(x)):
        if not peaks[point] > math.exp(_LOG_NO_DOSE):
            continue
        east, north, least = x[point], y[point], math.log(peaks[point]) - _LOG_PASSAGE
        for index in range(len(time)):
            offsets[index] = (east - centre[index]) ** 2 * along[index] + north**2 * across[index]
            passing[index] = middle[index] - _least_fall(offsets[index], steepness[index])
        near = _passage(passing, least, slice(0, len(time)))
        own, own_middle, own_offsets, own_steepness = passing[near], middle[near], offsets[near], steepness[near]
        for index in range(len(own)):
            own[index] = own_middle[index] - _fall(own_offsets[index], own_steepness[index])
        near = _passage(passing, least, near)
        own = passing[near]
        for index in range(len(own)):
            own[index] = exponential(max(own[index], _LOG_NOTHING))
        result[point] = worst_dose(time[near], own, power, exposure, air_changes)
    return result
