"""A burning jet: its path under buoyancy and wind, and where along it the heat is radiated."""

import math
from functools import lru_cache

import numpy as np

from qrareport.physics.atmosphere import Air, wind_speed
from qrareport.physics.base import GRAVITY, WIND_HEIGHT, FloatArray
from qrareport.physics.fire.cone import square_cone_patches
from qrareport.physics.fire.jet import ENGULFED_FLUX, UP, Jet, jet_of
from qrareport.physics.fire.jet_flame import (
    WIDTH,
    flame_length,
    lift_off_fraction,
    radiant_fraction,
    tip_width_fraction,
    wind_shortening,
)
from qrareport.physics.fire.radiation import POWER, Flame
from qrareport.physics.source.release import Release
from qrareport.physics.source.source_term import Source

POINTS = 20  # ours
BRIGHTEST = 0.75  # of the length (Hankinson and Lowesmith 2012)
EXCESS_AIR = 3.0  # ours: by its tip a flame has drawn in about three times the air that it needs
DENSITY_DEFICIT = 0.8  # ours: a flame is five times lighter than air
# Ours: how far above the release the wind is taken, in flame lengths.
UPRIGHT_WIND_HEIGHT = 0.5
LEVEL_WIND_HEIGHT = 0.1
LEAST_RADIUS = 0.6  # ours: of the spacing of the points, so that they overlap

_ALONG = (np.arange(POINTS) + 0.5) / POINTS  # where the points lie, as shares of the length
# The power rises to the brightest point and falls to the tip (Hankinson and Lowesmith 2012).
_WEIGHTS = np.minimum(_ALONG / BRIGHTEST, (1.0 + 0.5 / POINTS - _ALONG) / (1.0 - BRIGHTEST))
_POWERS_AND_RADII = np.column_stack(
    (_WEIGHTS / _WEIGHTS.sum(), np.maximum(0.5 * WIDTH * _WEIGHTS, LEAST_RADIUS / POINTS))
)  # of a flame of unit power and length


def vapour_share(liquid_share: float, along: FloatArray) -> FloatArray:
    """The part of the fuel that has evaporated by these shares of the flame's length.

    The square of a burning drop's diameter falls steadily (Spalding 1953). That the last drops go at the tip is ours.

    >>> vapour_share(0.8, np.array([0.0, 0.75, 1.0])).round(9).tolist()  # half the diameter is an eighth of the mass
    [0.2, 0.9, 1.0]
    """
    return 1.0 - liquid_share * (1.0 - along) ** 1.5


def _buoyant_momentum(jet: Jet, length: float, air: Air) -> FloatArray:
    """N at each point: the lift on the hot gas between it and the hole.

    Only vapour burns, so a spray grows buoyant later than a gas does, and its flame stays level for longer.
    """
    return DENSITY_DEFICIT * air.density * GRAVITY * length**3 * _burning_volumes(jet.liquid_share)


@lru_cache(maxsize=16)
def _burning_volumes(liquid_share: float) -> FloatArray:
    """Up to each point of a flame of unit length."""
    edges = np.linspace(0.0, 1.0, 2 * POINTS + 1)  # every other one is a point
    volumes = np.diff(math.pi * (0.5 * WIDTH * edges) ** 2 * edges / 3.0)
    return np.cumsum(vapour_share(liquid_share, 0.5 * (edges[:-1] + edges[1:])) * volumes)[::2]


def _centreline(release: Release, jet: Jet, length: float, air: Air) -> tuple[FloatArray, float]:
    """Points along the flame, and its length in wind.

    It heads along the sum of the jet's, the wind's and the buoyant momentum (a model of ours).
    """
    above_release = UPRIGHT_WIND_HEIGHT if release.direction == "vertical" else LEVEL_WIND_HEIGHT
    wind = wind_speed(air, jet.height + above_release * length)
    drawn_air = EXCESS_AIR * jet.rate / release.substance.stoichiometric_mass_fraction() * _ALONG
    east, north, up = (jet.rate * jet.speed * jet.aim).tolist()
    east, up = east + drawn_air * wind, up + _buoyant_momentum(jet, length, air)
    crosswise = np.hypot(north, up)
    momentum = np.hypot(east, crosswise)
    length *= wind_shortening(wind, float((crosswise / momentum).sum()) / POINTS)
    steps = np.array([east, np.full(POINTS, north), up]) * (length / POINTS / momentum)
    return (steps.cumsum(axis=1) - 0.5 * steps).T + jet.height * UP, length


def _weighted_points(points: FloatArray, length: float, power: float) -> FloatArray:
    return np.ascontiguousarray(np.concatenate((points, _POWERS_AND_RADII * (power, length)), axis=1))


def jet_fire(release: Release, source: Source, air: Air, solid: bool = False) -> Flame:
    """Weighted points along the flame, or with `solid` a cone of even brightness (Mudan and Croce 1988)."""
    substance, jet = release.substance, jet_of(release, source)
    still_length = flame_length(substance, jet.rate, jet.speed, air)
    power = radiant_fraction(substance, jet.rate, jet.speed, still_length, air) * jet.heat_release
    points, length = _centreline(release, jet, still_length, air)
    velocity_ratio = wind_speed(air, WIND_HEIGHT) / jet.speed
    lift_off = lift_off_fraction(velocity_ratio)
    base = np.array([np.interp(lift_off, _ALONG, points[:, axis]) for axis in range(3)])
    tip = 1.5 * points[-1] - 0.5 * points[-2]  # half a step beyond the last point
    inside_flux = ENGULFED_FLUX
    if solid:
        tip_radius = 0.5 * length * tip_width_fraction(velocity_ratio)
        elements = square_cone_patches(base, tip, tip_radius * lift_off, tip_radius)
        emissive_power = power / elements[:, POWER].sum()
        elements[:, POWER] *= emissive_power
        inside_flux = max(inside_flux, emissive_power)
    else:
        elements = _weighted_points(points, length, power)
    east, north, up = tip - base
    return Flame(
        elements=elements,
        inside_flux=inside_flux,
        length=length,
        duration=source.history.equivalent_duration,
        air=air,
        diameter=WIDTH * length,
        tilt=math.atan2(math.hypot(east, north), up),
        lift_off=lift_off * length,
    )
