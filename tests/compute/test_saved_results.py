"""A rebuild does only the work that an edit calls for, and gives just what a fresh build gives."""

import io
import signal
import subprocess
import sys

import pypdf
import pytest

import qrareport
from qrareport.compute.runner import Runner
from qrareport.compute.store import Store
from qrareport.pipeline import assess_with
from qrareport.report import figures
from qrareport.report.gallery import Gallery
from qrareport.report.wording import Wording
from qrareport.report.writers.formats import render
from tests.helpers import BASE, ROOT, run, settings_sheet, write_study

SITE = {
    "settings": "setting,value\nsamples,0\nmap cells,20\nsite boundary,-40 -40; 60 -40; 60 40; -40 40\ncriteria,UK",
    "equipment": "tag,kind,substance,pressure (barg),temperature (C),inventory (t),x (m),standard scenarios,"
    "hours per year\nV1,,methane,50,15,1,0,,8000\nV2,pressure vessel,propane,,15,2,18,no,",
    "scenarios": "id,equipment,hole (mm),frequency,immediate ignition,bearing\nS1,V1,50,1e-4,0.3,\nS2,V1,10,1e-3,0.1,",
    "weather": "name,wind speed (m/s),stability,probability\nD5,5,D,0.7\nF2,2,F,0.3",
    "wind_rose": "weather,from (deg),probability\nD5,0,0.5\nD5,180,0.5\nF2,0,0.2\nF2,180,0.8",
    "population": "name,x (m),y (m),people,indoor fraction,period\nOffice,25,10,4,0.5,day\nHouse,70,0,3,0,",
    "buildings": "name,x (m),y (m),type\nHut,-20,5,house",
    "workers": "group,place,time (h),attends\nOperators,Hut,1000,",
    "ignition_sources": "name,x (m),y (m),probability\nBoiler,6,3,0.4",
    "congestion": "name,x (m),y (m),volume (m3)\nRack,8,0,300",
    "criteria": "risk,threshold,limit,frequency\nindividual,,intolerable,1e-5\nheat,5 kW/m2,intolerable,1e-4",
}
EDITS = [
    ("scenarios", "1e-4", "3e-4"), ("scenarios", "0.3,", "0.6,"), ("scenarios", "0.3,", "0.3,90"),
    ("scenarios", "V1,10", "V1,12"), ("equipment", ",18,", ",12,"), ("equipment", "8000", "4000"),
    ("weather", "0.7\nF2,2,F,0.3", "0.6\nF2,2,F,0.4"), ("wind_rose", "0.2\nF2,180,0.8", "0.9\nF2,180,0.1"),
    ("population", "10,4,", "10,9,"), ("population", "0.5,day", "0.1,day"), ("population", "day", "night"),
    ("population", "25,10", "15,10"), ("buildings", "house", "portable"), ("workers", "1000,", "1000,V1"),
    ("ignition_sources", "0.4", "0.9"), ("congestion", "300", "900"), ("criteria", "5 kW", "9 kW"),
    ("settings", "60 -40; 60 40", "30 -40; 30 40"), ("settings", "samples,0", "samples,0\nclothing factor,0.2"),
    ("settings", "samples,0", "samples,0\nexplosion fraction,0.9"), ("settings", "cells,20", "cells,30"),
]  # fmt: skip


def built(path, store, *formats):
    with Runner(store) as runner:
        return render(assess_with(qrareport.read(path), runner), formats)[0]


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    return folder / "saved", built(write_study(folder / "study", **SITE), Store(folder / "saved"), "tables")


@pytest.mark.parametrize(("sheet", "old", "new"), EDITS)
def test_no_saved_result_is_stale(first, study, sheet, old, new):
    path = study(**SITE | {sheet: SITE[sheet].replace(old, new)})
    assert built(path, Store(first[0]), "tables") == built(path, Store(), "tables") != first[1]


def test_a_frequency_only_scales_saved_sums_and_a_paragraph_draws_nothing(study, tmp_path, monkeypatch):
    def rebuilt(**sheets):
        store = Store(tmp_path / "saved")
        path = study(settings=settings_sheet(**{"samples": 0, "map cells": 20}), **sheets)
        return path, built(path, store, "html"), (store.computed, store.summed)

    assert rebuilt()[2] == (1, 1)
    rarer = BASE["scenarios"].replace("1e-4", "7e-5")
    assert rebuilt(scenarios=rarer)[2] == (0, 0)
    with monkeypatch.context() as patched:
        patched.setattr(figures, "DRAWINGS", {})
        path, page, work = rebuilt(scenarios=rarer, text="chapter,text\nscope,New words.")
    assert work == (0, 0)
    assert page == built(path, Store(), "html")


def test_a_reprinted_pdf_prints_no_figure_again_and_is_like_a_fresh_one(study, tmp_path):
    def rebuilt(*formats, **sheets):
        store, path = (
            Store(tmp_path / "saved"),
            study(settings=settings_sheet(**{"samples": 0, "map cells": 20}), **sheets),
        )
        files = built(path, store, *formats)
        store.prune()
        return path, files, {each: each.stat().st_mtime_ns for each in store.folder.glob("printed-*")}

    printed = rebuilt("pdf")[2]
    assert rebuilt("tables")[2] == printed != {}
    path, files, still = rebuilt("pdf", text="chapter,text\nscope," + "New words. " * 200)
    assert still == printed
    assert files == built(path, Store(), "pdf")
    assert not any(
        page.images for page in pypdf.PdfReader(io.BytesIO(files["report.pdf"])).pages
    )  # no stand-in is left


def test_the_figures_of_a_case_follow_its_branches_and_the_units(study, tmp_path):
    scenarios = "id,equipment,hole (mm),frequency,immediate ignition\nS1,V1,50,1e-4,{}"
    drawn = set()
    for ignition, units in ((0.3, "SI"), (1, "SI"), (1, "US")):
        path = study(scenarios=scenarios.format(ignition), settings=settings_sheet(samples=0, units=units))
        with Runner(Store(tmp_path / "saved")) as runner:
            results = assess_with(qrareport.read(path), runner)
        words = Wording([(ROOT / "templates/labels.csv").read_text(encoding="utf-8")], us_units=units == "US")
        drawn.add(Gallery(results, words).svg("curves", "S1", results.study.weather[0].name)["src"])
    assert len(drawn) == 3


def test_another_process_finds_what_was_saved(study, tmp_path):
    arguments = ["build", str(study()), "-o", str(tmp_path / "out"), "--format", "tables"]
    run(*arguments)
    before = sorted((tmp_path / "out/.saved").iterdir())
    subprocess.run([sys.executable, "-m", "qrareport", *arguments], check=True, capture_output=True)
    assert sorted((tmp_path / "out/.saved").iterdir()) == before


def test_watch_rebuilds_on_saving_and_outlives_a_mistake(tmp_path):
    hazards = tmp_path / "study" / "hazards.csv"
    hazards.parent.mkdir()
    hazards.write_text("id,cause,severity,likelihood\nH1,Corrosion,2,C")
    command = [sys.executable, "-m", "qrareport", "build", hazards.parent, "-o", tmp_path / "out", "--watch"]
    (templates := tmp_path / "templates").mkdir()
    command += ["--templates", templates]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:

        def until_it_waits():
            lines = []
            while not (line := process.stdout.readline()).startswith("Watching"):
                assert line, lines
                lines.append(line)
            return "".join(lines)

        try:
            assert "Wrote" in until_it_waits()
            hazards.write_text("id,cause,severity,likelihood\nH1,Corrosion,nine,C")
            assert "Hazards!C2" in until_it_waits()
            hazards.write_text("id,cause,severity,likelihood\nH1,Subsidence,2,C")
            assert "Wrote" in until_it_waits()
            (hazards.parent / "text.csv").write_text("chapter,file\nscope,scope.md")
            assert "scope.md" in until_it_waits()
            (hazards.parent / "scope.md").write_text("Supplied later.")
            assert "Wrote" in until_it_waits()
            (templates / "cover.html").write_text("<p>Our own cover</p>")
            assert "Wrote" in until_it_waits()
        finally:
            process.send_signal(signal.SIGTERM)
    page = (tmp_path / "out" / "report.html").read_text()
    assert all(words in page for words in ("Subsidence", "Supplied later.", "Our own cover"))
    assert not (tmp_path / "out" / "report.pdf").exists()
