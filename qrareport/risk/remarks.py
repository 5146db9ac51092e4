"""The warnings and defaults of an assessment, beyond those that each model gives."""

import math
from collections.abc import Sequence

import shapely

from qrareport.consequence.cases import BlastSetup, place_of_equipment
from qrareport.consequence.consequences import CLOUD_FIRES, Consequences
from qrareport.frequency import event_tree, safeguards
from qrareport.frequency.releases import release_of
from qrareport.physics.base import BAR
from qrareport.physics.source.contents import VAPOUR_STAYS
from qrareport.physics.source.release import GAS_COEFFICIENT, LONGEST_RELEASE
from qrareport.risk import conditions, own_trees, people
from qrareport.risk.modelled_scenarios import ModelledScenario
from qrareport.risk.release_points import point_count
from qrareport.risk.surroundings import Surroundings
from qrareport.study.kinds import passes_a_flow
from qrareport.study.model import Study
from qrareport.study.money import review_money
from qrareport.study.notes import Notes
from qrareport.study.regimes import criteria_of, uses_named_set
from qrareport.study.sheets.criteria import LOWER, UPPER
from qrareport.study.standard_scenarios import has_default_pipe
from qrareport.study.wind import day_fraction, rose_is_joint

# All ours.
LARGE_SUPPLY = 100.0  # kg/s; few plants can feed more
LARGE_RELEASE = 1000.0  # kg within half an hour, from which no harm at all needs a reason
FEWEST_POINTS_IN_A_REACH = 2.0
FINE_SPACING = 1.0  # m between release points, which is below the size of any place
DAY_TOLERANCE = 0.005

PURPLE_BOOK = "Purple Book (CPR 18E)"


def on_input(study: Study, notes: Notes) -> None:
    for problem in study.warnings:
        sentence = problem.message[0].upper() + problem.message[1:]
        notes.warn(sentence if sentence.endswith((".", "?")) else f"{sentence}.", problem.place)
    for unread in study.unread:
        notes.gap(unread.message, (unread.sheet, unread.cell))


def on_scenario(study: Study, modelled: ModelledScenario, notes: Notes) -> None:
    outcomes = {leaf.outcome for _, leaf in event_tree.paths(modelled.tree)}
    unused = set() if "jet_fire" in outcomes else {"jet fire", "jet fire cone"}
    if "pool_fire" not in outcomes and modelled.outflow.airborne == 1.0:
        unused.add("pool fire")
    for by_weather in modelled.branch_consequences.values():
        for weather, consequences in by_weather.items():
            notes.models.update(consequences.models)
            for warning in consequences.warnings:
                if warning == VAPOUR_STAYS:
                    _on_vapour_space(study, modelled, notes)
                else:
                    notes.warn(warning, modelled.id)
            for excursion in consequences.excursions:
                if excursion.model not in unused:
                    notes.warn(excursion.warning, weather if excursion.of_weather else modelled.id)
    _defaults_of_release(modelled, notes)
    _on_supply(study, modelled, notes)
    _on_harmless_release(study, modelled, notes)
    own_trees.on_scenario(study, modelled, notes)
    conditions.on_scenario(study, modelled, notes)


def _on_vapour_space(study: Study, modelled: ModelledScenario, notes: Notes) -> None:
    item = modelled.scenario.equipment
    if not any(row.equipment == item.tag and row.hole_in == "vapour" for row in study.scenarios):
        notes.warn(VAPOUR_STAYS, modelled.id)
        notes.gap(f"{item.tag} holds much vapour, but all its leaks are from the liquid.", item.at("fill"))


def _defaults_of_release(modelled: ModelledScenario, notes: Notes) -> None:
    row, item = modelled.scenario.row, modelled.scenario.equipment
    release, outflow = modelled.release, modelled.outflow
    computed_rate = row.type == "leak" and release.mass_rate is None
    if row.flow != "spill":
        notes.defaults_of(item, "height")
    if row.type == "leak":
        notes.defaults_of(row, "direction")
    if computed_rate and row.discharge_coefficient is None:
        value = release.coefficient(outflow.liquid)
        source = "Bragg (1960); not checked" if value == GAS_COEFFICIENT else PURPLE_BOOK
        notes.default(f"Discharge coefficient: {value:g}", source, row.id)
    if (standard := modelled.scenario.standard) and has_default_pipe(item, standard):
        notes.default(f"Pipe between the vessel and a rupture: {row.pipe_length:g} m", "this program's choice", row.id)
    limited = release.volume or release.inventory or release.duration or release.isolation_time or release.line
    if row.flow != "rupture" and not limited:
        notes.default("Duration of a steady supply: 30 min", PURPLE_BOOK, row.id)
    if outflow.liquid and item.capacity:
        notes.defaults_of(item, "fill")
    if row.type == "bleve" and item.failure_pressure is None:
        notes.default(
            f"Failure pressure: {outflow.pressure / BAR:.3g} bara",
            "1.21 times a set pressure that this program estimates from the contents",
            item.tag,
        )
    if outflow.liquid and computed_rate and not item.tank_height:
        notes.defaults_of(item, "liquid_head")
    if outflow.liquid and outflow.airborne < 1.0:
        notes.defaults_of(row, "surface")
    if row.pool_diameter and not outflow.liquid:
        notes.warn("The release is a gas, so its pool diameter is not used.", row.id)
    if not item.phase:
        phase = "liquid" if outflow.liquid else "gas"
        notes.default(f"Phase: {phase}", "inferred from pressure and temperature", item.tag)


def _on_supply(study: Study, modelled: ModelledScenario, notes: Notes) -> None:
    typed, release = release_of(study, modelled.scenario), modelled.release
    item = modelled.scenario.equipment
    stated = item.isolation_time is not None or modelled.scenario.row.isolation_time is not None
    if passes_a_flow(study, item) and typed.isolation_time and not stated:
        notes.default("Time for which an item is fed, if it has no isolation time: 30 min", PURPLE_BOOK, item.tag)
    if typed.isolation_time is None and release.isolation_time == LONGEST_RELEASE:
        notes.default("Isolation time if the safeguards fail: 30 min", PURPLE_BOOK, modelled.id)
    elif typed != release:
        notes.warn(
            "The scenario would stop sooner with no safeguard than with the one in its event tree, so it is given the "
            "safeguard's time. If a yes there means failure, say so in the column 'yes means'.",
            modelled.id,
        )
    branches = event_tree.branches_of(study, modelled.scenario.row.event_tree)
    times = [typed.isolation_time, *(row.isolation_time for row in branches)]
    if 0.0 in times and safeguards.steady(release):
        notes.warn(
            "An isolation time of 0 s is not used, since with no inventory nothing would be released. The leak lasts "
            "as if that time were blank, which may be 30 min; give the volume that empties after isolation.",
            modelled.id,
        )
    fed = release.isolation_time or not (release.volume or release.inventory)
    if (
        fed
        and not (release.supply_rate or release.mass_rate or release.line)
        and modelled.outflow.initial_rate > LARGE_SUPPLY
    ):
        notes.warn(
            f"The supply is taken to keep up a flow of over {LARGE_SUPPLY:g} kg/s; give the 'supply rate' of the "
            "equipment if it cannot.",
            modelled.id,
        )


def _on_harmless_release(study: Study, modelled: ModelledScenario, notes: Notes) -> None:
    outflow = modelled.outflow
    slow = not outflow.sudden and outflow.initial_rate * LONGEST_RELEASE < LARGE_RELEASE
    if modelled.lethal_reach or outflow.mass < LARGE_RELEASE or slow:
        return
    material = study.materials[modelled.scenario.equipment.substance]
    outcomes = {outcome for reached in modelled.reached.values() for outcome in reached}
    if not (material.substance.flammable or material.toxics):
        reason = "its substance neither burns nor is known to be toxic, and scalding is not modelled"
    elif outcomes <= {"no_effect", "burst"}:
        reason = "no branch of its event tree leads to a fire or a toxic cloud"
    else:
        reason = "its cloud and its heat stay below a lethal level at the height of people"
    notes.warn(f"The release is large but kills nobody in the open at any distance: {reason}.", modelled.id)


def _on_jet_after_cloud_fire(modelled: ModelledScenario, nearest: float, notes: Notes) -> None:
    """Warn if the jet that burns on after a cloud fire would at least double the harm.

    Harm is reckoned by the part of each lethal circle that lies beyond the nearest place that is judged.
    """
    if modelled.ignition is None or modelled.release.kind != "leak":
        return
    counted = left_out = 0.0
    for path, leaf in event_tree.paths(modelled.tree):
        chance = event_tree.path_probability(path, modelled.chances | {event_tree.PLACED: 0.0})
        for weather, consequences in modelled.branch_consequences[leaf.release].items():
            weight, reaches = chance * modelled.weather_shares[weather], consequences.lethal_distances
            own, jet = (max(reaches.get(name, 0.0) ** 2 - nearest**2, 0.0) for name in (leaf.outcome, "jet_fire"))
            counted += weight * own
            if leaf.outcome in CLOUD_FIRES:
                left_out += weight * consequences.outflow.airborne * max(jet - own, 0.0)
    if left_out > counted:
        notes.warn(
            "After delayed ignition only the cloud's fire harms people, as in the Purple Book. The jet fire that "
            "follows would more than double the harm of this scenario; to count it, raise the immediate ignition.",
            modelled.id,
        )


def _outgrows_its_regions(consequences: Consequences, setup: BlastSetup) -> bool:
    """Whether the regions within the cloud's reach hold less fuel than would explode with no region stated."""
    if consequences.fuel is None:
        return False
    reach = max(max(row.distance, row.any_height or 0.0) for row in consequences.distances if row.label == "LFL")
    volume = sum(region.volume for distance, region in setup.regions if distance - region.radius <= reach)
    return volume * consequences.fuel.stoichiometric_density < setup.congested_fraction * consequences.fuel.mass


def on_study(study: Study, all_modelled: Sequence[ModelledScenario], notes: Notes) -> None:
    if study.fault_trees:
        notes.models.add("fault tree")
    if not all_modelled:
        return
    for name in dict.fromkeys(modelled.scenario.equipment.substance for modelled in all_modelled):
        for remark in study.materials[name].remarks:
            notes.warn(remark)
    for weather in study.weather:
        notes.defaults_of(weather, "wind_height", "temperature", "humidity", "pressure")
    if not study.harm_criteria:
        notes.defaults_of(study.settings, "harm_criteria")
    _on_congestion(study, all_modelled, notes)


def _on_congestion(study: Study, all_modelled: Sequence[ModelledScenario], notes: Notes) -> None:
    if "congestion" in notes.models:
        for region in study.congestion:
            columns = ("confinement", "congestion") if "bst" in notes.models else ("blast_strength",)
            notes.defaults_of(region, "height", *columns)
    if "hydrogen jet" in notes.models and not study.congestion:
        notes.warn(
            "No congested regions are stated, so hydrogen jets explode as in the open. Among pipes and vessels "
            "the blast can be far stronger."
        )
    if {"congested fraction", "multi-energy"} <= notes.models and not study.settings.congested_strength:
        notes.default(
            "Strength of the congested part of a cloud: 7, or 6 for a fuel of low reactivity such as methane",
            "CCPS (1994) for 7; this program's choice for 6",
        )
    reaches_a_region: dict[str, bool] = {}
    for modelled in all_modelled:
        setup = next(iter(modelled.cases[modelled.release].values())).setup.blast
        if setup.regions and setup.whole_cloud is None and setup.model != "tnt":
            tag = modelled.scenario.equipment.tag
            reaches = any(consequences.fuel for consequences in modelled.consequences.values())
            reaches_a_region[tag] = reaches_a_region.get(tag, False) or reaches or bool(modelled.release.room)
            if any(_outgrows_its_regions(consequences, setup) for consequences in modelled.consequences.values()):
                notes.warn(
                    "A cloud from this item is far larger than the rows of Congestion that it reaches, so less of it "
                    "explodes strongly than with no rows at all. Check that the sheet lists the whole plant.",
                    tag,
                )
    for tag, reaches in reaches_a_region.items():
        if not reaches:
            notes.warn("No cloud from this item reaches a row of Congestion, so all explode as in the open.", tag)


def on_risk(study: Study, all_modelled: Sequence[ModelledScenario], notes: Notes, judged: bool) -> None:
    """For a study that has frequencies."""
    settings = study.settings
    notes.models.add("risk")
    if settings.zone_2:
        notes.models.add("zone 2")
    if uses_named_set(settings, study.criteria):
        notes.defaults_of(settings, "criteria")
    if not study.wind_rose:
        notes.default("Wind direction: all directions alike", "the study format")
        if len(study.weather) > 1 and all(row.probability is None for row in study.weather):
            notes.default("Weather probabilities: equal shares", "the study format")
    if study.measures:
        review_money(study, notes)
    if not judged:
        notes.warn(
            "No verdict can be given: the study has no people, places or site boundary to which the criteria apply."
            if any(row.limit in {UPPER, LOWER} for row in criteria_of(study))
            else "No verdict can be given: the criteria name levels of harm, and set no limit on their frequency."
        )
    elif settings.samples:
        notes.defaults_of(settings, "frequency_error_factor", "ignition_error_factor")
    if any(row.period for row in study.population) or (
        _shares_are_blank(study) and any(row.period for row in study.weather)
    ):
        _on_day_fraction(study, notes)
    for modelled in all_modelled:
        item = modelled.scenario.equipment
        if item.route and modelled.scenario.frequency:
            notes.defaults_of(settings, "line_spacing")
            spacing = item.route_length / point_count(study, item, modelled.lethal_reach)
            if 0.0 < modelled.lethal_reach < FEWEST_POINTS_IN_A_REACH * spacing:
                notes.warn(
                    "The release points along the pipeline are far apart for so small a footprint; reduce the "
                    "setting 'line spacing'.",
                    modelled.id,
                )
            elif modelled.lethal_reach and modelled.release.direction == "vertical":
                _on_places_over_a_route(study, shapely.LineString(item.route), spacing, notes)


def _on_places_over_a_route(study: Study, route: shapely.LineString, spacing: float, notes: Notes) -> None:
    """The foot of an upright flame kills over far less ground than its heat reaches."""
    places = {row.name: people.shape_of(study, row) for row in study.population if not people.is_spread(row)}
    places |= {row.name: shapely.Point(row.x, row.y) for row in study.buildings}
    for name, place in places.items():
        if spacing > FINE_SPACING and route.distance(place) < spacing:
            notes.warn(
                "The place is nearer to a pipeline than its release points are to each other, so its risk depends on "
                "where they fall; reduce the setting 'line spacing'.",
                name,
            )


def _shares_are_blank(study: Study) -> bool:
    return all(row.probability is None for row in study.weather) and not rose_is_joint(study)


def _on_day_fraction(study: Study, notes: Notes) -> None:
    settings, used = study.settings, day_fraction(study)
    if all(weather.period for weather in study.weather) and not (
        settings.gave("day_fraction") or _shares_are_blank(study)
    ):
        notes.default(f"Day fraction: {used:.3g}", "the share of the weather classes that are for the day")
    elif math.isclose(used, settings.day_fraction, abs_tol=DAY_TOLERANCE):
        notes.defaults_of(settings, "day_fraction")
    else:
        notes.warn(
            f"The periods of the weather classes make {100 * used:.3g} % of the year day, which is used in place of "
            f"the day fraction of {100 * settings.day_fraction:.3g} %."
        )


def on_results(
    study: Study,
    all_modelled: Sequence[ModelledScenario],
    surroundings: Surroundings,
    notes: Notes,
) -> None:
    """Where the verdict rests on something that the reader might overlook."""
    places = [each.shape for each in surroundings.receptors if each.shape is not None]
    places += [search.shape for search in surroundings.searches]
    index = shapely.STRtree(places)
    for modelled in all_modelled if places else ():
        _, nearest = index.query_nearest(place_of_equipment(modelled.scenario.equipment), return_distance=True)
        _on_jet_after_cloud_fire(modelled, float(nearest.min(initial=math.inf)), notes)
