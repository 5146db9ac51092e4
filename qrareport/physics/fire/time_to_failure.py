"""How long a steel shell stands the heat of a fire (Landucci et al. 2009)."""

import numpy as np

from qrareport.physics.base import FloatArray

LARGEST_PRESSURE_VESSEL = 250.0  # m³, of those behind the correlation; a larger one is given no more time


def tank_failure_time(flux: FloatArray, volume: float) -> FloatArray:
    """Seconds for an atmospheric tank, from W/m² and m³.

    >>> round(float(tank_failure_time(np.array(15e3), 0.0)) / 60)  # the ten minutes behind the usual threshold hold
    15
    """
    return np.asarray(np.exp(9.877 - 1.128 * np.log(flux / 1e3) - 2.667e-5 * volume))


def vessel_failure_time(flux: FloatArray, volume: float) -> FloatArray:
    """Seconds for a pressure vessel, from W/m² and m³.

    >>> round(float(vessel_failure_time(np.array(100e3), 100.0)) / 60)  # engulfed; such tanks have burst in 5 to 30 min
    6
    """
    return np.asarray(np.exp(8.835 * min(volume, LARGEST_PRESSURE_VESSEL) ** 0.032 - 0.947 * np.log(flux / 1e3)))


def too_soon_for_help(seconds: FloatArray) -> FloatArray:
    """The chance that a fire brigade is not yet cooling the shell at the time when it would fail.

    >>> too_soon_for_help(np.array([300.0, 1200.0])).round(2).tolist()  # the two points that define it
    [0.9, 0.1]
    """
    from scipy.special import ndtr  # slow to import, and a rebuild never needs it

    return np.asarray(ndtr(9.25 - 1.847 * np.log(seconds / 60.0) - 5.0))
