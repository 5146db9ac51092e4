"""The range in which each model holds. The warnings, the report's appendix and the manual all come from one table."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from qrareport.data import rows


class Quantity(NamedTuple):
    name: str
    unit: str = ""
    of_weather: bool = False


QUANTITIES = {
    "pressure": Quantity("pressure in the equipment", "bara"),
    "temperature": Quantity("temperature in the equipment", "°C"),
    "acid strength": Quantity("share of hydrogen chloride by mass", "%"),
    "release duration": Quantity("duration of the release", "min"),
    "release rate": Quantity("release rate", "kg/s"),
    "hydrogen rate": Quantity("release rate as hydrogen", "kg/s"),
    "wind speed": Quantity("wind speed at 10 m", "m/s", of_weather=True),
    "stability": Quantity("stability class", of_weather=True),
    "cloud distance": Quantity("farthest reported reach of the cloud", "km"),
    "jet fire distance": Quantity("farthest reported reach of the heat", "m"),
    "pool fire distance": Quantity("farthest reported reach of the heat", "m"),
    "fireball distance": Quantity("farthest reported reach of the heat", "m"),
    "pool diameter": Quantity("diameter of the fire", "m"),
    "wall height": Quantity("height of the bund over the depth of the liquid"),
    "tank height": Quantity("height of the tank", "m"),
    "room volume": Quantity("volume of the enclosure", "m³"),
    "least overpressure": Quantity("lowest overpressure that is reported", "kPa"),
    "flame speed": Quantity("flame Mach number"),
    "scaled distance": Quantity("scaled distance"),
}
Values = Mapping[str, Collection[float] | str]  # by quantity, in its unit; a stability class is a letter
_ROUNDING = 1e-3  # a value that differs from a limit by less is on it


class Excursion(NamedTuple):
    """A use of a model outside its range."""

    model: str
    warning: str
    of_weather: bool


@dataclass(frozen=True)
class ValidRange:
    model: str
    quantity: str
    low: str
    high: str
    basis: str

    def _amount(self, limit: str) -> str:
        return f"{f'{float(limit):,g}' if limit[0].isdigit() else limit} {QUANTITIES[self.quantity].unit}".strip()

    def __str__(self) -> str:
        if self.low and self.high:
            span = f"from {self.low} to {self._amount(self.high)}"
        else:
            span = f"from {self._amount(self.low)}" if self.low else f"up to {self._amount(self.high)}"
        return f"{QUANTITIES[self.quantity].name} {span} ({self.basis})"

    def passed_limits(self, values: Collection[float] | str) -> Iterator[str]:
        if isinstance(values, str):
            if values > self.high:
                yield f"beyond {self.high}"
            return
        if self.low and any(value < float(self.low) * (1.0 - _ROUNDING) for value in values):
            yield f"below {self._amount(self.low)}"
        if self.high and any(value > float(self.high) * (1.0 + _ROUNDING) for value in values):
            yield f"above {self._amount(self.high)}"


@cache
def valid_ranges(model: str) -> tuple[ValidRange, ...]:
    return tuple(ValidRange(**row) for row in rows("valid_ranges") if row["model"] == model)


@cache
def described_models() -> tuple[dict[str, str], ...]:
    """The table of models, with each one's conditions and limits in words as its `range`."""
    return tuple(
        row | {"range": "; ".join([row["conditions"], *map(str, valid_ranges(row["key"]))])} for row in rows("models")
    )


@cache
def _ranges_of(models: tuple[str, ...]) -> list[tuple[str, ValidRange]]:
    """Each with the name of its model, in the order of the table."""
    used = [model for model in described_models() if model["key"] in models]
    return [(model["name"], valid) for model in used for valid in valid_ranges(model["key"])]


def excursions(models: Collection[str], values: Values) -> list[Excursion]:
    found = []
    for name, valid in _ranges_of(tuple(models)):
        quantity = QUANTITIES[valid.quantity]
        for passed in valid.passed_limits(values[valid.quantity]):
            warning = f"The {quantity.name} is {passed}, outside the valid range of the model '{name}'."
            found.append(Excursion(valid.model, warning, quantity.of_weather))
    return found
