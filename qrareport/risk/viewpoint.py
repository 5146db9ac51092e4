"""The site as seen from one release point: everything within reach, by distance and bearing."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from qrareport.consequence import congestion
from qrareport.consequence.area_cells import Layer, area_cells, even_layer
from qrareport.consequence.congestion import Region
from qrareport.consequence.harm import Shelter
from qrareport.consequence.polar import polar_grid
from qrareport.physics.base import FloatArray
from qrareport.risk.ignition_sources import PlacedSource
from qrareport.risk.site import NO_RECEPTOR, Occupants, PeopledArea, Point, Site

# Ours. An area that spans less of its distance covers only a few cells, which would blur whether a cloud covers it
# whole. It is taken as a few points.
SMALL_AREA = 0.1


@dataclass(frozen=True, kw_only=True)
class Exposed:
    """The occupants of one kind of shelter who are within reach. Points come nearest first."""

    offsets: FloatArray  # east and north
    places: FloatArray  # ring and bearing
    people: FloatArray  # at each point, by state of occupancy and side
    receptors: NDArray[np.int64]
    layers: list[tuple[list[int], Layer]]  # the people in areas, with the states and sides that they count for
    means: list[tuple[int, Layer]]  # a receptor, and the share of its area in each cell


class Viewpoint:
    def __init__(self, site: Site, origin: Point, reach: float) -> None:
        self.site, self.origin, self.reach = site, origin, reach
        self.grid = polar_grid(site.refinement)
        self._centre = shapely.Point(origin)
        self._bands = 2 * self.grid.rings_to(reach)
        self._cells: dict[BaseGeometry, FloatArray] = {}

    def _within_reach(self, shape: BaseGeometry) -> bool:
        return bool(shape.distance(self._centre) < self.reach)

    def _lies_all_round(self, shape: BaseGeometry) -> bool:
        inside = shapely.contains_xy(shape, *self.origin)
        return bool(inside and shape.boundary.distance(self._centre) > self.grid.band_edges[self._bands])

    def _cells_of(self, shape: BaseGeometry) -> FloatArray:
        if shape not in self._cells:
            self._cells[shape] = area_cells(shape, self.origin, self.grid, self._bands)
        return self._cells[shape]

    def _nearest_first(self, points: FloatArray) -> tuple[NDArray[np.intp], FloatArray, FloatArray]:
        """Of the points within reach: their indices, their offsets, and their rings and bearings."""
        offsets = points.reshape(-1, 2) - self.origin
        distances = np.hypot(*offsets.T)
        order = np.argsort(distances, kind="stable")[: np.count_nonzero(distances < self.reach)]
        east, north = offsets[order].T
        return order, offsets[order], np.column_stack((self.grid.ring_of(distances[order]), np.arctan2(north, east)))

    def _layers(self, areas: list[PeopledArea], column_count: int) -> list[tuple[list[int], Layer]]:
        columns: dict[tuple[float, ...], list[int]] = {}  # those with the same people share a layer
        for column in range(column_count):
            columns.setdefault(tuple(area.densities[column] for area in areas), []).append(column)
        layers = []
        for densities, alike in columns.items():
            peopled = [(area, density) for area, density in zip(areas, densities, strict=True) if density]
            if peopled and all(self._lies_all_round(area.shape) for area, _ in peopled):
                layers.append((alike, even_layer(self.grid, self._bands, sum(density for _, density in peopled))))
            elif peopled:
                layers.append(
                    (
                        alike,
                        Layer.of(np.sum([density * self._cells_of(area.shape) for area, density in peopled], axis=0)),
                    )
                )
        return layers

    def _exposed(self, occupants: Occupants) -> Exposed:
        points, people, wide = [occupants.points], [occupants.people], []
        for area in occupants.areas:
            distance = area.shape.distance(self._centre)
            if distance >= self.reach:
                continue
            if area.span < SMALL_AREA * distance:
                points.append(area.centres)
                people.append(np.outer(area.sizes, area.densities))
            else:
                wide.append(area)
        order, offsets, places = self._nearest_first(np.vstack(points))
        receptors = np.append(occupants.receptors, np.full(sum(map(len, points[1:])), NO_RECEPTOR))
        return Exposed(
            offsets=offsets,
            places=places,
            people=np.vstack(people)[order],
            receptors=receptors[order],
            layers=self._layers(wide, occupants.people.shape[1]),
            means=[
                (receptor, Layer.of(self._cells_of(shape) / shape.area))
                for shape, receptor in occupants.means
                if self._within_reach(shape)
            ],
        )

    @cached_property
    def exposed(self) -> dict[Shelter, Exposed]:
        found = {shelter: self._exposed(occupants) for shelter, occupants in self.site.occupants.items()}
        self._cells.clear()
        return {shelter: each for shelter, each in found.items() if len(each.places) or each.layers or each.means}

    @cached_property
    def point_sources(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Of ignition: their rings and bearings, their rates and their presence."""
        sources = [source for source in self.site.ignition_sources if not source.shape.area]
        order, _, places = self._nearest_first(shapely.get_coordinates([source.shape for source in sources]))
        rates, presence = np.array([(source.rate, source.presence) for source in sources]).reshape(-1, 2)[order].T
        return places, rates, presence

    @cached_property
    def area_sources(self) -> list[tuple[PlacedSource, Layer]]:
        return [
            (source, Layer.of(area_cells(source.shape, self.origin, self.grid, self._bands)))
            for source in self.site.ignition_sources
            if source.shape.area and self._within_reach(source.shape)
        ]

    @cached_property
    def regions(self) -> list[tuple[Region, FloatArray, Layer]]:
        """Each with the offset of its centre."""
        found = []
        for centre, region in self.site.regions:
            if math.dist(centre, self.origin) - region.radius < self.reach:
                offset = np.subtract(centre, self.origin)
                found.append((region, offset, congestion.region_layer(region, offset[0], offset[1], self.grid)))
        return found

    @cached_property
    def target_distances(self) -> FloatArray:
        to_centres = shapely.distance(self._centre, [target.shape for target in self.site.targets])
        return np.asarray(np.maximum(to_centres - [target.radius for target in self.site.targets], 0.0))

    @cached_property
    def target_is_route(self) -> NDArray[np.bool_]:
        return np.asarray(shapely.length([target.shape for target in self.site.targets]) > 0.0)

    @cached_property
    def target_failure_times(self) -> FloatArray:
        return np.array([target.resistance.limit.fire_duration for target in self.site.targets])

    @cached_property
    def target_tags(self) -> NDArray[np.str_]:
        return np.array([target.tag for target in self.site.targets], str)

    @cached_property
    def target_heights(self) -> tuple[tuple[float, ...], ...]:
        return tuple(target.heights for target in self.site.targets)
