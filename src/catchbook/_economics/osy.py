"""The optimum sustainable yield at every discount rate from 0 to 1."""

from catchbook._economics.equilibria import equilibrium, estimates_of, optimal_biomass, some_effort_pays
from catchbook._economics.market import Market
from catchbook._files import Row, Table, with_limit_columns
from catchbook._models.curve import Curve

_RATES = (0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0)
_NAMES = {"b": "biomass", "yield": "yield", "e": "effort", "rent": "profit"}


def osy_by_discount(curve: Curve, market: Market) -> Table:
    """Tabulate OSY's biomass, yield, effort, profit and present value at each discount rate d.

    The present value is the yearly profit over d (Dutta et al. 2025, eq. 23), and leaves out the way to the
    equilibrium. d = 0 gives MEY, and a large d tends to open access. Rates above r and above 2r are flagged.
    """
    r, rows = curve.f_msy[0] * curve.shape[0], []
    for rate in sorted({*_RATES, market.discount or 0}):
        point = equilibrium(curve, market, optimal_biomass(curve, market, rate))
        figures = {name: point[key] for key, name in _NAMES.items()}
        figures |= {"present_value": point["rent"] / rate} if rate else {}
        row: Row = {"discount": rate, "flag": "d > 2r" if rate > 2 * r else "d > r" if rate > r else ""}
        for name, estimate in estimates_of(curve, figures).items():
            row |= dict(zip(with_limit_columns(name), estimate, strict=True))
        rows.append(row)
    return rows


def osy_table(priced: dict[str, tuple[Curve, Market]]) -> Table:
    """Tabulate OSY by discount rate for each model that has a biomass, and on which some effort pays."""
    return [
        {"model": model, **row}
        for model, (curve, market) in priced.items()
        if curve.has_biomass and some_effort_pays(curve, market)[0]
        for row in osy_by_discount(curve, market)
    ]
