"""The decorator for loops that run as machine code."""

import logging
from functools import cache
from typing import cast

from numba import njit

from qrareport.physics.base import FloatArray, Function


@cache
def _say_nothing_is_kept() -> None:
    logging.getLogger(__name__).warning(
        "Warning: the compiled models cannot be kept on this disk, so each run takes a minute longer. Set "
        "NUMBA_CACHE_DIR to a folder that you can write."
    )


def _compile(function: Function, forceinline: bool) -> Function:
    # No fastmath: with it, newly compiled code and code read from disk round differently, so tables vary.
    options = {"nogil": True, "error_model": "numpy", "forceinline": forceinline}
    try:
        return cast(Function, njit(cache=True, **options)(function))
    except RuntimeError:  # neither the install nor the user's cache folder can be written
        _say_nothing_is_kept()
        return cast(Function, njit(**options)(function))


def compiled(function: Function) -> Function:
    """Compile on first use and keep the result on disk. Division by zero gives inf, which callers check for."""
    return _compile(function, forceinline=False)


def inlined(function: Function) -> Function:
    """The same for a step of a busy loop, into which it is copied."""
    return _compile(function, forceinline=True)


@compiled
def interpolate(at: float, points: FloatArray, values: FloatArray) -> float:
    """As numpy.interp, which takes seconds to compile. So do whole-array assignments, which compiled code avoids."""
    low, high = 0, len(points) - 1
    if not points[low] < at < points[high]:
        return float(values[low if at <= points[low] else high])
    while high - low > 1:
        middle = (low + high) // 2
        if points[middle] <= at:
            low = middle
        else:
            high = middle
    return float(values[low] + (values[high] - values[low]) * (at - points[low]) / (points[high] - points[low]))
