"""Seeded Latin hypercube sampling of uncertain inputs.

A frequency only reweights an assessment. Any other input needs an assessment for each sample, in which the saved
consequences that it leaves alone are reused.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from qrareport.appraisal.reweighting import Z95, only_reweights, weights_of
from qrareport.compute.runner import Runner
from qrareport.physics.base import FloatArray
from qrareport.risk.assessment import Assessment, assess_study
from qrareport.risk.contribution import DEATHS
from qrareport.risk.criteria.limits import GROUPS, RiskTest
from qrareport.risk.criteria.verdicts import Evidence, ratios
from qrareport.risk.surroundings import Subject
from qrareport.study.ranges import ranges_of, sampled_study

PERCENTILES = (5.0, 50.0, 95.0)
TORNADO_BARS = 12
END_STATES_AT_ONCE = 256  # to spare memory
_ROUNDING = 1e-9


class Bar(NamedTuple):
    """Loss of life with one variable at its 5th and 95th percentile."""

    variable: str
    low: float
    high: float


@dataclass(frozen=True, kw_only=True)
class Uncertainties:
    samples: int
    physical_samples: int
    variables: int
    pll: FloatArray  # at PERCENTILES, then the mean; so on the first axis of the next two
    subjects: FloatArray  # by all_subjects
    curves: FloatArray  # by GROUPS and deaths
    deaths: FloatArray
    exceeded: list[tuple[float | None, float | None]]  # by judgement, the chance of passing its upper and lower limit
    tornado: list[Bar]


class _Samples(NamedTuple):
    """Samples are the first axis."""

    pll: FloatArray
    subjects: FloatArray
    curves: FloatArray
    over_limits: dict[tuple[object, ...], FloatArray]  # by test; the greatest risk over its upper and its lower limit


def latin_hypercube(seed: int, name: str, count: int) -> FloatArray:
    """Standard normal scores, one from each of `count` equally likely slices. Each name has its own stream."""
    stream = np.random.default_rng([seed, *name.encode()]).spawn(1)[0]
    within = stream.uniform(size=count)
    return np.array(list(map(NormalDist().inv_cdf, (stream.permutation(count) + 1 - within) / count)))


def _pll(assessment: Assessment) -> FloatArray:
    return np.array([contribution.deaths.sum() for contribution in assessment.contributions])


def all_subjects(assessment: Assessment) -> list[Subject]:
    """Those of death, and then those of each lesser harm."""
    surroundings = assessment.surroundings
    return [*surroundings.subjects, *(each for subjects in surroundings.lesser_harms.values() for each in subjects)]


def _curves(assessment: Assessment, weights: FloatArray) -> FloatArray:
    exact = np.zeros((len(weights), len(GROUPS), len(assessment.deaths)))
    accidents = [contribution.accidents for contribution in assessment.contributions]
    # Most end states kill few or none, so those of like length are taken together.
    deadly = sorted((number for number, each in enumerate(accidents) if each.size), key=lambda n: accidents[n].size)
    for part in (deadly[start : start + END_STATES_AT_ONCE] for start in range(0, len(deadly), END_STATES_AT_ONCE)):
        block = np.zeros((len(part), len(GROUPS), accidents[part[-1]].shape[1]))
        for row, number in zip(block, part, strict=True):
            row[:, : accidents[number].shape[1]] = accidents[number]
        exact[:, :, : block.shape[2]] += np.tensordot(weights[:, part], block, 1)
    return exact[:, :, ::-1].cumsum(axis=2)[:, :, ::-1]


def _of_a_route(assessment: Assessment, tag: str, weights: FloatArray) -> FloatArray:
    """Its kilometres are taken to rise and fall together with its loss of life."""
    losses = _pll(assessment) * [each.modelled.scenario.equipment.tag == tag for each in assessment.end_states]
    factors = weights @ losses / losses.sum() if losses.any() else np.ones(len(weights))
    return np.asarray(factors[:, None, None] * assessment.evidence.curves[tag])


def _name(test: RiskTest) -> tuple[object, ...]:
    """The same in every round, whose limits may differ."""
    return test.harm, test.risk, test.group, test.route, tuple(subject.name for subject in test.subjects)


def _reweighted(assessment: Assessment, weights: FloatArray) -> _Samples:
    receptors = weights @ np.array([contribution.receptors for contribution in assessment.contributions])
    curves, tests = _curves(assessment, weights), [judgement.test for judgement in assessment.judgements]
    judged = {test.route: _of_a_route(assessment, test.route, weights) for test in tests if test.route}
    judged[""] = curves if assessment.of_the_site.all() else _curves(assessment, weights * assessment.of_the_site)
    evidence, none = Evidence(receptors, judged), np.zeros(len(weights))
    return _Samples(
        pll=weights @ _pll(assessment),
        subjects=np.column_stack([subject.risk(receptors) for subject in all_subjects(assessment)]),
        curves=curves,
        over_limits={
            _name(test): np.column_stack(
                [ratios(test, limit, evidence).max(axis=1) if limit else none for limit in (test.upper, test.lower)]
            )
            for test in tests
        },
    )


class _Sampler:
    """The samples come in rounds. Each round has one value of every physical input, and many of each frequency."""

    def __init__(self, assessment: Assessment, runner: Runner) -> None:
        self.assessment, self.runner = assessment, runner
        study, settings = assessment.study, assessment.study.settings
        ranges = ranges_of(study)
        self.reweighting = [item for item in ranges if only_reweights(study, item)]
        self.physical = [item for item in ranges if item not in self.reweighting]
        self.rounds = settings.physical_samples if self.physical else 1
        self.in_a_round = -(-settings.samples // self.rounds)
        self.physical_scores = {
            item.variable: latin_hypercube(settings.seed, item.variable, self.rounds) for item in self.physical
        }
        self.drawn: dict[str, FloatArray] = {}  # by variable, then by round

    def _scores(self, variable: str) -> FloatArray:
        if variable in self.physical_scores:  # a frequency that is in one group with a physical input
            return np.repeat(self.physical_scores[variable][:, None], self.in_a_round, axis=1)
        if variable not in self.drawn:
            scores = latin_hypercube(self.assessment.study.settings.seed, variable, self.rounds * self.in_a_round)
            self.drawn[variable] = scores.reshape(self.rounds, -1)
        return self.drawn[variable]

    def _assessed(self, scores: Mapping[str, float]) -> Assessment:
        if not self.physical:
            return self.assessment
        study = sampled_study(self.assessment.study, self.physical, scores.__getitem__)
        return assess_study(study, self.runner, ranked_out=self.assessment.ranked_out)

    def _round(self, number: int) -> _Samples:
        self.runner.progress("Uncertainty", number, self.rounds)
        assessed = self._assessed({name: float(scores[number]) for name, scores in self.physical_scores.items()})
        weights = weights_of(assessed, self.reweighting, lambda name: self._scores(name)[number], self.in_a_round)
        return _reweighted(assessed, weights)

    def samples(self) -> _Samples:
        rounds = [self._round(number) for number in range(self.rounds)]
        longest = max(each.curves.shape[2] for each in rounds)
        padded = [np.pad(each.curves, ((0, 0), (0, 0), (0, longest - each.curves.shape[2]))) for each in rounds]
        return _Samples(
            pll=np.concatenate([each.pll for each in rounds]),
            subjects=np.concatenate([each.subjects for each in rounds]),
            curves=np.concatenate(padded),
            over_limits={
                name: np.concatenate([each.over_limits[name] for each in rounds if name in each.over_limits])
                for name in {name for each in rounds for name in each.over_limits}
            },
        )

    def _frequency_bars(self, pll: FloatArray) -> list[Bar]:
        """Only for the variables with which the samples go most."""
        covariances = {name: abs(float(scores.ravel() @ (pll - pll.mean()))) for name, scores in self.drawn.items()}
        names = sorted(covariances, key=lambda name: (-covariances[name], name))[: 2 * TORNADO_BARS]
        medians = np.zeros(2 * len(names))
        design = dict(zip(names, np.kron(np.eye(len(names)), [-Z95, Z95]), strict=True))
        weights = weights_of(self.assessment, self.reweighting, lambda name: design.get(name, medians), len(medians))
        ends = (weights @ _pll(self.assessment)).reshape(-1, 2).tolist()
        return [Bar(name, low, high) for name, (low, high) in zip(names, ends, strict=True)]

    def tornado(self, pll: FloatArray) -> list[Bar]:
        bars = self._frequency_bars(pll)
        for name in self.physical_scores:
            low, high = (float(_pll(self._assessed(defaultdict(float, {name: end}))).sum()) for end in (-Z95, Z95))
            bars.append(Bar(name, low, high))
        moving = [bar for bar in bars if abs(bar.high - bar.low) > _ROUNDING * bar.high]
        return sorted(moving, key=lambda bar: -abs(bar.high - bar.low))[:TORNADO_BARS]


def _chances_of_exceeding(test: RiskTest, samples: _Samples) -> tuple[float | None, float | None]:
    upper, lower = (samples.over_limits.get(_name(test), np.zeros((1, 2))) > 1.0).mean(axis=0).tolist()
    return upper if test.upper else None, lower if test.lower else None


def _statistics(samples: FloatArray) -> FloatArray:
    return np.concatenate((np.percentile(samples, PERCENTILES, axis=0), samples.mean(axis=0, keepdims=True)))


def uncertainties_of(assessment: Assessment, runner: Runner) -> Uncertainties | None:
    if not (assessment.study.settings.samples and assessment.quantified and assessment.surroundings.subjects):
        return None
    sampler = _Sampler(assessment, runner)
    samples = sampler.samples()
    deaths = DEATHS[: samples.curves.shape[2]]
    return Uncertainties(
        samples=len(samples.pll),
        physical_samples=sampler.rounds if sampler.physical else 0,
        variables=len(sampler.drawn) + len(sampler.physical_scores),
        pll=_statistics(samples.pll),
        subjects=_statistics(samples.subjects),
        curves=_statistics(samples.curves),
        deaths=deaths,
        exceeded=[_chances_of_exceeding(each.test, samples) for each in assessment.judgements],
        tornado=sampler.tornado(samples.pll),
    )
