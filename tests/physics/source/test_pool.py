import math

import numpy as np
import pytest
from pytest import approx

from qrareport.physics.atmosphere import make_air
from qrareport.physics.source import evaporation, pool
from qrareport.physics.source.release import Release
from qrareport.physics.source.source_term import source_of
from tests.helpers import substance


def pool_for(release, air):
    source = source_of(release)
    return source, pool.pool_of(release, source, air, 1800.0)


def test_pool_on_water_boils_off_what_it_is_fed():
    air = make_air(2.0, "F")
    _, found = pool_for(Release(substance("methane"), 111.6, kind="spill", mass_rate=50.0, on_water=True), air)
    flux = evaporation.WATER_HEAT_TRANSFER * (air.temperature - 111.67) / 510.8e3
    assert math.pi * found.radius[-1] ** 2 == approx(50.0 / flux, rel=0.03)


def test_pool_in_a_bund_boils_by_conduction():
    air = make_air(0.1, "F")
    _, found = pool_for(
        Release(substance("methane"), 111.66, kind="rupture", phase="liquid", inventory=1e5, bund_area=100.0), air
    )
    expected = (
        2 * 100.0 * evaporation.GROUND_EFFUSIVITY * (air.temperature - 111.67) * math.sqrt(1800 / math.pi) / 510.8e3
    )
    assert found.evaporated.total == approx(expected, rel=0.04)
    assert found.evaporated.total + found.remaining == approx(1e5)


def test_evaporation_is_near_crowl_and_louvar_3_9():
    # Their mass transfer is for a ventilated room; ours is for a light wind.
    _, found = pool_for(
        Release(substance("toluene"), 298.0, kind="spill", mass_rate=1.0, pool_diameter=1.5),
        make_air(1.5, "F", temperature=298.0),
    )
    assert found.evaporated.total / 30 == approx(0.0714, rel=0.25)


@pytest.mark.parametrize(("name", "temperature"), [("hydrogen", 20.3), ("nitrogen", 77.0), ("methane", 111.0)])
def test_a_fed_cryogen_spreads_steadily_as_the_ground_cools(name, temperature):
    """While it grows it keeps some of what it is fed, so it can boil off no more."""
    release = Release(substance(name), temperature, kind="spill", phase="liquid", mass_rate=10.0, inventory=18e3)
    found = pool.pool_of(release, source_of(release), make_air(1.5, "F"), 1800.0)
    assert (np.diff(found.radius) > 0.0).all()
    assert 9.0 < found.evaporated.rate < 10.0
