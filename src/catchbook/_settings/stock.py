"""A stock's settings, in groups by their use. config/README.md explains each one."""

import calendar
import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from catchbook._settings.forms import as_meant, mapped
from catchbook._settings.groups import GROUPS, group_of
from catchbook._settings.languages import language_code


def _not_a_switch(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("give a number, not yes or no")
    return value


def _not_absurd(value: float) -> float:
    if abs(value) > 1e30:
        raise ValueError("that is too large to be true")
    return value


def _yearly_fraction(value: float) -> float:
    if not 0 <= value <= 1:
        hint = f": write {value / 100:g} for {value:g}%" if 1 < value <= 100 else " from 0 to 1"
        raise ValueError(f"the discount rate is a fraction a year{hint}")
    return value


def _a_share(value: float) -> float:
    if value > 2:
        raise ValueError(f"a CV is a fraction: write {value / 100:g} for {value:g}%")
    return value


def _lower_case(value: Any) -> Any:
    return " ".join(value.lower().replace("_", " ").split()) if isinstance(value, str) else value


def _known_group(words: str) -> str:
    if group := group_of(words):
        return group
    raise ValueError(
        "this does not tell the kind of animal. Give a plain name such as cod, tuna or shrimp, a Latin genus,"
        f" or one of the groups: {', '.join(GROUPS)}"
    )


def listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _as_entries(value: Any) -> Any:
    """YAML makes a mapping of `kind: place`, and its value may be a list of places."""
    entries: list[Any] = []
    for item in listed(value):
        if isinstance(item, dict):
            entries += [f"{kind}: {place or ''}" for kind, places in item.items() for place in listed(places)]
        else:
            entries.append(item)
    return entries


def _month_as_share(value: Any) -> Any:
    """The middle of a month that is given by its English name."""
    for names in (calendar.month_name, calendar.month_abbr):
        if value and isinstance(value, str) and value.strip().title() in names[1:]:
            return round((list(names).index(value.strip().title()) - 0.5) / 12, 4)
    return value


def _within_the_year(value: float) -> float:
    if not 0 <= value <= 1:
        raise ValueError("give a share of the year, from 0 for its start to 1 for its end, or a month's name")
    return value


Number = Annotated[float, BeforeValidator(_not_a_switch), AfterValidator(_not_absurd)]
Positive = Annotated[Number, Field(gt=0)]
NotNegative = Annotated[Number, Field(ge=0)]
Cv = Annotated[NotNegative, AfterValidator(_a_share)]
Depletion = Annotated[Number, Field(gt=0, le=1)]
Year = Annotated[int, Field(ge=1500, le=2200)]
Creep = Annotated[Number, Field(ge=0, le=20)]
Shape = Annotated[Number, Field(ge=0.2, le=8)]
Resilience = Annotated[Literal["high", "medium", "low", "very low"], BeforeValidator(_lower_case)]
Cause = Annotated[Literal["fewer fish", "rules", "market"], BeforeValidator(_lower_case)]
Timing = Annotated[Number, BeforeValidator(_month_as_share), AfterValidator(_within_the_year)]
Zeros = Literal["low", "missing"] | Positive


class Group(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True
    )


class IngestSettings(Group):
    first_year: Year | None = None
    last_year: Year | None = None
    missing_catch: Literal["stop", "zero", "interpolate"] = "stop"
    assumed_catch: dict[Year, NotNegative] = {}

    def years_kept(self) -> range:
        return range(self.first_year or 0, (self.last_year or 9999) + 1)


class BiomassSettings(Group):
    index_is_biomass: Annotated[bool | str | list[str], Field(union_mode="left_to_right")] = False

    def biomasses_among(self, names: list[str]) -> list[str]:
        """True means the first."""
        given = self.index_is_biomass
        return names[: int(given)] if isinstance(given, bool) else [n for n in names if n in listed(given)]


class StandardizeSettings(BiomassSettings):
    standardize: Literal["auto", "catch_weighted", "lognormal", "gamma", "nominal"] = "auto"
    reference_gear: str | None = None
    creep: Creep = 0.0
    surveys: list[str] = []
    index_is_cpue: Annotated[bool | str, Field(union_mode="left_to_right")] = False
    index_timing: Timing | dict[str, Timing] | None = None
    index_zeros: Zeros | dict[str, Zeros] | None = None
    region_areas: dict[str, Positive] | None = None

    def timing_of(self, name: str) -> float | None:
        return self.index_timing.get(name) if isinstance(self.index_timing, dict) else self.index_timing

    def zeros_of(self, name: str) -> str | float | None:
        return self.index_zeros.get(name) if isinstance(self.index_zeros, dict) else self.index_zeros

    def cpue_among(self, names: list[str]) -> str | None:
        """True means the first."""
        return next((name for name in names if self.index_is_cpue in (True, name)), None)


class RegressionSettings(Group):
    trend: Literal["none", "linear", "quadratic"] = "none"
    trend_year: Year | None = None
    dummy_years: list[Year] = []


class DynamicsSettings(Group):
    errors: Literal["lognormal", "normal", "gamma"] = "lognormal"
    initial_depletion: Depletion | Literal["estimate", "catch_ratio"] = "estimate"
    bootstraps: Annotated[int, Field(ge=50, le=10_000)] = 500


class PriorSettings(BiomassSettings):
    resilience: Resilience | None = None
    r_low: Positive | None = None
    r_high: Positive | None = None
    k_low: Positive | None = None
    k_high: Positive | None = None
    q_low: Positive | None = None
    q_high: Positive | None = None
    first_low: Depletion | None = None
    first_high: Depletion | None = None
    middle_year: Year | None = None
    middle_low: Depletion | None = None
    middle_high: Depletion | None = None
    last_low: Depletion | None = None
    last_high: Depletion | None = None
    q_first_year: Year | None = None
    q_last_year: Year | None = None
    q_index: str | None = None
    shape: Shape | None = None

    def given(self, name: str) -> tuple[float, float] | None:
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
    """`group` is one of GROUPS. Where it is unset, `name` may tell it."""

    group: Annotated[str, AfterValidator(_known_group)] | None = None
    name: str | None = None

    @property
    def known_group(self) -> str | None:
        return self.group or group_of(self.name or "")

    @property
    def has_r(self) -> bool:
        return self.resilience is not None or self.r_low is not None


class BayesSettings(AnimalSettings):
    sampler: Annotated[Literal["auto", "nuts"], BeforeValidator(_lower_case)] = "auto"


class LengthSettings(Group):
    linf: Positive | None = None
    l50: Positive | None = None


class ScenarioPriors(PriorSettings, LengthSettings):
    """What a scenario's `priors` may change."""


class EnsembleSettings(AnimalSettings, StandardizeSettings, LengthSettings):
    catch_fell_because: Cause | None = None


def _as_priors(given: dict[str, Any]) -> Any:
    return mapped(given, EnsembleSettings, as_meant)


class Scenario(Group):
    """A robustness run: what differs from the base fit."""

    name: str
    priors: Annotated[dict[str, Any], AfterValidator(_as_priors)] = {}
    creep: Creep | None = None
    catch_factor: Positive = 1.0
    early_catch_factor: Positive | None = None
    without_index: str | None = None


class RobustnessSettings(Group):
    robustness: bool = True
    scenarios: list[Scenario] = []


class AcceptanceSettings(Group):
    headline: str | None = None
    short_lived: bool | None = None


class DoubtSettings(Group):
    settled: Annotated[list[str], BeforeValidator(_as_entries)] | None = None
    doubt: str | None = None


class Published(Group):
    """Either r, k and q, or the coefficients a and b of a regression of CPUE on effort."""

    r: Positive | None = None
    k: Positive | None = None
    q: Positive | None = None
    a: Number | None = None
    b: Number | None = None
    shape: Shape = 2.0
    regions: Annotated[int, Field(ge=1)] = 1
    biomass: Positive | None = None
    source: str = ""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = {name for name in "rkqab" if getattr(self, name) is not None}
        if given not in ({"r", "k", "q"}, {"r", "k"}, {"a", "b"}):
            raise ValueError("give either r, k and q, or the regression coefficients a and b")
        if "a" in given and (self.shape not in (1, 2) or self.biomass):
            raise ValueError("a and b go with shape 2 (Schaefer) or 1 (Fox), and with no biomass")
        return self


class PublishedSettings(Group):
    published: Published | None = None


class Segment(Group):
    """One fleet segment's totals for one year."""

    name: str
    costs: dict[str, NotNegative]
    vessels: Positive | None = None
    jobs: NotNegative | None = None
    revenue: NotNegative | None = None


COSTS = ("cost", "cost_by_gear", "cost_per_tonne", "total_cost", "fleet")


class EconomicsSettings(Group):
    price: Positive | None = None
    price_year: Year | None = None
    price_first_year: Year | None = None
    price_last_year: Year | None = None
    price_cv: Cv | None = None
    price_flexibility: Annotated[NotNegative, Field(lt=1)] = 0.0
    cost: NotNegative | None = None
    cost_by_gear: dict[str, Positive] | None = None
    cost_per_tonne: Positive | None = None
    total_cost: Positive | None = None
    fleet: list[Segment] = []
    jobs: NotNegative | None = None
    cost_year: Year | None = None
    cost_cv: Cv | None = None
    cost_is_share: bool | None = None
    cost_share: Annotated[Positive, Field(le=1)] | None = None
    tac_cost_slope: NotNegative = 0.0
    deflator: dict[Year, Positive] | None = None
    discount: Annotated[Number, AfterValidator(_yearly_fraction)] | None = None
    currency: str | None = None
    effort_unit: str | None = None

    def given_costs(self) -> list[str]:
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
    advice_year: Year | None = None
    interim_catch: dict[Year, NotNegative] = {}
    last_advice: NotNegative | None = None
    advice_rule: Annotated[Literal["stepped", "ices"], BeforeValidator(_lower_case)] | None = None


class ProjectionSettings(Group):
    """The arguments of `catchbook.project`."""

    catch: list[NotNegative]
    years: Annotated[int, BeforeValidator(_not_a_switch), Field(ge=1, le=100)]


def _as_fraction(value: Any) -> Any:
    """Reads 60%, 62,5 % and 1/3."""
    if isinstance(value, str) and (found := re.fullmatch(r"[%٪] ?([\d.,]+)|([\d.,]+)\s?[%٪]", value.strip())):
        return float((found[1] or found[2]).replace(",", ".")) / 100
    if isinstance(value, str) and (found := re.fullmatch(r"(\d+)/([1-9]\d*)", value.strip())):
        return int(found[1]) / int(found[2])
    return value


class AllocationSettings(Group):
    shares: dict[str, Annotated[NotNegative, BeforeValidator(_as_fraction)]] | None = None


class ObjectiveSettings(Group):
    objective: Annotated[Literal["msy", "mey", "osy"], BeforeValidator(_lower_case)] | None = None

    @property
    def aim(self) -> str:
        return self.objective or "msy"

    def needs_money(self, obstacle: str) -> str:
        return (
            f"`objective` is {self.aim}, which needs a price and a cost. {obstacle} Or set `objective: msy`."
        )


class TacSettings(Group):
    tac: NotNegative | None = None
    tac_rule: Literal["equal", "at_most"] = "equal"
    tac_years: Annotated[int, Field(ge=1, le=30)] = 1
    tac_max_effort: Positive | None = None
    tac_first_biomass: Positive | None = None
    tac_final_biomass: Positive | None = None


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
    note: str | None = None
    language: Annotated[str, BeforeValidator(language_code)] | None = None
    models: list[str] | None = None

    def slice(self, *groups: type[Group]) -> dict[str, Any]:
        return self.model_dump(mode="json", include={name for g in groups for name in g.model_fields})

    def chosen(self) -> dict[str, Any]:
        """Those that are not at their default."""
        return self.model_dump(mode="json", exclude_defaults=True)

    def priors_with(self, changes: dict[str, Any]) -> EnsembleSettings:
        """A scenario's resilience takes the place of a range on r too."""
        cleared = {"r_low": None, "r_high": None} if "resilience" in changes else {}
        return EnsembleSettings.model_validate(self.slice(EnsembleSettings) | cleared | changes)

    def named(self, name: str) -> Self:
        """With this name, unless the user gave one."""
        return self if self.name else self.model_copy(update={"name": name})

    @property
    def named_models(self) -> list[str]:
        return [*(self.models or []), *filter(None, [self.headline])]
