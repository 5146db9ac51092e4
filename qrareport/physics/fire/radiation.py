"""Heat that reaches a receptor from a flame given as radiating points or surface patches."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qrareport.physics.atmosphere import Air
from qrareport.physics.base import FloatArray
from qrareport.physics.compiled import compiled, inlined
from qrareport.physics.fire.transmissivity import log_humidity, wayne_transmissivity
from qrareport.physics.side_by_side import arctangent

_ANY_FACING = np.zeros(3)
NEAR_PATCH = 3.0  # ours: sizes; farther off, a patch acts as a small disc
NEAR_POINT = 1.5  # ours: radii; farther from every point, a receptor is outside the flame
LEAST_SOLID_ANGLE = 2.5 * math.pi  # ours: no flame is brighter than if it shone into this, in place of 4π

# The columns of a flame's elements. A point has the first five; the corners take twelve.
X, Y, Z, POWER, SIZE, NORMAL_X, NORMAL_Y, NORMAL_Z, AREA, CORNERS = range(10)
_POINT_COLUMNS = 5
# Receptors are taken in groups, which the processor works on side by side. These are the rows of a group: X, Y and Z of
# the sum of its rays; the sum of their fluxes, and of their fluxes times their lengths; and where its receptors are.
GROUP = 32
_SUM, _TRAVELLED, _EAST, _NORTH, _OUTSIDE, _RECEIVED = range(3, 9)
_LENGTH, _STRENGTH = 3, 4  # follow X, Y and Z in the rows of a ray, whose strength is its flux over its length
# Twice as many go side by side in single precision, which leaves a flux right to one part in 10,000 or better.
_single = np.float32
_Singles = NDArray[np.float32]
_ZERO, _PI, _TINY, _LEAST_SQUARE = map(_single, (0.0, math.pi, 1e-18, 1e-14))


@dataclass(frozen=True)
class Flame:
    """Rows of `elements` hold x, y, z, power (W), size (m) and, for patches, the outward normal, area and four corners.

    The size of a point is the flame's radius there, and of a patch the distance to its farthest corner. Patches must
    enclose a convex body.
    """

    elements: FloatArray
    inside_flux: float  # W/m² on anything that the flame engulfs
    length: float
    duration: float
    air: Air
    diameter: float = 0.0
    tilt: float = 0.0  # radians from the vertical
    lift_off: float = 0.0

    @cached_property
    def power(self) -> float:
        return float(self.elements[:, POWER].sum())

    @cached_property
    def _extent(self) -> float:
        return float((np.hypot(self.elements[:, X], self.elements[:, Y]) + self.elements[:, SIZE]).max())

    def reach(self, flux: float) -> float:
        """A distance from the release beyond which the flux is certainly below `flux`."""
        return self._extent + math.sqrt(self.power / (LEAST_SOLID_ANGLE * flux))

    def flux(self, x: FloatArray, y: FloatArray, z: float, facing: FloatArray = _ANY_FACING) -> FloatArray:
        """W/m² on a surface with the unit normal `facing`, or by default on one turned to receive the most."""
        return _flux(self.elements, self.air, self.inside_flux, x, y, float(z), facing)


@inlined
def point_source_flux(power: float, distance: float) -> float:
    """W/m² from a point that radiates evenly, through clear air.

    >>> round(point_source_flux(0.2 * 41.4e9, 260.0) / 1e3, 1)  # NISTIR 6546, problem 3
    9.7
    """
    return power / (4.0 * math.pi * distance**2)


@inlined
def _at(row: int, receptor: int) -> int:
    """Groups and rays are flat arrays, since only then can the compiler tell that their rows do not overlap."""
    return row * GROUP + receptor


@inlined
def _place(coordinates: FloatArray, z: float) -> tuple[Any, Any, Any]:
    """With its height above the receptors."""
    return _single(coordinates[X]), _single(coordinates[Y]), _single(coordinates[Z] - z)


@inlined
def _put_ray(ray: _Singles, each: int, east: Any, north: Any, up: Any, length: Any, strength: Any) -> None:
    ray[_at(X, each)], ray[_at(Y, each)], ray[_at(Z, each)] = east, north, up
    ray[_at(_LENGTH, each)], ray[_at(_STRENGTH, each)] = length, strength


@inlined
def _ray_from_point(point: FloatArray, z: float, group: _Singles, ray: _Singles) -> bool:
    """Fill in the ray to each receptor, and return whether any is near the point."""
    (x, y, up), near = _place(point, z), False
    at_a_metre, nearness = _single(point_source_flux(point[POWER], 1.0)), _single(NEAR_POINT * point[SIZE])
    for each in range(GROUP):
        east, north = x - group[_at(_EAST, each)], y - group[_at(_NORTH, each)]
        square = east * east + north * north + up * up + _LEAST_SQUARE
        length = np.sqrt(square)
        near |= length <= nearness
        _put_ray(ray, each, east, north, up, length, at_a_metre / (square * length))
    return near


@inlined
def _mark_engulfed(first: FloatArray, second: FloatArray, z: float, group: _Singles) -> None:
    """Those within the flame's radius of the line that joins two points."""
    x, y, up, radius, widening = first[X], first[Y], first[Z] - z, first[SIZE], second[SIZE] - first[SIZE]
    step_x, step_y, step_z = second[X] - x, second[Y] - y, second[Z] - first[Z]
    step = step_x**2 + step_y**2 + step_z**2
    for each in range(GROUP):
        east, north = x - group[_at(_EAST, each)], y - group[_at(_NORTH, each)]
        along = -(step_x * east + step_y * north + step_z * up)
        part = min(max(along * (1.0 / step), 0.0), 1.0)
        square = east * east + north * north + up * up - 2.0 * part * along + part * part * step
        group[_at(_OUTSIDE, each)] *= 0.0 if square <= (radius + part * widening) ** 2 else 1.0


@inlined
def _ray_from_patch(patch: FloatArray, z: float, group: _Singles, ray: _Singles) -> tuple[bool, bool]:
    """As from a small disc. Returns whether any receptor sees it, and whether any is too near for that."""
    (x, y, up), power, area = _place(patch, z), _single(patch[POWER]), _single(patch[AREA])
    normal_x, normal_y, normal_z = _place(patch[NORMAL_X:], 0.0)
    nearness, seen, near = _single(NEAR_PATCH * patch[SIZE]), False, False
    for each in range(GROUP):
        east, north = x - group[_at(_EAST, each)], y - group[_at(_NORTH, each)]
        square = east * east + north * north + up * up + _LEAST_SQUARE
        outward, length = max(-(east * normal_x + north * normal_y + up * normal_z), _ZERO), np.sqrt(square)
        seen |= bool(outward > _ZERO)
        near |= bool((outward > _ZERO) & (length < nearness))
        # The emissive power times the view factor of a tilted disc, over the distance.
        _put_ray(ray, each, east, north, up, length, power * outward / (square * (_PI * square + area)))
    return seen, near


@inlined
def _add_edge(first: FloatArray, second: FloatArray, z: float, group: _Singles, edges: _Singles) -> None:
    (first_x, first_y, az), (second_x, second_y, bz) = _place(first, z), _place(second, z)
    for each in range(GROUP):
        x, y = group[_at(_EAST, each)], group[_at(_NORTH, each)]
        ax, ay, bx, by = first_x - x, first_y - y, second_x - x, second_y - y
        nx, ny, nz = ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx
        sine = np.sqrt(nx * nx + ny * ny + nz * nz) + _TINY
        weight = arctangent(sine, ax * bx + ay * by + az * bz) / sine
        edges[_at(X, each)] += weight * nx
        edges[_at(Y, each)] += weight * ny
        edges[_at(Z, each)] += weight * nz


@inlined
def _make_exact(patch: FloatArray, z: float, group: _Singles, ray: _Singles, edges: _Singles) -> None:
    """Replace the rays to near receptors by Lambert's sum over the edges, which holds at any distance."""
    for index in range(3 * GROUP):
        edges[index] = 0.0
    for corner in range(4):
        _add_edge(patch[CORNERS + 3 * corner :], patch[CORNERS + 3 * ((corner + 1) % 4) :], z, group, edges)
    (normal_x, normal_y, normal_z), nearness = _place(patch[NORMAL_X:], 0.0), _single(NEAR_PATCH * patch[SIZE])
    radiance = _single(patch[POWER] / (2.0 * math.pi * patch[AREA]))
    for each in range(GROUP):
        east, north, up = edges[_at(X, each)], edges[_at(Y, each)], edges[_at(Z, each)]
        length, seen = ray[_at(_LENGTH, each)], np.sqrt(east * east + north * north + up * up) + _TINY
        # The corners may run either way round; the ray points into the patch.
        scale = math.copysign(length / seen, -(east * normal_x + north * normal_y + up * normal_z))
        if (ray[_at(_STRENGTH, each)] > _ZERO) & (length < nearness):
            _put_ray(ray, each, scale * east, scale * north, scale * up, length, radiance * seen / length)


@inlined
def _add_ray(ray: _Singles, group: _Singles) -> None:
    for each in range(GROUP):
        strength, length = ray[_at(_STRENGTH, each)], ray[_at(_LENGTH, each)]
        group[_at(X, each)] += strength * ray[_at(X, each)]
        group[_at(Y, each)] += strength * ray[_at(Y, each)]
        group[_at(Z, each)] += strength * ray[_at(Z, each)]
        group[_at(_SUM, each)] += strength * length
        group[_at(_TRAVELLED, each)] += strength * length * length


@inlined
def _rays_from_points(points: FloatArray, z: float, group: _Singles, rays: _Singles) -> int:
    near = 0
    for index in range(len(points)):
        near += _ray_from_point(points[index], z, group, rays[index])
        _add_ray(rays[index], group)
    for each in range(GROUP):
        group[_at(_OUTSIDE, each)] = 1.0
    for index in range(len(points) - 1 if near else 0):
        _mark_engulfed(points[index], points[index + 1], z, group)
    return len(points)


@inlined
def _rays_from_patches(patches: FloatArray, z: float, group: _Singles, rays: _Singles, edges: _Singles) -> int:
    """Returns the number of rays. A receptor that sees the outside of no patch is within the flame."""
    count = 0
    for index in range(len(patches)):
        seen, near = _ray_from_patch(patches[index], z, group, rays[count])
        if near:
            _make_exact(patches[index], z, group, rays[count], edges)
        if seen:
            _add_ray(rays[count], group)
            count += 1
    for each in range(GROUP):
        group[_at(_OUTSIDE, each)] = group[_at(_SUM, each)]
    return count


@inlined
def _receive(rays: _Singles, group: _Singles, air: Air, humidity_term: float, facing: FloatArray) -> None:
    """Flux from all rays, by the cosine law, with the transmissivity of their mean path."""
    for each in range(GROUP if facing[0] or facing[1] or facing[2] else 0):
        group[_at(X, each)], group[_at(Y, each)], group[_at(Z, each)] = facing[0], facing[1], facing[2]
    for index in range(len(rays)):
        ray = rays[index]
        for each in range(GROUP):
            seen = group[_at(X, each)] * ray[_at(X, each)] + group[_at(Y, each)] * ray[_at(Y, each)]
            seen += group[_at(Z, each)] * ray[_at(Z, each)]
            group[_at(_RECEIVED, each)] += ray[_at(_STRENGTH, each)] * max(seen, _ZERO)
    for each in range(GROUP):
        east, north, up = (
            np.float64(group[_at(X, each)]),
            np.float64(group[_at(Y, each)]),
            np.float64(group[_at(Z, each)]),
        )
        path = group[_at(_TRAVELLED, each)] / (group[_at(_SUM, each)] + 1e-300)
        passing = wayne_transmissivity(path, air.temperature, humidity_term)
        group[_at(_RECEIVED, each)] *= passing / (math.sqrt(east**2 + north**2 + up**2) + 1e-300)


@compiled
def _engulfed_radius(patches: FloatArray, z: float) -> float:
    """About the release and at this height, within which everything lies behind every patch."""
    radius = math.inf
    for patch in patches:
        behind = patch[X] * patch[NORMAL_X] + patch[Y] * patch[NORMAL_Y] + (patch[Z] - z) * patch[NORMAL_Z]
        radius = min(radius, behind / (math.sqrt(patch[NORMAL_X] ** 2 + patch[NORMAL_Y] ** 2) + 1e-300))
    return max(radius, 0.0)


@compiled
def _flux(
    elements: FloatArray, air: Air, inside: float, x: FloatArray, y: FloatArray, z: float, facing: FloatArray
) -> FloatArray:
    solid, humidity_term = elements.shape[1] > _POINT_COLUMNS, log_humidity(air)
    result, wanted, count = np.full(len(x), inside), np.empty(len(x), np.intp), 0
    engulfed = _engulfed_radius(elements, z) if solid else 0.0
    for point in range(len(x)):
        wanted[count] = point
        count += x[point] ** 2 + y[point] ** 2 >= engulfed**2  # as most rings of a footprint are not
    group, edges = np.empty(_at(_RECEIVED + 1, 0), _single), np.empty(_at(Z + 1, 0), _single)
    rays = np.empty((len(elements), _at(_STRENGTH + 1, 0)), _single)
    for start in range(0, count, GROUP):
        for index in range(len(group)):
            group[index] = 0.0
        for each in range(GROUP):
            point = wanted[min(start + each, count - 1)]
            group[_at(_EAST, each)], group[_at(_NORTH, each)] = x[point], y[point]
        if solid:
            seen = _rays_from_patches(elements, z, group, rays, edges)
        else:
            seen = _rays_from_points(elements, z, group, rays)
        _receive(rays[:seen], group, air, humidity_term, facing)
        for each in range(min(GROUP, count - start)):
            if group[_at(_OUTSIDE, each)] != 0.0:
                result[wanted[start + each]] = min(group[_at(_RECEIVED, each)], inside)
    return result
