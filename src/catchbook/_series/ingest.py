"""From a stock's records to an unbroken run of yearly catches. No gap is filled unless a setting says how."""

from collections import defaultdict
from dataclasses import dataclass, field

from catchbook._files import Table
from catchbook._problems import InputError
from catchbook._remarks import spans
from catchbook._settings.stock import IngestSettings


@dataclass
class Ingested:
    """`catch` has each year's total. `fishing` has catch and effort by gear and region, or by trip."""

    catch: Table
    fishing: Table
    indices: Table
    remarks: list[str] = field(default_factory=list)


def ingest(stock: str, fishing: Table, indices: Table, settings: IngestSettings) -> Ingested:
    first, last = settings.first_year or 0, settings.last_year or 9999
    fishing = [row for row in fishing if first <= row["year"] <= last]
    indices = [row for row in indices if first <= row["year"] <= last]
    totals: dict[int, float] = defaultdict(float)
    for row in fishing:
        if row.get("catch") is not None:
            totals[row["year"]] += row["catch"]
    if not totals:
        raise InputError(
            f"{stock}: no year has a catch figure. Check the books, `first_year` and `last_year`."
        )
    remarks = []
    if unknown := [row["year"] for row in fishing if row["year"] not in totals]:
        outside = [year for year in unknown if not min(totals) < year < max(totals)]
        if outside := [year for year in outside if year not in settings.assumed_catch]:
            remarks.append(f"There is no catch for {spans(outside)}, so the series leaves that out.")
    partial = _partial_years(fishing, set(totals))
    assumed = {year: catch for year, catch in settings.assumed_catch.items() if first <= year <= last}
    if clash := [year for year in assumed if year in totals and year not in partial]:
        raise InputError(
            f"{stock}: the books give a catch for {spans(clash)}. Take that out of `assumed_catch`."
        )
    known = {year: total for year, total in totals.items() if year not in partial} | assumed
    years = range(min(totals | assumed), max(totals | assumed) + 1)
    gaps = [year for year in years if year not in known]
    if gaps and settings.missing_catch == "stop":
        where = " for some gears, regions or trips" if partial & set(gaps) else ""
        raise InputError(
            f"{stock}: there is no catch figure{where} in {spans(gaps)}, inside the series. In"
            " config/config.yaml (or with --set), say what to assume for this stock: `assumed_catch:"
            f" {{{gaps[0]}: TONNES}}`, `missing_catch: zero` or `missing_catch: interpolate`; or start later"
            " with `first_year`."
        )
    catch: Table = []
    for year in years:
        if year in known:
            value, source = known[year], "assumed" if year in assumed else "books"
        elif settings.missing_catch == "zero":
            value, source = totals.get(year, 0.0), "missing as zero"
        else:
            value, source = max(_interpolated(known, year), totals.get(year, 0.0)), "interpolated"
        catch.append({"year": year, "catch": float(f"{value:.14g}"), "source": source})
    for source in sorted({row["source"] for row in catch} - {"books"}):
        filled = spans([row["year"] for row in catch if row["source"] == source])
        remarks.append(f"The catch of {filled} is not all from the books: {source}, as the settings say.")
    if zeros := [row["year"] for row in indices if row["index"] <= 0]:
        remarks.append(f"An index of zero has no logarithm, so the fits leave it out in {spans(zeros)}.")
    if beyond := [row["year"] for row in indices if not years[0] <= row["year"] <= years[-1] + 1]:
        remarks.append(f"The index in {spans(beyond)} lies outside the years of catch, so no fit can use it.")
    return Ingested(catch, fishing, [row for row in indices if row["index"] > 0], remarks)


def _partial_years(fishing: Table, years_with_catch: set[int]) -> set[int]:
    """Years in which a gear or region that was fishing has no catch figure."""
    active: dict[tuple[str, str], list[int]] = defaultdict(list)
    for row in fishing:
        if row.get("catch") is not None:
            active[row["gear"], row["region"]].append(row["year"])
    span = {part: (min(years), max(years)) for part, years in active.items()}
    return {
        row["year"]
        for row in fishing
        if row.get("catch") is None
        and row["year"] in years_with_catch
        and (own := span.get((row["gear"], row["region"])))
        if row.get("effort") or own[0] < row["year"] < own[1]
        # The whole fleet's effort may stand beside a catch that is split.
        if "catch" in row or row["gear"] or row["region"]
    }


def _interpolated(known: dict[int, float], year: int) -> float:
    before = max((y for y in known if y < year), default=None)
    after = min((y for y in known if y > year), default=None)
    if before is None or after is None:
        return known.get(before or after or 0, 0.0)
    return known[before] + (known[after] - known[before]) * (year - before) / (after - before)
