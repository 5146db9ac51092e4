"""How the gas in a puff is spread around its centre.

In plan the concentration goes as exp(-(r / radius)^sharpness), and in height it is a mirrored Gaussian.
A sharpness of 2 is the Gaussian puff. A cloud that has slumped is level inside and ends at a front, as the box models
of the Thorney Island trials have it, and only turbulence blurs that front again.
"""

import math

from qrareport.physics.compiled import compiled
from qrareport.physics.dispersion.plume_section import mirror_factor

GAUSSIAN = 2.0  # the sharpness of a cloud that turbulence alone has spread
_DEPTH_ITERATIONS = 6  # ours; each leaves less than a fifth of the error


@compiled
def puff_half_depth(volume: float, aspect: float, height: float) -> float:
    """Of a puff whose volume at the peak concentration is π^1.5 radius² half-depth, or half of that on the ground.

    >>> round(puff_half_depth(math.pi**1.5 * 6.0**2 * 2.0 / 2, 3.0, 0.0), 9)
    2.0
    """
    aloft = (volume / (math.pi**1.5 * aspect**2)) ** (1 / 3)
    half_depth = aloft
    for _ in range(_DEPTH_ITERATIONS):
        half_depth = aloft * mirror_factor(height, half_depth) ** (1 / 3)
    return float(half_depth)


@compiled
def sheared_length(length: float, sigma_x: float) -> float:
    """A 1/e length along the wind, once shear has added its variance to that of turbulence (Saffman 1962).

    >>> round(sheared_length(1.0, 2.0), 9)
    3.0
    """
    return math.sqrt(length**2 + 2.0 * sigma_x**2)


@compiled
def edge_sharpness(radius: float, blur: float) -> float:
    """The exponent that makes the edge of a cloud about as wide as the `blur` that turbulence has given it (ours).

    >>> edge_sharpness(10.0, 10.0), edge_sharpness(50.0, 10.0)
    (2.0, 10.0)
    """
    return GAUSSIAN * max(radius / blur, 1.0)


@compiled
def profile_radius(radius: float, sharpness: float) -> float:
    """Where the concentration is 1/e of the peak, for the gas that would fill `radius` at the peak.

    >>> profile_radius(10.0, GAUSSIAN)
    10.0
    """
    return radius / math.sqrt(math.gamma(1.0 + 2.0 / sharpness))


def mass_within(log_excess: float, sharpness: float) -> float:
    """The share of a puff's mass that is richer than exp(-log_excess) of its peak.

    >>> round(mass_within(7.815 / 2, GAUSSIAN), 3)  # chi-squared with three degrees of freedom
    0.95
    """
    from scipy.special import gammainc  # slow to import, and a rebuild never needs it

    return float(gammainc(2.0 / sharpness + 0.5, log_excess))
