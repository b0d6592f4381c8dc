"""An assessment whose stocks have many kinds of warning, and its pages in any language without a new run."""

import shutil
from functools import cache
from unittest.mock import patch

import numpy as np
from helpers import ROOT, catchbook, made_once, make_folder, rounded_rows

from catchbook._files import read_json
from catchbook._phrases import Phrase
from catchbook._places import RUN, STOCK_FILES, STOCKS
from catchbook._remarks import from_dicts
from catchbook._report.brief import stock_brief
from catchbook._report.brief_of_all import brief_of_all
from catchbook._report.first_screen import first_screen
from catchbook._report.index import index_page
from catchbook._report.language import language_of
from catchbook._report.page import SECTIONS, stock_page
from catchbook._report.run import gather_run
from catchbook._report.view import View
from catchbook._settings.planned import PlannedStock
from catchbook._settings.stock import StockSettings

STOCK_SETTINGS = {
    "kilka": {"price": 244.54, "objective": "mey", "jobs": 900, "robustness": True, "cost_year": 2017}
    | {"price_cv": 0.2, "cost_cv": 0.1, "tac_cost_slope": 0.01, "price_flexibility": 0.3}
    | {"fleet": [{"name": "all", "costs": {"fuel": 1e6, "<b>crew": 3e6}}]},
    "shaky": {"price": 900, "total_cost": 4e6, "cost_year": 2015, "first_year": 1997, "last_advice": 40000},
    "paper": {"published": {"r": 0.5, "k": 1000, "q": 0.001, "biomass": 200}, "price": 100, "cost": 20},
}


@made_once
def assess_worded_stocks(folder):
    shaky = rounded_rows("shaky", 1)
    for row in shaky[-6:]:
        row["effort"] = None
    for row in shaky[4:8]:
        row["catch"] = 5000
    fallen = np.interp(range(40), [0, 12, 18, 26, 39], [200, 1000, 900, 120, 100]).round()
    rows = [{"stock": "fallen", "year": 1985 + i, "catch": catch} for i, catch in enumerate(fallen)]
    rows += shaky + rounded_rows("tiny", 4, years=3)
    make_folder(folder, rows, models=["ensemble", "published"], robustness=False, stocks=STOCK_SETTINGS)
    shutil.copy(ROOT / "resources/kilka.csv", folder / "resources")
    catchbook("run", folder, spawn=True)
    return folder


def view_of(folder, stock, **settings):
    """Return what the pages of a finished stock are made from, with any settings changed."""
    about = PlannedStock.load(folder / STOCK_FILES / stock / "stock.json")
    return View(folder / STOCKS / stock, about, StockSettings(**about.settings | settings))


@cache
def pages_in(folder, code):
    """All that is translated of each stock's report, its brief, and the two pages of all stocks."""
    translated = {title: blocks for title, blocks in SECTIONS.items() if isinstance(title, Phrase)}
    language, run, pages = language_of(code), read_json(folder / RUN), {}
    for stock in run["stocks"]:
        view = view_of(folder, stock)
        first = first_screen(view)
        with patch.dict(SECTIONS, translated, clear=True):
            pages[f"{stock}/report"] = stock_page(view, first, language)[0]
        pages[f"{stock}/brief"] = stock_brief(view, first, language)
    tables, remarks = gather_run(folder / "results", run, {}), from_dicts(run["remarks"])
    pages["index"] = index_page(tables, remarks, True, language)
    return pages | {"brief": brief_of_all(tables["summary"], remarks, language)}
