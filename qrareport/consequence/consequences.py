"""The consequences of one case, in a form that can be saved, sent and read back."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import msgspec
import numpy as np
import zstandard

from qrareport.consequence.congestion import Fuel
from qrareport.consequence.harm import BLAST, FLAMMABLE, GAS, HEAT, Harm, Shelter
from qrareport.consequence.polar import Codes, Footprint
from qrareport.consequence.valid_ranges import Excursion
from qrareport.frequency.outflow import Outflow
from qrareport.physics.compiled import compiled
from qrareport.study.substances import Toxic

FIRES = ("jet_fire", "pool_fire", "late_pool_fire", "fireball")
BLASTS = ("explosion", "burst")
CLOUD_FIRES = ("flash_fire", "explosion")
# The blast of congested regions, were they downwind. Distances and probes read it; the risk puts each where it stands.
CONGESTED = "congested explosion"
TURNED_FLAMES = (0, 45, 90, 135, 180)  # degrees to the wind, of a jet that does not follow it

# The effects that kill in each outcome. A burst goes with every outcome of a rupture, and a toxic cloud has been
# breathed before it ignites.
_EFFECTS_OF = {
    "jet_fire": ("jet_fire",),
    "pool_fire": ("pool_fire", "burst"),
    "fireball": ("fireball", "late_pool_fire", "burst"),
    "flash_fire": ("cloud", "late_pool_fire", "dose", "burst"),
    "explosion": ("explosion", CONGESTED, "cloud", "late_pool_fire", "dose", "burst"),
    "burst": ("burst",),
    "toxic": ("dose", "burst"),
    "no_effect": (),
}
BY_PROBIT = Harm(intercept=0.0, slope=1.0)  # for a load whose logarithm is the probit itself
_HEADER_BYTES = 4


class Distance(NamedTuple):
    outcome: str
    effect: str
    quantity: str
    threshold: float  # in the unit that the quantity names
    label: str
    distance: float
    area: float | None = None
    any_height: float | None = None


class Reading(NamedTuple):
    probe: int
    outcome: str
    quantity: str
    value: float


class Cause(NamedTuple):
    """A footprint that can kill, with its rule."""

    name: str
    harm: Harm


@dataclass(frozen=True, kw_only=True)
class Consequences:
    outflow: Outflow
    outcomes: list[str]  # that are physically possible
    distances: list[Distance] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)
    details: list[tuple[str, str, float]] = field(default_factory=list)  # effect, quantity, value
    durations: dict[str, float] = field(default_factory=dict)  # of each fire, and of the flammable cloud
    warnings: list[str] = field(default_factory=list)
    excursions: list[Excursion] = field(default_factory=list)
    models: list[str] = field(default_factory=list)
    fuel: Fuel | None = None  # if the cloud can reach a congested region
    reach: float = math.inf  # beyond which no footprint matters
    target_levels: list[float] = field(default_factory=list)  # further heights of the fires and blasts
    same_as: dict[str, str] = field(default_factory=dict)  # names of footprints that are held under another
    on_ground: list[str] = field(default_factory=list)  # fires whose outline is that of a bund, whatever the wind
    halves: dict[str, Codes] = field(default_factory=dict)  # left halves, and right ones where they differ

    def footprint(self, name: str, height: float | None = None, wind: int | None = None) -> Footprint | None:
        """At the height of people, or at one of the target levels.

        A fire that is on the ground has one for each number of GROUND_WINDS, and without one the greatest of them.
        """
        name = self.same_as.get(name, name)
        if wind is not None and name in self.on_ground:
            name = name_in_wind(name, wind)
        if height is not None:
            name = raised_name(name, height)
        if name not in self.halves:
            return None
        return Footprint(self.halves[name], self.halves.get(right_half_name(name), self.halves[name]))

    def is_on_ground(self, name: str) -> bool:
        return self.same_as.get(name, name) in self.on_ground

    @cached_property
    def lethal_distances(self) -> dict[str, float]:
        """By outcome, to 1 % lethality outdoors."""
        return {row.outcome: row.distance for row in self.distances if row.quantity == "lethality"}


def dose_name(component: int, air_changes: float) -> str:
    return f"dose {component} {air_changes:.6g}"


def peak_name(component: int) -> str:
    """Of the highest concentration of a toxic, as a mean over ten minutes."""
    return f"peak {component}"


def turned_name(fire: str, degrees: float) -> str:
    return f"{fire} at {degrees:g} deg" if degrees else fire


def lasting_name(fire: str, seconds: float) -> str:
    """Of a fire as it is once it has burnt for so long."""
    return f"{fire} after {seconds:g} s"


def inside_name(fire: str) -> str:
    """Of a fire in an enclosure, as it harms those who are in there with it and whom no wall shields."""
    return f"{fire} inside"


def name_in_wind(fire: str, wind: int) -> str:
    return f"{fire} in wind {wind}"


def raised_name(name: str, height: float) -> str:
    return f"{name}, {height:g} m up"


def right_half_name(name: str) -> str:
    return f"{name}, right"


def effects_of(outcome: str) -> tuple[str, ...]:
    return _EFFECTS_OF[outcome]


def causes(
    outcome: str, shelter: Shelter, toxics: Iterable[Toxic], durations: dict[str, float], unburnt: bool = False
) -> list[Cause]:
    """The footprints that can kill in an outcome; a case need not have them all.

    With `unburnt`, the toxic cloud counts even if the outcome is a fire.
    """
    effects = _EFFECTS_OF[outcome]
    if unburnt and effects and "dose" not in effects:
        effects += ("dose",)
    found = []
    for effect in effects:
        if effect == "dose":
            for number, toxic in enumerate(toxics if GAS in shelter.feels else ()):
                by_peak = shelter.toxic_rule.risk == "toxic"
                if rule := shelter.toxic(toxic):
                    found.append(Cause(peak_name(number) if by_peak else dose_name(number, shelter.air_changes), rule))
        elif effect in BLASTS or effect == CONGESTED:
            found += [Cause(effect, shelter.blast)] if BLAST in shelter.feels else []
        elif effect in durations and HEAT in shelter.feels:
            found.append(Cause(effect, shelter.cloud() if effect == "cloud" else shelter.heat(durations[effect])))
            sheltered = shelter.flash_fire < 1.0 if effect == "cloud" else shelter.air_changes < math.inf
            if sheltered and inside_name(effect) in durations:
                found.append(Cause(inside_name(effect), FLAMMABLE if effect == "cloud" else BY_PROBIT))
    return found


def _differences(rings: Codes) -> Codes:
    """Loads change smoothly from ring to ring, so the differences of their differences compress well."""
    for _ in range(2):
        steps = rings.copy()
        steps[1:] -= rings[:-1]
        rings = steps
    return rings


@compiled
def _summed(steps: Codes) -> Codes:
    rings = np.empty(steps.shape, np.uint16)
    code, slope = np.zeros(steps.shape[1], np.uint16), np.zeros(steps.shape[1], np.uint16)
    for ring in range(len(steps)):
        step, own = steps[ring], rings[ring]
        for angle in range(len(code)):
            slope[angle] += step[angle]
            code[angle] += slope[angle]
            own[angle] = code[angle]
    return rings


def _plain(value: Any) -> Any:
    return value.item()  # of a number of NumPy's


_Shapes = dict[str, tuple[int, int]]
_ENCODER, _DECODER = msgspec.msgpack.Encoder(enc_hook=_plain), msgspec.msgpack.Decoder(tuple[Consequences, _Shapes])


def pack(consequences: Consequences) -> bytes:
    """The length of a MessagePack header, the header, and the compressed footprints. No code is ever stored."""
    halves, body = consequences.halves, b""
    header = _ENCODER.encode((replace(consequences, halves={}), {name: each.shape for name, each in halves.items()}))
    if halves:
        rings = np.concatenate(list(halves.values()))
        body = zstandard.compress(_differences(rings).astype("<u2", copy=False).data, 1)
    return len(header).to_bytes(_HEADER_BYTES, "little") + header + body


def unpack(packed: bytes, with_footprints: bool = True) -> Consequences:
    end = _HEADER_BYTES + int.from_bytes(packed[:_HEADER_BYTES], "little")
    consequences, shapes = _DECODER.decode(packed[_HEADER_BYTES:end])
    if with_footprints and shapes:
        _, angles = next(iter(shapes.values()))
        rings = _summed(np.frombuffer(zstandard.decompress(packed[end:]), "<u2").reshape(-1, angles))
        for name, (count, _) in shapes.items():
            consequences.halves[name], rings = rings[:count], rings[count:]
    return consequences
