"""What makes each substance hazardous, and how much of it there is."""

from functools import partial

import pandas as pd

from qrareport.physics.base import ModelError
from qrareport.physics.source.contents import stored_mass
from qrareport.physics.source.release import Release
from qrareport.report.results import Results
from qrareport.report.saved import remembered
from qrareport.report.wording import number
from qrareport.risk.assessment import Assessment

ZERO_CELSIUS = 273.15  # K


def _stored_mass(release: Release) -> float | None:
    try:
        return stored_mass(release)
    except ModelError:  # a stated rate needs no properties, so the mass is not known
        return None


def inventories(assessment: Assessment) -> dict[str, float]:
    """By tag, in kg: as stated, or what its volume holds. An item with a steady supply has none."""
    found = {item.tag: item.inventory for item in assessment.study.equipment if item.inventory}
    for modelled in sorted(assessment.modelled, key=lambda each: not each.outflow.sudden):
        item, kind = modelled.scenario.equipment, modelled.scenario.row.type
        if item.tag in found or not item.capacity or kind not in {"rupture", "bleve", "leak", "spill"}:
            continue
        held = partial(_stored_mass, modelled.release)
        mass = (
            modelled.outflow.mass
            if modelled.outflow.sudden
            else remembered(assessment.store, held, "mass", modelled.release)
        )
        found |= {item.tag: mass} if mass else {}
    return found


def excerpts(results: Results) -> dict[str, pd.DataFrame]:
    study, masses = results.study, inventories(results.appraisal.assessment)
    table = results.frames["substances"]
    wholes, properties, stocks, limits = table[table["mole_fraction"].isna()], [], [], []
    for name, material in study.materials.items():
        substance, items = material.substance, [item for item in study.equipment if item.substance == name]
        hot = substance.autoignition_temperature
        heat = substance.heat_of_combustion
        properties.append((name, substance.ufl, hot and hot - ZERO_CELSIUS, heat and heat / 1e6))
        held = {item.tag: masses[item.tag] for item in items if item.tag in masses}
        largest = max(held, key=lambda tag: float(f"{held[tag]:.6g}"), default="")
        stocks.append(
            (name, len(items), sum(held.values()) or None, largest, held.get(largest), len(items) - len(held))
        )
        for toxic in material.toxics:
            levels = "; ".join(f"{limit} {number(1e6 * level)} ppm" for limit, level in toxic.limits)
            limits.append((name, toxic.name, levels))
    more = pd.DataFrame(properties, columns=["name", "ufl_fraction", "autoignition_c", "combustion_mj_kg"])
    toxics = pd.DataFrame(limits, columns=["name", "modelled_as", "toxic_limits"])
    columns = ["substance", "items", "inventory_kg", "largest_item", "largest_kg", "supplied_items"]
    return {
        "properties": wholes.merge(more, on="name"),
        "components": table[table["mole_fraction"].notna()],
        "toxics": toxics.merge(table[["name", "modelled_as", "probit"]], how="left").fillna("").drop_duplicates(),
        "inventories": pd.DataFrame(stocks, columns=columns),
    }
