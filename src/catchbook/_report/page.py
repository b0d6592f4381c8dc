"""A stock's report."""

from catchbook._files import Table
from catchbook._report.blocks import Pictures, Section
from catchbook._report.first_screen import FirstScreen
from catchbook._report.html import render
from catchbook._report.language import Language
from catchbook._report.sections.advice import options
from catchbook._report.sections.assumptions import peels, priors, robustness
from catchbook._report.sections.economics import reference_points
from catchbook._report.sections.explanations import explanations
from catchbook._report.sections.lengths import lengths
from catchbook._report.sections.models import comparison, fits, status
from catchbook._report.sections.money import money
from catchbook._report.sections.osy import osy
from catchbook._report.sections.provenance import provenance
from catchbook._report.sections.series import data, time_series
from catchbook._report.sections.standardisation import standardisation
from catchbook._report.sections.tac import tac
from catchbook._report.sections.taxes import taxes
from catchbook._report.view import View

_SECTIONS = {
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
    "Catch options": options,
    "Price and cost": money,
    "Yield, revenue and cost": reference_points,
    "Taxes": taxes,
    "OSY and the discount rate": osy,
    "Effort under a TAC": tac,
    "Provenance": provenance,
}


def stock_page(view: View, first: FirstScreen, language: Language) -> tuple[str, dict[str, Table]]:
    """The page, and the tables behind those of its figures that no earlier stage has one for."""
    sections = [Section(title, blocks(view)) for title, blocks in _SECTIONS.items()]
    sections = [section for section in sections if section.blocks]
    pictures = [
        p for section in sections for b in section.blocks if isinstance(b, Pictures) for p in b.pictures
    ]
    tables = {p.source.removeprefix("report/").removesuffix(".csv"): p.table for p in pictures if p.table}
    own = {"name": view.name, "note": view.settings.note, "first": first, "sections": sections}
    return render("report.html", language, **own), tables
