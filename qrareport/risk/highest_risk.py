"""Where in an area, or along a line, the individual risk is highest."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from qrareport.compute.digest import digest_of
from qrareport.compute.store import Store, key_of
from qrareport.physics.base import FloatArray
from qrareport.risk.risk_map import RiskMap

# All ours.
OUTLINE_POINTS = 600
GRID_POINTS = 30  # along each side
LEADING_RELEASES = 24  # around each of which the whole field is searched
NODES_AROUND_A_RELEASE = 4000
NEAREST_RELEASES = 400  # to each of which the nearest point is tried
CLIMBS = 10  # from the best of these points
CLIMBING_STEPS = 9  # each half as long as the last
APART = 0.15  # of the distance to the nearest release; nearer points are on one peak

_PATTERN = np.array([(east, north) for east in np.linspace(-1, 1, 5) for north in np.linspace(-1, 1, 5)])


def _inside(shape: BaseGeometry, points: FloatArray) -> FloatArray:
    return np.asarray(points[shapely.intersects_xy(shape, *points.T)])


def _nearest_in(shape: BaseGeometry, points: FloatArray) -> FloatArray:
    """The points themselves, where they are in the shape."""
    moved, outside = points.copy(), ~shapely.intersects_xy(shape, *points.T)
    if outside.any():
        moved[outside] = shapely.get_coordinates(shapely.shortest_line(shape, shapely.points(points[outside])))[::2]
    return moved


def _own_peak(risk: RiskMap, point: int, shape: BaseGeometry, distance: float) -> FloatArray:
    """Where in an area the field of one release point is highest; no rows if the area slips between its nodes."""
    grid, field = risk.grid, risk.risk_around(point)
    bands = np.arange(int(2.0 * grid.ring_of(np.array(distance))), len(field))
    stride = max(round(np.sqrt(len(bands) * grid.directions / NODES_AROUND_A_RELEASE)), 1)
    radii, bearings = grid.band_radii[bands[::stride], None], grid.bearings[::stride]
    nodes = risk.origins[point] + np.stack((radii * np.cos(bearings), radii * np.sin(bearings)), axis=-1).reshape(-1, 2)
    inside = np.flatnonzero(shapely.intersects_xy(shape, *nodes.T))
    values = field[bands[::stride], ::stride].ravel()[inside]
    return np.asarray(nodes[inside[np.argsort(-values, kind="stable")[:1]]])


def _starting_points(risk: RiskMap, shape: BaseGeometry) -> FloatArray:
    distances = np.asarray(shapely.distance(shape, shapely.points(risk.origins)))
    most = risk.most_beyond(np.arange(len(distances)), distances)
    leading = np.argsort(-most, kind="stable")[: np.count_nonzero(most)]
    if not leading.size:
        return np.zeros((0, 2))
    reaches = risk.reaches[leading, None]
    low, high = (risk.origins[leading] - reaches).min(axis=0), (risk.origins[leading] + reaches).max(axis=0)
    reached = shape.intersection(shapely.box(*low, *high))
    outline = shape.boundary.intersection(shapely.box(*low, *high)) if shape.area else reached
    found = [_nearest_in(shape, risk.origins[leading[:: -(-len(leading) // NEAREST_RELEASES)]])]
    found.append(_nearest_in(shape, risk.origins[leading[:LEADING_RELEASES]]))
    if outline.length:
        found.append(shapely.get_coordinates(shapely.segmentize(outline, outline.length / OUTLINE_POINTS)))
    if reached.area:
        west, south, east, north = reached.bounds
        grid = np.meshgrid(np.linspace(west, east, GRID_POINTS), np.linspace(south, north, GRID_POINTS))
        found.append(_inside(shape, np.stack(grid, axis=-1).reshape(-1, 2)))
        found += [_own_peak(risk, point, shape, distances[point]) for point in leading[:LEADING_RELEASES]]
    return np.vstack(found)


def _scale(risk: RiskMap, point: FloatArray) -> float:
    """The distance over which the risk near a point can change much."""
    return max(float(np.hypot(*(risk.origins - point).T).min()), 1.0)


def _best_apart(risk: RiskMap, points: FloatArray, count: int) -> FloatArray:
    """The highest points, each on another peak."""
    left = points[np.argsort(-risk.at(*points.T), kind="stable")]
    best: list[FloatArray] = []
    while len(left) and len(best) < count:
        best.append(left[0])
        left = left[np.hypot(*(left - left[0]).T) > APART * _scale(risk, left[0])]
    return np.array(best)


def peaks_in(risk: RiskMap, shape: BaseGeometry, count: int) -> list[shapely.Point]:
    """Up to `count` local peaks, the highest first; none if no risk reaches the shape."""
    shapely.prepare(shape)
    starts = _starting_points(risk, shape)
    if not len(starts):
        return []
    points = _best_apart(risk, starts, CLIMBS)
    steps = 2.0 * APART * np.array([_scale(risk, point) for point in points])
    for _ in range(CLIMBING_STEPS):
        tried = _nearest_in(shape, (points[:, None] + steps[:, None, None] * _PATTERN).reshape(-1, 2))
        values = risk.at(*tried.T).reshape(len(points), -1)
        # On a plateau it stays where it is, and does not wander to the edge.
        best = np.where(
            values.max(axis=1) > values[:, len(_PATTERN) // 2] * (1.0 + 1e-5), values.argmax(axis=1), len(_PATTERN) // 2
        )
        points = tried.reshape(len(points), -1, 2)[np.arange(len(points)), best]
        steps *= 0.5
    return [shapely.Point(point) for point in _best_apart(risk, points, count)]


def saved_peaks(store: Store, risk: RiskMap, shape: BaseGeometry, count: int) -> list[shapely.Point]:
    key = key_of("peaks", risk.digest, digest_of(shape), count)
    found = store.remembered(key, lambda: [(peak.x, peak.y) for peak in peaks_in(risk, shape, count)])
    return list(map(shapely.Point, found))
