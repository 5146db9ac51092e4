"""Finding a root. SciPy's solvers take a third of a second to import, and many studies never need them."""

from collections.abc import Callable


def root_between(function: Callable[[float], float], low: float, high: float, xtol: float = 2e-12) -> float:
    """By Brent's method, to within `xtol`.

    >>> round(root_between(lambda x: x * x - 2.0, 0.0, 2.0), 6)
    1.414214
    """
    from scipy.optimize import brentq

    return float(brentq(function, low, high, xtol=xtol))
