"""Turn a stock's records into an unbroken run of yearly catches. Every gap that is filled gets a remark."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from catchbook._doubts import with_settled
from catchbook._files import Row, Table
from catchbook._problems import InputError
from catchbook._remarks import DOUBT, Remark, first_few, runs_of, year_ranges
from catchbook._series import remarks
from catchbook._series.fleet_record import ABSENT, BLANK, MISSING, MONTHS, SMALL, TAKEN_UP, Gap
from catchbook._series.gaps import find_gaps
from catchbook._series.seasons import in_seasons
from catchbook._settings.stock import StockSettings

_FROM_BOOKS, _AS_ZERO, _PROVISIONAL = "books", "missing as zero", "filled in, in doubt"
_FILLED = {
    "assumed": remarks.ASSUMED,
    "interpolated": remarks.INTERPOLATED,
    _AS_ZERO: remarks.MISSING_AS_ZERO,
}
_ABSENT = {ABSENT: remarks.ABSENT_PART, MONTHS: remarks.ABSENT_MONTHS}
_MOST_NAMED = 4


@dataclass
class Ingested:
    """A stock's records in the years that the settings keep.

    `catch` has each year's total, and its source. `fishing` has catch and effort by gear, region, month or
    trip. `samples` has the same of trips that are only a sample, and so count toward no total. `lengths` has
    the length samples of the years of catch.
    """

    catch: Table
    fishing: Table
    indices: Table
    samples: Table = field(default_factory=list)
    lengths: Table = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)

    @property
    def partial_years(self) -> set[int]:
        """The years whose catch is more than the books hold."""
        return {row["year"] for row in self.catch if row["source"] not in (_FROM_BOOKS, _AS_ZERO)}


def yearly_totals(fishing: Table, measure: str = "catch") -> dict[int, float]:
    """Return the sum of one measure in each year that has a figure for it."""
    totals: dict[int, float] = defaultdict(float)
    for row in fishing:
        if row.get(measure) is not None:
            totals[row["year"]] += row[measure]
    return dict(totals)


def _with_discards(catch: Table, fishing: Table) -> Table:
    """Add each year's discards. A filled-in year keeps its books' share of them, or takes the nearest's."""
    totals, discards = yearly_totals(fishing), yearly_totals(fishing, "discards")
    shares = {year: discards.get(year, 0) / total for year, total in totals.items() if total}
    if not any(shares.values()):
        return catch
    nearest = [min(shares, key=lambda year: abs(year - row["year"])) for row in catch]
    return [
        row | {"discards": float(f"{row['catch'] * shares[year]:.12g}")}
        for row, year in zip(catch, nearest, strict=True)
    ]


def ingest(
    stock: str,
    fishing: Table,
    indices: Table,
    settings: StockSettings,
    samples: Sequence[Row] = (),
    lengths: Sequence[Row] = (),
) -> Ingested:
    """Sum the catch by year, find what is missing, and fill that in as the settings say.

    A year with no catch, or an empty cell, raises `InputError` unless a setting says what to assume. Absent
    rows and absent months are doubts; one that is settled is taken as nil.
    """
    years = settings.years_kept()
    fishing, (samples, lengths), season_notes = in_seasons(fishing, list(samples), list(lengths))
    kept_fishing, kept_indices, kept_samples = (
        [row for row in table if row["year"] in years] for table in (fishing, indices, samples)
    )
    totals = yearly_totals(kept_fishing)
    if not totals:
        raise InputError(
            f"{stock}: no year has a catch figure. Check the books, `first_year` and `last_year`."
        )
    assumed = {year: catch for year, catch in settings.assumed_catch.items() if year in years}
    # Years that the settings cut away still show which fleets were fishing.
    all_gaps, nils = find_gaps(fishing)
    if clash := assumed.keys() & totals.keys() - {gap.year for gap in all_gaps} - _years_of(nils):
        raise InputError(
            f"{stock}: the books give a catch for {year_ranges(clash)}. Take that out of `assumed_catch`."
        )
    for year in sorted(year for year in assumed if assumed[year] < totals.get(year, 0) * (1 - 1e-6)):
        raise InputError(
            f"{stock}: `assumed_catch` is {assumed[year]:,.12g} t in {year}, but the books already hold"
            f" {totals[year]:,.12g} t. Give the whole year's catch, not the missing part."
        )
    gaps = [gap for gap in all_gaps if gap.year in totals and gap.year not in assumed]
    nils = [doubt for doubt in nils if _is_open(doubt, totals.keys() - assumed.keys(), settings)]
    doubts = [*_doubts_about_gaps(totals, gaps), *nils] if settings.missing_catch == "stop" else nils
    still_open = [doubt for doubt in with_settled(doubts, settings.settled) if doubt.weight == DOUBT]
    gaps = [gap for gap in gaps if not _is_nil(gap, still_open, settings)]
    catch = _yearly_catch(stock, totals, gaps, assumed, settings.missing_catch)
    ingested = Ingested(_with_discards(catch, kept_fishing), kept_fishing, kept_indices, kept_samples)
    ingested.remarks += [*season_notes, *doubts, *_remarks_on_filling(catch, gaps)]
    ingested.remarks += _notes_on_years_without_catch(ingested)
    ingested.remarks += _warnings_on_cut_years(fishing, indices, lengths, ingested, settings)
    first, last = catch[0]["year"], catch[-1]["year"]
    measured = {row["year"] for row in lengths if row["count"] and row["year"] in years}
    ingested.lengths = [row for row in lengths if first <= row["year"] <= last and row["year"] in measured]
    if early := [year for year in measured if year < first]:
        ingested.remarks.append(remarks.LENGTHS_TOO_EARLY(years=year_ranges(early)))
    if late := [year for year in measured if year > last]:
        ingested.remarks.append(remarks.LENGTHS_TOO_LATE(years=year_ranges(late)))
    return ingested


def _years_of(doubts: list[Remark]) -> set[int]:
    return {doubt.figures["year"] for doubt in doubts}


def _is_open(nil: Remark, years: set[int], settings: StockSettings) -> bool:
    """Return whether a doubt about a nil catch bears on the years in use, and no setting says it is nil."""
    year = nil.figures["year"]
    if nil.kind == remarks.FLEET_BEGAN.name:
        return {year, year + nil.figures["step"]} <= years
    return year in years and settings.missing_catch != "zero"


def _is_nil(gap: Gap, still_open: list[Remark], settings: StockSettings) -> bool:
    """Return whether a gap's doubt is settled, so that the books are right and nothing is missing."""
    if gap.kind not in _ABSENT or settings.missing_catch != "stop":
        return False
    spans = (doubt.figures for doubt in still_open if doubt.kind == _ABSENT[gap.kind].name)
    return not any(span.get("first", 9999) <= gap.year <= span.get("last", 0) for span in spans)


def _names_of(gaps: list[Gap]) -> str:
    names = list(dict.fromkeys(gap.what for gap in gaps))
    return first_few(names, _MOST_NAMED, between="; ")


def _yearly_catch(
    stock: str, totals: dict[int, float], gaps: list[Gap], assumed: dict[int, float], rule: str
) -> Table:
    """Return a row for each year with its catch and source. `rule` is the setting `missing_catch`.

    Interpolation adds only the missing part. A year with no catch at all lies on a straight line between its
    neighbours.
    """
    years = range(min(totals | assumed), max(totals | assumed) + 1)
    blanks = [gap for gap in gaps if gap.kind == BLANK]
    unknown = sorted({*years} - totals.keys() - assumed.keys() | {gap.year for gap in blanks})
    if unknown and rule == "stop":
        where = f" for some gears, regions or trips ({_names_of(blanks)})" if blanks else ""
        is_late = years[-1] - unknown[-1] < unknown[0] - years[0]
        cut = (
            f"end earlier with `last_year` (the books run to {years[-1]})"
            if is_late
            else "start later with `first_year`"
        )
        raise InputError(
            f"{stock}: there is no catch figure{where} in {year_ranges(unknown)}. In"
            " config/config.yaml (or with --set), say what to assume for this stock: `assumed_catch:"
            f" {{{unknown[0]}: TONNES}}`, `missing_catch: zero` or `missing_catch: interpolate`; or {cut}."
        )
    lacking: dict[int, float] = defaultdict(float)
    for gap in (gap for gap in gaps if gap.kind in MISSING):
        lacking[gap.year] += gap.expected
    known = {year: total + lacking.get(year, 0) for year, total in totals.items()} | assumed
    catch: Table = []
    for year in years:
        if year in known and year not in lacking:
            value, source = known[year], "assumed" if year in assumed else _FROM_BOOKS
        elif rule == "zero":
            value, source = totals.get(year, 0.0), _AS_ZERO
        else:
            value = known[year] if year in known else _interpolate(known, year)
            source = _PROVISIONAL if rule == "stop" else "interpolated"
        catch.append({"year": year, "catch": float(f"{value:.14g}"), "source": source})
    return catch


def _interpolate(known: dict[int, float], year: int) -> float:
    before, after = max(y for y in known if y < year), min(y for y in known if y > year)
    return known[before] + (known[after] - known[before]) * (year - before) / (after - before)


def _doubts_about_gaps(totals: dict[int, float], gaps: list[Gap]) -> Iterator[Remark]:
    """Yield one doubt for each run of years with absent fleets or months."""
    for name, kind in _ABSENT.items():
        for run in runs_of(gap.year for gap in gaps if gap.kind == name):
            run_gaps = [gap for gap in gaps if gap.kind == name and gap.year in run]
            known, cut = sum(totals[year] for year in run), ""
            if run[-1] == max(totals):
                cut = f", or `last_year: {run[0] - 1}`"
            elif run[0] == min(totals):
                cut = f", or `first_year: {run[-1] + 1}`"
            figures = {"known": known, "filled": known + sum(gap.expected for gap in run_gaps), "cut": cut}
            figures["assumed"] = ", ".join(f"{year}: TONNES" for year in run)
            yield kind(
                years=year_ranges(run),
                at=year_ranges(run),
                first=run[0],
                last=run[-1],
                parts=_names_of(run_gaps),
                **figures,
            )


def _remarks_on_filling(catch: Table, gaps: list[Gap]) -> Iterator[Remark]:
    for name, kind in ((TAKEN_UP, remarks.TAKEN_UP), (SMALL, remarks.SMALL_GAP)):
        if of_kind := [gap for gap in gaps if gap.kind == name]:
            yield kind(years=year_ranges(gap.year for gap in of_kind), parts=_names_of(of_kind))
    for source, kind in _FILLED.items():
        if years := [row["year"] for row in catch if row["source"] == source]:
            yield kind(years=year_ranges(years))


def _notes_on_years_without_catch(ingested: Ingested) -> Iterator[Remark]:
    first, last = ingested.catch[0]["year"], ingested.catch[-1]["year"]
    fished = {row["year"] for row in ingested.fishing if row.get("effort") and row["year"] > last}
    if others := {row["year"] for row in ingested.fishing if not first <= row["year"] <= last} - fished:
        yield remarks.NO_CATCH(years=year_ranges(others))
    if fished:
        yield remarks.EFFORT_AFTER_CATCHES(years=year_ranges(fished))


def _warnings_on_cut_years(
    fishing: Table, indices: Table, lengths: Table, kept: Ingested, settings: StockSettings
) -> Iterator[Remark]:
    """Yield warnings where `first_year` or `last_year` hides later years, the peak catch or an index."""
    totals, largest = yearly_totals(fishing), max(row["catch"] for row in kept.catch)
    years = {*totals, *(row["year"] for row in (*indices, *lengths))}
    if later := [year for year in years if year > (settings.last_year or 9999)]:
        yield remarks.LATER_YEARS_HIDDEN(last=settings.last_year, years=year_ranges(later))
    earlier = {year: catch for year, catch in totals.items() if year < (settings.first_year or 0)}
    if earlier and earlier[year := max(earlier, key=earlier.__getitem__)] > largest:
        yield remarks.LARGEST_CATCH_HIDDEN(
            first=settings.first_year, year=year, hidden=earlier[year], kept=largest
        )
    for name in sorted({row["series"] for row in indices} - {row["series"] for row in kept.indices}):
        yield remarks.INDEX_CUT_AWAY(**remarks.naming(name))
