"""The sums of one scenario at a frequency of one, in a form that can be saved. Risk is linear in frequency, so an edit
of a frequency only scales them."""

import json
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qrareport.consequence.harm import Shelter
from qrareport.risk.contribution import Contribution, Failure, RiskField, RiskSums, Source, Stretch, Transfer

_HEADER_BYTES = 4


def pack(sums: RiskSums, mapped: Sequence[Shelter]) -> bytes:
    """The length of a JSON header, the header, and the arrays that it points to. No code is ever stored."""
    arrays: list[Any] = []  # which are copied only once, as they are joined
    size = 0

    def array(values: NDArray[Any]) -> list[Any]:
        nonlocal size
        arrays.append(np.ascontiguousarray(values, values.dtype.newbyteorder("<")))
        size += values.nbytes
        return [size - values.nbytes, arrays[-1].dtype.str, values.shape]

    def contribution(each: Contribution) -> list[Any]:
        numbers = each.frequency, each.injured, each.most_deaths
        return [*numbers, array(each.receptors), array(each.deaths), array(each.accidents)]

    def fields(found: Sequence[RiskField]) -> list[Any]:
        return [[each.origins, array(each.risk), each.tag] for each in found]

    header = {
        "exceedance": array(sums.exceedance),
        "contributions": [[key, contribution(each)] for key, each in sums.contributions.items()],
        "transfers": [[key, contribution(each)] for key, each in sums.transfers.items()],
        "fields": [[mapped.index(shelter), fields(each)] for shelter, each in sums.fields.items()],
        "chains": [[mapped.index(key[0]), key[1], fields(each)] for key, each in sums.chain_fields.items()],
        "zoning": fields(sums.zoning_fields),
        "loads": {scenario: array(each) for scenario, each in sums.loads.items()},
        "stretches": {tag: [[*one[:2], array(one.accidents)] for one in each] for tag, each in sums.stretches.items()},
    }
    text = json.dumps(header).encode()
    return b"".join((len(text).to_bytes(_HEADER_BYTES, "little"), text, *arrays))


def unpack(packed: bytes, mapped: Sequence[Shelter], frequency: float, numbers: Sequence[int]) -> RiskSums:
    """At this frequency. `numbers` holds the study's number for each of the scenario's own end states."""
    end = _HEADER_BYTES + int.from_bytes(packed[:_HEADER_BYTES], "little")
    header = json.loads(packed[_HEADER_BYTES:end])

    def array(place: list[Any], factor: float = frequency) -> NDArray[Any]:
        start, kind, shape = place
        return np.asarray(np.frombuffer(packed, kind, math.prod(shape), end + start).reshape(shape) * factor)

    def contribution(saved: list[Any]) -> Contribution:
        occurring, injured, most_deaths, receptors, deaths, accidents = saved
        return Contribution(
            receptors=array(receptors),
            frequency=frequency * occurring,
            deaths=array(deaths),
            injured=frequency * injured,
            most_deaths=most_deaths,
            accidents=array(accidents),
        )

    def fields(saved: list[Any]) -> list[RiskField]:
        return [RiskField(tuple(map(tuple, origins)), array(risk), tag) for origins, risk, tag in saved]

    sums = RiskSums(array(header["exceedance"]), zoning_fields=fields(header["zoning"]))
    for (number, weather), saved in header["contributions"]:
        sums.contributions[numbers[number], weather] = contribution(saved)
    for (number, failures), saved in header["transfers"]:
        failed = tuple(Failure(target, cause, (x, y)) for target, cause, (x, y) in failures)
        sums.transfers[Transfer(numbers[number], failed)] = contribution(saved)
    for shelter, saved in header["fields"]:
        sums.fields[mapped[shelter]] = fields(saved)
    for shelter, source, saved in header["chains"]:
        sums.chain_fields[mapped[shelter], Source(*source)] = fields(saved)
    sums.loads = {scenario: array(place, 1.0) for scenario, place in header["loads"].items()}
    for tag, stretches in header["stretches"].items():
        sums.stretches[tag] = [Stretch(start, stop, array(accidents)) for start, stop, accidents in stretches]
    return sums
