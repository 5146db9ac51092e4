"""Tables of risk."""

from collections import defaultdict

import numpy as np
import shapely

from qrareport.appraisal.appraisal import Appraisal
from qrareport.physics.base import FloatArray
from qrareport.report.tables.declaration import Rows, table
from qrareport.risk.contour_levels import contour_labels, reaches_of
from qrareport.risk.contribution import DEATHS, OVERPRESSURES, Contribution
from qrareport.risk.kilometres import worst_kilometre
from qrareport.risk.people import people_in
from qrareport.risk.workers import head_count
from qrareport.study.harm_levels import DEATH
from qrareport.study.regimes import counts_injuries

HOURS_IN_FAR = 1e8


@table("quantity value", always=True)
def summary(appraisal: Appraisal) -> Rows:
    """Headline figures, all point values. Loss of life is there only if the study has frequencies."""
    assessment = appraisal.assessment
    yield "hazards", len(assessment.ranked)
    yield "scenarios", len(assessment.modelled)
    yield "warnings", sum(note.kind == "warning" for note in assessment.notes)
    yield "gaps", len(appraisal.gaps)
    if assessment.quantified:
        yield "release_frequency_per_year", assessment.total.frequency
        yield "pll_per_year", assessment.total.deaths.sum()
        yield "pll_on_site_per_year", assessment.total.deaths[0]
        yield "pll_off_site_per_year", assessment.total.deaths[1]
        if counts_injuries(assessment.study):
            yield "injured_per_year", assessment.total.injured
        yield "most_deaths", max(assessment.total.most_deaths, assessment.total.most_deaths_with_sequels)
        rows = assessment.study.population
        yield (
            "people",
            max(sum(people_in(row) for row in rows if row.period in {"", period}) for period in ("day", "night")),
        )


@table("location individual_risk_per_year group x_m y_m", always=True)
def locations(appraisal: Appraisal) -> Rows:
    """For a person who is always outdoors at each point in Population."""
    assessment = appraisal.assessment
    if not assessment.quantified:
        return
    for subject in assessment.surroundings.subjects:
        if subject.outdoors is not None:
            x, y = shapely.get_coordinates(assessment.surroundings.receptors[subject.outdoors].shape)[0]
            yield subject.name, float(assessment.total.receptors[subject.outdoors]), subject.side, x, y


@table("location kind group individual_risk_per_year leading_scenario share_fraction judged x_m y_m land_use")
def individual_risk(appraisal: Appraisal) -> Rows:
    """At points; the highest in each area, on the boundary and off the site; in buildings; and for workers.

    It is that of the worst shelter that people there are in. A place is not judged if its people are judged under
    another name, or if no limit applies to it. x and y are where the risk is found.
    """
    assessment = appraisal.assessment
    if not (assessment.quantified and assessment.surroundings.subjects):
        return
    total = assessment.total.receptors
    by_scenario: dict[str, FloatArray] = defaultdict(lambda: np.zeros(len(total)))
    for end_state, contribution in zip(assessment.end_states, assessment.contributions, strict=True):
        by_scenario[end_state.scenario_id] += contribution.receptors
    judged = {subject for judgement in assessment.judgements for subject in judgement.test.subjects}
    names, risks = list(by_scenario), np.array(list(by_scenario.values()))
    for subject in assessment.surroundings.subjects:
        governing = subject.governing(total)
        risk, parts = float(governing.risk(total)), governing.risk(risks)
        # Here and among the contributors, like items keep the order of the study, whatever their last digits.
        leading, share = (names[int((parts / risk).round(6).argmax())], parts.max() / risk) if risk else ("", None)
        place = assessment.surroundings.receptors[governing.receptors[0]].shape
        x, y = (None, None) if subject.weights or place is None else shapely.get_coordinates(place)[0].round(1) + 0.0
        yield subject.name, subject.kind, subject.side, risk, leading, share, subject in judged, x, y, subject.land_use


@table("workers people hours individual_risk_per_year far")
def workers(appraisal: Appraisal) -> Rows:
    """Risk for one person of each group, and the fatal accident rate: deaths in 100 million hours worked."""
    assessment, study = appraisal.assessment, appraisal.assessment.study
    if not assessment.quantified:
        return
    for subject in assessment.surroundings.subjects:
        if subject.kind == "workers":
            hours = sum(row.time for row in study.workers if row.group == subject.name) / 3600.0
            risk = float(subject.risk(assessment.total.receptors))
            yield subject.name, head_count(study, subject.name), hours, risk, risk / hours * HOURS_IN_FAR


@table("n frequency_per_year on_site_per_year off_site_per_year", always=True)
def fn(appraisal: Appraisal) -> Rows:
    """Frequency of n or more deaths, for every n to 1,001 and then for three significant figures."""
    assessment = appraisal.assessment
    on_site, off_site, everyone = assessment.curves(assessment.total)
    return [
        (int(n), *row) for n, *row in zip(assessment.deaths, everyone, on_site, off_site, strict=True) if row[0] > 0
    ]


@table("equipment n frequency_per_year on_site_per_year off_site_per_year from_m to_m")
def fn_per_km(appraisal: Appraisal) -> Rows:
    """Frequency of n or more deaths from the worst kilometre of each route, which is that with the greatest F n²."""
    for tag, kilometres in appraisal.assessment.kilometres.items():
        if worst := worst_kilometre(kilometres):
            on_site, off_site, everyone = worst.curves
            for n, *row in zip(DEATHS, everyone, on_site, off_site, strict=False):
                if row[0] > 0:
                    yield tag, int(n), *row, worst.start, worst.end


@table("equipment chainage_m offset_m individual_risk_per_year")
def transects(appraisal: Appraisal) -> Rows:
    """The risk outdoors from each route, across it at the middle of its longest straight. Offsets are to the left."""
    for tag, transect in appraisal.assessment.transects.items():
        yield from ((tag, transect.chainage, *row) for row in zip(transect.offsets, transect.risks, strict=True))


@table("scenario outcome frequency_per_year mean_deaths most_deaths pll_per_year share_fraction mean_injured")
def contributors(appraisal: Appraisal) -> Rows:
    """What each outcome adds to the loss of life, greatest first. The injured are those who survive."""
    assessment = appraisal.assessment
    totals: dict[tuple[str, str], list[Contribution]] = defaultdict(list)
    for end_state, contribution in zip(assessment.end_states, assessment.contributions, strict=True):
        totals[end_state.scenario_id, end_state.outcome].append(contribution)
    with_injured = counts_injuries(assessment.study)
    losses = {key: float(sum(each.deaths.sum() for each in parts)) for key, parts in totals.items()}
    for key in sorted(losses, key=lambda key: -float(f"{losses[key]:.9g}")):
        loss, hurt = losses[key], sum(each.injured for each in totals[key])
        if loss or hurt:
            frequency, most = sum(each.frequency for each in totals[key]), max(each.most_deaths for each in totals[key])
            share = loss / assessment.total.deaths.sum() if loss else 0.0
            yield *key, frequency, loss / frequency, most, loss, share, hurt / frequency if with_injured else None


@table("level_per_year area_m2 cut farthest_m beyond_boundary_m label")
def contours(appraisal: Appraisal) -> Rows:
    """Each contour of individual risk: its area, whether the edge of the map cuts it, how far it lies from the nearest
    release at the most, and how far it passes the site boundary."""
    study = appraisal.assessment.study
    labels = contour_labels(study, DEATH)
    for contour in appraisal.assessment.contours:
        yield contour.level, contour.area, contour.cut, *reaches_of(study, contour), labels.get(contour.level, "")


@table("location quantity threshold frequency_per_year kind group land_use zone")
def exposure(appraisal: Appraisal) -> Rows:
    """How often a person outdoors at each place meets each level that the criteria name; in an area, at its worst
    point. The zone is the innermost named contour that holds the place."""
    assessment = appraisal.assessment
    for harm, subjects in assessment.surroundings.lesser_harms.items() if assessment.quantified else ():
        labels = contour_labels(assessment.study, harm)
        for subject in subjects:
            frequency = float(subject.risk(assessment.total.receptors))
            zone = next((label for level, label in labels.items() if label and frequency >= level), "")
            yield (
                subject.name,
                harm.quantity,
                harm.threshold,
                frequency,
                subject.kind,
                subject.side,
                subject.land_use,
                zone,
            )


@table("quantity threshold level_per_year area_m2 cut farthest_m beyond_boundary_m label")
def exposure_contours(appraisal: Appraisal) -> Rows:
    """The same as contours, for each level and frequency that the criteria name."""
    assessment, study = appraisal.assessment, appraisal.assessment.study
    for harm, found in assessment.lesser_contours.items():
        labels = contour_labels(study, harm)
        for contour in found:
            sizes = contour.area, contour.cut, *reaches_of(study, contour)
            yield harm.quantity, harm.threshold, contour.level, *sizes, labels.get(contour.level, "")


@table("building overpressure_kpa frequency_per_year")
def exceedance(appraisal: Appraisal) -> Rows:
    """How often each building meets at least each overpressure."""
    assessment = appraisal.assessment
    if not assessment.quantified:
        return
    for building, curve in zip(assessment.study.buildings, assessment.sums.exceedance, strict=True):
        for level, frequency in zip(OVERPRESSURES, curve, strict=True):
            yield building.name, level / 1e3, frequency


@table("gap cell", always=True)
def gaps(appraisal: Appraisal) -> Rows:
    """What the study states or implies that its verdict leaves out. A complete study has no rows."""
    return [(gap.text, gap.cell) for gap in appraisal.gaps]
