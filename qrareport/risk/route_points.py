"""Which points of a route have the same surroundings, so that their risk is worked out once."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from qrareport.compute.store import Store, key_of
from qrareport.consequence.cases import Case
from qrareport.consequence.consequences import CONGESTED, TURNED_FLAMES, Cause, causes, turned_name, unpack
from qrareport.consequence.harm import FLAMMABLE, Shelter
from qrareport.consequence.lesser_harm import injuring
from qrareport.consequence.lethality import least_harmful_code
from qrareport.consequence.polar import polar_grid
from qrareport.risk.integration import ReleasePoints
from qrareport.risk.site import Point, Site

_RINGS_BEYOND = 2  # the last harmful one, which the cells between rings may touch


def _harm_reach(case: Case, shelters: Sequence[Shelter], store: Store) -> float:
    consequences, last = unpack(store.get(case.key) or b""), 0
    found = {Cause("cloud", FLAMMABLE)}
    for outcome in consequences.outcomes:
        for shelter in shelters:
            found.update(causes(outcome, shelter, case.setup.toxics, consequences.durations, unburnt=True))
    for name, harm in found:
        for degrees in TURNED_FLAMES if name != CONGESTED else ():
            if footprint := consequences.footprint(turned_name(name, degrees)):
                last = max(last, np.flatnonzero(footprint.greatest >= least_harmful_code(harm)).max(initial=0))
    radii = polar_grid(case.setup.refinement).radii
    return float(radii[min(last + _RINGS_BEYOND, len(radii) - 1)])


def harm_reach(site: Site, cases: Iterable[Case], store: Store) -> float:
    """Beyond which nobody is harmed and nothing lights the cloud, unless a congested region explodes."""
    shelters = [*site.occupants, *(map(injuring, site.occupants) if site.counts_injuries else ())]
    keys = {key_of("harm reach", case.key, shelters): case for case in cases}
    return max(float(store.remembered(key, partial(_harm_reach, case, shelters, store))) for key, case in keys.items())


def _plant(site: Site, apart_from: str) -> list[BaseGeometry]:
    """What is loaded as far as any footprint goes, but for the item of equipment itself."""
    things: list[BaseGeometry] = [shapely.Point(place) for place in site.buildings]
    things += [target.shape for target in site.targets if target.tag != apart_from]
    return things + [shapely.Point(centre).buffer(region.radius) for centre, region in site.regions]


def _people_and_igniters(site: Site) -> list[BaseGeometry]:
    things = [source.shape for source in site.ignition_sources]
    for occupants in site.occupants.values():
        things += map(shapely.Point, occupants.points)
        things += [area.shape for area in occupants.areas] + [shape for shape, _ in occupants.means]
    return things


def route_points(
    site: Site, tag: str, origins: Sequence[Point], length: float, reach: float, harm_reach: float
) -> list[ReleasePoints]:
    """Points are alike if they lie well within the same areas, or in none, and have nothing else near them."""
    places, things = shapely.points(origins), _people_and_igniters(site)
    areas, edges = [each for each in things if each.area], [each.boundary if each.area else each for each in things]
    near = set(shapely.STRtree(_plant(site, tag)).query(places, "dwithin", reach)[0].tolist())
    near.update(shapely.STRtree(edges).query(places, "dwithin", harm_reach)[0].tolist())
    within: dict[int, set[int]] = defaultdict(set)
    for area, number in shapely.STRtree(places).query(np.array(areas, object), "contains").T.tolist():
        within[number].add(area)
    alike: dict[object, list[int]] = defaultdict(list)
    for number in range(len(origins)):
        alike[number if number in near else frozenset(within[number])].append(number)
    step = length / len(origins)
    return [
        ReleasePoints(
            origins=tuple(origins[number] for number in numbers),
            share=len(numbers) / len(origins),
            spans=tuple((number * step, (number + 1) * step) for number in numbers),
        )
        for numbers in alike.values()
    ]
