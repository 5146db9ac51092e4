"""Side-on overpressure and impulse against distance, by the multi-energy, Baker-Strehlow-Tang and TNT methods."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qrareport.physics.base import ATMOSPHERE, FloatArray
from qrareport.physics.compiled import compiled
from qrareport.physics.side_by_side import exponential, logarithm

TNT_ENERGY = 4.6e6  # J/kg, typical
SOUND_SPEED = 340.0  # m/s, in the standard atmosphere
CLOUD_EDGE = 0.23  # the scaled distance at which the multi-energy charts begin
KNEE_SHARPNESS = 4.0  # ours, of the fit to the Baker-Strehlow-Tang curves
SCALED = np.geomspace(0.01, 2000.0, 240)  # distance over (energy / air pressure)^(1/3)
_LOG_SCALED = np.log(SCALED)
_LOG_NEAREST, _LOG_STEP = float(_LOG_SCALED[0]), float(np.diff(_LOG_SCALED).mean())

Coefficients = Sequence[Sequence[float]]


@dataclass(frozen=True)
class Curve:
    """Logarithms of scaled overpressure and scaled impulse at the distances SCALED."""

    overpressure: FloatArray
    impulse: FloatArray


@dataclass(frozen=True)
class Blast:
    curve: Curve
    energy: float
    ambient: float
    x: float = 0.0
    z: float = 0.0
    greatest: float = math.inf  # a vessel cannot give more than the pressure that it held

    @cached_property
    def scale(self) -> float:
        """Sachs's length, in metres."""
        return float((self.energy / self.ambient) ** (1 / 3))

    def _along(self, values: FloatArray, x: FloatArray, y: FloatArray, z: float) -> FloatArray:
        return _along(values, self.scale, x - self.x, np.ascontiguousarray(y, float), float(z - self.z))

    def overpressure(self, x: FloatArray, y: FloatArray, z: float) -> FloatArray:
        return np.minimum(self.ambient * self._along(self.curve.overpressure, x, y, z), self.greatest)

    def impulse(self, x: FloatArray, y: FloatArray, z: float) -> FloatArray:
        return self.ambient * self.scale / SOUND_SPEED * self._along(self.curve.impulse, x, y, z)

    def reach(self, overpressure: float) -> float:
        beyond = np.flatnonzero(self.curve.overpressure >= math.log(overpressure / self.ambient))
        if not beyond.size:
            return 0.0
        first_below = min(beyond[-1] + 1, len(SCALED) - 1)
        return abs(self.x) + self.scale * float(SCALED[first_below])


@compiled
def _along(logs: FloatArray, scale: float, x: FloatArray, y: FloatArray, z: float) -> FloatArray:
    """At these offsets from the centre, from logarithms at the distances SCALED; zero beyond the last."""
    places, result, last = np.empty(len(x)), np.empty(len(x)), len(logs) - 1
    first = math.log(scale) + _LOG_NEAREST
    for point in range(len(x)):
        square = x[point] ** 2 + y[point] ** 2 + z**2 + 1e-12
        places[point] = max((0.5 * logarithm(square) - first) * (1.0 / _LOG_STEP), 0.0)
    for point in range(len(x)):
        low = int(min(places[point], last - 1.0))
        result[point] = logs[low] + (places[point] - low) * (logs[low + 1] - logs[low])
    for point in range(len(x)):
        result[point] = exponential(result[point]) if places[point] <= last else 0.0
    return result


def _power_laws(segments: Coefficients) -> FloatArray:
    start, coefficient, exponent = np.array(segments).T
    index = np.searchsorted(start, SCALED, side="right") - 1
    return np.asarray(np.log(coefficient[index]) + exponent[index] * _LOG_SCALED)


def multi_energy_curve(overpressure: Coefficients, duration: Coefficients) -> Curve:
    """From rows of first distance, coefficient and exponent. The pulse is a triangle."""
    # The fits hold from the edge of the cloud outwards; inside it the load is that at the edge.
    edge = np.searchsorted(SCALED, CLOUD_EDGE)
    pressure, time = _power_laws(overpressure), _power_laws(duration)
    pressure[:edge] = pressure[edge]
    time[:edge] = time[edge]
    return Curve(pressure, pressure + time - math.log(2.0))


def _past_knee(knee: float) -> FloatArray:
    """ln(distance / knee) beyond the knee and zero before it, with the corner rounded."""
    return np.asarray(np.logaddexp(0.0, KNEE_SHARPNESS * (_LOG_SCALED - math.log(knee))) / KNEE_SHARPNESS)


def bst_curve(overpressure: Sequence[float], impulse: Sequence[float]) -> Curve:
    """From a plateau and two knees, each with the slope that follows it."""

    def bent(plateau: float, first: float, first_slope: float, second: float, second_slope: float) -> FloatArray:
        near, far = _past_knee(first), _past_knee(second)
        return np.asarray(math.log(plateau) - first_slope * near + (first_slope - second_slope) * far)

    return Curve(bent(*overpressure), bent(*impulse))


def between(curves: Mapping[float, Curve], at: float, logarithmic: bool = False) -> Curve:
    """Interpolate in a family of curves. Below the family, overpressure falls with the square of the flame speed."""
    keys = sorted(curves)
    if at < keys[0]:
        fall = math.log(at / keys[0])
        return Curve(curves[keys[0]].overpressure + 2.0 * fall, curves[keys[0]].impulse + fall)
    upper = min(max(int(np.searchsorted(keys, at)), 1), len(keys) - 1)
    low, high = keys[upper - 1], keys[upper]
    part = math.log(at / low) / math.log(high / low) if logarithmic else (at - low) / (high - low)
    return Curve(
        (1.0 - part) * curves[low].overpressure + part * curves[high].overpressure,
        (1.0 - part) * curves[low].impulse + part * curves[high].impulse,
    )


_TNT_SCALE = (TNT_ENERGY / ATMOSPHERE) ** (1 / 3)  # m/kg^(1/3)


def surface_tnt_curve(overpressure: Coefficients, impulse: Coefficients) -> Curve:
    """A charge on the ground, from Swisdak's (1994) polynomials: rows of first distance, last distance,
    coefficients."""

    def evaluate(segments: Coefficients) -> FloatArray:
        table = np.array(segments)
        distance = np.maximum(SCALED * _TNT_SCALE, table[0, 0])
        index = np.searchsorted(table[:, 0], distance, side="right") - 1
        return np.asarray((table[index, 2:] * np.log(distance)[:, None] ** np.arange(5)).sum(axis=1))

    return Curve(
        evaluate(overpressure) + math.log(1e3 / ATMOSPHERE),
        evaluate(impulse) + math.log(SOUND_SPEED / (ATMOSPHERE * _TNT_SCALE)),
    )


def kinney_graham_overpressure(z: FloatArray) -> FloatArray:
    """Over the air's pressure, at z m/kg^(1/3) from TNT in free air (Kinney and Graham 1985).

    >>> doubled = 2.0 * ATMOSPHERE * kinney_graham_overpressure(np.array([30.0]))
    >>> doubled.round(-3)  # Crowl and Louvar, example 6-10, read 5.6 kPa from their chart
    array([6000.])
    """
    denominator = np.sqrt((1 + (z / 0.048) ** 2) * (1 + (z / 0.32) ** 2) * (1 + (z / 1.35) ** 2))
    return np.asarray(808.0 * (1 + (z / 4.5) ** 2) / denominator)


def kinney_graham_impulse(z: FloatArray) -> FloatArray:
    """Pa s/kg^(1/3), at z m/kg^(1/3) from TNT in free air (Kinney and Graham 1985)."""
    return np.asarray(6.7 * np.sqrt(1 + (z / 0.23) ** 4) / (z**2 * np.cbrt(1 + (z / 1.55) ** 3)))


def free_air_tnt_curve(factor: float = 1.0) -> Curve:
    """Crowl and Louvar's chart for a charge on the ground is twice the overpressure in free air."""
    z = SCALED * _TNT_SCALE
    return Curve(
        overpressure=np.log(factor * kinney_graham_overpressure(z)),
        impulse=np.log(factor * kinney_graham_impulse(z) * SOUND_SPEED / (ATMOSPHERE * _TNT_SCALE)),
    )
