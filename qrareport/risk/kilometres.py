"""Societal risk for each kilometre of a route, which is how pipelines and transport are judged.

A kilometre is a piece of ground and not of a row, so it holds the accidents of every route that runs along it.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from qrareport.physics.base import FloatArray
from qrareport.risk.contribution import DEATHS, Stretch
from qrareport.risk.release_points import places_along
from qrareport.risk.route_network import SAME_LINE, legs_of, paths_through
from qrareport.study.kinds import travels
from qrareport.study.sheets.plant import Equipment

KILOMETRE = 1000.0
AVERSION = 2.0  # the worst kilometre is that with the greatest F N², as in the Dutch rules
SHIFT = 25.0  # m between the kilometres that are tried; ours


class Kilometre(NamedTuple):
    start: float  # m along the route; below zero or beyond its length on a route that joins it
    end: float
    curves: FloatArray  # the frequency of each number of DEATHS or more, by side and for all
    shared_with: frozenset[str] = frozenset()  # the tags of other routes whose accidents it holds


class _Accidents:
    """The stretches of some routes, by where they lie on the ground."""

    def __init__(self, items: Sequence[Equipment], stretches: Mapping[str, Sequence[Stretch]]) -> None:
        self.stretches = [(item.tag, each) for item in items for each in stretches.get(item.tag, ())]
        places = []
        for item in items:
            spans = [(each.start, 0.5 * (each.start + each.end), each.end) for each in stretches.get(item.tag, ())]
            places.append(places_along(item, np.reshape(spans, (-1, 3))))
        self.points = np.asarray(shapely.points(np.concatenate(places)))  # the start, middle and end of each
        self.middles = shapely.STRtree(self.points[:, 1])

    def along(self, path: shapely.LineString, start: float) -> list[tuple[str, Stretch]]:
        """Those that lie on the path, measured along it from the chainage at which it starts."""
        near, laid = np.sort(self.middles.query(path, "dwithin", SAME_LINE)), []
        for number, places in zip(near, shapely.line_locate_point(path, self.points[near]).tolist(), strict=True):
            tag, stretch = self.stretches[number]
            half, middle = 0.5 * (stretch.end - stretch.start), start + places[1]
            if max(places) - min(places) > 0.9 * half:  # one that only crosses the path has no length along it
                laid.append((tag, Stretch(middle - half, middle + half, stretch.accidents)))
        return laid


def _windows(laid: Sequence[tuple[str, Stretch]], tag: str, first: float, last: float) -> Iterator[Kilometre]:
    """Each kilometre between two places along a path; a shorter path is taken whole."""
    width = min(KILOMETRE, last - first)
    starts = np.linspace(first, last - width, math.ceil((last - first - width) / SHIFT) + 1)
    laid = sorted(laid, key=lambda each: each[1].start)
    tags, (lows, highs) = np.array([own for own, _ in laid]), np.array([each[:2] for _, each in laid]).T
    accidents = np.zeros((len(laid), len(laid[0][1].accidents), max(each.accidents.shape[1] for _, each in laid)))
    for row, (_, stretch) in zip(accidents, laid, strict=True):
        row[:, : stretch.accidents.shape[1]] = stretch.accidents
    firsts, lasts = np.searchsorted(lows, (starts - (highs - lows).max(), starts + width)).tolist()
    for start, near in zip(starts.tolist(), map(slice, firsts, lasts), strict=True):
        within = np.minimum(highs[near], start + width) - np.maximum(lows[near], start)
        shares = np.maximum(within, 0.0) / (highs[near] - lows[near])
        if present := frozenset(tags[near][shares > 0.0].tolist()):
            exact = np.tensordot(shares, accidents[near], 1)
            yield Kilometre(start, start + width, exact[:, ::-1].cumsum(axis=1)[:, ::-1], present - {tag})


def kilometres_of(
    equipment: Sequence[Equipment], stretches: Mapping[str, Sequence[Stretch]]
) -> dict[str, list[Kilometre]]:
    """By tag, those in which somebody can be killed. Tankers share a kilometre with tankers, and pipes with pipes."""
    found: dict[str, list[Kilometre]] = {}
    for on_wheels in (False, True):
        items = [item for item in equipment if item.route and travels(item) == on_wheels]
        if not any(stretches.get(item.tag) for item in items):
            continue
        accidents, by_route = _Accidents(items, stretches), legs_of([shapely.LineString(item.route) for item in items])
        legs = [leg for own in by_route for leg in own]
        for item, own in zip(items, by_route, strict=True):
            for path, start in (each for leg in own for each in paths_through(leg, legs, KILOMETRE - SHIFT)):
                if laid := accidents.along(path, start):
                    found.setdefault(item.tag, []).extend(_windows(laid, item.tag, start, start + path.length))
    return {item.tag: found[item.tag] for item in equipment if item.tag in found}


def worst_kilometre(kilometres: Sequence[Kilometre]) -> Kilometre | None:
    def severity(kilometre: Kilometre) -> tuple[float, float]:
        curve = kilometre.curves[-1]
        # Rounded, so that among equals the loss of life decides, and then the order.
        return float(f"{(curve * DEATHS[: len(curve)] ** AVERSION).max():.6g}"), float(f"{curve.sum():.6g}")

    return max(kilometres, key=severity, default=None)
