"""Liquid and vapour of a mixture in equilibrium, by Peng and Robinson's (1976) equation with no interaction parameters.

Amounts are mole fractions, and energies and volumes are for each mole.
"""

import math
from typing import NamedTuple

import numpy as np

from qrareport.physics.base import ATMOSPHERE, GAS_CONSTANT, STANDARD_TEMPERATURE, FloatArray
from qrareport.physics.materials.fluid import rackett_density
from qrareport.physics.materials.peng_robinson import (
    ATTRACTION_FACTOR,
    COVOLUME_FACTOR,
    CRITICAL_VOLUME,
    compressibility,
    kappa,
)
from qrareport.physics.materials.substance import Substance, wilson_vapour_pressure
from qrareport.physics.roots import root_between

# All ours.
_MOST_SUBSTITUTIONS = 300
_SETTLED = 1e-9
_SAME_PHASE = 1e-3  # of ln K
_LEAST_PRESSURE = 1e4  # Pa; a liquid's fugacity is the same below, where the cubic loses its digits
_EXTREME = 200.0  # of ln K
_ROOT_2 = math.sqrt(2.0)


class Split(NamedTuple):
    vapour_share: float
    liquid: FloatArray  # of the first drop, if there is none
    vapour: FloatArray  # of the first bubble, if there is none


class _Phase(NamedTuple):
    log_fugacity_coefficients: FloatArray
    volume: float
    departure: float  # of the enthalpy from the ideal gas's


def rachford_rice(feed: FloatArray, ratios: FloatArray) -> float:
    """The share of the moles that is vapour, for these ratios y/x (Rachford and Rice 1952).

    >>> round(rachford_rice(np.array([0.5, 0.5]), np.array([2.0, 0.5])), 9)
    0.5
    """
    pairs = list(zip(feed.tolist(), ratios.tolist(), strict=True))

    def excess(share: float) -> float:
        return float(sum(amount * (ratio - 1.0) / (1.0 - share + share * ratio) for amount, ratio in pairs))

    if excess(0.0) <= 0.0:
        return 0.0
    return 1.0 if excess(1.0) >= 0.0 else root_between(excess, 0.0, 1.0, xtol=1e-14)


class CubicMixture:
    def __init__(self, substance: Substance) -> None:
        self.parts = [part for part, _ in substance.parts]
        self.feed = np.array([share for _, share in substance.parts])
        self._critical = np.array([part.need("critical_temperature") for part in self.parts])
        pressures = np.array([part.need("critical_pressure") for part in self.parts])
        self._kappa = np.array([kappa(part.need("acentric_factor")) for part in self.parts])
        self._root_attraction = np.sqrt(ATTRACTION_FACTOR / pressures) * GAS_CONSTANT * self._critical
        self._covolume = COVOLUME_FACTOR * GAS_CONSTANT * self._critical / pressures

    def phase(self, shares: FloatArray, temperature: float, pressure: float, liquid: bool) -> _Phase:
        thermal, root_reduced = GAS_CONSTANT * temperature, np.sqrt(temperature / self._critical)
        roots = self._root_attraction * (1.0 + self._kappa * (1.0 - root_reduced))
        root, covolume = float(shares @ roots), float(shares @ self._covolume)
        a, b = root**2 * pressure / thermal**2, covolume * pressure / thermal
        z = compressibility(a, b, liquid)
        attracted = math.log((z + (1.0 + _ROOT_2) * b) / (z + (1.0 - _ROOT_2) * b)) / (2.0 * _ROOT_2 * covolume)
        sizes = self._covolume / covolume
        logs = sizes * (z - 1.0) - math.log(z - b) - attracted * root / thermal * (2.0 * roots - root * sizes)
        softening = float(shares @ (self._root_attraction * self._kappa * root_reduced))
        return _Phase(logs, z * thermal / pressure, thermal * (z - 1.0) - attracted * root * (root + softening))

    def _log_ratios(self, liquid: FloatArray, vapour: FloatArray, temperature: float, pressure: float) -> FloatArray:
        solvable = max(pressure, _LEAST_PRESSURE)
        in_liquid = self.phase(liquid, temperature, solvable, liquid=True).log_fugacity_coefficients
        in_vapour = self.phase(vapour, temperature, solvable, liquid=False).log_fugacity_coefficients
        return np.clip(in_liquid - in_vapour + math.log(solvable / pressure), -_EXTREME, _EXTREME)

    def _wilson_pressures(self, temperature: float) -> FloatArray:
        return np.array(
            [
                part.need("critical_pressure")
                * wilson_vapour_pressure(temperature / critical, part.need("acentric_factor"))
                + 1e-80
                for part, critical in zip(self.parts, self._critical, strict=True)
            ]
        )

    def split(self, temperature: float, pressure: float) -> Split:
        """By successive substitution, from Wilson's (1968) ratios."""
        wilson = self._wilson_pressures(temperature)
        logs = np.log(wilson / pressure)
        for _ in range(_MOST_SUBSTITUTIONS):
            ratios = np.exp(logs)
            share = rachford_rice(self.feed, ratios)
            liquid = self.feed / (1.0 - share + share * ratios)
            liquid, vapour = liquid / liquid.sum(), ratios * liquid / (ratios @ liquid)
            before, logs = logs, self._log_ratios(liquid, vapour, temperature, pressure)
            if abs(logs).max() < _SAME_PHASE:  # no second phase is near, so it is named by its density
                return Split(0.0 if self._is_dense(temperature, pressure) else 1.0, self.feed, self.feed)
            if abs(logs - before).max() < _SETTLED:
                break
        return Split(share, liquid, vapour)

    def _is_dense(self, temperature: float, pressure: float) -> bool:
        critical_volume = CRITICAL_VOLUME * float(self.feed @ self._covolume)
        return self.phase(self.feed, temperature, pressure, liquid=True).volume < critical_volume

    def bubble(self, temperature: float) -> tuple[float, FloatArray] | None:
        """The pressure at which the first bubble forms, and its composition; None past the critical point."""
        wilson = self.feed * self._wilson_pressures(temperature)
        for pressure in (float(wilson.sum()), min(float(wilson.sum()), ATMOSPHERE)):
            vapour = wilson / wilson.sum()
            for _ in range(_MOST_SUBSTITUTIONS):
                logs = self._log_ratios(self.feed, vapour, temperature, pressure)
                vapour = self.feed * np.exp(logs)
                total = float(vapour.sum())
                vapour, pressure = vapour / total, pressure * total
                if abs(logs).max() < _SAME_PHASE or not pressure < 1e9:
                    break
                if abs(total - 1.0) < _SETTLED:
                    return pressure, vapour
        return None

    def liquid_volume(self, shares: FloatArray, temperature: float, pressure: float) -> float:
        """Shifted so that each component has its own density in the open (Péneloux et al. 1982)."""
        shifts = []
        for part, alone in zip(self.parts, np.eye(len(self.parts)), strict=True):
            at = min(part.need("boiling_point"), STANDARD_TEMPERATURE)
            unshifted = self.phase(alone, at, ATMOSPHERE, liquid=True).volume
            shifts.append(unshifted - part.molar_mass / rackett_density(part, at))
        volume = self.phase(shares, temperature, max(pressure, _LEAST_PRESSURE), liquid=True).volume
        return volume - float(shares @ shifts)
