"""The table on the first screen. Each of its main figures is a row of estimates.csv."""

from dataclasses import dataclass

from catchbook._advice.options import ADVICE, CURRENT, RENEWED
from catchbook._economics.equilibria import YIELD_NAMES
from catchbook._phrases import joined, say
from catchbook._report.numbers import figure, percent
from catchbook._report.outlook import CHOICES, EQUILIBRIA
from catchbook._report.state import is_from_catch_alone
from catchbook._report.view import View

_WHAT_RENT_IS = say("Rent is revenue less cost.")


@dataclass
class Cell:
    """One figure. `quantity` is its name in estimates.csv, and `later` says what it is in ten years."""

    text: str = "–"
    quantity: str = ""
    later: str = ""


@dataclass
class Choices:
    """The table. Each header is the CSS class of its line in the plot, a name, and the time it is about."""

    headers: list[tuple[str, str, str]]
    rows: list[tuple[str, list[Cell]]]
    caption: str

    def __post_init__(self) -> None:
        self.rows = [(label, cells) for label, cells in self.rows if any(cell.quantity for cell in cells)]


def _cell(view: View, quantity: str, digits: int = 3, later: str = "") -> Cell:
    if (estimate := view.of(quantity)) is None:
        return Cell()
    if quantity.startswith("risk"):
        return Cell(percent(estimate.value), quantity)
    return Cell(figure(estimate.value, digits), quantity, later)


def _option_column(view: View, option: str, catch: str, suffix: str) -> list[Cell]:
    first, *_, last = view.projection(option)
    falls = say("the stock gives only {catch} by {year}", catch=figure(last["catch"], 2), year=last["year"])
    rent = say("{rent} in {year}", rent=figure(last.get("rent"), 2), year=last["year"])
    return [
        _cell(view, catch, later=falls if last["catch"] < 0.95 * first["catch"] else ""),
        _cell(view, f"risk_{suffix}"),
        _cell(view, f"rent_{suffix}", later=rent),
        _cell(view, f"jobs_{suffix}"),
    ]


def _target_column(view: View) -> list[Cell]:
    aim, jobs = view.settings.aim, Cell()
    if (effort := view.of(f"e_{aim}")) and view.money.jobs_per_effort and view.of("jobs_advice"):
        jobs = Cell(figure(view.money.jobs_per_effort * effort.value, 2))
    return [_cell(view, aim, 2), Cell(), _cell(view, f"rent_{aim}", 2), jobs]


def _caption(view: View) -> str:
    held, renewed = (view.projection(option)[-1]["risk"] for option in (ADVICE, RENEWED))
    lines = [
        say("Risk is the chance that the stock is under half the size that gives the largest lasting catch.")
    ]
    if renewed < held - 0.01:
        lines.append(
            say(
                "Each catch is held for ten years; new advice each year lowers the risk, at best to {risk}.",
                risk=percent(renewed),
            )
        )
    else:
        lines.append(say("Each catch is held for ten years, though the advice should be renewed each year."))
    if view.of("rent_advice"):
        lines.append(_WHAT_RENT_IS)
    elif view.money.obstacle and not view.money.refusal:
        lines.append(say("Rent and jobs need a price and a cost."))
    if landings := view.of("advice_landings"):
        lines.append(
            say(
                "Catches include dead discards: the advice leaves {landings} t to land.",
                landings=figure(landings.value),
            )
        )
    return joined(lines)


def _advice_table(view: View) -> Choices:
    when, end = say("from {year}", year=view.advice["year"]), view.projection(ADVICE)[-1]["year"]
    headers = [(css_class, name, when) for css_class, name in CHOICES.values()]
    headers.append(("target", say("The target"), say("in the long run")))
    risk = say("Risk of depletion in {year}", year=end)
    labels = [
        say("Catch (t)"),
        say("{risk}, mostly assumed", risk=risk) if is_from_catch_alone(view) else risk,
        say("Rent ({currency})", currency=view.money.currency),
        say("Jobs"),
    ]
    advised = _option_column(view, ADVICE, "advice_catch", "advice")
    today = _option_column(view, CURRENT, "catch_now", "current_catch")
    rows = [
        (label, cells) for label, *cells in zip(labels, advised, today, _target_column(view), strict=True)
    ]
    return Choices(headers, rows, _caption(view))


def _equilibrium_table(view: View) -> Choices:
    points = [point for point in EQUILIBRIA if view.of(YIELD_NAMES[point])]
    currency, digits = view.money.currency, 3 if view.is_from_publication else 2
    labels = {
        "e": say("Effort ({unit})", unit=view.money.effort_unit),
        "rent": say("Rent ({currency})", currency=currency),
        "landing_tax": say("Tax on landings that holds it ({currency} per t)", currency=currency),
    }
    rows = [(say("Catch (t)"), [_cell(view, YIELD_NAMES[point], digits) for point in points])]
    rows += [(label, [_cell(view, f"{name}_{p}", digits) for p in points]) for name, label in labels.items()]
    caption = [
        say("Each figure is for a year, in the long run."),
        _WHAT_RENT_IS if view.of("rent_msy") else "",
    ]
    if (tax := view.of("landing_tax_msy")) and tax.value < 0:
        caption.append(say("A tax below zero means that the catch would not pay."))
    return Choices([(*EQUILIBRIA[point], "") for point in points], rows, joined(caption))


def choices(view: View) -> Choices:
    """Return the table of the advice, today's catch and the target; or, with no advice, of the equilibria."""
    return _advice_table(view) if view.of("advice_catch") else _equilibrium_table(view)
