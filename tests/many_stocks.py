"""A summary of any number of made-up stocks, and its two pages, with no fit."""

import numpy as np

from catchbook._models.curve import Estimate
from catchbook._report.brief_of_all import brief_of_all
from catchbook._report.index import index_page
from catchbook._report.language import language_of
from catchbook._report.run import COLUMNS
from catchbook._report.status import status_in_words


def made_up_summary(count, published=0, failed=0):
    rng, rows = np.random.default_rng(1), []
    for number in range(count):
        b, f, catch = np.exp(rng.normal([-0.1, -0.2, 9], [0.6, 0.7, 2])).tolist()
        row = {"b_bmsy": b, "f_fmsy": f, "msy": 1.2 * catch, "catch_now": catch, "advice_catch": 0.9 * catch}
        row |= {
            "status": status_in_words({"b_bmsy": Estimate(b), "f_fmsy": Estimate(f)}),
            "advice_year": 2026,
        }
        risk = f**2 / (f**2 + 2 * b)
        row |= {"risk_current_catch": risk, "risk_advice": 0.8 * risk, "catch_at_risk": risk * catch}
        if number % 4 != 3:
            row |= {"rent_lost": 90 * catch * f, "currency": "USD" if number % 4 else "EUR"}
            row |= {"jobs_now": catch**0.7}
        rows.append(row | {"state": "indicative" if number % 3 else "accepted", "headline": "ensemble"})
    paper = {"state": "indicative", "headline": "published", "msy": 100, "b_bmsy": 0.4, "status": "depleted"}
    rows += [paper] * published + [{"state": "failed", "note": "The stage bsm failed."}] * failed
    return [
        dict.fromkeys(COLUMNS["summary"])
        | row
        | {"stock": f"s{n}", "name": f"Atlantic horse mackerel, area {n}"}
        for n, row in enumerate(rows)
    ]


def write_pages(folder, summary, code=None):
    tables, language = dict.fromkeys(COLUMNS, ()) | {"summary": summary}, language_of(code)
    (folder / "index.html").write_text(index_page(tables, [], False, language), encoding="utf-8")
    (folder / "brief.html").write_text(brief_of_all(summary, [], language), encoding="utf-8")
    return folder / "index.html", folder / "brief.html"
