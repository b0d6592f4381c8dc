"""One stock's books and settings, checked against each other."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from catchbook._books.combine.stocks import Stock
from catchbook._books.data_model import SAMPLED
from catchbook._doubts import doubt_messages, with_settled
from catchbook._files import Table
from catchbook._inputs.doubts import dashed_years, unknown_doubts, with_harmless_doubts_as_notes
from catchbook._inputs.index_choices import choice_of, unknown_indices, with_indices_named
from catchbook._models.registry import ESTIMATORS
from catchbook._problems import InputError
from catchbook._remarks import DOUBT, Remark, first_few, with_weight
from catchbook._series.ingest import Ingested, ingest
from catchbook._settings.errors import nearest, validated
from catchbook._settings.folder import Settings
from catchbook._settings.stock import COSTS, ScenarioPriors, StockSettings

if TYPE_CHECKING:
    from catchbook._series.standardize import Standardized


@dataclass
class StockInput:
    """One stock's books and settings, with what is wrong with them.

    `has` holds those of catch, index, effort, regions, lengths, published and money that the stock has.
    `remarks` are those on its books, its settings and its odd figures. Later stages add those on its series.
    """

    id: str
    books: Stock
    settings: StockSettings = field(default_factory=StockSettings)
    fishing: Table = field(default_factory=list)
    samples: Table = field(default_factory=list)
    lengths: Table = field(default_factory=list)
    has: set[str] = field(default_factory=set)
    remarks: list[Remark] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    given_settings: dict[str, Any] = field(default_factory=dict)
    fleet_remarks: list[Remark] = field(default_factory=list)

    def take_records(self) -> None:
        """Take the catch and effort from the books, and tie the settings to the books' indices."""
        books, given = self.books, self.settings
        self.fishing, self.samples, self.lengths = books.fishing(), books.samples(), books.lengths()
        has_effort = any(row.get("effort") for row in (*self.fishing, *self.samples))
        self.settings, on_settings = with_indices_named(given, books, has_effort)
        found = [*books.remarks, *on_settings, *dashed_years(books, self.fishing)]
        self.remarks = with_harmless_doubts_as_notes(found, books, self.fishing, given)

    @cached_property
    def ingested(self) -> Ingested:
        """The result of the ingest stage. It is cached, so ask for it only after `take_records`."""
        return ingest(self.id, self.fishing, self.books.indices(), self.settings, self.samples, self.lengths)

    @cached_property
    def standard(self) -> "Standardized":
        # A stock with no series needs no numpy.
        from catchbook._series.standardize import standardize

        return standardize(self.ingested, self.settings)

    @property
    def all_remarks(self) -> list[Remark]:
        return [*self.remarks, *self.ingested.remarks, *self.standard.remarks]

    def check_doubts(self) -> list[str]:
        """Look for slips, note the kinds of doubt that stop the stock, and return what to ask the user."""
        from catchbook._models.unfit_settings import scale_doubts, unused_settings
        from catchbook._series.odd_lengths import check_lengths, check_sampled_gears
        from catchbook._series.slips import check_quotas, find_slips

        data, settings = self.standard.data, self.settings
        self.remarks += [*find_slips(data, self.ingested.fishing, settings), *check_quotas(data, settings)]
        self.remarks += [
            *scale_doubts(data, settings),
            *check_lengths(data.lengths, self.ingested.lengths, settings),
        ]
        self.remarks += check_sampled_gears(data.lengths, self.ingested.fishing, settings)
        still_open = with_weight(with_settled(self.all_remarks, settings.settled), DOUBT)
        self.doubts = list(dict.fromkeys(doubt.kind for doubt in still_open))
        return [*unused_settings(data, settings), *doubt_messages(self.all_remarks, settings.settled)]

    def remarks_before_fitting(self) -> list[Remark]:
        is_standardized = "catch" in self.has and (self.doubts or not self.problems)
        found = self.all_remarks if is_standardized else self.remarks or self.books.remarks
        return with_settled(found, self.settings.settled)


def user_doubt(settings: StockSettings) -> list[str]:
    """Return the problem that the setting `doubt` raises, if it is set."""
    message = f"the setting `doubt` says: {settings.doubt} Take that setting out once this is settled."
    return [message] if settings.doubt else []


def unknown_models(names: list[str], where: str) -> list[str]:
    """Return a problem for each name that is not in the registry."""
    return [
        f"{where}: {name!r} is not a model.{nearest(name, ESTIMATORS)} The models are"
        f" {', '.join(ESTIMATORS)}."
        for name in names
        if name not in ESTIMATORS
    ]


def _files_of(books: Stock) -> list[str]:
    annual_series = books.of("catch", "effort", "index", *SAMPLED.values()).values()
    sources = [series.sheet for annual in annual_series for series in annual.sources]
    return sorted({sheet.file for sheet in (*sources, *(sample.sheet for sample in books.length_samples))})


def stock_input(stock_id: str, books: Stock, settings: Settings) -> StockInput:
    """Check a stock's books and settings. What stops the stock goes into its `problems`."""
    stock = StockInput(stock_id, books, problems=list(books.problems))
    try:
        given = settings.of([stock_id, books.name])
    except InputError as error:
        stock.problems += error.problems
        return stock
    named_settings = stock.settings = given.named(books.name)
    stock.given_settings = given.chosen()
    where = f"config/, stock {stock_id}"
    stock.problems += unknown_models(named_settings.named_models, where)
    money = {measure for row in books.money() for measure, value in row.items() if value}
    has = {
        "price": named_settings.price or money & {"price", "value"},
        "cost": named_settings.given_costs() or money & set(COSTS),
    }
    if not (lacking := " and ".join(f"`{name}`" for name, is_there in has.items() if not is_there)):
        stock.has.add("money")
    elif named_settings.aim != "msy":
        stock.problems.append(f"{where}: {named_settings.needs_money(f'Give {lacking}.')}")
    stock.has |= {"published"} if named_settings.published else set()
    currencies = books.currencies()
    if len(currencies) > 1:
        stock.problems.append(
            f"{stock_id}: the books give its money in {' and '.join(currencies)}. Use one currency."
        )
    elif currencies and not named_settings.currency:
        stock.settings = named_settings.model_copy(update={"currency": currencies[0]})
    if books.annual_series and not stock.problems:
        files = _files_of(books)
        try:
            stock.take_records()
            ingested = stock.ingested
            stock.has |= kinds_of_data(ingested, stock.settings)
            stock.problems += [
                f"{where}: {problem}" for problem in mismatches(ingested, stock.settings, books)
            ]
            for asked in [] if stock.problems else stock.check_doubts():
                named = "" if asked.startswith(tuple(files)) else f"{first_few(files, 4)}, "
                stock.problems.append(f"{named}stock {stock_id}: {asked}")
        except InputError as error:
            stock.problems += [f"{first_few(files, 4)}, stock {problem}" for problem in error.problems]
    stock.problems += [f"{where}: {problem}" for problem in user_doubt(named_settings)]
    return stock


def kinds_of_data(ingested: Ingested, settings: StockSettings) -> set[str]:
    """Return which of catch, effort, index, regions, lengths and published a stock has."""
    with_effort = [row for row in ingested.fishing if row.get("effort")]
    has_effort = bool(with_effort or ingested.samples or (settings.index_is_cpue and ingested.indices))
    has = {"catch": True, "effort": has_effort, "index": has_effort or bool(ingested.indices)}
    has["regions"] = len({row["region"] for row in with_effort}) > 1
    has |= {"lengths": bool(ingested.lengths), "published": bool(settings.published)}
    return {name for name, is_there in has.items() if is_there}


def _misnamed(ingested: Ingested, settings: StockSettings, books: Stock) -> list[str]:
    """Find settings that name an index, a doubt or a region that the stock does not have."""
    problems = [*unknown_indices(settings, list(books.indices_by_name())), *unknown_doubts(settings)]
    records = ingested.samples or ingested.fishing
    regions = sorted({row["region"] for row in records if row.get("effort")})
    if settings.region_areas and (len(regions) < 2 or not settings.region_areas.keys() >= set(regions)):
        problems.append(
            "`region_areas` needs an area for each of two regions or more with effort. The books have"
            f" {regions}."
        )
    if settings.region_areas and settings.standardize in ("nominal", "catch_weighted"):
        problems.append(
            f"`region_areas` needs a GLM, and `standardize` is {settings.standardize}. Take one of them out."
        )
    return problems


def mismatches(ingested: Ingested, settings: StockSettings, books: Stock) -> list[str]:
    """Find settings that are valid in themselves, but do not fit this stock's series."""
    first, last = ingested.catch[0]["year"], ingested.catch[-1]["year"]
    problems, names = _misnamed(ingested, settings, books), list(books.indices_by_name())
    left_out = [
        scenario.without_index
        for scenario in settings.scenarios
        if scenario.without_index not in (None, "cpue")
    ]
    problems += [
        f"there is no index {name!r}. {choice_of(names)}"
        for name in (*settings.surveys, *left_out)
        if name not in names
    ]
    records = ingested.samples or ingested.fishing
    fished = {row["gear"] for row in records if row.get("catch")}
    gears = sorted(fished & {row["gear"] for row in records if row.get("effort")})
    if settings.reference_gear is not None and settings.reference_gear not in gears:
        problems.append(
            f"`reference_gear` is {settings.reference_gear!r}, which is no gear with catch and effort."
            f" {choice_of(gears)}"
        )
    if settings.middle_year and not first < settings.middle_year < last:
        problems.append(f"`middle_year` is {settings.middle_year}. Choose a year between {first} and {last}.")
    if settings.advice_year and not last < settings.advice_year <= last + 30:
        problems.append(
            f"`advice_year` is {settings.advice_year}, and the data end in {last}. Choose a year soon after."
        )
    for year in settings.interim_catch:
        if not last < year < (settings.advice_year or last + 30):
            problems.append(
                f"`interim_catch` has {year}. It must lie after {last}, where the data end, and before the"
                " advice year."
            )
    if settings.shares:
        from catchbook._advice.shares import share_problems

        problems += share_problems(ingested.fishing, ingested.catch, settings)
    for scenario in settings.scenarios:
        changes: dict[str, Any] = settings.values_of(ScenarioPriors) | scenario.priors
        try:
            validated(ScenarioPriors, changes, lambda _: "priors")
        except InputError as error:
            problems += [f"scenario {scenario.name!r}, {problem}" for problem in error.problems]
    return problems
