"""A stock's settings. Each is declared here once, with its type, default, example, description and unit.

A rule in rules/ names the groups that its job reads, so a change reruns only what depends on it. To add a
setting, add a field to the group of the stage that uses it, and run `make settings`.
"""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from catchbook._settings.fields import (
    ANY_CASE,
    IN_ORDER,
    Animal,
    Creep,
    Cv,
    Discount,
    Flexibility,
    Fraction,
    Group,
    NotNegative,
    Number,
    Positive,
    Settled,
    Shape,
    Share,
    Timing,
    Year,
    YearsAhead,
    Zeros,
    listed,
    setting,
)
from catchbook._settings.forms import as_meant, mapped
from catchbook._settings.groups import group_of
from catchbook._settings.languages import language_code

# Those that most users need. The reference and `catchbook settings` show them first.
MAIN_SETTINGS = (
    *("group", "last_advice", "price", "cost", "currency", "jobs"),
    *("discount", "objective", "linf", "language", "settled"),
)
COSTS = ("cost", "cost_by_gear", "cost_per_tonne", "total_cost", "fleet")


class IngestSettings(Group):
    """Which years are used, and how gaps in the catch are filled."""

    first_year: Year | None = setting(None, "1990", "The first year to use, of every series.")
    last_year: Year | None = setting(None, "2022", "The last year to use, of every series.")
    missing_catch: Literal["stop", "zero", "interpolate"] = setting(
        "stop",
        "interpolate",
        "What to do in a year whose catch is [missing](../docs/series.md#missing-catch), in whole or in"
        " part.",
    )
    assumed_catch: dict[Year, NotNegative] = setting(
        {},
        "{2005: 21000}",
        "The whole catch of years in which it is missing. It wins over `missing_catch`.",
        unit="t",
    )

    def years_kept(self) -> range:
        return range(self.first_year or 0, (self.last_year or 9999) + 1)


class DoubtSettings(Group):
    """The user's answers to doubts."""

    settled: Settled | None = setting(
        None,
        "[one huge catch: 2017]",
        "The [doubts](../docs/series.md#doubts) that you have looked into, and where the books are right."
        " Copy the line that `catchbook check` prints.",
    )
    doubt: str | None = setting(
        None, "Two ports are missing.", "Your reason why the stock must stop, and get no figures."
    )


class BiomassSettings(Group):
    """Which indices are in tonnes. Both the standardisation and the priors depend on that."""

    index_is_biomass: Annotated[bool | str | list[str], IN_ORDER] = setting(
        False,
        "acoustic",
        "The [index](../docs/series.md#indices) that is a biomass in tonnes, or a list of them. Its q is"
        " then 0.9 to 1.1. `true` means the one whose header says so.",
    )

    def biomasses_among(self, names: list[str]) -> list[str]:
        """Return those of these indices that are biomasses. True means the first."""
        given = self.index_is_biomass
        return names[: int(given)] if isinstance(given, bool) else [n for n in names if n in listed(given)]


class StandardizeSettings(BiomassSettings):
    """How CPUE is standardised, and what each index is."""

    standardize: Literal["auto", "catch_weighted", "lognormal", "gamma", "nominal"] = setting(
        "auto",
        "lognormal",
        "How catch per unit of effort (CPUE) is standardised. `auto` takes `gamma` for trips, regions,"
        " parts of a year, or gears that fished in different years. It takes `catch_weighted` for other"
        " gears, and else `nominal`.",
    )
    reference_gear: str | None = setting(
        None,
        "canoe",
        "The gear in whose units effort and `cost` are counted.",
        unset="the gear that caught most",
    )
    creep: Creep = setting(
        0.0,
        "2",
        "The gain in fishing power. It is taken out of CPUE, and of each index that is not in `surveys`.",
        unit="per cent a year",
    )
    surveys: list[str] = setting([], "[acoustic]", "The indices that have no creep.")
    index_is_cpue: Annotated[bool | str, IN_ORDER] = setting(
        False,
        "true",
        "The index that is tonnes a unit of effort, where the books give no effort. Effort is then the"
        " catch divided by it. `true` means the only one, or the one whose header says CPUE.",
    )
    index_timing: Timing | dict[str, Timing] | None = setting(
        None,
        "{acoustic: October}",
        "When an index was taken: a month, or a fraction of the year from 0 to 1. Give one time for all, or"
        " one by index. `cpue` names the catch divided by the effort.",
        unset="as in the books",
    )
    index_zeros: Zeros | dict[str, Zeros] | None = setting(
        None,
        "missing",
        "What [a zero](../docs/series.md#zeros) in an index means: one for all, or one by index. A number"
        " is fitted in its place.",
        unset="`low`, unless in doubt",
    )
    region_areas: dict[str, Positive] | None = setting(
        None,
        "{north: 3, south: 1}",
        "The area of each region, in any one unit. Each then has its own trend, and counts by its area. It"
        " needs `gamma` or `lognormal`.",
    )

    def timing_of(self, name: str) -> float | None:
        return self.index_timing.get(name) if isinstance(self.index_timing, dict) else self.index_timing

    def zeros_of(self, name: str) -> str | float | None:
        return self.index_zeros.get(name) if isinstance(self.index_zeros, dict) else self.index_zeros

    def cpue_among(self, names: list[str]) -> str | None:
        """Return the one of these indices that is CPUE. True means the first."""
        return next((name for name in names if self.index_is_cpue in (True, name)), None)


class RegressionSettings(Group):
    """The terms of the lines fitted by fully modified least squares (FMOLS)."""

    trend: Literal["none", "linear", "quadratic"] = setting(
        "none",
        "linear",
        "The trend in the lines fitted by fully modified least squares (FMOLS), and in their tests.",
    )
    trend_year: Year | None = setting(
        None, "2015", "The year for which a trending MSY is read.", unset="the last year"
    )
    dummy_years: list[Year] = setting([], "[1998]", "Years that each get a dummy in FMOLS.")


class DynamicsSettings(Group):
    """How `schaefer`, `fox` and `pella_tomlinson` are fitted."""

    errors: Literal["lognormal", "normal", "gamma"] = setting(
        "lognormal", "gamma", "The index's errors in `schaefer`, `fox` and `pella_tomlinson`."
    )
    initial_depletion: Fraction | Literal["estimate", "catch_ratio"] = setting(
        "estimate",
        "0.8",
        "The first year's B/K in the dynamic fits. `catch_ratio` is the first catch divided by the largest.",
    )
    bootstraps: Annotated[int, Field(ge=50, le=10_000)] = setting(
        500, "1000", "The number of bootstrap draws of the dynamic fits."
    )


_R = "The range of Schaefer's r. That is twice F_MSY, whatever the shape. It wins over `resilience`."
_K = "The range of the carrying capacity K."
_Q = "The range of one index's catchability q, in the unit that its book has."
_Q_YEARS = "The years from which `bsm` derives its range for q."
_FIRST = "The range of B/K in the first year."
_MIDDLE = "The range of B/K in `middle_year`."
_LAST = "The range of B/K in the last year."


class PriorSettings(BiomassSettings):
    """What the user knows before the fit, for `ensemble`, `cmsy`, `bsm` and `bsm_index`."""

    resilience: Annotated[Literal["high", "medium", "low", "very low"], ANY_CASE] | None = setting(
        None,
        "low",
        "How fast the stock grows: `high` (r 0.6 to 1.5), `medium` (0.2 to 0.8), `low` (0.05 to 0.5) or"
        " `very low` (0.015 to 0.1).",
        unset="from `group`, else medium",
    )
    r_low: Positive | None = setting(None, "0.2", _R, unit="per year")
    r_high: Positive | None = setting(None, "0.5", _R, unit="per year")
    k_low: Positive | None = setting(None, "50000", _K, unit="t")
    k_high: Positive | None = setting(None, "200000", _K, unit="t")
    q_low: Positive | None = setting(None, "0.001", _Q)
    q_high: Positive | None = setting(None, "0.004", _Q)
    first_low: Fraction | None = setting(None, "0.7", _FIRST)
    first_high: Fraction | None = setting(None, "1", _FIRST)
    middle_year: Year | None = setting(None, "2005", "A year between, in which you know B/K.")
    middle_low: Fraction | None = setting(None, "0.2", _MIDDLE)
    middle_high: Fraction | None = setting(None, "0.6", _MIDDLE)
    last_low: Fraction | None = setting(None, "0.1", _LAST)
    last_high: Fraction | None = setting(None, "0.4", _LAST)
    q_first_year: Year | None = setting(None, "2015", _Q_YEARS)
    q_last_year: Year | None = setting(None, "2020", _Q_YEARS)
    q_index: str | None = setting(
        None, "cpue", "The index that the range of q is for. A stock with several indices needs it."
    )
    shape: Shape | None = setting(
        None,
        "1",
        "The shape n of the production curve: 2 is Schaefer, and 1 is Fox. `cmsy` is always Schaefer.",
        unset="2 in `bsm`, else estimated",
    )

    def given(self, name: str) -> tuple[float, float] | None:
        """Return the range of r, k, q, first, middle or last, if the user gave it."""
        low, high = getattr(self, f"{name}_low"), getattr(self, f"{name}_high")
        return None if low is None or high is None else (low, high)

    @model_validator(mode="after")
    def _ranges_are_whole(self) -> Self:
        pairs = [(f"{name}_low", f"{name}_high") for name in ("r", "k", "q", "first", "middle", "last")]
        faults = []
        for low_name, high_name in [*pairs, ("q_first_year", "q_last_year")]:
            low, high = getattr(self, low_name), getattr(self, high_name)
            if (low is None) != (high is None):
                faults.append(f"give both {low_name} and {high_name}, or neither")
            elif low is not None and (low > high or (low == high and low_name != "q_first_year")):
                faults.append(f"{low_name} is {low:g} and {high_name} is {high:g}: put the lower one first")
        if (self.middle_year is None) != (self.middle_low is None):
            faults.append("give middle_year together with middle_low and middle_high")
        if faults:
            raise ValueError("; ".join(faults))
        return self


class AnimalSettings(PriorSettings):
    """The priors, with the kind of animal from which their defaults come."""

    group: Animal | None = setting(
        None,
        "cod",
        "The [kind of animal](#kinds-of-animal), such as cod, tuna or shrimp. It gives the priors for how"
        " fast the stock grows, and how much it swings.",
        unset="from the stock's name",
    )
    name: str | None = setting(None, "Northern hake", "The report's title.", unset="as in the books")

    @property
    def known_group(self) -> str | None:
        return self.group or group_of(self.name or "")

    @property
    def has_r(self) -> bool:
        return self.resilience is not None or self.r_low is not None


class BayesSettings(AnimalSettings):
    """What `bsm` and `bsm_index` read."""

    sampler: Annotated[Literal["auto", "nuts"], ANY_CASE] = setting(
        "auto",
        "nuts",
        "The sampler of `bsm` and `bsm_index`. `auto` uses importance sampling, and nutpie only where its"
        " check fails. `nuts` always uses nutpie, and takes about a minute a stock.",
    )


class LengthSettings(Group):
    """The species' growth, by which lengths are judged."""

    linf: Positive | None = setting(
        None,
        "42.4",
        "L∞, the mean length of very old females. Take it from a growth study, in the same kind of length"
        " as your samples. Do not use the largest fish seen.",
        unit="cm",
        unset="[lengths](../docs/series.md#lengths) are not fitted",
    )
    l50: Positive | None = setting(
        None,
        "19.4",
        "The length at which half of the fish are mature. The report uses it for the share of mature fish.",
        unit="cm",
    )


class ScenarioPriors(PriorSettings, LengthSettings):
    """What a scenario's `priors` may change."""


class EnsembleSettings(AnimalSettings, StandardizeSettings, LengthSettings):
    """What the ensemble reads."""

    catch_fell_because: Annotated[Literal["fewer fish", "rules", "market"], ANY_CASE] | None = setting(
        None,
        "rules",
        "Why catches are far below their peak. If the stock fell first and rules cut the catch later, give"
        " `fewer fish` while the stock is low, and `rules` once it has rebuilt.",
        unset="the ensemble weighs all three",
    )


def _as_priors(given: dict[str, Any]) -> Any:
    return mapped(given, EnsembleSettings, as_meant)


class Scenario(Group):
    """A robustness run: what differs from the base fit."""

    name: str = setting(..., "illegal catch", "The run's name in the report.")
    priors: Annotated[dict[str, Any], AfterValidator(_as_priors)] = setting(
        {}, "{resilience: low}", "Other priors, or another `linf`."
    )
    creep: Creep | None = setting(None, "3", "Another gain in fishing power.", unit="per cent a year")
    catch_factor: Positive = setting(1.0, "1.4", "The true catch divided by the reported catch.")
    early_catch_factor: Positive | None = setting(
        None, "2", "That factor in the first year. It moves evenly to `catch_factor`."
    )
    without_index: str | None = setting(None, "cpue", "An index to leave out.")


class RobustnessSettings(Group):
    """Which refits are made."""

    robustness: bool = setting(
        True,
        "false",
        "Whether to make the peels, the hindcast and the robustness runs. Without them a result is only"
        " indicative.",
    )
    scenarios: list[Scenario] = setting(
        [], "[{name: illegal catch, catch_factor: 1.4}]", "Further robustness runs."
    )


class AcceptanceSettings(Group):
    """How models are judged, and which one leads."""

    headline: str | None = setting(
        None,
        "bsm",
        "[The model](../docs/acceptance.md#the-headline) that the advice rests on.",
        unset="`ensemble`",
    )
    short_lived: bool | None = setting(
        None, "true", "Whether the wider limits on Mohn's rho apply.", unset="true at high resilience"
    )


class Published(Group):
    """A paper's curve: either r, k and q, or the coefficients a and b of a regression of CPUE on effort."""

    r: Positive | None = setting(None, "1.42", "The growth rate.", unit="per year")
    k: Positive | None = setting(None, "1000000", "The carrying capacity.", unit="t")
    q: Positive | None = setting(None, "1.8e-6", "The catchability, which links r and k to effort.")
    a: Number | None = setting(None, "1.99", "The intercept of the line CPUE = a + b × effort.")
    b: Number | None = setting(None, "-0.00011", "The slope of that line.")
    shape: Shape = setting(2.0, "1", "The curve's shape. For a line, 1 means that it is of ln CPUE.")
    regions: Annotated[int, Field(ge=1)] = setting(1, "9", "The number of regions that a pooled line covers.")
    biomass: Positive | None = setting(None, "750000", "Today's biomass.", unit="t")
    source: str = setting("", "Ibrahim (2022)", "The paper, for the report.")

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = {name for name in "rkqab" if getattr(self, name) is not None}
        if given not in ({"r", "k", "q"}, {"r", "k"}, {"a", "b"}):
            raise ValueError("give either r, k and q, or the regression coefficients a and b")
        if "a" in given and (self.shape not in (1, 2) or self.biomass):
            raise ValueError("a and b go with shape 2 (Schaefer) or 1 (Fox), and with no biomass")
        return self


class PublishedSettings(Group):
    """What the model `published` reads."""

    published: Published | None = setting(
        None,
        "{r: 1.42, k: 1000000, q: 1.8e-6}",
        "A paper's parameters. They make a stock that needs no book.",
    )


class Segment(Group):
    """One fleet segment's totals for one year."""

    name: str = setting(
        ...,
        "trawl",
        "The segment's name. If all are named as gears, or as regions, each counts for that part alone.",
    )
    costs: dict[str, NotNegative] = setting(
        ..., "{fuel: 277000}", "The segment's costs, by item.", unit="money"
    )
    vessels: Positive | None = setting(None, "44", "The number of vessels.")
    jobs: NotNegative | None = setting(None, "290", "The number of jobs.")
    revenue: NotNegative | None = setting(None, "3960000", "The segment's revenue.", unit="money")


_PERIOD = "The period of the books over which the price is a mean. One alone leaves the other end open."
_CV = "The uncertainty of the price or of the cost, as a fraction: 0.2 for 20%."


class EconomicsSettings(Group):
    """Prices and costs. They win over those in the books."""

    price: Positive | None = setting(
        None, "1200", "The price of the landings.", unit="money a tonne", unset="the latest in the books"
    )
    price_year: Year | None = setting(
        None,
        "2022",
        "The year of `price`, or the year to take from the books.",
        unset="for `price`, the latest year in the books or settings. For the books, their latest year, or"
        " `cost_year` if there is no deflator",
    )
    price_first_year: Year | None = setting(None, "2018", _PERIOD)
    price_last_year: Year | None = setting(None, "2022", _PERIOD)
    price_flexibility: Flexibility = setting(
        0.0,
        "0.3",
        "The per cent by which [the price falls](../docs/money.md#a-price-that-falls-as-landings-rise) when"
        " landings rise by one per cent.",
    )
    cost: NotNegative | None = setting(
        None,
        "350",
        "The cost of fishing. With several gears, it is that of `reference_gear`.",
        unit="money a unit of effort",
        unset="the latest in the books",
    )
    cost_by_gear: dict[str, Positive] | None = setting(
        None, "{canoe: 40, trawl: 900}", "The cost of each gear.", unit="money a unit of its effort"
    )
    cost_per_tonne: Positive | None = setting(
        None, "700", "The cost of catching in `cost_year`.", unit="money a tonne"
    )
    total_cost: Positive | None = setting(
        None,
        "4200000",
        "The whole fleet's cost in `cost_year`. It also serves a stock with no effort figures.",
        unit="money",
    )
    fleet: list[Segment] = setting(
        [], "[{name: trawl, costs: {fuel: 277000}}]", "The fleet's cost in `cost_year`, by segment."
    )
    jobs: NotNegative | None = setting(
        None, "480", "The number of jobs in the whole fleet, in `cost_year`.", unset="the sum in `fleet`"
    )
    cost_year: Year | None = setting(
        None,
        "2022",
        "The year of the cost, or the year to take from the books. The cost is converted for inflation and"
        " creep since then.",
        unset="the last year with effort; in the books, the latest",
    )
    price_cv: Cv | None = setting(None, "0.2", _CV, unset="from the books' years, else 0")
    cost_cv: Cv | None = setting(None, "0.3", _CV, unset="from the books' years, else 0")
    cost_is_share: bool | None = setting(
        None,
        "true",
        "Whether the cost is already this stock's share of a mixed fishery's.",
        unset="true only for a cost a tonne",
    )
    cost_share: Fraction | None = setting(
        None,
        "0.6",
        "The fraction of the cost that this stock pays, where the fleet lands other stocks too.",
        unset="in a mixed fishery, its share of the revenue; else 1",
    )
    tac_cost_slope: NotNegative = setting(
        0.0,
        "0.00025",
        "The c2 with which effort E costs cE + c2 E²/2, in every economic figure. With 0, effort under a"
        " TAC jumps between its limits.",
    )
    deflator: dict[Year, Positive] | None = setting(
        None, "{2017: 100, 2022: 131}", "A price index by year.", unset="as in the books"
    )
    discount: Discount | None = setting(
        None,
        "0.1",
        "The discount rate. Write 0.1 for 10%.",
        unit="a fraction a year",
        unset="0.05, and the report says so",
    )
    currency: str | None = setting(
        None, "USD", "The name of the money, for the report. No money is converted.", unset="as in the books"
    )
    effort_unit: str | None = setting(None, "vessel days", "The name of the unit of effort, for the report.")

    def given_costs(self) -> list[str]:
        """Return the names of the forms of cost that are set."""
        return [name for name in COSTS if getattr(self, name) not in (None, [], {})]

    @model_validator(mode="after")
    def _one_of_each(self) -> Self:
        if len(self.given_costs()) > 1:
            raise ValueError(f"give only one of {' and '.join(self.given_costs())}")
        first, last = self.price_first_year, self.price_last_year
        if first and last and first > last:
            raise ValueError(f"price_first_year is {first}, after price_last_year. Put the earlier one first")
        return self


class AdviceSettings(Group):
    """The year that is advised for, the quota in force, and the rule."""

    advice_year: Year | None = setting(
        None,
        "2026",
        "The year that is advised for, at most 30 after the data.",
        unset="two years after the data, or the year after the last `interim_catch`",
    )
    interim_catch: dict[Year, NotNegative] = setting(
        {},
        "{2025: 18000}",
        "The catch in years between the data and the advice.",
        unit="t",
        unset="the catch of the year before; just before the advice, at most `last_advice`",
    )
    last_advice: NotNegative | None = setting(
        None,
        "20000",
        "The quota now in force. Give 0 for a closed fishery. The advice moves from it, unless it is far"
        " from filled. Renew it each year.",
        unit="t, with dead discards",
        unset="the mean catch of the last three years, with any `interim_catch`",
    )
    advice_rule: Annotated[Literal["stepped", "ices"], ANY_CASE] | None = setting(
        None,
        "ices",
        "The [rule](../docs/advice.md) that gives the catch. `ices` does not start from the quota in force.",
        unset="`stepped`",
    )


class ProjectionSettings(Group):
    """The arguments of `catchbook.project`."""

    catch: list[NotNegative]
    years: YearsAhead


class AllocationSettings(Group):
    """How the advice is divided."""

    shares: dict[str, Share] | None = setting(
        None,
        "{canoe: 60%, trawl: 40%}",
        "Each gear's, fleet's or country's [share of the advice](../docs/advice.md#who-gets-what), as"
        " fractions or per cent.",
        unset="those of the last three years' catch",
    )


class ObjectiveSettings(Group):
    """What the advice steers to."""

    objective: Annotated[Literal["msy", "mey", "osy"], ANY_CASE] | None = setting(
        None,
        "mey",
        "What [the advice](../docs/advice.md) steers to. `msy` is the largest lasting catch, `mey` the"
        " largest rent, and `osy` the largest discounted rent. The last two need a price and a cost.",
        unset="`msy`",
    )

    @property
    def aim(self) -> str:
        return self.objective or "msy"

    def needs_money(self, obstacle: str) -> str:
        """Word the error for an objective that lacks its price or cost."""
        return (
            f"`objective` is {self.aim}, which needs a price and a cost. {obstacle} Or set `objective: msy`."
        )


class TacSettings(Group):
    """The path of effort that earns most under a total allowable catch (TAC)."""

    tac: NotNegative | None = setting(
        None,
        "355000",
        "The total catch over all of `tac_years`.",
        unit="t",
        unset="the advised catch, else MSY; at most MSY in each later year",
    )
    tac_rule: Literal["equal", "at_most"] = setting(
        "equal", "at_most", "Whether the whole TAC must be caught."
    )
    tac_years: Annotated[int, Field(ge=1, le=30)] = setting(
        1, "5", "The number of years that the TAC covers."
    )
    tac_max_effort: Positive | None = setting(
        None,
        "800000",
        "The limit on effort.",
        unit="effort a year",
        unset="the larger of 3 E_MSY and the most ever seen",
    )
    tac_first_biomass: Positive | None = setting(
        None,
        "750000",
        "The biomass at the start.",
        unit="t",
        unset="that of the advice year, else the last known, else B_MSY",
    )
    tac_final_biomass: Positive | None = setting(None, "500000", "The least biomass at the end.", unit="t")


class StockSettings(
    TacSettings,
    AllocationSettings,
    ObjectiveSettings,
    AdviceSettings,
    EconomicsSettings,
    PublishedSettings,
    DoubtSettings,
    AcceptanceSettings,
    RobustnessSettings,
    BayesSettings,
    EnsembleSettings,
    PriorSettings,
    DynamicsSettings,
    RegressionSettings,
    StandardizeSettings,
    IngestSettings,
):
    """All of a stock's settings."""

    note: str | None = setting(None, "Ports were counted anew in 2019.", "A line under the report's title.")
    language: Annotated[str, BeforeValidator(language_code)] | None = setting(
        None,
        "fr",
        "The [language](../docs/reports.md#languages) of the first screen and the briefs: en, fr, es or ar.",
        unset="`en`",
    )
    models: list[str] | None = setting(
        None,
        "[ensemble, bsm]",
        "The [models](../docs/methods.md#estimators) to fit.",
        unset="all that the data allow",
    )

    def values_of(self, *groups: type[Group]) -> dict[str, Any]:
        """Return the values of these groups' settings."""
        return self.model_dump(mode="json", include={name for g in groups for name in g.model_fields})

    def chosen(self) -> dict[str, Any]:
        """Return the settings that are not at their default."""
        return self.model_dump(mode="json", exclude_defaults=True)

    def with_priors(self, changes: dict[str, Any]) -> Self:
        """Return the settings with a scenario's priors. A new resilience also replaces a range on r."""
        cleared = {"r_low": None, "r_high": None} if "resilience" in changes else {}
        priors = EnsembleSettings.model_validate(self.values_of(EnsembleSettings) | cleared | changes)
        return self.model_copy(update=dict(priors))

    def named(self, name: str) -> Self:
        """Return the settings with this name, unless the user gave one."""
        return self if self.name else self.model_copy(update={"name": name})

    @property
    def named_models(self) -> list[str]:
        return [*(self.models or []), *filter(None, [self.headline])]
