"""Who is under the footprints of one case: people killed, risk at receptors, and sources that light the cloud."""

import numpy as np

from qrareport.consequence.area_cells import Layer
from qrareport.consequence.consequences import Cause
from qrareport.consequence.harm import FLAMMABLE
from qrareport.consequence.lethality import at_places
from qrareport.consequence.polar import ComplexArray, Polar
from qrareport.physics.base import FloatArray
from qrareport.risk.case_footprints import CaseFootprints
from qrareport.risk.ground import GroundHarm
from qrareport.risk.ignition_sources import escape
from qrareport.risk.layouts import Layout
from qrareport.risk.site import NO_RECEPTOR
from qrareport.risk.viewpoint import Exposed, Viewpoint
from qrareport.study.sheets.site import SIDES


def _killed_in(layer: Layer, terms: ComplexArray, on_ground: FloatArray | None, grid: Polar) -> FloatArray:
    """By wind. Those whom a blast or a fire on the ground kills are not there for the turning footprint to kill."""
    if on_ground is None:
        return grid.by_wind(layer.under(terms))
    reached = int(np.searchsorted(layer.bands, len(on_ground)))
    blasted = layer.cells[:reached] * on_ground[layer.bands[:reached]]
    survivors = layer.terms.copy() if layer.terms.shape[1] > 1 else np.fft.rfft(layer.cells)
    survivors[:reached] -= np.fft.rfft(blasted)
    return grid.by_wind(layer._replace(terms=survivors).under(terms) + blasted.sum())


def harm_to(
    exposed: Exposed, lethal: tuple[Cause, ...], ground: GroundHarm, frequencies: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Deaths by state and side and then by heading; and for each row of frequencies, the risk at each receptor."""
    footprints, layout, grid, site = ground.footprints, ground.layout, ground.viewpoint.grid, ground.viewpoint.site
    on_spot = ground.at(exposed.offsets)
    people = exposed.people * (1.0 - on_spot)[:, None] if ground else exposed.people
    drawn = [(footprint, cause.harm) for footprint, cause in footprints.drawn(lethal, layout)]
    deaths, at_points = at_places(drawn, grid, exposed.places, people, frequencies)
    if ground:
        deaths += (on_spot @ exposed.people)[:, None]
        at_points += on_spot * (frequencies.sum(axis=1, keepdims=True) - at_points)
    risk, wanted = np.zeros((len(frequencies), site.receptor_count)), exposed.receptors != NO_RECEPTOR
    risk[:, exposed.receptors[wanted]] = at_points[:, wanted]
    if site.counts_deaths and (exposed.layers or exposed.means):
        terms = footprints.lethality(lethal, layout).terms
        for columns, layer in exposed.layers:
            deaths[columns] += _killed_in(layer, terms, ground.cells, grid)
        for receptor, layer in exposed.means:
            risk[:, receptor] = frequencies @ _killed_in(layer, terms, ground.cells, grid)
    return deaths, risk


def placed_ignition(footprints: CaseFootprints, viewpoint: Viewpoint, states: int) -> FloatArray:
    """By state and wind, the chance that the sources and people in the flammable cloud light it while it lasts."""
    grid, cloud = viewpoint.grid, footprints.consequences.footprint("cloud")
    escapes = np.zeros((states, len(grid.winds)))
    if cloud is None:
        return escapes
    seconds, no_rows = footprints.consequences.durations["cloud"], np.zeros((0, len(grid.winds)))

    def covered(layer: Layer) -> FloatArray:
        return grid.by_wind(layer.under(footprints.lethality((Cause("cloud", FLAMMABLE),), Layout()).terms))

    if viewpoint.site.ignition_sources:
        places, rates, presence = viewpoint.point_sources
        escapes += at_places([(cloud, FLAMMABLE)], grid, places, escape(rates, presence, seconds)[:, None], no_rows)[0]
    for source, layer in viewpoint.area_sources:
        escapes += escape(source.rate * covered(layer), source.presence, seconds)
    if viewpoint.site.ignition_by_person:
        for exposed in viewpoint.exposed.values():
            people = at_places([(cloud, FLAMMABLE)], grid, exposed.places, exposed.people, no_rows)[0]
            for columns, layer in exposed.layers:
                people[columns] += covered(layer)
            escapes += viewpoint.site.ignition_by_person * seconds * people.reshape(states, len(SIDES), -1).sum(axis=1)
    return -np.expm1(-escapes)
