"""The surface of a solid flame, as flat patches."""

import math

import numpy as np
from numpy.typing import NDArray

from qrareport.physics.base import FloatArray
from qrareport.physics.compiled import compiled
from qrareport.physics.fire.radiation import AREA, CORNERS, NORMAL_X, POWER, SIZE

# All ours.
SIDES = 16
RINGS = 12
RING_GRADING = 1.5  # rings are finer at the base, where people are nearest


_ANGLES = np.arange(SIDES + 1) * 2.0 * math.pi / SIDES
# The polygon has the circle's perimeter.
_COSINES, _SINES = np.array([np.cos(_ANGLES), np.sin(_ANGLES)])[:, :, None] / np.sinc(1.0 / SIDES)
_ALONG = (np.linspace(0.0, 1.0, RINGS + 1) ** RING_GRADING)[:, None, None]


def _corner_numbers() -> NDArray[np.intp]:
    """Of each patch, among the nodes of the rings and then the middles of the ends. Kites close each end."""
    nodes = np.arange((RINGS + 1) * (SIDES + 1)).reshape(RINGS + 1, -1)
    wall = np.stack((nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]), axis=2).reshape(-1, 4)
    ends = [
        np.column_stack((np.full(SIDES // 2, middle), rim[:-2:2], rim[1::2], rim[2::2]))
        for middle, rim in ((nodes.size, nodes[0]), (nodes.size + 1, nodes[-1]))
    ]
    return np.vstack((wall, *ends))


_CORNER_NUMBERS = _corner_numbers()


def cone_patches(
    base: FloatArray, tip: FloatArray, across: FloatArray, side: FloatArray, base_radius: float, tip_radius: float
) -> FloatArray:
    """Flat patches of unit emissive power on a cut cone whose end faces hold the directions `across` and `side`.

    The rows are the elements of a `Flame`.

    >>> east, north, up = np.eye(3)
    >>> cylinder = cone_patches(0.0 * up, 10.0 * up, east, north, 1.0, 1.0)
    >>> round(cylinder[:, AREA].sum() / math.pi)  # a cylinder: 2 r h + 2 r²
    22
    """
    radial = _COSINES * across + _SINES * side
    nodes = base + _ALONG * (tip - base) + (base_radius + (tip_radius - base_radius) * _ALONG) * radial
    corners = np.concatenate((nodes.reshape(-1, 3), [base, tip])).take(_CORNER_NUMBERS, axis=0)
    return _patches(corners, corners[:, 0] - 0.5 * (base + tip))


def patches(corners: FloatArray, outwards: FloatArray) -> FloatArray:
    """Of unit emissive power, from the four corners of each and any direction on its outer side."""
    return _patches(np.ascontiguousarray(corners), outwards + np.zeros((len(corners), 3)))


@compiled
def _patches(corners: FloatArray, outwards: FloatArray) -> FloatArray:
    elements = np.zeros((len(corners), CORNERS + 12))
    for index in range(len(corners)):
        patch, own, square, outward = elements[index], corners[index], 0.0, 0.0
        for axis in range(3):
            second, third = (axis + 1) % 3, (axis + 2) % 3
            # Half the cross product of the diagonals.
            part = 0.5 * (own[2, second] - own[0, second]) * (own[3, third] - own[1, third])
            part -= 0.5 * (own[2, third] - own[0, third]) * (own[3, second] - own[1, second])
            patch[NORMAL_X + axis] = part
            square, outward = square + part**2, outward + part * outwards[index, axis]
            for corner in range(4):
                patch[axis] += 0.25 * own[corner, axis]
                patch[CORNERS + 3 * corner + axis] = own[corner, axis]
        patch[POWER] = patch[AREA] = math.sqrt(square)
        for axis in range(3):
            patch[NORMAL_X + axis] /= math.copysign(patch[AREA], outward)
        for corner in range(4):
            apart = (
                (own[corner, 0] - patch[0]) ** 2 + (own[corner, 1] - patch[1]) ** 2 + (own[corner, 2] - patch[2]) ** 2
            )
            patch[SIZE] = max(patch[SIZE], math.sqrt(apart))
    return elements


def square_cone_patches(base: FloatArray, tip: FloatArray, base_radius: float, tip_radius: float) -> FloatArray:
    """Patches of unit emissive power, with the ends square to the axis."""
    axis = tip - base
    bearing = math.atan2(axis[1], axis[0])
    side = np.array([-math.sin(bearing), math.cos(bearing), 0.0])
    across = np.cross(side, axis) / np.linalg.norm(axis)
    return cone_patches(base, tip, across, side, base_radius, tip_radius)
