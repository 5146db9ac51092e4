"""How much has come out by when."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qrareport.physics.base import FloatArray
from qrareport.physics.compiled import compiled, interpolate

PEAK_WINDOW = 20.0  # s, ours
PEAK_SHARE = 0.2  # of the mass (Purple Book 4.3)
_PEAK_STARTS = 17  # ours: places at which that share of the mass is tried
_BEFORE_TAIL = 0.99  # ours: of the mass


@compiled
def _last_time_at(amount: float, time: FloatArray, mass: FloatArray) -> float:
    """A pool may give off nothing at first."""
    return interpolate(max(amount, mass[0] + 1e-300), mass, time)


@compiled
def _peak(time: FloatArray, mass: FloatArray) -> tuple[float, float]:
    timed, timed_start = -np.inf, 0.0
    for step in range(len(time)):
        rate = (interpolate(time[step] + PEAK_WINDOW, time, mass) - mass[step]) / PEAK_WINDOW
        if rate > timed:
            timed, timed_start = rate, time[step]
    portion, shortest, shortest_start = PEAK_SHARE * mass[-1], np.inf, 0.0
    for number in range(_PEAK_STARTS):
        start = number * ((1.0 - PEAK_SHARE) / (_PEAK_STARTS - 1)) * mass[-1]
        begins = _last_time_at(start, time, mass)
        span = _last_time_at(start + portion, time, mass) - begins
        if span < shortest:
            shortest, shortest_start = span, begins
    if timed >= portion / shortest:
        return timed, timed_start + PEAK_WINDOW / 2
    return portion / shortest, shortest_start + shortest / 2


@dataclass(frozen=True, eq=False)
class History:
    """Cumulative mass against time, both starting at zero and linear between the points."""

    time: FloatArray
    mass: FloatArray

    @classmethod
    def steady(cls, rate: float, duration: float) -> "History":
        return cls(np.array([0.0, duration]), np.array([0.0, rate * duration]))

    @property
    def total(self) -> float:
        return float(self.mass[-1])

    @property
    def duration(self) -> float:
        return float(self.time[-1])

    def until(self, end: float) -> "History":
        if end >= self.duration:
            return self
        time = np.append(self.time[self.time < end], end)
        return History(time, np.interp(time, self.time, self.mass))

    def scaled(self, share: float) -> "History":
        return self if share == 1.0 else History(self.time, self.mass * share)

    def segments(self, count: int) -> "History":
        """The same mass in steps of equal mass; the slow last hundredth is drawn into the last step."""
        shares = np.linspace(0.0, 1.0, count + 1)
        time = np.interp(np.minimum(shares, _BEFORE_TAIL), self.mass / self.total, self.time)
        time[-1] /= _BEFORE_TAIL
        return History(time, shares * self.total)

    @cached_property
    def peak(self) -> tuple[float, float]:
        """The rate that stands for the release, and when it occurs.

        It is the highest mean over 20 s or over a fifth of the mass, whichever is higher.
        """
        return _peak(np.array(self.time, float), np.array(self.mass, float))

    @property
    def rate(self) -> float:
        return self.peak[0]

    def rate_sustained_for(self, seconds: float) -> float:
        """The highest rate that is kept up for so long; zero if the release is over sooner.

        >>> History(np.array([0.0, 10.0, 100.0]), np.array([0.0, 50.0, 140.0])).rate_sustained_for(60.0)
        1.0
        """
        rates, kept_up = self._fastest_first
        # A duration is a mass over a rate, so one of just so many seconds may be rounded down.
        step = int(kept_up.searchsorted(seconds / (1.0 + 1e-9)))
        return max(float(rates[step]), 0.0) if step < len(rates) else 0.0

    @cached_property
    def _fastest_first(self) -> tuple[FloatArray, FloatArray]:
        """The rates of the steps, and for how long each or a higher one lasts."""
        spans = np.diff(self.time)
        rates = np.diff(self.mass) / spans
        fastest = np.argsort(-rates, kind="stable")
        return rates[fastest], np.cumsum(spans[fastest])

    @property
    def equivalent_duration(self) -> float:
        """How long the whole mass would take at the peak rate."""
        return self.total / self.rate
