"""A vessel that a fire heats until it bursts, and how far its pieces fly."""

import math
from dataclasses import replace

from qrareport.physics.base import BAR, ModelError
from qrareport.physics.materials.equilibrium import equilibrium_of
from qrareport.physics.materials.substance import Substance
from qrareport.physics.roots import root_between
from qrareport.physics.source.contents import contents_of, stored_mass
from qrareport.physics.source.release import Release

OVER_SET_PRESSURE = 1.21  # at which a relief valve passes the flow of a fire (Purple Book; API 520)
# With no failure pressure stated, the relief valve is taken to be set as for a tanker (ours, after ADR 4.3.3.2): at
# the vapour pressure on the hottest day, and at no less than the least test pressure.
DESIGN_TEMPERATURE = 328.15  # K
LEAST_FAILURE_PRESSURE = 10 * BAR  # above the air's
HOTTEST_LIQUID = 0.98  # of the critical temperature; ours
# In radii of the fireball: within the first fall eight or nine in ten of the pieces that are thrown like rockets, and
# severe ones reach the second (Birk 1996).
USUAL_FRAGMENT_RANGE, SEVERE_FRAGMENT_RANGE = 4.0, 15.0


def _boiling_pressure(substance: Substance, temperature: float) -> float:
    if temperature >= substance.need("critical_temperature"):
        return math.inf
    return equilibrium_of(substance).bubble(temperature).pressure


def _usual_failure_pressure(release: Release, pressure: float, liquid: Substance | None) -> float:
    ambient = release.ambient_pressure
    if liquid is None:
        return ambient + OVER_SET_PRESSURE * (pressure - ambient)
    on_hot_day = _boiling_pressure(liquid, DESIGN_TEMPERATURE)
    set_pressure = max(pressure, on_hot_day) if math.isfinite(on_hot_day) else pressure
    return ambient + max(OVER_SET_PRESSURE * (set_pressure - ambient), LEAST_FAILURE_PRESSURE)


def _boiling_temperature(liquid: Substance, coldest: float, pressure: float) -> float:
    """At this pressure; or just short of the critical point, if the vessel holds out until then."""

    def excess(temperature: float) -> float:
        return min(_boiling_pressure(liquid, temperature), 2.0 * pressure) - pressure

    hottest = max(HOTTEST_LIQUID * liquid.need("critical_temperature"), coldest)
    if excess(coldest) >= 0.0:
        return coldest
    return hottest if excess(hottest) <= 0.0 else root_between(excess, coldest, hottest, xtol=1e-3)


def heated_to_failure(release: Release, failure_pressure: float | None) -> Release:
    """The rupture at the failure pressure, with all that the vessel held: no credit is taken for what it has vented."""
    contents, mass = contents_of(release), stored_mass(release)
    if mass is None:
        raise ModelError("a BLEVE needs a volume or an inventory")
    liquid = contents.substance if contents.density and not contents.carrier else None
    pressure = failure_pressure or _usual_failure_pressure(release, contents.pressure, liquid)
    if pressure < contents.pressure:
        raise ModelError(
            f"the failure pressure is below the {contents.pressure / BAR:.3g} bara at which the contents are stored"
        )
    failing = replace(
        release, in_fire=True, volume=None, inventory=mass, pressure=pressure, supply_rate=None, room=None
    )
    failing = replace(failing, isolation_time=None)
    if liquid is None:  # a gas, heated at constant volume
        return replace(failing, temperature=release.temperature * pressure / contents.pressure)
    temperature = _boiling_temperature(liquid, release.temperature, pressure)
    swelling = contents.density / equilibrium_of(liquid).liquid_density(temperature, pressure)
    return replace(
        failing,
        temperature=temperature,
        phase="liquid",
        fill=min(contents.fill * swelling, 1.0),
        inventory=mass if release.inventory else mass * contents.mean_density / (contents.fill * contents.density),
    )
