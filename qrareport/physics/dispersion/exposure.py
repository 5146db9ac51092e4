"""What a passing cloud does in time at one place: its peak, and the dose outdoors and indoors."""

import math

import numpy as np

from qrareport.physics.base import FloatArray
from qrareport.physics.compiled import compiled, inlined
from qrareport.physics.side_by_side import exponential, logarithm

_BRIEF_AVERAGE = 0.01  # ours: a running mean over this share of the smearing changes nothing
_ERF_SATURATES = 4.0  # beyond this the error function is 1 to eight places


@compiled
def _erf_integral(x: float) -> float:
    return x * math.erf(x) + math.exp(-x * x) / math.sqrt(math.pi)


@compiled
def pulse_peak(smearing: float, duration: float, averaging_time: float) -> float:
    """Peak of a release of finite duration over that of a steady one, after a running mean if one is asked for.

    It is a square pulse blurred by a Gaussian whose standard deviation is `smearing` seconds.

    >>> round(pulse_peak(10.0, 20.0, 0.0), 4)  # the share within one standard deviation
    0.6827
    """
    scale = 2.0 * math.sqrt(2.0) * smearing + 1e-12
    if averaging_time < _BRIEF_AVERAGE * scale:
        return math.erf(duration / scale)
    upper = _erf_integral((duration + averaging_time) / scale)
    lower = _erf_integral((duration - averaging_time) / scale)
    return 0.5 * (upper - lower) * scale / averaging_time


@inlined
def _breathed(time: FloatArray, outdoors: FloatArray, air_changes: float) -> FloatArray:
    """In a well-mixed room that starts clean, or outdoors if the air changes are infinite.

    >>> _breathed(np.array([0.0, 1.0]), np.ones(2), 1.0).round(3)  # 1 - 1/e after one change of its air
    array([0.   , 0.632])
    """
    if air_changes == math.inf:
        return outdoors.copy()
    indoors = np.zeros(len(time))
    starts, ends, staying = time[:-1], time[1:], indoors[1:]
    for step in range(len(staying)):
        staying[step] = exponential(air_changes * (starts[step] - ends[step]))
    for step in range(len(staying)):
        mean = 0.5 * (outdoors[step] + outdoors[step + 1])
        indoors[step + 1] = mean + (indoors[step] - mean) * staying[step]
    return indoors


@inlined
def _raise(concentrations: FloatArray, power: float) -> None:
    for index in range(len(concentrations) if power != 1.0 else 0):
        own = concentrations[index]
        concentrations[index] = exponential(power * logarithm(own)) if own > 0.0 else 0.0


@compiled
def worst_dose(time: FloatArray, outdoors: FloatArray, power: float, exposure: float, air_changes: float) -> float:
    """Greatest ∫ c^power dt in any `exposure` seconds, behind walls that leak `air_changes` times a second.

    >>> round(worst_dose(np.array([0.0, 100.0]), np.array([3.0, 3.0]), 2.0, 10.0, math.inf), 6)  # 3² × 10 s
    90.0
    """
    dose = _breathed(time, outdoors, air_changes)
    _raise(dose, power)
    before, left = dose[0], dose[-1] if air_changes < math.inf else 0.0
    dose[0] = 0.0
    for index in range(1, len(time)):  # each is replaced by the sum so far
        before, dose[index] = (
            dose[index],
            dose[index - 1] + (time[index] - time[index - 1]) * 0.5 * (before + dose[index]),
        )
    worst, decay, end = 0.0, power * air_changes, 0
    for index in range(len(time)):
        until, total = time[index] + exposure, dose[-1] - dose[index]
        beyond = until - time[-1]
        if beyond < 0.0:
            while time[end + 1] <= until:
                end += 1
            part = (until - time[end]) / (time[end + 1] - time[end])
            total = dose[end] + part * (dose[end + 1] - dose[end]) - dose[index]
        # The gas that is left indoors when the cloud has passed, which cannot give more than this bound.
        if left > 0.0 and beyond > 0.0 and total + left * min(beyond, 1.0 / decay) > worst:
            total -= left * math.expm1(-decay * beyond) / decay
        worst = max(worst, total)
        if beyond >= 0.0 and not left > 0.0:  # a later start only misses more
            break
    return worst


@compiled
def smeared_steps(time: FloatArray, edges: FloatArray, jumps: FloatArray, spreads: FloatArray) -> FloatArray:
    """A rate that jumps at each edge, blurred by each spread, at that spread's row of times."""
    level = np.zeros(time.shape)
    for row in range(len(spreads)):
        for moment in range(time.shape[1]):
            total = 0.0
            for edge in range(len(edges)):
                lead = (time[row, moment] - edges[edge]) / (math.sqrt(2.0) * spreads[row])
                if lead >= _ERF_SATURATES:
                    total += jumps[edge]
                elif lead > -_ERF_SATURATES:
                    total += jumps[edge] * (0.5 + 0.5 * math.erf(lead))
            level[row, moment] = max(total, 0.0)
    return level
