"""What a bund holds, what passes its wall, and the shape that a pool takes in it."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from qrareport.physics.roots import root_between
from qrareport.physics.source.pool import least_depth
from qrareport.physics.source.release import LONGEST_RELEASE, BundWall, Release
from qrareport.physics.source.source_term import Source

# Both ours.
ROUND_ENOUGH = 0.95  # of the circle about the release that holds it; a pool that fills so much is taken as round
_WALL_PIECES = 200


def overtopping_share(wall_height: float, liquid_depth: float, distance: float) -> float:
    """Of a tank's contents, what surges over a vertical wall when the tank fails at once (Thyer et al. 2002).

    `distance` is from the centre of the tank to the wall.

    >>> round(overtopping_share(wall_height=1.0, liquid_depth=10.0, distance=10.0), 3)  # 0.044 + 0.264 ln 10
    0.652
    """
    share = 0.044 - 0.264 * math.log(wall_height / liquid_depth) - 0.116 * math.log(distance / liquid_depth)
    return min(max(share, 0.0), 1.0)


def _surge_share(bund: BundWall, wall_height: float, liquid_depth: float) -> float:
    """The correlation is for a round bund, so each piece of the wall counts by the angle that it takes up (ours)."""
    ring = shapely.LinearRing(bund.outline)
    east, north = shapely.get_coordinates(shapely.segmentize(ring, ring.length / _WALL_PIECES)).T
    angles = np.abs(np.diff(np.unwrap(np.arctan2(north, east))))
    distances = 0.5 * (np.hypot(east, north)[1:] + np.hypot(east, north)[:-1])
    shares = [overtopping_share(wall_height, liquid_depth, distance) for distance in distances]
    return float(np.average(shares, weights=angles))


def escaped_volume(release: Release, source: Source) -> float:
    """m³ that pass the wall while the release is followed: in a surge, and then because the bund is full."""
    bund = release.bund
    if bund is None or bund.height is None or source.airborne == 1.0:
        return 0.0
    volume = source.spilt.until(LONGEST_RELEASE).total * (1.0 - source.airborne) / source.liquid_density
    surge = 0.0
    if release.kind == "rupture" and release.liquid_head:
        at_once = source.history.total * (1.0 - source.airborne) / source.liquid_density
        surge = at_once * _surge_share(bund, bund.height, release.liquid_head)
    return max(surge, volume - bund.free_area * bund.height)


def with_overflow(release: Release, escaped: float) -> Release:
    """With the ground that this volume covers outside the wall added to the bund's area."""
    if not (escaped and release.bund and release.bund_area):
        return release
    outside = min(escaped / least_depth(release), release.bund.overflow_area or math.inf)
    return replace(release, bund_area=release.bund_area + outside)


@lru_cache(maxsize=64)
def pool_outline(bund: BundWall, area: float) -> shapely.Polygon | None:
    """A pool spreads in a circle from the release as far as the wall lets it, and then evenly outwards from the wall.

    None stands for a circle about the release.
    """
    floor, release = shapely.Polygon(bund.outline), shapely.Point(0.0, 0.0)
    radius, farthest = math.sqrt(area / math.pi), max(math.hypot(*corner) for corner in bund.outline)
    if radius <= floor.exterior.distance(release):
        return None

    def spread(size: float) -> BaseGeometry:
        return floor.buffer(size) if area > floor.area else floor.intersection(release.buffer(size))

    outline: BaseGeometry = floor
    if not math.isclose(area, floor.area, rel_tol=1e-3):
        outline = spread(
            root_between(lambda size: spread(size).area - area, 1e-6, 2.0 * max(radius, farthest), xtol=1e-3)
        )
    # A circle that reaches round a corner of the wall is cut in two.
    pool = shapely.Polygon((outline if isinstance(outline, shapely.Polygon) else outline.convex_hull).exterior)  # type: ignore[attr-defined]
    widest = np.hypot(*shapely.get_coordinates(pool).T).max()
    return None if area > ROUND_ENOUGH * math.pi * widest**2 else pool
