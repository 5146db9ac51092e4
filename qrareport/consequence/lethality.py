"""From footprints of loads to lethality: as the mean over each cell of the grid, and at single places.

The logarithm of a load is taken as linear in distance and in the square of the angle, which is exact across a
Gaussian plume.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from qrareport.consequence.harm import LEAST_PROBIT, Harm, chance_of
from qrareport.consequence.polar import CODE_FLOOR, CODE_SCALE, MOST_CODE, Codes, Footprint, Polar
from qrareport.physics.base import FloatArray
from qrareport.physics.compiled import compiled, inlined

# The normal distribution as a table, which is within 1e-4 of its value everywhere and five times faster.
_STEP = 0.005
_NORMAL = np.array([chance_of(LEAST_PROBIT + _STEP * step) for step in range(2600)])
_RISE = np.diff(_NORMAL)
_ROUNDING = 1e-13  # of a logarithm, so that a load that is just at a step is on it
_SAMPLES = 4  # along each side of a cell, which places the sharp edges of flames and flash fires


@inlined
def _chance(harm: Harm, code: float) -> float:
    level = code * (1.0 / CODE_SCALE) + CODE_FLOOR + _ROUNDING
    if level >= harm.certain_from:
        return harm.ceiling
    place, smooth = (harm.intercept + harm.slope * level - LEAST_PROBIT) * (1.0 / _STEP), 0.0
    if place > 0.0:
        place = min(place, len(_NORMAL) - 2.0)
        low = np.uintp(place)  # unsigned, which spares a test for an index that counts from the end
        smooth = harm.probit_factor * (_NORMAL[low] + (place - low) * _RISE[low])
    return max(smooth, harm.step if level >= harm.step_from else 0.0)


@compiled
def lethality_of(harm: Harm, loads: FloatArray) -> FloatArray:
    result = np.empty(len(loads))
    for index in range(len(loads)):
        result[index] = _chance(harm, (math.log(loads[index] + 1e-300) - CODE_FLOOR) * CODE_SCALE)
    return result


@compiled
def _sample_places(angles: FloatArray) -> FloatArray:
    """By cell, how far across it each sample lies in the square of the angle. Every other row of them is staggered."""
    places = np.empty((len(angles) - 1, 2, _SAMPLES))
    for cell in range(len(places)):
        low, high = angles[cell], angles[cell + 1]
        for row in range(2):
            for sample in range(_SAMPLES):
                angle = low + (sample + (row + 0.5) / 2.0) / _SAMPLES * (high - low)
                places[cell, row, sample] = (angle**2 - low**2) / (high**2 - low**2)
    return places


@compiled
def least_harmful_code(harm: Harm) -> int:
    """Beyond the greatest code if no load does harm."""
    low, high = -1, MOST_CODE + 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if _chance(harm, float(middle)) > 0.0 else (middle, high)
    return high


@compiled
def lethality_cells(codes: Codes, angles: FloatArray, harm: Harm) -> FloatArray:
    """Mean lethality in each band and angle cell of one half, as far out as there is any."""
    rings, cells, places = codes.shape[0], codes.shape[1] - 1, _sample_places(angles)
    result, used, least = np.zeros((2 * rings, cells)), 0, least_harmful_code(harm)
    for ring in range(rings - 1):
        for cell in range(cells):
            if max(codes[ring, cell], codes[ring, cell + 1], codes[ring + 1, cell], codes[ring + 1, cell + 1]) < least:
                continue
            near, near_on = float(codes[ring, cell]), float(codes[ring, cell + 1])
            far, far_on = float(codes[ring + 1, cell]), float(codes[ring + 1, cell + 1])
            highest, lowest, used = max(near, near_on, far, far_on), min(near, near_on, far, far_on), 2 * ring + 3
            most = _chance(harm, highest)
            if lowest >= least and most == _chance(harm, lowest):
                result[2 * ring, cell] += most * (0.5 if ring else 1.0)  # the first band is half as wide
                result[2 * ring + 1, cell], result[2 * ring + 2, cell] = most, 0.5 * most
                continue
            for quarter in range(_SAMPLES):
                outward, mean = (quarter + 0.5) / _SAMPLES, 0.0
                first, second = near + outward * (far - near), near_on + outward * (far_on - near_on)
                for sample in range(_SAMPLES):
                    mean += _chance(harm, first + (second - first) * places[cell, quarter % 2, sample]) / _SAMPLES
                band = 2 * ring + (quarter + 1) // 2
                result[band, cell] += mean * (0.5 if band else 1.0)
    return result[:used]


def either(first: FloatArray, second: FloatArray) -> FloatArray:
    """Lethality of two causes together; nobody dies twice. It may be one of the two themselves."""
    longer, shorter = (first, second) if len(first) >= len(second) else (second, first)
    if not len(shorter):
        return longer
    result = longer.copy()
    result[: len(shorter)] += shorter * (1.0 - longer[: len(shorter)])
    return result


def at_places(
    causes: Sequence[tuple[Footprint, Harm]], grid: Polar, places: FloatArray, amounts: FloatArray, weights: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Lethality at each place in each wind, summed over the places and over the winds.

    `places` has rows of ring and bearing, nearest first. The first result is the sum of each column of `amounts`,
    such as people, times lethality, by wind. The second is the sum of each row of `weights`, such as a frequency by
    wind, times lethality, by place.
    """
    by_wind, by_place = np.zeros((amounts.shape[1], len(grid.winds))), np.zeros((len(weights), len(places)))
    rings = [len(footprint.left) for footprint, _ in causes]
    reached = int(places[:, 0].searchsorted(max(rings, default=0) - 1))
    if reached:
        codes = np.zeros((len(causes), 2, max(rings), len(grid.angles)), np.uint16)
        for halves, (footprint, _) in zip(codes, causes, strict=True):
            halves[0, : len(footprint.left)], halves[1, : len(footprint.left)] = footprint
        harms, near = np.array([harm for _, harm in causes]), places[:reached]
        _sum_places(codes, np.array(rings), harms, grid.angles, grid.winds, near, amounts, weights, by_wind, by_place)
    return by_wind, by_place


@inlined
def _add_half(
    codes: Codes, ring: float, harm: Harm, angles: FloatArray, side: int, offset: float, lethality: FloatArray
) -> int:
    """Add one half of one cause to the lethality at a place; return how many winds it spans on that side.

    `lethality` is by wind, and its middle is the wind that has the place `offset` steps to its left.
    """
    count = len(lethality) - 1
    step, inner, outward = 2.0 * math.pi / count, int(ring), ring % 1.0
    span = 0
    second = (1.0 - outward) * codes[inner, 0] + outward * codes[inner + 1, 0]
    for cell in range(len(angles) - 1):
        first, second = second, (1.0 - outward) * codes[inner, cell + 1] + outward * codes[inner + 1, cell + 1]
        if _chance(harm, max(first, second)) == 0.0:
            continue
        low, high = angles[cell], angles[cell + 1]
        slope = (second - first) / (high**2 - low**2)
        # Winds are counted away from the middle, which itself belongs to the left half.
        start = max(math.ceil(low / step - side * offset), 0 if side > 0 else 1)
        end = math.ceil(high / step - side * offset)
        if cell == len(angles) - 2:
            end = count // 2 + (0 if side > 0 else 1)
        for away in range(start, end):
            angle = min((away + side * offset) * step, math.pi)
            wind = count // 2 - side * away
            lethality[wind] += (1.0 - lethality[wind]) * _chance(harm, first + slope * (angle**2 - low**2))
        span = end
    return span


@compiled
def _sum_places(
    codes: Codes,
    rings: NDArray[np.int64],
    harms: FloatArray,
    angles: FloatArray,
    winds: FloatArray,
    places: FloatArray,
    amounts: FloatArray,
    weights: FloatArray,
    by_wind: FloatArray,
    by_place: FloatArray,
) -> None:
    count = len(winds)
    lethality = np.zeros(count + 1)
    for place in range(len(places)):
        position = (places[place, 1] - winds[0]) * count / (2.0 * math.pi)
        middle, left, right = math.floor(position), 0, 0
        for cause in range(len(rings)):
            if places[place, 0] < rings[cause] - 1:
                a, b, certain, step_from, step, factor, ceiling = harms[cause]
                harm, ring, offset = (
                    Harm(a, b, certain, step_from, step, factor, ceiling),
                    places[place, 0],
                    position - middle,
                )
                left = max(left, _add_half(codes[cause, 0], ring, harm, angles, 1, offset, lethality))
                right = max(right, _add_half(codes[cause, 1], ring, harm, angles, -1, offset, lethality))
        for away in range(min(1 - left, 1), right if right else 1):
            chance, wind = lethality[count // 2 + away], (middle + away) % count
            lethality[count // 2 + away] = 0.0
            for column in range(amounts.shape[1]):
                by_wind[column, wind] += amounts[place, column] * chance
            for row in range(len(weights)):
                by_place[row, place] += weights[row, wind] * chance
