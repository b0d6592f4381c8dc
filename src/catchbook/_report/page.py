"""A stock's report: its first screen, and then its sections in order."""

from collections.abc import Callable

from catchbook._files import Table
from catchbook._phrases import say
from catchbook._report.blocks import Blocks, Pictures, Section
from catchbook._report.first_screen import MOST_CAVEATS, FirstScreen
from catchbook._report.html import render
from catchbook._report.language import Language
from catchbook._report.sections.advice import why_this_advice
from catchbook._report.sections.allocation import allocation
from catchbook._report.sections.assumptions import peels, priors, robustness
from catchbook._report.sections.economics import reference_points
from catchbook._report.sections.explanations import explanations
from catchbook._report.sections.lengths import lengths
from catchbook._report.sections.models import comparison, fits, status
from catchbook._report.sections.money import money
from catchbook._report.sections.next_data import next_data
from catchbook._report.sections.osy import osy
from catchbook._report.sections.provenance import provenance
from catchbook._report.sections.series import data, time_series
from catchbook._report.sections.standardisation import standardisation
from catchbook._report.sections.tac import tac
from catchbook._report.sections.taxes import taxes
from catchbook._report.sections.trust import trust
from catchbook._report.sections.what_if import what_if
from catchbook._report.view import View

_TRUST = say("How far to trust this")
# For whoever decides, and then for the reviewer.
SECTIONS: dict[str, Callable[[View], Blocks]] = {
    "What if?": what_if,
    say("Why this advice"): why_this_advice,
    _TRUST: trust,
    "Who gets what": allocation,
    "Taxes": taxes,
    "What to measure next": next_data,
    "Data": data,
    "Standardisation": standardisation,
    "Time-series tests": time_series,
    "Models": comparison,
    "Explanations": explanations,
    "Fits and residuals": fits,
    "Status": status,
    "Lengths": lengths,
    "Priors": priors,
    "Peels and hindcast": peels,
    "Robustness": robustness,
    "Price and cost": money,
    "Yield, revenue and cost": reference_points,
    "OSY and the discount rate": osy,
    "Effort under a TAC": tac,
    "Provenance": provenance,
}


def stock_page(view: View, first: FirstScreen, language: Language) -> tuple[str, dict[str, Table]]:
    """Return the report, and the tables behind those of its charts that no earlier stage has one for."""
    sections = [Section(title, blocks(view)) for title, blocks in SECTIONS.items()]
    sections = [section for section in sections if section.blocks]
    pictures = [
        p for section in sections for b in section.blocks if isinstance(b, Pictures) for p in b.pictures
    ]
    tables = {p.source.removeprefix("report/").removesuffix(".csv"): p.table for p in pictures if p.table}
    page = render(
        "report.html",
        language,
        name=view.name,
        note=view.settings.note,
        first=first,
        sections=sections,
        most_caveats=MOST_CAVEATS,
        trust_at=[section.title for section in sections].index(_TRUST) + 1,
    )
    return page, tables
