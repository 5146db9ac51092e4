"""Each short cut that is taken for speed gives what the long way gives."""

import csv
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from qrareport.consequence import cases
from qrareport.data import rows
from qrareport.report.writers.csv_writer import table_csv
from qrareport.risk import jobs
from tests.helpers import settings_sheet

STATES = """
import sys
from qrareport.physics.materials import coolprop_library
if sys.argv[1] == "ours":
    coolprop_library.keep_to_ourselves()
for name in sys.argv[2:]:
    library = coolprop_library.library_with(name)
    state = library.AbstractState("HEOS", name)
    state.update(library.QT_INPUTS, 0.0, 0.97 * state.T_critical())
    print(name, state.p(), state.rhomass())
    state.update(library.PSmass_INPUTS, 0.7 * state.p(), state.smass())
    print(state.T(), state.rhomass())
"""


def test_coolprop_gives_the_same_states_when_it_is_loaded_quickly():
    names = sorted({row["coolprop"] for row in rows("substances") if row["coolprop"]})
    command = [sys.executable, "-c", STATES]
    ours, whole = (subprocess.check_output([*command, how, *names], text=True) for how in ("ours", "whole"))
    assert ours == whole
    assert len(ours.splitlines()) == 2 * len(names) > 20


def test_no_library_speaks_during_a_build(study, tmp_path):
    command = [sys.executable, "-m", "qrareport", "build", study(), "-o", tmp_path / "out", "--format", "tables"]
    done = subprocess.run(command, check=True, capture_output=True, text=True)
    assert "computed anew: 1" in done.stdout
    assert not any(word in done.stdout + done.stderr for word in ("superancillaries", "nanobind"))


def assert_alike(first, second, *names):
    for name in names:
        assert len(first[name])
        # Beside an even route, the highest risk may be anywhere.
        one, other = (each[name].drop(columns=["x_m", "y_m"], errors="ignore") for each in (first, second))
        assert_frame_equal(one, other, rtol=2e-3, atol=1e-16)


@pytest.mark.parametrize(("substance", "pressure", "hole"), [("methane", 70, 60), ("ammonia", 12, 8)])
def test_like_points_of_a_route_give_what_each_would(tables, monkeypatch, substance, pressure, hole):
    sheets = {
        "settings": settings_sheet(**{"samples": 0, "line spacing": "25 m", "map cells": 40}),
        "equipment": f"tag,substance,pressure (barg),temperature (C),route (m)\n"
        f"P,{substance},{pressure},15,0 0; 4000 0",
        "scenarios": f"id,equipment,hole (mm),frequency per length (/km/yr),bearing\nS,P,{hole},1e-3,any",
        "population": "name,x (m),y (m),polygon (m),people,density (/ha),indoor fraction\nHouse,500,25,,3,,0.5\n"
        "Farm,,,-900 -900; 2000 -900; 2000 900; -900 900,,2,0\nTown,,,2000 -900; 3300 -900; 3300 900; 2000 900,,60,0.9",
        "ignition_sources": "name,x (m),y (m),probability\nBoiler,1200,8,0.5",
    }
    quick = tables(**sheets)
    monkeypatch.setattr(jobs, "harm_reach", lambda *_: 1e6)
    assert_alike(quick, tables(**sheets), "individual_risk", "contributors", "fn_per_km", "contours")


@pytest.mark.parametrize("source", ["0,", ",-30 0; 0 0"])
def test_no_load_is_lost_within_the_distance_that_is_clear_of_equipment(tables, monkeypatch, source):
    """The jet dwindles, and the shell of the raised sphere is far nearer than its centre."""
    sheets = {
        "settings": settings_sheet(**{"samples": 0, "format version": 2}),
        "equipment": "tag,kind,substance,pressure (barg),temperature (C),inventory (t),diameter (m),height (m),"
        f"standard scenarios,x (m),route (m)\nV1,,methane,80,15,3,,6,,{source}\nS1,sphere,propane,,15,200,24,6,no,34,",
        "scenarios": "id,equipment,hole (mm),frequency\nL,V1,45,1e-4",
    }
    quick = tables(**sheets)
    monkeypatch.setattr(cases, "_clear_of", lambda *_: 0.0)
    assert_alike(quick, tables(**sheets), "domino", "chains")


def test_a_table_reads_back_as_it_was():
    texts, numbers = ['a "b", c', "two\nlines", None, "plain"], [0.1 + 0.2, -0.0, np.nan, 0.0]
    frame = pd.DataFrame({"text": texts, "number": numbers, "mixed": [1, 1.0, True, None], "flag": [True, False] * 2})
    assert list(zip(*csv.reader(table_csv(frame).decode().splitlines(keepends=True)), strict=True)) == [
        ("text", 'a "b", c', "two\nlines", "", "plain"),
        ("number", "0.30000000000000004", "-0.0", "", "0.0"),
        ("mixed", "1", "1.0", "yes", ""),
        ("flag", "yes", "no", "yes", "no"),
    ]


def test_the_load_on_a_tank_does_not_depend_on_which_others_there_are(tables):
    """Its top lies at the edge of a leaning flame."""

    def loads(*distances):
        tanks = "".join(f"\nT{x},atmospheric tank,diesel,15,500,10,12,no,{x}" for x in distances)
        found = tables(
            settings=settings_sheet(**{"samples": 0, "format version": 2}),
            equipment="tag,kind,substance,temperature (C),inventory (t),diameter (m),tank height (m),"
            f"standard scenarios,x (m)\nV1,,gasoline,15,5,,,,0{tanks}",
            scenarios="id,equipment,type,frequency\nR,V1,rupture,1e-4",
        )
        return found["domino"].set_index("target").loc["T45", ["heat_flux_kw_m2", "escalation_per_year"]].tolist()

    assert loads(45) == pytest.approx(loads(45, -15), rel=1e-9)
