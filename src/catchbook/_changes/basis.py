"""What a stock's assessment rested on, and the way from one such basis to another, a change at a time."""

from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from catchbook._audit.manifest import read_manifest
from catchbook._economics.prices_costs.lookup import BookMoney
from catchbook._files import Row, Table, json_text, read_json, text_hash
from catchbook._inputs.index_choices import NAMING_AN_INDEX
from catchbook._places import STOCK_FILES, STOCKS
from catchbook._results import StockResults
from catchbook._settings.errors import validated
from catchbook._settings.stock import LengthSettings, StockSettings

REVISED, NEW_YEAR, YEARS_REMOVED = "revised figures", "new year", "years removed"
LENGTHS, SETTINGS, SEED = "lengths", "settings", "seed"
_SERIES = ("fishing", "indices", "samples")
# Settings that change no figure.
_WORDING = ("note", "language")


@dataclass(frozen=True)
class Basis:
    """All that a stock's fit and advice rest on.

    `tables` are its fishing, indices, samples and money. `seed` is the stock's seed, and not the run's.
    """

    tables: dict[str, Table]
    currency: str
    settings: StockSettings
    seed: int
    lengths: Table = field(default_factory=list)

    @classmethod
    def stored(cls, folder: Path, stock: str) -> Self:
        """Read a stock's basis from a finished folder."""
        results = StockResults(folder / STOCKS / stock)
        path = results.folder / "manifest.json"
        manifest = read_manifest(path)
        stored = {name: value for name, value in manifest["settings"].items() if name not in _WORDING}
        settings = validated(StockSettings, stored, lambda _: str(path)).named(manifest["name"])
        tables = _series_of(folder, results, manifest["inputs"]) | {"money": results.table("ledger/money")}
        currency, lengths = results.findings("ledger").get("currency", ""), results.table("ingest/lengths")
        return cls(tables, currency, settings, manifest["seeds"]["stock"], lengths)

    @property
    def money(self) -> BookMoney:
        return BookMoney(self.tables["money"], self.currency, [])

    def years_of_catch(self) -> set[int]:
        kept = self.settings.years_kept()
        return {r["year"] for r in self.tables["fishing"] if r.get("catch") is not None and r["year"] in kept}

    def with_settings(self, **changes: Any) -> Self:
        return replace(self, settings=self.settings.model_copy(update=changes))


def _series_of(folder: Path, results: StockResults, hashes: dict[str, str]) -> dict[str, Table]:
    """Return the stock's series, from the planner's copy if that has the `hashes` of what was assessed.

    That copy also has the years that the settings cut away, which show what fleets there are.
    """
    path = folder / STOCK_FILES / results.folder.name / "records.json"
    copies = read_json(path) if path.exists() else {}
    whole = {name: rows for name, rows in copies.items() if text_hash(json_text(rows)) == hashes.get(name)}
    return {name: whole[name] if name in whole else results.table(f"ingest/{name}") for name in _SERIES}


def figures_in(rows: Table, years: Container[int] | None = None) -> list[str]:
    """Return these years' rows in a form that can be compared.

    Their order, their place in the books, and whether they came from CSV or JSON make no difference.
    """

    def figures(row: Row) -> str:
        filled = {name: value for name, value in row.items() if value not in (None, "") and name != "place"}
        return repr(sorted((name, v if isinstance(v, str) else float(v)) for name, v in filled.items()))

    return sorted(figures(row) for row in rows if years is None or row["year"] in years)


def _content(basis: Basis, years: range) -> dict[str, list[str]]:
    return {name: figures_in(rows, None if name == "money" else years) for name, rows in basis.tables.items()}


def _last_years(basis: Basis, table: str) -> dict[str, int]:
    """Return the last year of each index, or under "" that of another table."""
    last: dict[str, int] = {}
    for row in basis.tables[table]:
        if table != "fishing" or row.get("catch") is not None:
            series = row.get("series", "")
            last[series] = max(row["year"], last.get(series, 0))
    return last


def _is_of_shared_years(old: Basis, new: Basis, table: str) -> Callable[[Row], bool]:
    """Return a test of whether both bases reach a row's year.

    A new series goes by the years of the catch, and a dropped one goes whole.
    """
    before, after = _last_years(old, table), _last_years(new, table)
    of_catch = min(max(basis.years_of_catch(), default=0) for basis in (old, new))
    last = {series: min(before[series], after[series]) for series in before.keys() & after.keys()}
    last |= {series: before[series] for series in before.keys() - after.keys()}
    return lambda row: row["year"] <= last.get(row.get("series", ""), of_catch)


def _with_figures(old: Basis, new: Basis, with_later_years: bool) -> Basis:
    """Return the old basis with the new figures: those of the shared years, or of later years too.

    A year that the new settings cut away keeps its old figures, as the new ones may not be stored.
    """
    tables, kept = {}, new.settings.years_kept()
    for name in old.tables:
        is_shared = _is_of_shared_years(old, new, name)
        taken = {
            (row["year"], row.get("series"))
            for row in (*old.tables[name], *new.tables[name])
            if (with_later_years or is_shared(row)) and (name == "money" or row["year"] in kept)
        }
        rows = [row for row in new.tables[name] if (row["year"], row.get("series")) in taken]
        tables[name] = rows + [r for r in old.tables[name] if (r["year"], r.get("series")) not in taken]
    basis = replace(old, tables=tables, currency=new.currency)
    # The old settings cannot speak of a new index, and an index that is left alone changes its name.
    if _last_years(basis, "indices").keys() != _last_years(old, "indices").keys():
        names = (*NAMING_AN_INDEX, "q_low", "q_high")
        basis = basis.with_settings(**{name: getattr(new.settings, name) for name in names})
    return _without_outdated_guesses(basis, old, new)


def _without_outdated_guesses(basis: Basis, old: Basis, new: Basis) -> Basis:
    """Drop each assumed catch that the books now give, unless the new settings keep it."""

    def is_as_it_was(year: int) -> bool:
        before, after = (_content(version, range(year, year + 1))["fishing"] for version in (old, basis))
        return before == after

    in_books, settings = basis.years_of_catch(), basis.settings
    assumed = {
        year: catch
        for year, catch in settings.assumed_catch.items()
        if year not in in_books or year in new.settings.assumed_catch or is_as_it_was(year)
    }
    last = max([*in_books, *assumed], default=0)
    interim = {year: catch for year, catch in settings.interim_catch.items() if year > last}
    changes: dict[str, Any] = {"assumed_catch": assumed, "interim_catch": interim}
    # The year that is advised on moves with the data.
    if last > max([*old.years_of_catch(), *old.settings.assumed_catch], default=0):
        changes["advice_year"] = new.settings.advice_year if settings.advice_year else None
    return basis.with_settings(**changes)


def opened_to_new_years(old: Basis, new: Basis, years_in_books: Callable[[], set[int]]) -> Basis:
    """Return the old basis with the new `last_year`, if that only let a new year in.

    A `last_year` that hid nothing merely dates an assessment, so its change belongs to the step of the new
    year.
    """
    before, after = old.settings.years_kept(), new.settings.years_kept()
    lets_in_a_year = after.stop > before.stop and max(new.years_of_catch(), default=0) >= before.stop
    if lets_in_a_year and max(years_in_books(), default=0) < before.stop:
        return old.with_settings(last_year=new.settings.last_year)
    return old


def _with_lengths(basis: Basis, new: Basis) -> Basis | None:
    """Return the basis with the new length samples, or None if those in use are the same.

    A stock's first samples bring their `linf` and `l50` with them.
    """
    first, last = min(basis.years_of_catch(), default=0), max(basis.years_of_catch(), default=0)
    years = {*range(first, last + 1), *basis.settings.assumed_catch} & {*new.settings.years_kept()}
    if figures_in(basis.lengths, years) == figures_in(new.lengths, years):
        return None
    if not basis.lengths:
        basis = basis.with_settings(**new.settings.values_of(LengthSettings))
    taken = [row for row in new.lengths if row["year"] in years]
    return replace(basis, lengths=taken + [row for row in basis.lengths if row["year"] not in years])


def steps_between(old: Basis, new: Basis) -> Iterator[tuple[str, Basis]]:
    """Yield the name of each kind of change that there is, with the basis after it.

    The order is fixed: revised figures, new years, lengths, settings, seed. The last basis has the content of
    `new`.
    """
    years, basis = old.settings.years_kept(), old
    revised, extended = (_with_figures(old, new, with_later_years) for with_later_years in (False, True))
    before, as_revised, as_extended = (_content(version, years) for version in (old, revised, extended))
    if as_revised != before:
        yield REVISED, (basis := revised)
    if as_extended != as_revised:
        has_more = any(set(as_extended[name]) - set(as_revised[name]) for name in as_extended)
        yield NEW_YEAR if has_more else YEARS_REMOVED, (basis := extended)
    if measured := _with_lengths(basis, new):
        yield LENGTHS, (basis := measured)
    if basis.settings.chosen() != new.settings.chosen():
        yield SETTINGS, replace(new, seed=old.seed)
    if old.seed != new.seed:
        yield SEED, new
