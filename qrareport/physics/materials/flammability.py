"""The temperatures at which a fuel can be lit, and at which it lights itself."""

from qrareport.physics.base import ATMOSPHERE, ModelError
from qrareport.physics.materials.substance import Substance
from qrareport.physics.roots import root_between

_SEARCHED = (50.0, 1500.0)  # K


def _partial_pressures(substance: Substance, temperature: float) -> list[tuple[Substance, float]]:
    from qrareport.physics.materials.equilibrium import Solution, equilibrium_of  # loads numba, which `check` avoids

    if isinstance(equilibrium := equilibrium_of(substance), Solution):
        pressure, vapour = equilibrium.bubble(temperature)
        return [(part, share * pressure) for part, share in vapour.parts]
    return [(part, share * part.vapour_pressure(temperature)) for part, share in substance.parts if part.flammable]


def flash_point(substance: Substance) -> float:
    """The temperature at which the vapour over the liquid reaches its lower flammable limit (Zabetakis 1965).

    The fuels of a mixture evaporate by Raoult's law, or as from a solution in water, and add up by Le Chatelier's rule.
    """

    def excess(temperature: float) -> float:
        pressures = _partial_pressures(substance, temperature)
        return sum(pressure / (part.lfl * ATMOSPHERE) for part, pressure in pressures if part.lfl) - 1.0

    if not excess(_SEARCHED[0]) < 0.0 < excess(_SEARCHED[1]):
        raise ModelError(f"the flash point of {substance.name} cannot be estimated; give it in the Substances sheet")
    return root_between(excess, *_SEARCHED)


def bulk_boiling_point(substance: Substance) -> float:
    """The mean over the components by mass, so that a trace of gas makes no oil a liquefied gas. That rule is ours."""
    masses = [(part, share * part.molar_mass) for part, share in substance.parts]
    return sum(part.need("boiling_point") * mass for part, mass in masses) / sum(mass for _, mass in masses)


def autoignition_temperature(substance: Substance) -> float | None:
    """For a mixture, the mean over its fuels by moles, so that a trace does not decide. That rule is ours."""
    known = [
        (part.autoignition_temperature, share)
        for part, share in substance.components
        if part.flammable and part.autoignition_temperature
    ]
    typed = substance.autoignition_temperature not in {None, *(temperature for temperature, _ in known)}
    if typed or not known:
        return substance.autoignition_temperature
    return sum(temperature * share for temperature, share in known) / sum(share for _, share in known)
