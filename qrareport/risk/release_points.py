"""The points from which an item releases: one, or many along a pipeline."""

import math

import numpy as np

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


def release_points(equipment: Equipment, count: int) -> list[Point]:
    """Evenly spaced along a route, each standing for an equal length."""
    if not equipment.route:
        return [(equipment.x, equipment.y)]
    corners = np.array(equipment.route)
    chainages = np.append(0.0, np.hypot(*np.diff(corners, axis=0).T).cumsum())
    along = (np.arange(count) + 0.5) / count * chainages[-1]
    return list(zip(*(np.interp(along, chainages, axis).tolist() for axis in corners.T), strict=True))
