"""Whether what a release throws into the air disperses as a plume, as a puff, or as something between them."""

from dataclasses import replace
from functools import lru_cache

from qrareport.physics.atmosphere import Air
from qrareport.physics.dispersion.cloud import Shape, followed
from qrareport.physics.dispersion.plume_start import jet_plume
from qrareport.physics.dispersion.puff import PuffSource, integrate_puff
from qrareport.physics.dispersion.puff_field import Puff
from qrareport.physics.dispersion.short_release import FORMED_FRACTION, ShortRelease, forming_time, steady_share
from qrareport.physics.source.emission import Emission
from qrareport.physics.source.release import Release
from qrareport.physics.source.source_term import Source, source_of


def disperse_airborne(
    release: Release, source: Source, emission: Emission, air: Air, least: float, reach: float
) -> Shape:
    if release.kind == "rupture":
        return _puff(release, source, emission, air, least, reach)
    plume = jet_plume(release, source.speed, emission, air, min(least, FORMED_FRACTION), reach)
    steadiness = steady_share(emission.history.equivalent_duration, forming_time(plume))
    if steadiness == 1.0:
        return plume
    puff = _puff(release, source, emission, air, least, reach)
    if steadiness == 0.0:
        return puff
    # Both count wherever either matters, so the shorter is followed as far as the longer.
    farthest = max(plume.reach(least), puff.reach(least))
    if puff.end < farthest:
        puff = _puff(release, source, emission, air, least, farthest)
    if plume.end < farthest:
        plume = jet_plume(release, source.speed, emission, air, least, farthest)
    return ShortRelease(plume, puff, steadiness)


def _puff(release: Release, source: Source, emission: Emission, air: Air, least: float, reach: float) -> Puff:
    mass = emission.history.total
    height = 0.0 if release.kind == "spill" else release.height
    start = PuffSource(mass, float(emission.enthalpy), float(height), float(_burst_speed(release, source)))
    return Puff(followed(integrate_puff(emission.vapour, air, start, least, reach)), mass)


def _burst_speed(release: Release, source: Source) -> float:
    """A leak that empties its vessel at once expands as it would from a rupture, whatever the speed in the hole."""
    if release.kind != "leak":
        return source.speed
    phase = "liquid" if source.liquid else "gas"
    alone = replace(release, substance=source.substance, pressure=source.pressure, holds_liquid=False, hole_in="")
    return _speed_of(replace(alone, kind="rupture", phase=phase, inventory=source.history.total))


@lru_cache(maxsize=8)
def _speed_of(rupture: Release) -> float:
    return source_of(rupture).speed
