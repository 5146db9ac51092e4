"""Tables of the register, and of what went into the study."""

import math
from functools import partial

from qrareport.appraisal.appraisal import Appraisal
from qrareport.frequency.ranking import Rank, incident_severity
from qrareport.physics.base import ModelError
from qrareport.physics.materials import flammability
from qrareport.physics.materials.equilibrium import equilibrium_of
from qrareport.report.saved import remembered
from qrareport.report.tables.declaration import Rows, table
from qrareport.risk import people
from qrareport.study.substances import Material
from qrareport.study.wind import weather_shares

ROOM_TEMPERATURE = 293.15  # K


def _rank(rank: Rank | None) -> tuple[str, str, str, int | None]:
    if rank is None:
        return "", "", "", None
    return (
        rank.severity.code if rank.severity else "",
        rank.likelihood.code if rank.likelihood else "",
        rank.name,
        rank.index,
    )


@table(
    "id method node equipment keyword cause consequence safeguards mitigation severity likelihood rank index action "
    "severity_after likelihood_after rank_after index_after severity_basis likelihood_basis selected reason "
    "owner status comments"
)
def hazards(appraisal: Appraisal) -> Rows:
    """The register with its computed ranks, followed by any columns of your own."""
    for item in appraisal.assessment.ranked:
        row = item.hazard
        yield (
            row.id, row.method, row.node, row.equipment, row.keyword, row.cause, row.consequence, row.safeguards,
            row.mitigation, *_rank(item.before), row.action, *_rank(item.after), item.severity_basis,
            item.likelihood_basis, item.selected, item.reason, row.owner, row.status, row.comments,
        )  # fmt: skip


@table("id action due owner status comments")
def actions(appraisal: Appraisal) -> Rows:
    """The Actions sheet, for staff to fill in."""
    return [
        (row.id, row.action, row.due, row.owner, row.status, row.comments) for row in appraisal.assessment.study.actions
    ]


@table("year equipment_type cause event deaths injured severity")
def incidents(appraisal: Appraisal) -> Rows:
    """Past incidents, each with the severity that follows from it."""
    study = appraisal.assessment.study
    for row in study.incidents:
        level = incident_severity(study.matrix, row)
        yield row.year, row.equipment_type, row.cause, row.event, row.deaths, row.injured, level.code if level else ""


def _volatility(material: Material) -> tuple[float | None, float | None]:
    """The vapour pressure at 20 °C in kPa and the flash point in °C, of what can be a liquid at that temperature."""
    substance = material.substance
    try:
        if substance.need("critical_temperature") <= ROOM_TEMPERATURE:
            return None, None
        pressure = equilibrium_of(substance).bubble(ROOM_TEMPERATURE).pressure / 1e3
        if math.isinf(pressure):
            return None, None
        if not substance.flammable:
            return pressure, None
        return pressure, (material.flash_point or flammability.flash_point(substance)) - 273.15
    except ModelError:  # a gas needs no liquid properties, so a study may leave them out
        return None, None


@table(
    "name modelled_as cas mole_fraction molar_mass_g_mol boiling_point_c lfl_fraction probit source toxicity "
    "vapour_pressure_kpa flash_point_c estimated"
)
def substances(appraisal: Appraisal) -> Rows:
    """What each name resolved to; a mixture is followed by its components. Toxicity is known, absent or unknown. The
    vapour pressure is that at 20 °C, and is left out for a solution in water or a liquid that holds gas. The last
    column lists what is estimated and not measured."""
    for name, material in appraisal.assessment.study.materials.items():
        whole = material.substance
        volatility = remembered(
            appraisal.assessment.store, partial(_volatility, material), "volatility", whole, material.flash_point
        )
        probits = {toxic.name: toxic.probit for toxic in material.toxics}
        standings = (material.standing, *material.component_standings)
        for (part, share), standing in zip(((whole, None), *whole.components), standings, strict=True):
            probit = probits.get(part.name)
            formula = (
                f"{probit.a:g} + {probit.b:g} ln(C^{probit.n:g} t), {probit.unit} and min; {probit.source}"
                if probit
                else ""
            )
            boiling = part.boiling_point - 273.15 if part.boiling_point and not part.components else None
            pressure, flash = volatility if share is None else (None, None)
            estimated = standing.estimated
            if flash is not None and not material.flash_point:
                estimated.append("flash point (from the vapour pressure)")
            yield (
                name, part.name, part.cas, share, 1e3 * part.molar_mass, boiling, part.lfl, formula, part.source,
                standing.toxicity, pressure, flash, "; ".join(estimated),
            )  # fmt: skip


@table("weather period stability wind_speed_m_s temperature_c humidity_fraction share_fraction")
def weather(appraisal: Appraisal) -> Rows:
    """The weather classes, with the shares of the year that were used."""
    study = appraisal.assessment.study
    shares = weather_shares(study)
    return [
        (row.name, row.period, row.stability, row.wind_speed, row.temperature - 273.15, row.humidity, shares[row.name])
        for row in study.weather
    ]


@table("location group period x_m y_m area_m2 people indoor_fraction building presence_fraction land_use")
def population(appraisal: Appraisal) -> Rows:
    """The people of Population. An area that the site boundary cuts has a row for each side."""
    study = appraisal.assessment.study
    for row in study.population:
        x, y = (None, None) if people.is_spread(row) else people.place_of(study, row)[0]
        indoors = people.indoor_fraction(row)
        for part in people.parts_of(study, people.shape_of(study, row), row.group):
            area, count = part.shape.area or None, part.share * people.people_in(row)
            yield row.name, part.side, row.period, x, y, area, count, indoors, row.building, row.presence, row.land_use


@table("kind text source applies_to", always=True)
def notes(appraisal: Appraisal) -> Rows:
    """Every warning, and every default that was used."""
    assessment, seen = appraisal.assessment, {(note.kind, note.text) for note in appraisal.assessment.notes}
    for note in sorted(assessment.notes, key=lambda note: note.kind != "warning"):
        yield note.kind, note.text, note.source, "; ".join(note.subjects)
    variants = [(measure.name, measure.after) for measure in appraisal.measures]
    if appraisal.with_left_out:
        variants.append(("left out by the ranking", appraisal.with_left_out))
    for name, variant in variants:
        for note in variant.notes:
            if note.kind == "warning" and (note.kind, note.text) not in seen:
                yield note.kind, note.text, "", "; ".join((name, *note.subjects))
    cut = [f"{contour.level:.0e}" for contour in assessment.contours if contour.cut]
    for harm, contours in assessment.lesser_contours.items():
        cut += [f"{harm} at {contour.level:.0e}" for contour in contours if contour.cut]
    if cut:
        yield "warning", "A risk contour is cut by the edge of the map.", "", "; ".join(cut)
