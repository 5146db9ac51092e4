import math

import numpy as np
import pytest
from pytest import approx

from qrareport.physics.atmosphere import make_air, wind_speed
from qrareport.physics.base import GAS_CONSTANT
from qrareport.physics.dispersion import plume
from qrareport.physics.dispersion.dispersal import cloud_of
from qrareport.physics.dispersion.exposure import worst_dose
from qrareport.physics.source import pool
from qrareport.physics.source.release import Release
from qrareport.physics.source.source_term import source_of
from tests.helpers import substance


def cloud(release, air, reach=0.0):
    source = source_of(release)
    return cloud_of(
        release,
        source,
        pool.pool_of(release, source, air, 1800.0) if source.airborne < 1 else None,
        air,
        1800.0,
        1e-6,
        reach,
    )


def at(found, x, y=0.0, z=1.0, averaging=600.0):
    return found.concentration(np.array([float(x)]), np.array([float(y)]), z, averaging)[0]


def per_fraction(name, air):
    """kg/m³ for a mole fraction of one."""
    return air.pressure * substance(name).molar_mass / (GAS_CONSTANT * air.temperature)


@pytest.mark.parametrize(
    ("name", "stability", "height"),
    [("CO", "D", 1.0), ("chlorine", "F", 1.0), ("CO", "B", 30.0), ("propane", "E", 0.0)],
)
def test_released_mass_is_carried_through_a_cross_section_by_the_wind(name, stability, height):
    air = make_air(4.0, stability, roughness=0.03)
    found = cloud(Release(substance(name), 288.15, phase="gas", mass_rate=2.0, height=height), air, 600.0)
    y, z = np.linspace(-600, 600, 1201), np.append(0.0, np.geomspace(0.02, 500, 200))
    flux = [
        np.trapezoid(found.concentration(np.full_like(y, 500.0), y, level, 600.0), y) * wind_speed(air, level)
        for level in z
    ]
    # The model carries the cloud at one speed, not at the wind of each height.
    assert np.trapezoid(flux, z) * per_fraction(name, air) == approx(2.0, rel=0.08)


def test_far_field_forgets_the_pressure():
    air = make_air(5.0, "D")
    low, high = (cloud(Release(substance("CO"), 288.15, bar * 1e5, mass_rate=1.0), air, 3000.0) for bar in (2, 20))
    assert at(low, 2000) == approx(at(high, 2000), rel=0.05)


def test_passive_plumes_are_near_the_textbook_gaussian_ones():
    # Crowl and Louvar 5-1, and the Purple Book's appendix 6.B. Our vertical mixing is not theirs.
    stack = cloud(
        Release(substance("H2S"), 303.0, phase="gas", mass_rate=0.01, height=100.0),
        make_air(3.5, "B", wind_height=100.0, temperature=303.0, roughness=0.03),
        1200.0,
    )
    assert 1 / 1.5 < at(stack, 1000, z=0.0) / 25.6e-9 < 1.5
    air = make_air(5.0, "D")
    ground = cloud(Release(substance("CO"), 288.15, phase="gas", mass_rate=1.0), air, 500.0)
    assert 1 / 1.5 < at(ground, 361) * per_fraction("CO", air) / 0.213e-3 < 1.5


def test_puff_is_near_crowl_and_louvar_5_2():
    found = cloud(
        Release(substance("H2S"), 303.0, kind="rupture", phase="gas", inventory=10.0),
        make_air(3.0, "B", temperature=303.0, roughness=0.03),
        200.0,
    )
    assert 0.5 < at(found, 100, z=0.0) / 647e-6 < 2.0


def test_lng_cloud_is_near_britter_and_mcquaid():
    # CCPS (1999), p. 122: 0.23 m³/s on water reaches 5 % at 355 m.
    found = cloud(
        Release(substance("LNG"), 111.0, kind="spill", mass_rate=97.9, on_water=True),
        make_air(10.9, "D", roughness=2e-4),
    )
    assert 0.5 < found.flammable(0.05).reach / 355 < 2.0


def test_free_jet_decays_as_measured():
    # Chen and Rodi (1980): 5.0 to 5.4 nozzle diameters.
    air = make_air(0.1, "D", humidity=0.0)
    found = cloud(Release(substance("nitrogen"), 288.15, phase="gas", mass_rate=0.02, hole=0.01, height=50.0), air, 3.0)
    assert at(found, 2.0, z=50.0, averaging=0.0) == approx(5.2 * 0.01 / 2.0, rel=0.1)


def test_halving_the_step_leaves_the_plume_alone(monkeypatch):
    air, release = make_air(2.0, "F"), Release(substance("ammonia"), 290.0, 10e5, hole=0.02)
    usual = cloud(release, air, 1000.0)
    monkeypatch.setattr(plume, "STEP", plume.STEP / 2)
    monkeypatch.setattr(plume, "_slopes", plume._slopes.py_func)
    monkeypatch.setattr("qrareport.physics.dispersion.plume_start.integrate_plume", plume.integrate_plume.py_func)
    fine = cloud(release, air, 1000.0)
    assert len(fine.parts[0].shape.nodes) > 1.7 * len(usual.parts[0].shape.nodes)
    assert [at(fine, x) for x in (10, 100, 1000)] == approx([at(usual, x) for x in (10, 100, 1000)], rel=0.02)


def test_dose_of_a_steady_release_is_concentration_times_time():
    found = cloud(
        Release(substance("CO"), 288.15, phase="gas", mass_rate=1.0, duration=900.0), make_air(5.0, "D"), 200.0
    )
    dose = found.dose(np.array([100.0]), np.zeros(1), 1.0, 2.0, 1800.0)[0]
    assert dose == approx(at(found, 100) ** 2 * 900, rel=0.02)
    assert found.dose(np.array([100.0]), np.zeros(1), 1.0, 2.0, 300.0)[0] == approx(dose / 3, rel=0.02)


def test_indoor_dose_follows_the_air_changes():
    time, changes = np.linspace(0, 1800, 400), 1 / 3600
    assert worst_dose(time, np.ones(400), 1.0, 1800.0, changes) >= 1800 + math.expm1(-0.5) / changes - 0.01
    assert worst_dose(time, np.ones(400), 1.0, 1e9, changes) == approx(1800, rel=1e-4)  # in the end all of it gets in


@pytest.mark.parametrize("name", ["CO", "chlorine", "propane"])
@pytest.mark.parametrize("stability", ["B", "D", "F"])
def test_a_footprint_has_the_plume_as_far_as_it_is_followed(name, stability):
    """Many points are read between sections, and a single one from a section of its own."""
    found = cloud(Release(substance(name), 288.0, mass_rate=2.0, phase="gas"), make_air(3.0, stability))
    x = np.linspace(0.5, 0.995, 200) * found.parts[0].shape.end
    among_many = found.concentration(x, 0.0 * x, 1.0, 600.0)
    assert among_many[::-20] == approx([at(found, each) for each in x[::-20]], rel=0.02)
