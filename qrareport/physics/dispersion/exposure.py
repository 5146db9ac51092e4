"""What a passing cloud does in time at one place: its peak, and the dose outdoors and indoors."""

import math

import numpy as np

from qrareport.physics.base import FloatArray
from qrareport.physics.compiled import compiled, inlined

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
def indoor_concentration(indoors: float, outdoors: float, air_changes: float) -> float:
    """In a well-mixed room after so many changes of its air.

    >>> round(indoor_concentration(0.0, 1.0, 1.0), 3)  # 1 - 1/e
    0.632
    """
    return outdoors + (indoors - outdoors) * math.exp(-air_changes)


@inlined
def _raised(concentration: float, power: float) -> float:
    """The powers of most probits are 1 and 2, which need no logarithm."""
    if power == 2.0:
        return concentration * concentration
    return concentration if power == 1.0 else concentration**power


@compiled
def worst_dose(time: FloatArray, outdoors: FloatArray, power: float, exposure: float, air_changes: float) -> float:
    """Greatest ∫ c^power dt in any `exposure` seconds, behind walls that leak `air_changes` times a second.

    >>> worst_dose(np.array([0.0, 100.0]), np.array([3.0, 3.0]), 2.0, 10.0, math.inf)  # 3² × 10 s
    90.0
    """
    dose, indoors = np.zeros(len(time)), 0.0
    after = 0.0 if air_changes < math.inf else _raised(outdoors[0], power)
    for index in range(1, len(time)):
        span, before = time[index] - time[index - 1], after
        if air_changes < math.inf:
            indoors = indoor_concentration(indoors, 0.5 * (outdoors[index - 1] + outdoors[index]), air_changes * span)
        after = _raised(indoors if air_changes < math.inf else outdoors[index], power)
        dose[index] = dose[index - 1] + span * 0.5 * (before + after)
    worst, decay, end = 0.0, power * air_changes, 0
    for index in range(len(time)):
        until, total = time[index] + exposure, dose[-1] - dose[index]
        beyond = until - time[-1]
        if beyond < 0.0:
            while time[end + 1] <= until:
                end += 1
            part = (until - time[end]) / (time[end + 1] - time[end])
            total = dose[end] + part * (dose[end + 1] - dose[end]) - dose[index]
        # The gas that is left indoors when the cloud has passed, which gives no more than if it stayed.
        if indoors > 0.0 and beyond > 0.0 and total + after * beyond > worst:
            total -= after * math.expm1(-decay * beyond) / decay
        worst = max(worst, total)
        if beyond >= 0.0 and not indoors > 0.0:  # a later start only misses more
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
