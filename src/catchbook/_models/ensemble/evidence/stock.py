"""All of one stock's evidence, and the order in which the filter meets it."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

import numpy as np

from catchbook._models.ensemble.candidates import DataFeatures
from catchbook._models.ensemble.evidence.biomass import KnownBiomass
from catchbook._models.ensemble.evidence.catch import catch_source, squared_jumps
from catchbook._models.ensemble.evidence.index import RelativeIndex, signal_of
from catchbook._models.ensemble.evidence.lengths import LengthLevel, Samples, length_sources, usable_samples
from catchbook._models.ensemble.evidence.ranges import range_sources
from catchbook._models.ensemble.evidence.source import Observations, Source
from catchbook._models.ensemble.evidence.status_prior import StatusPrior
from catchbook._models.ensemble.layout import NO_STATE, YEAR_BEFORE, Schedule
from catchbook._models.priors import smooth, user_q
from catchbook._series.data import SURVEY_YEARS_BEYOND, StockData
from catchbook._series.index import Unit
from catchbook._settings.stock import EnsembleSettings


@dataclass(frozen=True)
class Evidence:
    """One stock's sources, with what else the filter and the priors take from its data.

    The filter counts catch in `catch_unit`, the smoothed peak. `jumps` free F to change between years.
    """

    data: StockData
    sources: list[Source]
    catch_unit: float
    features: DataFeatures
    jumps: np.ndarray

    @property
    def last(self) -> int:
        """The step of the last year of catch."""
        return len(self.data.years) - 1

    @property
    def indices(self) -> dict[int, RelativeIndex]:
        """The sources that are indices, by their place among all sources."""
        return {i: source for i, source in enumerate(self.sources) if isinstance(source, RelativeIndex)}

    @property
    def is_catch_alone(self) -> bool:
        return isinstance(self.sources[-1], StatusPrior)

    @property
    def length_samples(self) -> Samples | None:
        return next((source.samples for source in self.sources if isinstance(source, LengthLevel)), None)

    @cached_property
    def schedule(self) -> Schedule:
        """All observations in the order of time. A source's states follow in the order of its first one."""
        blocks = [np.broadcast_arrays([i], *source.observations) for i, source in enumerate(self.sources)]
        columns = np.hstack(blocks)
        columns = columns[:, np.argsort(np.ceil(columns[1]), kind="stable")]
        source, time, step = columns[0].astype(int), columns[1], np.ceil(columns[1])
        shared = YEAR_BEFORE + int((step > time).any())
        free, (drift, level) = count(shared), np.full((2, len(self.sources)), NO_STATE)
        for i in dict.fromkeys(source.tolist()):
            drift[i] = next(free) if self.sources[i].has_drift else NO_STATE
            level[i] = next(free) if self.sources[i].has_uncertain_level else NO_STATE
        states = np.maximum.accumulate(np.maximum(np.maximum(drift, level)[source] + 1, shared))
        value, variance, upper, level_jump, lag = np.array([*columns[2:], step - time], np.float32)
        return Schedule(
            step.astype(int), source, states, value, variance, upper, level_jump, lag, drift, level
        )


def _indices(data: StockData, settings: EnsembleSettings, catch_unit: float) -> list[RelativeIndex]:
    known_q, sources = user_q(data, settings, SURVEY_YEARS_BEYOND), list[RelativeIndex]()
    for index in data.usable_indices(SURVEY_YEARS_BEYOND):
        if index.name in known_q:
            sources.append(KnownBiomass.with_q(index, data, known_q[index.name], catch_unit))
        elif index.unit is Unit.TONNES_PER_EFFORT and index.name not in settings.surveys:
            source = RelativeIndex.of(index, data)
            sources.append(replace(source, may_creep=not settings.creep, may_be_hyperstable=True))
        else:
            sources.append(RelativeIndex.of(index, data))
    return sources


def evidence_of(data: StockData, settings: EnsembleSettings, samples: Samples | None = None) -> Evidence:
    """Gather a stock's sources of evidence. `samples`, if given, replace the data's lengths."""
    smoothed = smooth(data.catch)
    unit = float(smoothed.max())
    catch, indices = catch_source(data, unit), _indices(data, settings, unit)
    lengths = length_sources(samples or usable_samples(data, settings.linf), data)
    sources = [catch, *indices, *range_sources(data, settings, unit), *lengths]
    if len(sources) == 1:
        sources.append(StatusPrior(Observations(len(data.years) - 1, 0.0)))
    features = DataFeatures(
        mean=np.log(data.catch.mean() / unit),
        start=np.log(max(smoothed[0] / unit, 0.05)),
        # The sd of a normal variable is 1.25 times its mean size.
        scatter=max(1.25 * np.abs(np.diff(catch.observations.value)[-30:]).clip(max=1).mean(), 0.03),
        signal=signal_of(data, indices),
    )
    # The filter goes one year past the catches, where the advice starts, and on to the last survey.
    end = max(len(data.years), *(int(np.ceil(np.max(source.observations.time))) for source in sources))
    jumps = np.pad(squared_jumps(data, catch), (0, end + 2 - len(data.years)))
    return Evidence(data, sources, unit, features, jumps.astype(np.float32))
