"""An assessment with one stock of each kind that a report must cope with."""

from helpers import catchbook, made_once, make_folder, noisy_stock, rounded_rows

from catchbook._files import csv_text
from catchbook._simulate.production import gear_records

MARKUP = '=1+1 <img src=x onerror="alert(1)"> ../$x$'
PERSIAN = "کیلکای معمولی"
SETTLED = {"settled": ["cost out of scale"]}


@made_once
def assess_varied_stocks(folder):
    catch_only = [row | {"effort": None} for row in rounded_rows(PERSIAN, 2)]
    stocks = {
        "everything": {
            "price": 900,
            "cost": 1500,
            "reference_gear": "canoe",
            "scenarios": [{"name": "mine", "creep": 1}],
        },
        PERSIAN: {"robustness": False},
        MARKUP: {"models": ["schaefer_eq", "difference"], "price": 10, "cost": 9000, "currency": "<b>=$"}
        | SETTLED,
        "tiny": {"models": ["fox_eq", "cmsy"], "price": 5, "cost": 1} | SETTLED,
        "paper": {"published": {"r": 0.5, "k": 1000, "q": 0.001}, "price": 100, "cost": 20, "tac": 5000},
    }
    rows = catch_only + rounded_rows(MARKUP, 3, years=9) + rounded_rows("tiny", 4, years=3)
    make_folder(folder, rows, stocks=stocks)
    geared = [{"stock": "everything", **row} for row in gear_records(noisy_stock(years=20), 1)]
    (folder / "resources/gears.csv").write_text(csv_text(geared))
    catchbook("run", folder)
    return folder
