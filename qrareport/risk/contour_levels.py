"""Which contours are drawn, and how far each reaches."""

from itertools import pairwise

import numpy as np
import shapely

from qrareport.consequence.cases import place_of_equipment
from qrareport.risk.contours import Contour
from qrareport.study.harm_levels import DEATH, HarmLevel, harm_level_of
from qrareport.study.model import Study
from qrareport.study.regimes import criteria_of

USUAL_LEVELS = (1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8)
_OUTLINE_POINTS = 500


def contour_labels(study: Study, harm: HarmLevel) -> dict[float, str]:
    """The levels that the criteria name, highest first, each with the regime's name for that contour if it has one."""
    rows = [
        row for row in criteria_of(study) if row.frequency and row.risk != "societal" and harm_level_of(row) == harm
    ]
    labels = {row.frequency or 0.0: "" for row in rows}
    labels |= {row.frequency or 0.0: row.label for row in rows if row.limit == "contour"}
    return dict(sorted(labels.items(), reverse=True))


def contour_levels(study: Study, harm: HarmLevel = DEATH) -> list[float]:
    """Highest first. For death, the study's own; or else every power of ten, with the levels of the criteria."""
    if harm == DEATH and study.settings.contour_levels:
        return sorted(study.settings.contour_levels, reverse=True)
    levels = {float(f"{level:.9g}") for level in contour_labels(study, harm)}
    return sorted(levels.union(USUAL_LEVELS) if harm == DEATH else levels, reverse=True)


def _outline_points(contour: Contour) -> list[shapely.Point]:
    rings = shapely.MultiLineString([ring for rings in contour.polygons for ring in rings])
    corners = shapely.get_coordinates(shapely.segmentize(rings, rings.length / _OUTLINE_POINTS))
    return list(np.atleast_1d(np.asarray(shapely.points(corners))))


def reaches_of(study: Study, contour: Contour) -> tuple[float, float | None]:
    """How far it lies from the nearest release at the most, and how far it passes the boundary if there is one."""
    boundary = study.settings.site_boundary
    if not contour.polygons:
        return 0.0, 0.0 if boundary else None
    points = _outline_points(contour)
    legs = [shapely.LineString(ends) for item in study.equipment for ends in pairwise(item.route)]
    releases = shapely.STRtree([*legs, *(place_of_equipment(item) for item in study.equipment if not item.route)])
    farthest = float(releases.query_nearest(points, return_distance=True)[1].max())
    return farthest, float(np.max(shapely.distance(shapely.Polygon(boundary), points))) if boundary else None
