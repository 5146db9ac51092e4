"""The points from which an item releases: one, or many along a pipeline."""

import math

import numpy as np

from qrareport.physics.base import FloatArray
from qrareport.risk.site import Point
from qrareport.study.model import Study
from qrareport.study.sheets.plant import Equipment

POINTS_IN_A_REACH = 3.0  # ours; with fewer, the risk beside a pipeline rises and falls from point to point
MOST_REFINED_POINTS = 4000


def point_count(study: Study, equipment: Equipment, lethal_reach: float = 0.0) -> int:
    """As the setting 'line spacing' says, doubled as often as a small footprint needs and the length allows."""
    if not equipment.route:
        return 1
    length, refinement = equipment.route_length, study.settings.refinement
    count = math.ceil(length * refinement / study.settings.line_spacing)
    while 0.0 < lethal_reach < POINTS_IN_A_REACH * refinement * length / count and 2 * count <= MOST_REFINED_POINTS:
        count *= 2
    return count


def _chainages(equipment: Equipment) -> FloatArray:
    return np.append(0.0, np.hypot(*np.diff(equipment.route, axis=0).T).cumsum())


def places_along(equipment: Equipment, along: FloatArray) -> FloatArray:
    """East and north, on a new last axis, at these distances along a route."""
    chainages = _chainages(equipment)
    return np.stack([np.interp(along, chainages, axis) for axis in np.transpose(equipment.route)], -1)


def release_points(equipment: Equipment, count: int) -> list[Point]:
    """Evenly spaced along a route, each standing for an equal length."""
    if not equipment.route:
        return [(equipment.x, equipment.y)]
    along = (np.arange(count) + 0.5) / count * _chainages(equipment)[-1]
    return [(x, y) for x, y in places_along(equipment, along).tolist()]
