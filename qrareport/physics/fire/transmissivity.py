"""The share of a flame's radiation that passes through the air (Wayne 1991)."""

import math

from qrareport.physics.atmosphere import Air
from qrareport.physics.compiled import compiled, inlined
from qrareport.physics.side_by_side import logarithm

# Ours; they keep the logarithms finite.
_SHORTEST_PATH = 0.01  # m
_DRIEST = 1.0  # Pa
_LEAST_LOG_WATER = -0.247  # the turning point of Wayne's parabola, below which less water would wrongly absorb more
_LOG10_E = math.log10(math.e)


@compiled
def log_humidity(air: Air) -> float:
    """The part of Wayne's log10 X(H2O) that is the same for every path."""
    return math.log10(2.165 * max(air.water_pressure, _DRIEST))


@inlined
def wayne_transmissivity(distance: float, temperature: float, humidity_term: float) -> float:
    """Through water vapour and carbon dioxide; fitted from 10 m to 1 km. `humidity_term` is from `log_humidity`."""
    log_path = _LOG10_E * logarithm(max(distance, _SHORTEST_PATH) * (1.0 / temperature))
    water = max(log_path + humidity_term, _LEAST_LOG_WATER)
    carbon = log_path + 2.43616  # log10 of 273 K
    fitted = 1.006 - 0.01171 * water - 0.02368 * water**2 - 0.03188 * carbon + 0.001164 * carbon**2
    return min(max(fitted, 0.0), 1.0)


@compiled
def transmissivity(air: Air, distance: float) -> float:
    """Along `distance` metres of this air."""
    return wayne_transmissivity(distance, air.temperature, log_humidity(air))
