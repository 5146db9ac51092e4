"""A logarithm, an exponential and an arctangent in plain arithmetic.

The processor works on several numbers side by side only in a loop that calls no library, which makes such a loop
several times as fast.
"""

import math
from typing import Any

import numpy as np

from qrareport.physics.compiled import inlined

# In single precision, so that the arctangent of numbers that are so is worked out so too.
_ARCTANGENT = tuple(map(np.float32, (
    -0.0161657367, 0.0429096138, -0.0752896400, 0.1065626393, -0.1420889944, 0.1999355085, -0.3333314528, 1.0
)))  # fmt: skip
_LAST_COEFFICIENT, _HALF_TURN, _QUARTER_TURN, _TINY = map(np.float32, (0.0028662257, math.pi, 0.5 * math.pi, 1e-30))
_MANTISSA_BITS = 52
_BITS_OF_ROOT_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))
_WIDEST_EXPONENT = 700.0
_EXPONENTIAL = tuple(1.0 / math.factorial(power) for power in range(9, -1, -1))
_LOG_TWO = math.log(2.0)


@inlined
def arctangent(rise: Any, run: Any) -> Any:
    """As atan2, to within 2e-7 (Abramowitz and Stegun 1964, 4.4.49).

    >>> max(abs(arctangent(math.sin(0.1 * k), math.cos(0.1 * k)) - 0.1 * k) for k in range(-31, 32)) < 2e-7
    True
    """
    across, along = abs(run), abs(rise)
    ratio = min(across, along) / (max(across, along) + _TINY)
    square, series = ratio * ratio, _LAST_COEFFICIENT
    for coefficient in _ARCTANGENT:
        series = series * square + coefficient
    angle = _QUARTER_TURN - ratio * series if along > across else ratio * series
    return math.copysign(_HALF_TURN - angle if run < 0.0 else angle, rise)


@inlined
def logarithm(value: float) -> float:
    """Of a finite number above zero, to within 1e-10: that of its power of two, and a series for the rest.

    >>> max(abs(logarithm(1.01**k) - k * math.log(1.01)) for k in range(-3000, 3000)) < 1e-10
    True
    """
    bits = np.float64(value).view(np.int64)
    doublings = (bits - _BITS_OF_ROOT_HALF) >> _MANTISSA_BITS
    rest = np.int64(bits - (doublings << _MANTISSA_BITS)).view(np.float64)
    ratio = (rest - 1.0) / (rest + 1.0)
    square = ratio * ratio
    series = 1.0 + square * (1 / 3 + square * (1 / 5 + square * (1 / 7 + square * (1 / 9 + square * (1 / 11)))))
    return _LOG_TWO * np.int32(doublings) + 2.0 * ratio * series


@inlined
def exponential(value: float) -> float:
    """To within one part in 1e10. Beyond ±700, where numbers soon end, it is that of ±700.

    >>> max(abs(exponential(0.01 * k) / math.exp(0.01 * k) - 1.0) for k in range(-3000, 3000)) < 1e-10
    True
    """
    value = min(max(value, -_WIDEST_EXPONENT), _WIDEST_EXPONENT)
    doublings = np.floor(value * (1.0 / _LOG_TWO) + 0.5)
    rest, series = value - doublings * _LOG_TWO, 0.0
    for coefficient in _EXPONENTIAL:
        series = series * rest + coefficient
    bits = np.float64(series).view(np.int64) + (np.int64(np.int32(doublings)) << _MANTISSA_BITS)
    return np.int64(bits).view(np.float64)
